# Weighted filtering for n < 64 and at most 15 intervals, with all counts in one vector.
#
# Cut j is the gap before P number j. A cover's total is the span from the first P to the last, less
# what it *saves*: the gaps at which it cuts. Byte q of a vector is for at most q intervals:
#
#     before[j][q] = gap(j) + the greatest before[s][q - 1], over the cuts s that reach j
#
# so one interval more is the vector moved up by a byte. `after` is the same from the right, with
# byte q for the max_count - q intervals that are left, so that a cover is a sum of two equal bytes.
#
#     labels  P U P U U P     with max_length 4, so the span is 6; "-" is no cover
#     cut     0   1     2 3
#                   q = 0  1  2  3
#     before[0]         0  0  0  0
#     before[1]         -  1  1  1    before[0] moved up, plus the gap of 1
#     before[2]         -  2  3  3    the greater of those two moved up, plus 2
#     before[3]         -  -  2  3    from cut 1 or 2: two intervals have a total of 6 - 2
#
# A value is supported by an interval whose `before` and `after` together save enough. All sets of
# positions are single words. For max_lows 1 and max_length 5, `reach_from` goes, from bit 0 on:
#
#     lows               0 1 0 1 0 0 0
#     without_first      0 0 0 1 0 0 0    the N that is one too many
#     | 1 << length      0 0 0 1 0 1 0
#     (x - 1) & ~x       1 1 1 0 0 0 0    all below the first of the two
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcpy

from focus_core.common.bits cimport below, lowest, ones, without_first
from focus_core.common.checks cimport check
from focus_core.common.problem cimport CONSISTENT, FAILED, Problem
from focus_core.simd.bytes cimport (
    Bytes, add_bytes, all_bytes, max_bytes, moved_down, moved_up, top_byte,
)

cdef enum:
    COVERED = 64  # a byte has this added if there is such a cover; all gaps together are less

cdef uint8_t FIRST_BYTES[32]
FIRST_BYTES[:] = [COVERED] * 16 + [0] * 16


cdef inline uint64_t reach_from(uint64_t lows, int start, int length, int max_lows) noexcept nogil:
    """The positions before the latest stop of an interval from `start`. Both limits are < 64."""
    cdef uint64_t stops = without_first(lows >> start, max_lows) | <uint64_t>1 << length
    stops <<= start
    return (stops - 1) & ~stops


cdef int filter_one_word(Problem* problem) noexcept nogil:
    cdef uint64_t highs = problem.labels.highs[0]
    cdef uint64_t lows = problem.labels.lows[0]
    cdef uint64_t word = highs
    cdef int m = problem.labels.high_count
    cdef int count = min(problem.limits.max_count, m + 1)
    cdef int max_length = min(problem.limits.max_length, 63)
    cdef int max_lows = problem.limits.max_lows
    cdef Bytes before[64]
    cdef Bytes after[64]
    cdef Bytes gaps[64]
    cdef Bytes best
    cdef uint8_t pos[64]
    cdef uint8_t farthest[64]  # the last cut that an interval from this one reaches
    cdef uint8_t saved[16]
    cdef Py_ssize_t cut, other, first = 0
    check(problem.labels.n < 64 and count < 16, "one word and one vector are enough")
    for cut in range(m):
        pos[cut] = lowest(word)
        farthest[cut] = ones(highs & reach_from(lows, lowest(word), max_length, max_lows))
        word &= word - 1
    pos[m] = 63
    farthest[m] = m

    before[0] = best = all_bytes(COVERED)
    for cut in range(1, m + 1):
        if farthest[first] < cut:
            while farthest[first] < cut:
                first += 1
            best = before[cut - 1]
            for other in range(first, cut - 1):
                best = max_bytes(best, before[other])
        gaps[cut] = all_bytes(pos[cut] - pos[cut - 1] - 1 if cut < m else 0)
        before[cut] = add_bytes(moved_up(best), gaps[cut])
        best = max_bytes(best, before[cut])
    memcpy(saved, before + m, 16)
    cdef int span = pos[m - 1] + 1 - pos[0] if m else 0
    cdef int least = 0
    cdef int needed = span - problem.limits.max_total  # what a cover must save
    if saved[count] < COVERED + max(needed, 0):
        return FAILED
    while saved[least] < COVERED + max(needed, 0):
        least += 1
    problem.least.count = least
    problem.least.total = span - (saved[count] - COVERED)
    if count and saved[count - 1] >= COVERED + max(needed + 1, 0):
        return CONSISTENT  # any one variable can have an interval of its own, or split one

    cdef uint64_t ends, gap, start, inside, stretched
    cdef uint64_t can_be_high = 0
    cdef uint64_t can_be_low = 0
    cdef uint64_t good = 0
    cdef int enough = 2 * COVERED + max(needed, 0), spare, room, stop, left
    cdef Bytes plain
    memcpy(&best, FIRST_BYTES + 15 - count, 16)
    gaps[0] = all_bytes(0)
    for cut in range(m, -1, -1):
        if cut < m:
            if farthest[cut] < farthest[cut + 1]:
                best = after[cut + 1]
                for other in range(cut + 2, farthest[cut] + 1):
                    best = max_bytes(best, after[other])
            plain = best
        else:
            plain = best
            best = all_bytes(0)
        after[cut] = moved_down(add_bytes(plain, gaps[cut]))  # for an interval that ends here
        best = max_bytes(best, after[cut])
        if top_byte(add_bytes(before[cut], plain)) < enough:
            continue
        start = below(pos[cut])
        gap = start & ~below(pos[cut - 1] + 1 if cut else 0)
        can_be_low |= gap
        if top_byte(add_bytes(before[cut], moved_down(plain))) >= enough + (needed >= 0):
            can_be_high |= gap
        ends = good & (<uint64_t>2 << farthest[cut]) - 1
        good = good | <uint64_t>1 << cut
        while ends:
            other = lowest(ends)
            ends = ends & (ends - 1)
            spare = top_byte(add_bytes(before[cut], after[other]))
            if spare < enough:
                continue
            spare = spare - 2 * COVERED - needed
            stop = pos[other - 1] + 1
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
    problem.labels.highs[0] = highs | word & ~can_be_low
    problem.labels.lows[0] = lows | word & ~can_be_high
    return CONSISTENT
