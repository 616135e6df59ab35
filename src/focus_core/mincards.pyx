"""The paper's O(n) filtering for Focus and SpringyFocus: a prefix pass, a suffix pass, regrets.

The paper's five numbers for a prefix all describe its greedy cover, which opens an interval only
at a P that the last one cannot reach. The passes keep just that cover's state; `lemmas` spells
the five numbers out.
"""
from libc.stdint cimport int64_t, uint8_t

from focus_core.base cimport CONSISTENT, FAILED, N, P, U, take

# `room` is one word: in its high half, how many more lows the last interval may take, and in its
# low half, how many variables after the next one. Once either is overdrawn its sign bit shows it.
cdef int64_t ONE_LOW = <int64_t>1 << 32
cdef int64_t OVERDRAWN = -(<int64_t>1 << 62) | (<int64_t>1 << 31)

cdef struct Greedy:
    int64_t room
    int count

cdef struct Prefix:
    int count
    int spare_lows  # negative if the last interval cannot take one more variable

cdef struct Steps:
    int64_t fresh         # the room of an interval that has just opened
    int64_t cost[4]       # by label: the room that it uses up
    int64_t opens_if[4]   # by label: the bits of room that make it open an interval


cdef inline void advance(Greedy* cover, uint8_t label, const Steps* steps) noexcept nogil:
    # Masks, not branches: in real sequences the next label cannot be predicted.
    cdef int64_t opens = -<int64_t>((cover.room & steps.opens_if[label]) != 0)
    cdef int64_t extended = cover.room - steps.cost[label]
    cover.room = extended ^ ((extended ^ steps.fresh) & opens)
    cover.count -= <int>opens


cdef inline int spare_lows(Greedy cover) noexcept nogil:
    return <int>(cover.room >> 32) | (<int>cover.room >> 31)


cdef int run(Problem* problem) except RAISED nogil:
    cdef uint8_t* labels = problem.labels
    cdef Py_ssize_t i, n = problem.n
    cdef int max_count = problem.max_count, max_lows = problem.max_lows
    cdef Steps steps
    steps.fresh = max_lows * ONE_LOW + problem.max_length - 2
    steps.cost[N], steps.cost[P], steps.cost[U] = ONE_LOW + 1, 1, 1
    steps.opens_if[N], steps.opens_if[P], steps.opens_if[U] = 0, OVERDRAWN, 0

    # pre[i] is the greedy cover of the variables before i.
    cdef Prefix* pre = <Prefix*>take(&problem.arena, n * sizeof(Prefix))
    cdef Greedy cover = Greedy(-1, 0)
    for i in range(n):
        pre[i] = Prefix(cover.count, spare_lows(cover))
        advance(&cover, labels[i], &steps)
    problem.least_count = cover.count
    if cover.count != max_count:
        # With an interval to spare, any one variable can take either value.
        return CONSISTENT if cover.count < max_count else FAILED

    # `cover` is now the greedy cover of the variables after i, from the right. With pre[i] it has
    # max_count intervals, or one more that is regained by joining the two across i.
    cdef uint8_t label
    cdef int after, must_join, no_low, no_high
    cover = Greedy(-1, 0)
    for i in range(n - 1, -1, -1):
        label, after = labels[i], spare_lows(cover)
        must_join = pre[i].count + cover.count > max_count
        no_low = must_join & (pre[i].spare_lows + after <= max_lows)
        no_high = (1 - must_join) & ((pre[i].spare_lows & after) < 0)
        labels[i] = label - ((N * no_low + P * no_high) & -(label == U))
        advance(&cover, label, &steps)
    return CONSISTENT
