# The greedy cover, which opens an interval only at a P that the last one cannot reach. No cover
# has fewer intervals.
#
# This is the plain way. `mincards/walk.pxi` (many starts in one word), `survey` (over the P's) and
# `incremental/greedy.pyx` (over long ranges) are specialisations, and are asserted against it.
from libc.stdint cimport uint64_t

from focus_core.common.bits cimport member_after, next_in
from focus_core.common.labels cimport Labels
from focus_core.common.problem cimport Limits


cdef inline int reach(const uint64_t* lows, const Limits* limits, int start, int n) noexcept nogil:
    """The latest stop of an interval from `start`."""
    return member_after(lows, start, min(start + limits.max_length, n), limits.max_lows)


cdef inline int next_start(const Labels* labels, const Limits* limits, int start) noexcept nogil:
    """The start after this one, or n. The first comes after -1."""
    cdef int stop = reach(labels.lows, limits, start, labels.n) if start >= 0 else 0
    return next_in(labels.highs, stop, labels.n)


cdef inline int greedy_count(const Labels* labels, const Limits* limits) noexcept nogil:
    cdef int count = 0
    cdef int start = next_start(labels, limits, -1)
    while start < labels.n:
        count = count + 1
        start = next_start(labels, limits, start)
    return count
