"""The one memo of an unweighted constraint: the starts of the greedy cover, from either end.

With no interval to spare, interval q holds all from its latest start to its earliest stop, and
stays between its earliest start and its latest stop. The two greedy covers give those four.
"""
from libc.limits cimport INT_MAX
from libc.stdint cimport uint64_t
from libc.string cimport memset

from focus_core.common.bits cimport (
    below, count_in, flip, has, last_in, lowest, member_after, next_in, without_first, words_for,
)
from focus_core.common.checks cimport check
from focus_core.common.greedy cimport next_start
from focus_core.common.labels cimport Labels
from focus_core.common.trail cimport trail_entry
from focus_core.incremental.layout cimport BACKWARD, FORWARD, STRETCH, forget_along, next_open

cdef enum:
    FEW_LOWS = 8  # so few are skipped faster one by one than by counting


cdef int far_low_after(const State* state, int way, int start, int stop,
                       int skipped) noexcept nogil:
    """As `member_after` on the decided N's, but quick over a long range."""
    cdef const uint64_t* lows = state.decided[way].lows
    cdef int edge = (start // STRETCH + 1) * STRETCH
    cdef int found = count_in(lows, start, edge) if edge + STRETCH < stop else INT_MAX
    while found <= skipped and edge < stop:
        start = edge
        skipped = skipped - found
        found = state.low_counts[way][edge // STRETCH]
        edge = edge + STRETCH
    return member_after(lows, start, stop, skipped)


cdef inline int reach(State* state, int way, int start) noexcept nogil:
    """As `reach` in common/greedy.pxd, specialised for few lows and for long ranges."""
    cdef int stop = min(start + state.limits.max_length, state.n)
    cdef const uint64_t* lows = state.decided[way].lows
    cdef uint64_t near = 0
    if state.limits.max_lows < FEW_LOWS:
        near = without_first(lows[start >> 6] >> (start & 63), state.limits.max_lows)
    if near:
        stop = min(start + lowest(near), stop)
    else:
        stop = far_low_after(state, way, start, stop, state.limits.max_lows)
    state.budget -= 1 + ((stop - start) >> 8)
    return stop


cdef int follow(State* state, Memo* memo, int way, int start, int change) noexcept nogil:
    """Redoes the cover after `start`, which may be -1, until it meets an old start past `change`.

    Returns that, or n, or -1 if the budget runs out.
    """
    cdef int old, following
    cdef int n = state.n
    cdef int count = memo.counts[way]
    cdef uint64_t* starts = memo.starts[way]
    cdef const uint64_t* highs = state.decided[way].highs
    cdef bint has_met = False
    while not has_met and (state.budget >= 0 or change == INT_MAX):
        following = next_in(highs, reach(state, way, start) if start >= 0 else 0, n)
        old = next_in(starts, start + 1, following)
        while old < following:
            flip(starts, old)
            count -= 1
            old = next_in(starts, old, following)
        start = following
        if start == n or has(starts, start):
            has_met = start == n or start > change
        else:
            flip(starts, start)
            count += 1
    memo.counts[way] = count
    return start if has_met else -1


cdef void build_starts(State* state, Memo* memo, int way) noexcept nogil:
    memset(memo.starts[way], 0, 8 * words_for(state.n))
    follow(state, memo, way, -1, INT_MAX)


cdef void check_starts(const State* state, const Memo* memo, int way) noexcept nogil:
    cdef Labels labels = Labels(state.decided[way].highs, state.decided[way].lows, state.n, 0, 0)
    cdef int count = 0
    cdef int start = -1
    while start < state.n:
        check(next_in(memo.starts[way], start + 1, state.n)
              == next_start(&labels, &state.limits, start),
              "a repaired memo has the starts of the greedy cover")
        start = next_start(&labels, &state.limits, start)
        count += start < state.n
    check(count == memo.counts[way], "a repaired memo has the greedy count")


cdef int repair_starts(State* state, Memo* memo, int way, const int* changes,
                       int count) noexcept nogil:
    """Returns how many of the changes it passed, or 0 if it ran out of budget."""
    cdef int passed = 0
    cdef int start = last_in(memo.starts[way], 0, changes[0])
    cdef int stop = follow(state, memo, way, start, changes[0])
    if stop >= 0:
        forget_along(state, memo, way, max(start, 0), stop)
    while passed < count and changes[passed] < stop:
        passed += 1
    return passed


cdef inline void set_all(State* state, int start, int stop, bint is_high) noexcept nogil:
    """As `set_label` on each U, a word at a time: one decision can settle a long stretch."""
    cdef uint64_t word
    cdef uint64_t* chosen = state.now.highs if is_high else state.now.lows
    cdef int* trail = state.trail
    cdef int k, length = state.level.trail_length
    while start < stop:
        k = start >> 6
        word = ~(state.now.highs[k] | state.now.lows[k] | below(start))
        if k == stop >> 6:
            word &= below(stop)
        chosen[k] |= word
        while word:
            trail[length] = trail_entry(64 * k + lowest(word), is_high, False)
            length += 1
            word &= word - 1
        start = (start | 63) + 1
    state.level.highs += is_high * (length - state.level.trail_length)
    state.level.undetermined -= length - state.level.trail_length
    state.level.trail_length = length


cdef void prune_range(State* state, const Memo* memo, int start, int stop) noexcept nogil:
    """For a limit on count that the greedy cover just meets."""
    start = next_open(state, start, stop)
    if start >= stop:
        return
    cdef int mirrored, first, last
    cdef int n = state.n
    cdef int reached = 0
    cdef int lows = state.limits.max_lows
    cdef int late = last_in(memo.starts[FORWARD], 0, start + 1)
    if late < 0:
        late = next_in(memo.starts[FORWARD], 0, n)
    else:
        reached = late
    while late < n and reached < stop:
        mirrored = last_in(memo.starts[BACKWARD], 0, n - late)  # n less the earliest stop
        set_all(state, max(reached, start), min(n - reach(state, BACKWARD, mirrored), stop), False)
        first = next_open(state, max(late, start), stop)
        last = min(n - mirrored, stop)
        if first < last and (lows == 0 or n - mirrored > far_low_after(
                state, FORWARD, late, n - mirrored, lows - 1)):
            set_all(state, first, last, True)  # the interval has no low to spare
        reached = reach(state, FORWARD, late)
        late = next_in(memo.starts[FORWARD], reached, n)
    set_all(state, max(reached, start), stop, False)
