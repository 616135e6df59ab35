# For n < 64 and at most 15 intervals. A cover is judged by what it *saves*: the gaps between P's
# that it leaves out. Lane q of a cut's vectors holds the most saved before it with at most q
# intervals, or after it with at most max_count - q. Both count the cut's own gap.
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcpy

from focus_core.common.bits cimport below, lowest, ones, without_first
from focus_core.common.problem cimport CONSISTENT, FAILED, Problem
from focus_core.simd.lanes cimport (
    Lanes, add_lanes, all_lanes, max_lanes, moved_down, moved_up, top_lane,
)

cdef enum:
    COVERED = 64  # a lane has this added if there is such a cover; all gaps together are less

cdef uint8_t FIRST_LANES[32]
FIRST_LANES[:] = [COVERED] * 16 + [0] * 16


cdef inline uint64_t reach_from(uint64_t lows, int start, int length, int max_lows) noexcept nogil:
    """The positions before the latest stop of an interval from `start`. Both limits are < 64."""
    cdef uint64_t stops = without_first(lows >> start, max_lows) | <uint64_t>1 << length
    stops <<= start
    return (stops - 1) & ~stops


cdef int filter_one_word(Problem* problem) noexcept nogil:
    cdef uint64_t highs = problem.labels.highs[0], lows = problem.labels.lows[0], word = highs
    cdef int m = problem.labels.high_count, count = min(problem.limits.max_count, m + 1)
    cdef int max_length = min(problem.limits.max_length, 63), max_lows = problem.limits.max_lows
    cdef Lanes before[64]
    cdef Lanes after[64]
    cdef Lanes gaps[64]
    cdef Lanes best
    cdef uint8_t pos[64]
    cdef uint8_t farthest[64]  # the last cut that an interval from this one reaches
    cdef uint8_t saved[16]
    cdef Py_ssize_t cut, other, first = 0
    for cut in range(m):
        pos[cut] = lowest(word)
        farthest[cut] = ones(highs & reach_from(lows, lowest(word), max_length, max_lows))
        word &= word - 1
    pos[m], farthest[m] = 63, m

    before[0] = best = all_lanes(COVERED)
    for cut in range(1, m + 1):
        if farthest[first] < cut:
            while farthest[first] < cut:
                first += 1
            best = before[cut - 1]
            for other in range(first, cut - 1):
                best = max_lanes(best, before[other])
        gaps[cut] = all_lanes(pos[cut] - pos[cut - 1] - 1 if cut < m else 0)
        before[cut] = add_lanes(moved_up(best), gaps[cut])
        best = max_lanes(best, before[cut])
    memcpy(saved, before + m, 16)
    cdef int span = pos[m - 1] + 1 - pos[0] if m else 0, least = 0
    cdef int needed = span - problem.limits.max_total  # what a cover must save
    if saved[count] < COVERED + max(needed, 0):
        return FAILED
    while saved[least] < COVERED + max(needed, 0):
        least += 1
    problem.least.count, problem.least.total = least, span - (saved[count] - COVERED)
    if count and saved[count - 1] >= COVERED + max(needed + 1, 0):
        return CONSISTENT  # any one variable can have an interval of its own, or split one

    cdef uint64_t can_be_high = 0, can_be_low = 0, good = 0, ends, gap, start, inside, stretched
    cdef int enough = 2 * COVERED + max(needed, 0), spare, room, stop, left
    cdef Lanes plain
    memcpy(&best, FIRST_LANES + 15 - count, 16)
    gaps[0] = all_lanes(0)
    for cut in range(m, -1, -1):
        if cut < m:
            if farthest[cut] < farthest[cut + 1]:
                best = after[cut + 1]
                for other in range(cut + 2, farthest[cut] + 1):
                    best = max_lanes(best, after[other])
            plain = best
        else:
            plain, best = best, all_lanes(0)
        after[cut] = moved_down(add_lanes(plain, gaps[cut]))  # for an interval that ends here
        best = max_lanes(best, after[cut])
        if top_lane(add_lanes(before[cut], plain)) < enough:
            continue
        start = below(pos[cut])
        gap = start & ~below(pos[cut - 1] + 1 if cut else 0)
        can_be_low |= gap
        if top_lane(add_lanes(before[cut], moved_down(plain))) >= enough + (needed >= 0):
            can_be_high |= gap
        ends, good = good & (<uint64_t>2 << farthest[cut]) - 1, good | <uint64_t>1 << cut
        while ends:
            other, ends = lowest(ends), ends & (ends - 1)
            spare = top_lane(add_lanes(before[cut], after[other]))
            if spare < enough:
                continue
            spare, stop = spare - 2 * COVERED - needed, pos[other - 1] + 1
            inside = below(stop) & ~start
            room = max_lows - ones(lows & inside)
            can_be_high |= inside
            can_be_low |= inside if room else 0
            if spare:  # it can be stretched into the gap on either side
                can_be_high |= (reach_from(lows, pos[cut], max_length, max_lows) & ~start
                                & below(min(stop + spare, pos[other])))
                stretched = lows & gap
                left = max(pos[cut] - spare, stop - max_length, 0)
                if ones(stretched) > room:
                    left = max(left, 1 + lowest(without_first(stretched,
                                                              ones(stretched) - 1 - room)))
                can_be_high |= gap & ~below(left)
    word = ~(highs | lows) & below(problem.labels.n)
    problem.labels.highs[0], problem.labels.lows[0] = (highs | word & ~can_be_low,
                                                       lows | word & ~can_be_high)
    return CONSISTENT
