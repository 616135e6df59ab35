"""A memo: a priced pass kept as differences, so that after a change only a stretch is redone.

F(x) is the cost of the cheapest cover of the first x variables. It changes only after a P, where

    F(x) = price + x + the least key(s) over the P's s within reach, with key(s) = F(s) - s.

A memo holds each step F(x + 1) - F(x), and so nothing that depends on what lies far to the left.
With price 2 and max_length 4, before and after position 4 is made high:

    labels  P U P U U P        P U P U P P
    F(x+1)  3 3 5 5 5 8        3 3 5 5 8 9
    steps   3 0 2 0 0 3        3 0 2 0 3 1

One interval from s to x is a way to cover them, so key(s) >= key(x) - price for every s within
reach. Hence no start before x matters once some later key is a whole price below that of x. A
repair stops when that, or the reach, has shut out every start up to the last step that changed.
"""
from libc.stdint cimport uint64_t
from libc.string cimport memmove, memset

from focus_core.common.bits cimport count_in, has, last_in, next_in
from focus_core.common.checks cimport check
from focus_core.common.window cimport Window, admit, keep_reaching, least_key
from focus_core.incremental.layout cimport BACKWARD, FORWARD, LabelSets, forget_along

cdef struct Sweep:
    Window starts
    uint64_t cost  # F here
    int lows       # the N's before here


cdef inline Sweep new_sweep(const State* state) noexcept nogil:
    return Sweep(Window(<Start*>state.scratch, 0, 0), 0, 0)


cdef inline int64_t price_of(const Memo* memo, int way) noexcept nogil:
    return <int64_t>memo.price * ONE + (1 if way == FORWARD else -1)


