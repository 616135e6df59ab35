from focus_core.common.problem cimport Point, Problem


# The sequence as its m P's. Cut j is the gap just before P number j, so a trimmed cover is a list
# of cuts from 0 to m.
cdef struct HighIndex:
    int m, low_count          # how many P's and N's
    int max_length, max_lows  # those of the problem's limits
    int* pos       # pos[j]: where P number j is; pos[-1] = -1 and pos[m] = n
    int* lows      # lows[j]: how many N's come before it
    int* low_pos   # low_pos[k]: where N number k is; low_pos[-1] = -1 and low_pos[low_count] = n
    int* rank      # rank[t]: how many P's come before position t, for t in [0, n]
    int* first     # first[j]: the first P that can share an interval with P number j
    Point greedy   # a cover with the fewest intervals, though not the shortest such
    Point tight    # the cover without waste


cdef int index_highs(HighIndex* highs, Problem* problem) except -1 nogil


cdef inline int end_before(const HighIndex* highs, Py_ssize_t cut) noexcept nogil:
    """Where an interval stops if it ends at this cut."""
    return highs.pos[cut - 1] + 1


cdef inline int earliest_start(const HighIndex* highs, Py_ssize_t j, int max_lows) noexcept nogil:
    """The least start of an interval that ends on P number j."""
    return max(highs.pos[j] + 1 - highs.max_length,
               highs.low_pos[max(highs.lows[j] - max_lows, 0) - 1] + 1)


cdef inline int latest_stop(const HighIndex* highs, Py_ssize_t j, int max_lows) noexcept nogil:
    """The greatest stop of an interval that starts on P number j."""
    return min(highs.pos[j] + highs.max_length,
               highs.low_pos[min(highs.lows[j] + max_lows, highs.low_count)])
