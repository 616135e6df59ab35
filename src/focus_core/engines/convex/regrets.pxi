# Filtering where one price decides: a support is a cover that costs at most `slack` more than the
# cheapest. Such a cover cuts only at *good* cuts, whose own regret is within the slack.
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memset

from focus_core.memory.arena cimport give_back, take
from focus_core.common.bits cimport coin_toss, member_after, member_before
from focus_core.common.checks cimport check
from focus_core.common.labels cimport N, P, mark, set_bytes, settle_marked
from focus_core.common.problem cimport RAISED, Problem
from focus_core.parallel.team cimport share, size_of
from focus_core.engines.convex.high_index cimport High, HighIndex, can_share, end_before, gap
from focus_core.engines.convex.keys cimport Keys


cdef extern from *:
    bint unlikely(bint condition) nogil  # Cython's own macro

cdef enum:
    # With more pairs of good cuts than this for each P, the band is quicker, and linear.
    MOST_PAIRS = 6
    HEAD_START = 64  # pairs, with an eighth for each P, before it gives up at that rate

# The cuts from `start` up to `stop`. One thread marks the U's in their gaps and intervals.
cdef struct Stretch:
    int start, stop
    int* good        # room for those cuts, and for max_length + 1 more beside them
    uint64_t* marks
    bint is_done

cdef struct Regrets:
    const HighIndex* highs
    const uint64_t* lows
    Keys keys
    int price
    uint32_t allowed  # the least cost plus the slack
    bint has_slack
    Stretch halves[2]


cdef inline Py_ssize_t list_good_cuts(HighIndex h, Keys keys, uint32_t allowed,
                                      Stretch own) noexcept nogil:
    """Those that an interval can join to the stretch. Returns the index of the last."""
    cdef Py_ssize_t cut, found = 0
    for cut in range(max(own.start - h.max_length - 1, 0), min(own.stop + h.max_length, h.m) + 1):
        own.good[found] = cut
        found += <int32_t>(allowed - keys.forward[cut] - keys.backward[cut] - gap(&h, cut)) >= 0
    check(found and own.good[0] <= own.start and own.good[found - 1] >= min(own.stop, h.m),
          "a cheapest cover has cuts on both sides of a stretch")
    return found - 1


cdef inline bint mark_unsupported(HighIndex h, Keys keys, int price, uint32_t allowed,
                                  const uint64_t* lows, Stretch own, bint has_slack) noexcept nogil:
    """Tries each interval between two good cuts. False if there are too many."""
    cdef const int* good = own.good
    cdef Py_ssize_t k, later, cut, end
    cdef Py_ssize_t spanned = 0
    cdef Py_ssize_t last = list_good_cuts(h, keys, allowed, own)
    cdef Py_ssize_t pairs = MOST_PAIRS * good[0] - HEAD_START - (own.stop - own.start) // 8
    cdef int spare, room, lowest_high, stop
    cdef int high_to = 0
    cdef int low_to = 0
    cdef int needed_room = min(h.max_lows, 1)
    cdef uint32_t budget
    cdef High first, final
    # Supports so far can make the variables high up to high_to, and low up to low_to. One of them
    # does all that an interval can up to good cut `spanned`, so no shorter one need be tried.
    for k in range(last + 1):
        cut = good[k]
        if cut >= own.stop:
            break
        first = h.at[cut]
        budget = allowed - price - keys.forward[cut]
        stop = max(high_to, end_before(&h, cut))
        lowest_high = first.pos
        later = k
        if unlikely(spanned > k + 3):  # as a branch, so that the next loads need not wait
            later = spanned - 1
        pairs -= later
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
            spanned = later if coin_toss((spare | (room - needed_room)) >= 0) else spanned
            if has_slack and spare > 0:  # it can be stretched into the gap on either side
                high_to = max(high_to, member_after(
                    lows, final.pos + 1,
                    min(final.pos + 1 + spare, first.pos + h.max_length, h.at[end].pos), room))
                lowest_high = min(lowest_high, 1 + member_before(
                    lows, max(first.pos - spare, final.pos + 1 - h.max_length,
                              end_before(&h, cut)), first.pos, room))
            if spare + price < gap(&h, end):
                break  # to go on past this gap costs too much
        pairs += later
        if pairs > MOST_PAIRS * cut:
            return False
        if cut < own.start:
            continue
        if <int32_t>(budget - keys.backward[cut] - gap(&h, cut)) <= 0:  # no interval of its own
            mark(own.marks, N, stop, max(stop, lowest_high))
        if k < last:
            stop = end_before(&h, good[k + 1])
            mark(own.marks, P, first.pos, stop if coin_toss(low_to < stop) else first.pos)
    return True


cdef void mark_half(void* context, int part, int parts) noexcept nogil:
    cdef Regrets* r = <Regrets*>context
    if part < 2 and r.has_slack:
        r.halves[part].is_done = mark_unsupported(r.highs[0], r.keys, r.price, r.allowed, r.lows,
                                                  r.halves[part], True)
    elif part < 2:  # compiled apart, as this loop fits the registers
        r.halves[part].is_done = mark_unsupported(r.highs[0], r.keys, r.price, r.allowed, r.lows,
                                                  r.halves[part], False)


cdef int filter_by_regrets(Problem* problem, const void* high_index, Keys keys, int price,
                           int slack) except RAISED nogil:
    """With the keys of a pass at this price. False if it gave up, and so changed nothing."""
    cdef const HighIndex* highs = <const HighIndex*>high_index  # kernels.pxd cannot name the type
    cdef Py_ssize_t size = 2 * set_bytes(problem.labels.n)
    cdef int k
    cdef int m = highs.m
    cdef int margin = highs.max_length + 1
    cdef int count = 2 if size_of(problem.team) > 1 and margin <= m // 32 else 1
    cdef int most_cuts = m // 2 + 1 + margin if count == 2 else m + 1
    cdef Regrets r
    r.highs = highs
    r.lows = problem.labels.lows
    r.keys = keys
    r.price = price
    r.allowed = keys.forward[m] + highs.at[m].pos + slack
    r.has_slack = slack > 0
    for k in range(count):
        r.halves[k].start = k * (m + 1) // count
        r.halves[k].stop = (k + 1) * (m + 1) // count
        r.halves[k].good = <int*>take(&problem.arena, most_cuts * sizeof(int))
        r.halves[k].marks = <uint64_t*>memset(take(&problem.arena, size), 0, size)
    share(problem.team if count == 2 else NULL, mark_half, &r)
    cdef bint is_done = r.halves[0].is_done and r.halves[count - 1].is_done
    for k in range(count if is_done else 0):
        settle_marked(&problem.labels, r.halves[k].marks)
    give_back(&problem.arena, r.halves[0].good)
    return is_done
