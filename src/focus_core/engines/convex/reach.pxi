# How far an interval can reach from a P, in O(1), by counting bits.
from libc.stdint cimport uint64_t

from focus_core.memory.arena cimport take
from focus_core.common.bits cimport below, lowest, ones, words_for
from focus_core.common.checks cimport check
from focus_core.common.labels cimport Labels
from focus_core.common.problem cimport RAISED, Problem
from focus_core.engines.convex.high_index cimport High, HighIndex


cdef struct Word:
    uint64_t highs  # as they were before any pruning
    int before      # the P's in earlier words

# The P's, with what finds the ends of an interval in O(1).
cdef struct Index:
    int m, low_count, max_length, max_lows
    const High* at
    int* low_pos  # where N number k is; low_pos[-1] = -1 and low_pos[low_count] = n
    Word* words


cdef inline int stop_before(const Index* h, Py_ssize_t cut) noexcept nogil:
    return h.at[cut - 1].pos + 1


cdef inline int rank(const Index* h, size_t position) noexcept nogil:
    """How many P's come before it."""
    return h.words[position >> 6].before + ones(h.words[position >> 6].highs & below(position))


cdef inline int earliest_start(const Index* h, Py_ssize_t j, int max_lows) noexcept nogil:
    """The least start of an interval that ends on P number j."""
    return max(h.at[j].pos + 1 - h.max_length, h.low_pos[max(h.at[j].lows - max_lows, 0) - 1] + 1)


cdef inline int latest_stop(const Index* h, Py_ssize_t j, int max_lows) noexcept nogil:
    """The greatest stop of an interval that starts on P number j."""
    return min(h.at[j].pos + h.max_length, h.low_pos[min(h.at[j].lows + max_lows, h.low_count)])


cdef int take_index(Index* index, Problem* problem, const HighIndex* highs) except RAISED nogil:
    """Its first array is at low_pos - 1."""
    cdef const Labels* labels = &problem.labels
    cdef Index h = Index(highs.m, highs.at[highs.m].lows, highs.max_length, highs.max_lows,
                         highs.at, NULL, NULL)
    h.low_pos = <int*>take(&problem.arena, (h.low_count + 2) * sizeof(int)) + 1
    h.words = <Word*>take(&problem.arena, words_for(labels.n) * sizeof(Word))
    cdef int k
    cdef int seen = 0
    cdef int lows = 0
    cdef uint64_t word
    for k in range(words_for(labels.n)):
        h.words[k] = Word(labels.highs[k], seen)
        word = labels.lows[k]
        seen += ones(labels.highs[k])
        while word:
            h.low_pos[lows] = 64 * k + lowest(word)
            lows = lows + 1
            word = word & (word - 1)
    check(seen == h.m and lows == h.low_count, "the index is of these labels")
    (h.low_pos - 1)[0], h.low_pos[lows] = -1, labels.n
    index[0] = h
    return 0
