"""A priced pass kept as differences, so that after a change only a stretch of it is redone.

F(x) is the cost of the cheapest cover of the first x variables, and the key of x is F(x) - x. One
interval from s to x is a way to cover them, so key(s) >= key(x) - price for every s within reach.
Hence no start before x matters once some later key is a whole price below that of x.
"""
from libc.string cimport memmove, memset

from focus_core.common.bits cimport count_in, has, last_in, next_in
from focus_core.incremental.layout cimport BACKWARD, FORWARD, LabelSets, forget_along

cdef struct Sweep:
    End* starts      # starts[front:back] rise in position and in key
    int front, back
    uint64_t cost    # F here
    int lows         # the N's before here


cdef inline int64_t price_of(const Lane* lane, int way) noexcept nogil:
    return <int64_t>lane.price * ONE + (1 if way == FORWARD else -1)


cdef int useful_starts(State* state, const Lane* lane, int way, int at, End* ends) noexcept nogil:
    """The starts that reach position `at` and beat all later ones, farthest first.

    F and the count of N's are 0 at `at`. Returns how many, or -1 if they fill half the capacity.
    """
    cdef LabelSets labels = state.decided[way]
    cdef int start, floor, count = 0, lows = 0, after = at
    cdef int64_t key, cost = 0, least = 0, greatest = 0
    while True:
        floor = max(at - state.limits.max_length + 1, after - lane.price - 1, 0)
        start = last_in(labels.highs, floor, after)
        state.budget -= 1 + ((after - start) >> 8)
        if start < floor:
            break
        lows += count_in(labels.lows, start, after)
        greatest = max(greatest, cost + length_cost(at - start - 1))
        if lows > state.limits.max_lows or greatest - least >= price_of(lane, way):
            break
        cost -= scaled(lane.steps[way][start])
        key, after = cost + length_cost(at - start), start
        if key < least:
            if 2 * count >= state.capacity:
                return -1
            least, ends[count] = key, End(key - length_cost(at), start, -lows, 0)
            count += 1
    for start in range(count // 2):
        ends[start], ends[count - 1 - start] = ends[count - 1 - start], ends[start]
    return count


cdef inline void set_step(Lane* lane, int way, int i, int step) noexcept nogil:
    cdef int old = lane.steps[way][i]
    lane.steps[way][i] = step
    if way == FORWARD:
        lane.cost += ((step + 2) >> 2) - ((old + 2) >> 2)
        lane.counts[FORWARD] += tie_of(step) - tie_of(old)
    else:
        lane.counts[BACKWARD] -= tie_of(step) - tie_of(old)


cdef inline bint make_room(const State* state, Sweep* sweep) noexcept nogil:
    if sweep.back == state.capacity:
        sweep.back -= sweep.front
        memmove(sweep.starts, sweep.starts + sweep.front, sweep.back * sizeof(End))
        sweep.front = 0
        return 2 * sweep.back <= state.capacity
    return True


cdef inline int cover_high(const State* state, Sweep* sweep, int i, int64_t price) noexcept nogil:
    """Takes in the P at i, and returns its step."""
    sweep.back = keep_start(sweep.starts, sweep.front, sweep.back,
                            End(sweep.cost - length_cost(i), i, sweep.lows, 0))
    sweep.front = first_reaching(state, sweep.starts, sweep.front, sweep.back, i + 1, sweep.lows)
    cdef int64_t rise = <int64_t>(sweep.starts[sweep.front].key + length_cost(i + 1) + price
                                  - sweep.cost)
    sweep.cost += rise
    return <int>(rise - rounded(rise) * (ONE - 4))


cdef bint build_steps(State* state, Lane* lane, int way) noexcept nogil:
    """False if the scratch memory is too small."""
    cdef int i, after = 0
    cdef Sweep sweep = Sweep(<End*>state.scratch, 0, 0, 0, 0)
    memset(lane.steps[way], 0, state.n * sizeof(int))
    state.budget -= state.n // 16
    while make_room(state, &sweep):
        i = next_in(state.decided[way].highs, after, state.n)
        if i == state.n:
            return True
        sweep.lows += count_in(state.decided[way].lows, after, i)
        set_step(lane, way, i, cover_high(state, &sweep, i, price_of(lane, way)))
        state.budget -= 1
        after = i + 1
    return False


cdef int repair_steps(State* state, Lane* lane, int way, const int* changes,
                      int count) noexcept nogil:
    """Sweeps from changes[0] until all that follows is as before, up to a constant.

    Returns how many of the changes it passed, or 0 if it ran out of budget or of scratch memory.
    """
    cdef LabelSets labels = state.decided[way]
    cdef int i, step, stop, passed = 0, n = state.n, after = changes[0]
    cdef Sweep sweep = Sweep(<End*>state.scratch, 0, 0, 0, 0)
    sweep.back = useful_starts(state, lane, way, after, sweep.starts)
    # The last position whose label or step differs, the N's up to it, and the greatest key since.
    cdef int differs = after, lows_then = 0
    cdef uint64_t key, greatest = 0
    cdef int64_t price = price_of(lane, way)
    while True:
        if sweep.back < 0 or state.budget < 0 or not make_room(state, &sweep):
            return 0
        stop = min(differs + state.limits.max_length, after + lane.price + 1, n)
        i = next_in(labels.highs, after, min(stop, changes[passed]) if passed < count else stop)
        state.budget -= 1 + ((i - after) >> 8)
        sweep.lows += count_in(labels.lows, after, i)
        key = sweep.cost - length_cost(i)
        if passed and (i == stop or sweep.lows - lows_then > state.limits.max_lows
                       or <int64_t>(greatest - key) >= price):
            break
        while passed < count and changes[passed] == i:
            passed, differs = passed + 1, i
        step = cover_high(state, &sweep, i, price) if has(labels.highs, i) else 0
        if step != lane.steps[way][i]:
            set_step(lane, way, i, step)
            differs = i
        sweep.lows += has(labels.lows, i)
        after = i + 1
        key = sweep.cost - length_cost(after)
        if differs == i:
            lows_then, greatest = sweep.lows, key
        elif <int64_t>(key - greatest) > 0:
            greatest = key
    forget_along(state, lane, way, changes[0], i)
    return passed
