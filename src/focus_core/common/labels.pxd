# All that filtering needs to know about the variables.
from libc.stdint cimport uint64_t

from focus_core.common.bits cimport below, has, ones, words_for
from focus_core.common.checks cimport check


cdef enum:
    # Bit 0: the variable can be low. Bit 1: it can be high.
    N = 1
    P = 2
    U = 3

cdef enum:
    # Sums of a few positions, lengths and prices then fit an int32 beside `band.NONE`.
    MAX_VARIABLES = 50_000_000

# Two disjoint sets of positions below n. They are private to the call, so no other thread can
# change them, and each is followed by a word of zeros, so that it can be read across words.
cdef struct Labels:
    uint64_t* highs   # the P's
    uint64_t* lows    # the N's; what is in neither is U
    int n             # at most MAX_VARIABLES
    int high_count    # how many were P when they were last counted
    int undetermined  # how many were U


cdef inline Py_ssize_t set_bytes(Py_ssize_t n) noexcept nogil:
    return 8 * (words_for(n) + 1)


cdef inline int label_at(const Labels* labels, Py_ssize_t i) noexcept nogil:
    check(0 <= i < labels.n, "a label is read within the sequence")
    return U - N * has(labels.highs, i) - P * has(labels.lows, i)


cdef inline void put_label(Labels* labels, Py_ssize_t i, int label) noexcept nogil:
    check(0 <= i < labels.n, "a label is set within the sequence")
    cdef uint64_t bit = <uint64_t>1 << (i & 63)
    labels.highs[i >> 6] = labels.highs[i >> 6] & ~bit | bit * (label == P)
    labels.lows[i >> 6] = labels.lows[i >> 6] & ~bit | bit * (label == N)


cdef inline uint64_t undetermined_in(const Labels* labels, Py_ssize_t k) noexcept nogil:
    """The U's of word k."""
    cdef uint64_t word = ~(labels.highs[k] | labels.lows[k])
    return word & below(labels.n) if k == labels.n >> 6 else word


cdef inline void settle(Labels* labels, int start, int stop, int label) noexcept nogil:
    """Gives the label, P or N, to each U in [start, stop)."""
    cdef uint64_t* members = labels.highs if label == P else labels.lows
    cdef uint64_t word
    while start < stop:
        word = ~(labels.highs[start >> 6] | labels.lows[start >> 6] | below(start))
        members[start >> 6] |= word & below(stop) if start >> 6 == stop >> 6 else word
        start = (start | 63) + 1


cdef inline void settle_marked(Labels* labels, const uint64_t* marks) noexcept nogil:
    """Settles the U's. `marks` has two words for each word of labels.

    Each range that must be P has its two ends flipped in the first, and each that must be N in the
    second. A prefix XOR fills them in.
    """
    cdef uint64_t free
    cdef uint64_t high = 0
    cdef uint64_t low = 0
    cdef Py_ssize_t k
    cdef int shift
    for k in range(words_for(labels.n)):
        high = (high >> 63) ^ marks[0]
        low = (low >> 63) ^ marks[1]
        for shift in range(6):
            high = high ^ high << (1 << shift)
            low = low ^ low << (1 << shift)
        free = undetermined_in(labels, k)
        labels.highs[k] |= high & free
        labels.lows[k] |= low & free
        marks += 2


cdef inline void mark(uint64_t* marks, int label, size_t start, size_t stop) noexcept nogil:
    """For `settle_marked`. The ranges of one label must not overlap."""
    check(start <= stop, "a marked range is in order")
    marks[2 * (start >> 6) + (label == N)] ^= <uint64_t>1 << (start & 63)
    marks[2 * (stop >> 6) + (label == N)] ^= <uint64_t>1 << (stop & 63)


cdef inline void count_labels(Labels* labels) noexcept nogil:
    cdef Py_ssize_t k
    cdef int highs = 0
    cdef int lows = 0
    for k in range(words_for(labels.n)):
        check(labels.highs[k] & labels.lows[k] == 0, "no label is both P and N")
        highs = highs + ones(labels.highs[k])
        lows = lows + ones(labels.lows[k])
    labels.high_count = highs
    labels.undetermined = labels.n - highs - lows
