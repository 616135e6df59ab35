# Filtering where one price decides: a support is a cover that costs at most `slack` more than the
# cheapest. Such a cover cuts only at *good* cuts, whose own regret is within the slack.
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memset

from focus_core.common.arena cimport give_back, take
from focus_core.common.bits cimport coin_toss, member_after, member_before
from focus_core.common.checks cimport check
from focus_core.common.labels cimport N, P, mark, set_bytes, settle_marked
from focus_core.common.problem cimport RAISED, Problem
from focus_core.engines.convex.high_index cimport High, HighIndex, can_share, end_before, gap
from focus_core.engines.convex.priced_pass cimport Keys

cdef enum:
    # With more pairs of good cuts than this for each P, the band is quicker, and linear.
    MOST_PAIRS = 6
    HEAD_START = 64  # pairs, with an eighth for each P, before it gives up at that rate


cdef inline Py_ssize_t list_good_cuts(HighIndex h, Keys keys, uint32_t allowed,
                                      int* good) noexcept nogil:
    """Returns the index of the last, which is cut m."""
    cdef Py_ssize_t cut, found = 0
    for cut in range(h.m + 1):
        good[found] = cut
        found += <int32_t>(allowed - keys.forward[cut] - keys.backward[cut] - gap(&h, cut)) >= 0
    check(found and good[0] == 0 and good[found - 1] == h.m, "every cover cuts at both ends")
    return found - 1


cdef inline bint mark_unsupported(HighIndex h, Keys keys, int price, uint32_t allowed,
                                  const int* good, Py_ssize_t last, const uint64_t* lows,
                                  uint64_t* marks) noexcept nogil:
    """Tries each interval between two good cuts. False if there are too many."""
    cdef Py_ssize_t k, later, cut, end, pairs = -HEAD_START - h.m // 8
    cdef int spare, room, lowest_high, stop, high_to = 0, low_to = 0
    cdef uint32_t budget
    cdef High first, final
    # Supports so far can make the variables high up to high_to, and low up to low_to.
    for k in range(last + 1):
        cut = good[k]
        first, budget = h.at[cut], allowed - price - keys.forward[cut]
        stop, lowest_high = max(high_to, end_before(&h, cut)), first.pos
        later = k
        while later < last:
            later += 1
            end = good[later]
            final = h.at[end - 1]
            if not can_share(&h, first, final):
                break
            spare = <int32_t>(budget - keys.backward[end])
            room = h.max_lows - final.lows + first.lows
            high_to = max(high_to, (final.pos + 1) & ~(spare >> 31))
            low_to = max(low_to, (final.pos + 1) & ~((spare | (room - 1)) >> 31))
            if spare > 0:  # it can be stretched into the gap on either side
                high_to = max(high_to, member_after(
                    lows, final.pos + 1,
                    min(final.pos + 1 + spare, first.pos + h.max_length, h.at[end].pos), room))
                lowest_high = min(lowest_high, 1 + member_before(
                    lows, max(first.pos - spare, final.pos + 1 - h.max_length,
                              end_before(&h, cut)), first.pos, room))
            if spare + price < gap(&h, end):
                break  # to go on past this gap costs too much
        pairs += later - k
        if pairs > MOST_PAIRS * cut:
            return False
        if <int32_t>(budget - keys.backward[cut] - gap(&h, cut)) <= 0:  # no interval of its own
            mark(marks, N, stop, max(stop, lowest_high))
        if k < last:
            stop = end_before(&h, good[k + 1])
            mark(marks, P, first.pos, stop if coin_toss(low_to < stop) else first.pos)
    return True


cdef int filter_by_regrets(Problem* problem, const void* high_index, Keys keys, int price,
                           int slack) except RAISED nogil:
    """With the keys of a pass at this price. False if it gave up, and so changed nothing."""
    cdef const HighIndex* highs = <const HighIndex*>high_index  # kernels.pxd cannot name the type
    cdef Py_ssize_t size = 2 * set_bytes(problem.labels.n)
    cdef int* good = <int*>take(&problem.arena, (highs.m + 1) * sizeof(int))
    cdef uint64_t* marks = <uint64_t*>memset(take(&problem.arena, size), 0, size)
    cdef uint32_t allowed = keys.forward[highs.m] + highs.at[highs.m].pos + slack
    cdef Py_ssize_t last = list_good_cuts(highs[0], keys, allowed, good)
    cdef bint is_done = mark_unsupported(highs[0], keys, price, allowed, good, last,
                                         problem.labels.lows, marks)
    if is_done:
        settle_marked(&problem.labels, marks)
    give_back(&problem.arena, good)
    return is_done
