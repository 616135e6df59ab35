# The pass of priced_pass.pyx for a high price, at which the best start keeps falling out of reach.
#
# This specialisation of the sliding minimum never looks for another. The P's are cut into the
# intervals of the greedy cover, so the starts that reach a P are a tail of the interval before, and
# the head of its own up to it. The minima of all tails are found once, when their interval ends.
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from focus_core.memory.arena cimport give_back, take
from focus_core.common.problem cimport RAISED, Problem
from focus_core.parallel.team cimport share
from focus_core.engines.convex.high_index cimport High, HighIndex
from focus_core.engines.convex.keys cimport LEFTWARD, RIGHTWARD, Keys

# A key in the high half, and in the low half a count that breaks ties. The key may wrap.
ctypedef uint64_t Ranked

cdef struct DearPasses:
    Index index
    Keys keys
    Ranked* minima[2]  # the scratch of each pass: two rows of max_length + 1
    int price
    int* counts


cdef inline Ranked better(Ranked a, Ranked b) noexcept nogil:
    return b + min(<int64_t>(a - b), 0)  # GCC would make a branch of a choice between the two


cdef inline int dear_sweep(Index h, const High* at, uint32_t* keys, uint8_t* opens, Ranked* older,
                           int price, int sign) noexcept nogil:
    """Entry j of `at` and `keys` is at [sign * j], and keys[0] is given. Returns the count."""
    cdef Ranked* newer = older + h.max_length + 1
    cdef uint32_t no_interval = <uint32_t>1 << 31
    cdef Ranked best, following
    cdef Ranked key = <Ranked>keys[0] << 32 | no_interval
    cdef Ranked head = key
    cdef Py_ssize_t j, s, first
    cdef Py_ssize_t earlier = 0
    cdef Py_ssize_t opened = 0
    older[0] = key
    for j in range(h.m):
        if sign == RIGHTWARD:
            first = rank(&h, earliest_start(&h, j, h.max_lows))
        else:
            first = h.m - rank(&h, latest_stop(&h, h.m - 1 - j, h.max_lows))
        if first > opened:
            older[j - opened] = head = best = key
            for s in range(j - opened - 1, -1, -1):
                older[s] = best = better(best, newer[s])
            earlier = opened
            opened = j
        newer[j - opened] = key
        head = better(head, key)
        following = better(head, older[first - earlier]) + sign + (
            <Ranked>(price + 1 - sign * (at[sign * (j + 1)].pos - at[sign * j].pos)) << 32)
        if sign == RIGHTWARD:
            opens[j] = <uint8_t>(following - key)
        key = following
        keys[sign * (j + 1)] = key >> 32
    return sign * <int>(<uint32_t>key - no_interval)


cdef void run_dear_passes(void* context, int part, int parts) noexcept nogil:
    cdef DearPasses* p = <DearPasses*>context
    cdef const High* at = p.index.at
    cdef Py_ssize_t m = p.index.m
    if part == 0:
        p.keys.forward[0] = -at[0].pos
        p.counts[0] = dear_sweep(p.index, at, p.keys.forward, p.keys.opens, p.minima[0], p.price,
                                 RIGHTWARD)
    if part == min(1, parts - 1):
        p.keys.backward[m] = at[m - 1].pos + 1
        p.counts[1] = dear_sweep(p.index, at + m - 1, p.keys.backward + m, NULL, p.minima[1],
                                 p.price, LEFTWARD)


cdef int dear_passes(Problem* problem, const void* high_index, Keys keys, int price,
                     int* counts) except RAISED nogil:
    """Fills in the keys, and the fewest and the most intervals of a cheapest cover."""
    cdef DearPasses p
    cdef int side
    p.keys = keys
    p.price = price
    p.counts = counts
    take_index(&p.index, problem, <const HighIndex*>high_index)
    for side in range(2):
        p.minima[side] = <Ranked*>take(&problem.arena,
                                       2 * (p.index.max_length + 1) * sizeof(Ranked))
    share(problem.team, run_dear_passes, &p)
    give_back(&problem.arena, p.index.low_pos - 1)
    return 0