cdef int useful_starts(State* state, const Memo* memo, int way, int at, Start* out) noexcept nogil:
    """The starts that reach position `at` and beat all later ones, farthest first.

    F and the count of N's are 0 at `at`. Returns how many, or -1 if they fill half the capacity.
    """
    cdef LabelSets labels = state.decided[way]
    cdef int start, floor
    cdef int count = 0
    cdef int lows = 0
    cdef int after = at
    cdef int64_t key
    cdef int64_t cost = 0
    cdef int64_t least = 0
    cdef int64_t greatest = 0
    while True:
        floor = max(at - state.limits.max_length + 1, after - memo.price - 1, 0)
        start = last_in(labels.highs, floor, after)
        state.budget -= 1 + ((after - start) >> 8)
        if start < floor:
            break
        lows += count_in(labels.lows, start, after)
        greatest = max(greatest, cost + length_cost(at - start - 1))
        if lows > state.limits.max_lows or greatest - least >= price_of(memo, way):
            break
        cost -= scaled(memo.steps[way][start])
        key = cost + length_cost(at - start)
        after = start
        if key < least:
            if 2 * count >= state.tuning.capacity:
                return -1
            least = key
            out[count] = Start(key - length_cost(at), start, -lows, 0)
            count += 1
    for start in range(count // 2):
        out[start], out[count - 1 - start] = out[count - 1 - start], out[start]
    return count


cdef inline void set_step(Memo* memo, int way, int i, int step) noexcept nogil:
    cdef int old = memo.steps[way][i]
    memo.steps[way][i] = step
    if way == FORWARD:
        memo.cost += ((step + 2) >> 2) - ((old + 2) >> 2)
        memo.counts[FORWARD] += tie_of(step) - tie_of(old)
    else:
        memo.counts[BACKWARD] -= tie_of(step) - tie_of(old)


cdef inline bint make_room(const State* state, Sweep* sweep) noexcept nogil:
    cdef Window* starts = &sweep.starts
    if starts.back == state.tuning.capacity:
        starts.back -= starts.front
        memmove(starts.at, starts.at + starts.front, starts.back * sizeof(Start))
        starts.front = 0
        return 2 * starts.back <= state.tuning.capacity
    return True


cdef inline int cover_high(const State* state, Sweep* sweep, int i, int64_t price) noexcept nogil:
    """Takes in the P at i, and returns its step."""
    check(sweep.starts.back < state.tuning.capacity, "a memo's window has room for one more")
    admit(&sweep.starts, Start(sweep.cost - length_cost(i), i, sweep.lows, 0))
    keep_reaching(&sweep.starts, &state.limits, i + 1, sweep.lows)
    cdef int64_t rise = <int64_t>(least_key(&sweep.starts) + length_cost(i + 1) + price
                                  - sweep.cost)
    sweep.cost += rise
    return <int>(rise - rounded(rise) * (ONE - 4))


cdef bint build_steps(State* state, Memo* memo, int way) noexcept nogil:
    """False if the scratch memory is too small."""
    cdef int i, after = 0
    cdef Sweep sweep = new_sweep(state)
    memset(memo.steps[way], 0, state.n * sizeof(int))
    state.budget -= state.n // 16
    while make_room(state, &sweep):
        i = next_in(state.decided[way].highs, after, state.n)
        if i == state.n:
            return True
        sweep.lows += count_in(state.decided[way].lows, after, i)
        set_step(memo, way, i, cover_high(state, &sweep, i, price_of(memo, way)))
        state.budget -= 1
        after = i + 1
    return False


cdef void check_steps(const State* state, const Memo* memo, int way) noexcept nogil:
    cdef Sweep sweep = new_sweep(state)
    cdef int i, step
    for i in range(state.n):
        if not make_room(state, &sweep):
            return
        step = 0
        if has(state.decided[way].highs, i):
            step = cover_high(state, &sweep, i, price_of(memo, way))
        sweep.lows += has(state.decided[way].lows, i)
        check(memo.steps[way][i] == step, "a repaired memo has the steps of a rebuilt one")
    check(sweep.cost == <uint64_t>memo.cost * ONE + memo.counts[way] * (1 - 2 * way),
          "a repaired memo has the cost and the counts of a rebuilt one")


cdef int repair_steps(State* state, Memo* memo, int way, const int* changes,
                      int count) noexcept nogil:
    """Sweeps from changes[0] until all that follows is as before, up to a constant.

    Returns how many of the changes it passed, or 0 if it ran out of budget or of scratch memory.
    """
    cdef LabelSets labels = state.decided[way]
    cdef int i, step, stop
    cdef int passed = 0
    cdef int n = state.n
    cdef int after = changes[0]
    cdef Sweep sweep = new_sweep(state)
    sweep.starts.back = useful_starts(state, memo, way, after, sweep.starts.at)
    # The last position whose label or step differs, the N's up to it, and the greatest key since.
    cdef int differs = after
    cdef int lows_then = 0
    cdef uint64_t key, greatest = 0
    cdef int64_t price = price_of(memo, way)
    while True:
        if sweep.starts.back < 0 or state.budget < 0 or not make_room(state, &sweep):
            return 0
        stop = min(differs + state.limits.max_length, after + memo.price + 1, n)
        i = next_in(labels.highs, after, min(stop, changes[passed]) if passed < count else stop)
        state.budget -= 1 + ((i - after) >> 8)
        sweep.lows += count_in(labels.lows, after, i)
        key = sweep.cost - length_cost(i)
        if passed and (i == stop or sweep.lows - lows_then > state.limits.max_lows
                       or <int64_t>(greatest - key) >= price):
            break
        while passed < count and changes[passed] == i:
            passed = passed + 1
            differs = i
        step = cover_high(state, &sweep, i, price) if has(labels.highs, i) else 0
        if step != memo.steps[way][i]:
            set_step(memo, way, i, step)
            differs = i
        sweep.lows += has(labels.lows, i)
        after = i + 1
        key = sweep.cost - length_cost(after)
        if differs == i:
            lows_then = sweep.lows
            greatest = key
        elif <int64_t>(key - greatest) > 0:
            greatest = key
    forget_along(state, memo, way, changes[0], i)
    return passed
