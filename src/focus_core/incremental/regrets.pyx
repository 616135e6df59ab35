"""Removes each value whose regret at a memo's price is above the slack.

The regret of a value is how much more the cheapest cover costs with it than without. All that it
depends on is near its gap: the starts on the left and the ends on the right that still matter.
"""
from libc.stdint cimport INT64_MAX, int64_t, uint64_t

from focus_core.common.bits cimport count_in, last_in, next_in
from focus_core.common.checks cimport check
from focus_core.common.window cimport Start, Window, admit, keep_reaching, least_key
from focus_core.incremental.memo cimport length_cost, rounded, scaled, useful_starts
from focus_core.incremental.layout cimport BACKWARD, FORWARD, LabelSets, next_open, set_label
from focus_core.incremental.max_tree cimport BLOCK

# The variables from `start` to `stop`, none of which is a decided P.
cdef struct Gap:
    int start, stop
    int lows         # the N's before it
    uint64_t cut     # the cost of the cheapest cover that leaves it out, as `before` plus `after`
    uint64_t before, after
    Window starts
    Start* ends      # each links to the next one further out with a lesser key, or to -1
    int nearest      # the index of the first end after it, or -1


cdef inline void judge(State* state, Memo* memo, int i, int64_t regret, int slack,
                       bint of_low) noexcept nogil:
    cdef int* bound = memo.regrets.nodes + memo.regrets.leaves + i // BLOCK
    check(0 <= regret <= memo.price + 1, "a regret is at most one interval of one position")
    if regret > slack:
        set_label(state, i, of_low, False)
    else:
        bound[0] = max(bound[0], <int>regret)


cdef inline int64_t spanning(State* state, const Gap* gap, int lows_spared) noexcept nogil:
    """The least keys of a start and an end that one interval joins, less those of a cut."""
    cdef int64_t least = INT64_MAX // 2
    cdef Window starts = gap.starts
    cdef int k = gap.nearest
    while k >= 0 and keep_reaching(&starts, &state.limits, gap.ends[k].pos,
                                   gap.ends[k].lows + lows_spared):
        least = min(least, <int64_t>(least_key(&starts) + gap.ends[k].key - gap.cut))
        k = gap.ends[k].link
        state.budget -= 1
    state.budget -= starts.front - gap.starts.front
    return least


cdef inline void judge_gap(State* state, Memo* memo, Gap* gap, int i, int slack) noexcept nogil:
    """i is its first U."""
    gap.cut = gap.before + gap.after
    cdef int64_t regret, span = rounded(spanning(state, gap, 0)) + memo.price
    if span < 0:  # every cheapest cover spans it, so a high value is free
        regret = min(rounded(spanning(state, gap, 1)) + memo.price, 0) - span
        while regret and i < gap.stop:
            judge(state, memo, i, regret, slack, True)
            i = next_open(state, i + 1, gap.stop)
        return
    # Some cheapest cover leaves it out, so a low value is free. A high one needs the span, an
    # interval of its own, or one that is stretched from either side.
    cdef Window starts = gap.starts
    cdef int lows = gap.lows
    cdef int counted = gap.start
    cdef int reached = -1
    cdef int k = gap.nearest
    cdef int64_t stretch
    while span and i < gap.stop:
        lows = lows + count_in(state.decided[FORWARD].lows, counted, i)
        counted = i
        stretch = length_cost(1)
        if keep_reaching(&starts, &state.limits, i + 1, lows):
            stretch = min(stretch, <int64_t>(least_key(&starts) - gap.before) + length_cost(i + 1))
        while (k >= 0 and gap.ends[k].pos - i <= state.limits.max_length
               and gap.ends[k].lows - lows <= state.limits.max_lows):
            reached = k
            k = gap.ends[k].link
        if reached >= 0:
            stretch = min(stretch, <int64_t>(gap.ends[reached].key - gap.after)
                          - length_cost(i))
        judge(state, memo, i, min(span, rounded(stretch) + memo.price), slack, False)
        i = next_open(state, i + 1, gap.stop)
        state.budget -= 1


cdef inline bint list_ends(State* state, Memo* memo, Gap* gap, int start, int stop) noexcept nogil:
    """Goes from `stop` back to `start`, and leaves in `gap` all that lies after `start`."""
    cdef LabelSets labels = state.decided[FORWARD]
    cdef Start* ends = gap.ends
    cdef int i, k, better, n = state.n
    cdef int count = useful_starts(state, memo, BACKWARD, n - stop, ends)
    cdef uint64_t key
    if count < 0:
        return False
    for k in range(count):
        ends[k] = Start(ends[k].key + length_cost(n), n - ends[k].pos, -ends[k].lows, k - 1)
    gap.after = 0
    gap.lows = 0
    while True:
        i = last_in(labels.highs, start, stop)
        gap.lows -= count_in(labels.lows, i + 1, stop)
        if i < start:
            gap.nearest = count - 1
            return True
        key = gap.after + length_cost(i + 1)
        better = count - 1
        while better >= 0 and <int64_t>(ends[better].key - key) >= 0:
            better = ends[better].link
        check(count < state.tuning.capacity, "the ends of a range fit the scratch memory")
        ends[count] = Start(key, i + 1, gap.lows, better)
        gap.after += scaled(memo.steps[BACKWARD][n - 1 - i])
        count = count + 1
        stop = i


cdef bint judge_range(State* state, Memo* memo, int start, int stop, int slack) noexcept nogil:
    """The range is at most half the capacity. False if the scratch memory is too small."""
    cdef LabelSets labels = state.decided[FORWARD]
    cdef Gap gap
    cdef int k, i = next_open(state, start, stop)
    if i >= stop:
        return True
    gap.starts = Window(<Start*>state.scratch, 0, 0)
    gap.ends = gap.starts.at + state.tuning.capacity
    gap.start = i
    gap.before = 0
    gap.starts.back = useful_starts(state, memo, FORWARD, i, gap.starts.at)
    if gap.starts.back < 0 or not list_ends(state, memo, &gap, i, stop):
        return False
    for k in range(gap.starts.back):
        gap.starts.at[k].lows += gap.lows
    while True:
        gap.stop = next_in(labels.highs, gap.start, stop)
        if i < gap.stop:
            keep_reaching(&gap.starts, &state.limits, i + 1, gap.lows)
            judge_gap(state, memo, &gap, i, slack)
            i = next_open(state, gap.stop, stop)
        if i >= stop:
            return True
        gap.lows += count_in(labels.lows, gap.start, gap.stop)
        admit(&gap.starts, Start(gap.before - length_cost(gap.stop), gap.stop, gap.lows, 0))
        gap.before += scaled(memo.steps[FORWARD][gap.stop])
        gap.after -= scaled(memo.steps[BACKWARD][state.n - 1 - gap.stop])
        gap.start = gap.stop + 1
        gap.nearest = gap.nearest - 1
        state.budget -= 2
