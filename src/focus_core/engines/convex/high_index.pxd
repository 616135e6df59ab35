from focus_core.common.problem cimport Point, Problem


cdef struct High:
    int pos   # where this P is
    int lows  # how many N's come before it

# The sequence as its m P's. Cut j is the gap just before P number j, so a trimmed cover is a list
# of cuts from 0 to m.
cdef struct HighIndex:
    int m
    int max_length, max_lows  # those of the problem's limits
    High* at                  # with at[-1].pos = -1 and at[m].pos = n
    Point greedy  # after `survey`: a cover with the fewest intervals, though not the shortest such
    Point tight   # after `survey`: the cover without waste


cdef int index_highs(HighIndex* highs, Problem* problem) except -1 nogil
cdef void survey(HighIndex* highs) noexcept nogil


cdef inline int end_before(const HighIndex* highs, Py_ssize_t cut) noexcept nogil:
    """Where an interval stops if it ends at this cut."""
    return highs.at[cut - 1].pos + 1


cdef inline int gap(const HighIndex* highs, Py_ssize_t cut) noexcept nogil:
    return highs.at[cut].pos - end_before(highs, cut)


cdef inline bint can_share(const HighIndex* highs, High first, High last) noexcept nogil:
    """Whether one interval can hold these two P's."""
    return ((highs.max_length - 1 - (last.pos - first.pos))
            | (highs.max_lows - (last.lows - first.lows))) >= 0
