# Filtering where one price decides: a support is a cover that costs at most `slack` more than the
# cheapest. Such a cover cuts only at *good* cuts, whose own regret is within the slack.
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memmove, memset

from focus_core.common.bits cimport coin_toss, member_after, member_before, words_for
from focus_core.common.labels cimport N, P, Labels, mark, settle_marked
from focus_core.common.problem cimport Problem
from focus_core.common.team cimport MAX_TEAM, Team, part_start, share, size_of
from focus_core.engines.convex.high_index cimport High, HighIndex, can_share, end_before, gap
from focus_core.engines.convex.priced_pass cimport Keys

cdef enum:
    # With more pairs of good cuts than this for each P, the band is quicker, and linear.
    MOST_PAIRS = 6

cdef struct Judging:
    HighIndex highs
    Keys keys
    Labels* labels
    int price
    uint32_t budget        # the least cost plus the slack
    int* good              # the good cuts, from 0 to m
    int last               # the index of m among them
    uint64_t* marks        # those of part p are moved on by p words, so that no two share one
    int listed[MAX_TEAM]   # how many good cuts each part found
    bint gave_up[MAX_TEAM]


cdef void list_part(void* context, int part, int parts) noexcept nogil:
    """From the index of its first cut on, so that no two parts meet."""
    cdef Judging* j = <Judging*>context
    cdef HighIndex h = j.highs
    cdef Keys keys = j.keys
    cdef Py_ssize_t cut, found = 0, first = part_start(h.m + 1, part, parts)
    cdef int* good = j.good + first
    cdef uint32_t budget = j.budget
    for cut in range(first, part_start(h.m + 1, part + 1, parts)):
        good[found] = cut
        found += <int32_t>(budget - keys.forward[cut] - keys.backward[cut] - gap(&h, cut)) >= 0
    j.listed[part] = found


cdef inline int list_good_cuts(Judging* j, Team* team) noexcept nogil:
    share(team, list_part, j)
    cdef int part, found = j.listed[0], parts = size_of(team)
    for part in range(1, parts):
        memmove(j.good + found, j.good + part_start(j.highs.m + 1, part, parts),
                j.listed[part] * sizeof(int))
        found += j.listed[part]
    return found - 1


cdef inline int first_good_from(const Judging* j, int position) noexcept nogil:
    cdef int middle, low = 0, high = j.last
    while low < high:
        middle = (low + high) // 2
        if j.highs.at[j.good[middle]].pos < position:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline void mark_within(uint64_t* marks, int label, int start, int stop, int floor,
                             int ceiling, int parts) noexcept nogil:
    if parts > 1:
        start, stop = min(max(start, floor), ceiling), min(stop, ceiling)
    mark(marks, label, start, max(start, stop))


cdef inline void judge_part(Judging* shared, int part, int parts) noexcept nogil:
    cdef HighIndex h = shared.highs
    cdef Keys keys = shared.keys
    cdef const int* good = shared.good
    cdef const uint64_t* lows = shared.labels.lows
    cdef uint64_t* marks = shared.marks + 2 * part
    cdef int floor = 64 * part_start(words_for(shared.labels.n), part, parts)
    cdef int ceiling = 64 * part_start(words_for(shared.labels.n), part + 1, parts)
    memset(marks + floor // 32, 0, (ceiling - floor) // 4 + 16)
    cdef Py_ssize_t k, later, cut, end, last = shared.last, pairs = MOST_PAIRS * <Py_ssize_t>h.m
    cdef int price = shared.price, spare, room, lowest_high, stop, high_to = 0, low_to = 0
    cdef uint32_t budget
    cdef High first, final
    # Supports so far can make the variables high up to high_to, and low up to low_to.
    for k in range(max(first_good_from(shared, floor - h.max_length) - 1, 0) if parts > 1 else 0,
                   (first_good_from(shared, ceiling) if parts > 1 else last) + 1):
        cut = good[k]
        first, budget = h.at[cut], shared.budget - price - keys.forward[cut]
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
        pairs -= later - k
        if pairs < 0:
            shared.gave_up[part] = True
            return
        if <int32_t>(budget - keys.backward[cut] - gap(&h, cut)) <= 0:  # no interval of its own
            mark_within(marks, N, stop, lowest_high, floor, ceiling, parts)
        if k < last:
            stop = end_before(&h, good[k + 1])
            mark_within(marks, P, first.pos, stop if coin_toss(low_to < stop) else 0, floor,
                        ceiling, parts)
    shared.gave_up[part] = False


cdef void judge(void* context, int part, int parts) noexcept nogil:
    if parts == 1:  # compiled apart, without the edges of a part
        judge_part(<Judging*>context, 0, 1)
    else:
        judge_part(<Judging*>context, part, parts)


cdef void settle_part(void* context, int part, int parts) noexcept nogil:
    cdef Judging* j = <Judging*>context
    cdef Py_ssize_t first = part_start(words_for(j.labels.n), part, parts)
    settle_marked(j.labels, j.marks + 2 * (first + part), first,
                  part_start(words_for(j.labels.n), part + 1, parts))


cdef bint filter_by_regrets(Problem* problem, const void* high_index, Keys keys, int price,
                            int slack, uint64_t* marks) noexcept nogil:
    """With the keys of a pass at this price, whose flags it overwrites. False if it gave up."""
    cdef const HighIndex* highs = <const HighIndex*>high_index  # kernels.pxd cannot name the type
    cdef Judging j
    cdef int part
    j.highs, j.keys, j.labels, j.marks = highs[0], keys, &problem.labels, marks
    j.price, j.good = price, <int*>keys.flags
    j.budget = keys.forward[highs.m] + highs.at[highs.m].pos + slack
    j.last = list_good_cuts(&j, problem.team)
    share(problem.team, judge, &j)
    for part in range(size_of(problem.team)):
        if j.gave_up[part]:
            return False
    share(problem.team, settle_part, &j)
    return True
