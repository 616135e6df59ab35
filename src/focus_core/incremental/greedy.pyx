"""The one lane of an unweighted constraint: the starts of the greedy cover, from either end.

With no interval to spare, interval q holds all from its latest start to its earliest stop, and
stays between its earliest start and its latest stop. The two greedy covers give those four.
"""
from libc.limits cimport INT_MAX
from libc.string cimport memset

from focus_core.common.bits cimport count_in, flip, has, last_in, member_after, next_in, words_for
from focus_core.incremental.layout cimport BACKWARD, FORWARD, forget_along, next_open, set_label


cdef inline int reach(State* state, int way, int start) noexcept nogil:
    """The latest stop of an interval from `start`."""
    cdef int stop = member_after(state.decided[way].lows, start,
                                 min(start + state.limits.max_length, state.n),
                                 state.limits.max_lows)
    state.budget -= 1 + ((stop - start) >> 8)
    return stop


cdef int follow(State* state, Lane* lane, int way, int start, int change) noexcept nogil:
    """Redoes the cover after `start`, which may be -1, until it meets an old start past `change`.

    Returns that, or n, or -1 if the budget runs out.
    """
    cdef int old, following, n = state.n
    while state.budget >= 0 or change == INT_MAX:
        following = next_in(state.decided[way].highs,
                            reach(state, way, start) if start >= 0 else 0, n)
        old = next_in(lane.starts[way], start + 1, following)
        while old < following:
            flip(lane.starts[way], old)
            lane.counts[way] -= 1
            old = next_in(lane.starts[way], old, following)
        start = following
        if start == n or (start > change and has(lane.starts[way], start)):
            return start
        if not has(lane.starts[way], start):
            flip(lane.starts[way], start)
            lane.counts[way] += 1
    return -1


cdef void build_starts(State* state, Lane* lane, int way) noexcept nogil:
    memset(lane.starts[way], 0, 8 * words_for(state.n))
    follow(state, lane, way, -1, INT_MAX)


cdef int repair_starts(State* state, Lane* lane, int way, const int* changes,
                       int count) noexcept nogil:
    """Returns how many of the changes it passed, or 0 if it ran out of budget."""
    cdef int passed = 0, start = last_in(lane.starts[way], 0, changes[0])
    cdef int stop = follow(state, lane, way, start, changes[0])
    if stop >= 0:
        forget_along(state, lane, way, max(start, 0), stop)
    while passed < count and changes[passed] < stop:
        passed += 1
    return passed


cdef inline void set_all(State* state, int start, int stop, bint is_high) noexcept nogil:
    start = next_open(state, start, stop)
    while start < stop:
        set_label(state, start, is_high, False)
        start = next_open(state, start + 1, stop)


cdef void prune_range(State* state, const Lane* lane, int start, int stop) noexcept nogil:
    """For a limit on count that the greedy cover just meets."""
    start = next_open(state, start, stop)
    if start >= stop:
        return
    cdef int mirrored, n = state.n, reached = 0
    cdef int late = last_in(lane.starts[FORWARD], 0, start + 1)
    if late < 0:
        late = next_in(lane.starts[FORWARD], 0, n)
    else:
        reached = late
    while late < n and reached < stop:
        mirrored = last_in(lane.starts[BACKWARD], 0, n - late)  # n less the earliest stop
        set_all(state, max(reached, start), min(n - reach(state, BACKWARD, mirrored), stop), False)
        if count_in(state.decided[FORWARD].lows, late, n - mirrored) == state.limits.max_lows:
            set_all(state, max(late, start), min(n - mirrored, stop), True)
        reached = reach(state, FORWARD, late)
        late = next_in(lane.starts[FORWARD], reached, n)
    set_all(state, max(reached, start), stop, False)
