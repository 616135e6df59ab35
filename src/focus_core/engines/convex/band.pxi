# Filtering in a band around one best cover, the base. docs/algorithms.md has the proof.
#
# With y = max_count, let F(q, j) be the least total of q intervals over the P's before cut j, and
# G(q, j) that of the other y - q over the rest. An interval from cut s to cut e is in a support if
#
#     F(q, s) + stop_before(e) - pos[s] + G(q + 1, e) <= max_total    for some q.
#
# That table has y rows of m cuts, but only two rows are needed at each cut. Block p is the range
# from the base's cut p - 1 to its cut p, both included. If a value has a support, it has one with
# exactly one cut in each block: either its cut p (an early support) or its cut p - 1 (a late one).
# Both kinds obey the same recurrence, so each cell holds one total for each.
#
#     labels   P U P U U P U P     with max_length 4, y 2 and max_total 6
#     cuts     0   1     2   3 4
#     base     0         2     4   the intervals [0, 3) and [5, 8), so block 1 is cuts 0 to 2
#     F(1, j)  -   1     3         early: one interval ends at cut j of block 1
#     G(1, j)  -   -     3         from cut 1, the other would be 6 long
#
# So every support cuts at 2 with a total of 6, and none can be stretched: the two U's there are
# low, and the other two are high unless max_lows allows a low.
#
# The cell of cut j in block p is cells[j + p]. Going forward it holds, with F the least total
# before a cut:
#     at the block's last cut    F(j) - pos[j]
#     elsewhere                  the least F(s) - pos[s], for s from j up to but not the last cut.
# Going backward it is overwritten, with G the least total after a cut:
#     at the block's first cut   G(j) + stop_before(j)
#     elsewhere                  the least G(e) + stop_before(e), for e after the first cut up to j.
# So a forward cell plus a backward cell is the total of a cover with one interval between the two.
from focus_core.memory.arena cimport take
from focus_core.common.checks cimport check
from focus_core.common.labels cimport N, P, Labels, settle
from focus_core.common.polling cimport poll
from focus_core.common.problem cimport RAISED, Problem
from focus_core.engines.convex.high_index cimport HighIndex

cdef enum:
    NONE = 1 << 29  # no cover; stays above every total, and two can be added

cdef struct Pair:
    int early, late

# One block, from cut `first` to cut `last`, with the far ends of its two neighbours.
cdef struct Block:
    Pair* before
    Pair* cells
    Pair* after
    Py_ssize_t floor, first, last, ceiling


cdef inline Pair lesser(Pair a, Pair b) noexcept nogil:
    return Pair(min(a.early, b.early), min(a.late, b.late))


cdef inline Pair plus(Pair a, int length) noexcept nogil:
    return Pair(a.early + length, a.late + length)


cdef inline int joined(Pair forward, Pair backward) noexcept nogil:
    return min(forward.early + backward.early, forward.late + backward.late)


cdef inline Block block_at(Pair* cells, const int* cuts, int p, int count) noexcept nogil:
    return Block(cells + max(p - 1, 0), cells + p, cells + p + 1,
                 cuts[max(p - 2, 0)], cuts[max(p - 1, 0)], cuts[p], cuts[min(p + 1, count)])


cdef inline Pair entering(const Block* block, Py_ssize_t start) noexcept nogil:
    """The best forward cell in the block before, from cut `start` on."""
    check(start <= block.last, "an interval starts before it ends")
    return lesser(block.before[max(start, block.floor)], block.before[block.first])


cdef inline Pair leaving(const Block* block, Py_ssize_t stop) noexcept nogil:
    """The best backward cell in the block after, up to cut `stop`."""
    return lesser(block.after[min(stop, block.ceiling)], block.after[block.last])


cdef inline int gap_before(const Index* h, Py_ssize_t cut) noexcept nogil:
    return h.at[cut].pos - stop_before(h, cut)


cdef inline Pair forward_key(const Index* h, const Block* block, Py_ssize_t cut) noexcept nogil:
    return plus(entering(block, rank(h, earliest_start(h, cut - 1, h.max_lows))),
                -gap_before(h, cut))


cdef inline Pair backward_key(const Index* h, const Block* block,
                              Py_ssize_t cut) noexcept nogil:
    return plus(leaving(block, rank(h, latest_stop(h, cut, h.max_lows))), -gap_before(h, cut))


cdef inline void fill_forward(const Index* h, const Block* block) noexcept nogil:
    cdef Py_ssize_t j, first = block.first
    cdef Pair key, running = Pair(NONE, NONE)
    block.cells[block.last] = forward_key(h, block, block.last)
    for j in range(block.last - 1, first, -1):
        block.cells[j] = running = lesser(running, forward_key(h, block, j))
    if first == 0:
        key = Pair(-h.at[0].pos, -h.at[0].pos)
    else:  # the interval that ends at the first cut is empty, or lies in the block before
        key = lesser(block.before[first], plus(block.before[block.floor], -gap_before(h, first)))
    block.cells[first] = lesser(running, key)


cdef inline void fill_backward(const Index* h, const Block* block) noexcept nogil:
    cdef Py_ssize_t j, last = block.last
    cdef Pair key, running = Pair(NONE, NONE)
    block.cells[block.first] = backward_key(h, block, block.first)
    for j in range(block.first + 1, last):
        block.cells[j] = running = lesser(running, backward_key(h, block, j))
    if last == h.m:
        key = Pair(stop_before(h, last), stop_before(h, last))
    else:
        key = lesser(block.after[last], plus(block.after[block.ceiling], -gap_before(h, last)))
    block.cells[last] = lesser(running, key)


cdef inline void prune_highs(const Index* h, const Block* block, int max_total,
                             Labels* labels) noexcept nogil:
    """The best cover leaves out the gap at the last cut. Which U's there can be high?"""
    cdef Py_ssize_t j, cut = block.last
    cdef int left = stop_before(h, cut)
    cdef int right = h.at[cut].pos
    cdef Pair forward = block.cells[cut]
    cdef Pair backward = block.after[cut]
    if left == right or joined(forward, backward) + right - left + 1 <= max_total:
        return  # each can have an interval of its own
    # Intervals from the left can cover up to `stop`, and those from the right down to `start`.
    cdef int limit
    cdef int stop = left
    cdef int start = right
    for j in range(block.first, cut):
        limit = latest_stop(h, j, h.max_lows)
        if limit > right and cut < h.m and joined(
                block.cells[j], block.after[min(rank(h, limit), block.ceiling)]) <= max_total:
            return  # an interval can span the gap
        stop = max(stop, min(limit, left + max_total - joined(block.cells[j], backward)))
    for j in range(cut + 1, block.ceiling + 1):
        limit = earliest_start(h, j - 1, h.max_lows)
        start = min(start, max(limit, right - max_total + joined(forward, block.after[j])))
    settle(labels, stop, start, N)


cdef inline void prune_lows(const Index* h, const Block* block, int max_total,
                            Labels* labels) noexcept nogil:
    """The best cover covers the gaps inside the block. Which U's there can be low?"""
    cdef Py_ssize_t j
    cdef Py_ssize_t first = block.first
    cdef Py_ssize_t last = block.last
    cdef int lows = h.at[last - 1].lows - h.at[first].lows
    cdef int fewer = h.max_lows - 1
    if lows < h.max_lows or stop_before(h, last) - h.at[first].pos == last - first + lows:
        return  # the best cover has room for one more low, or has no U here
    # A support leaves the U's gap uncovered, or covers it by an interval with a low to spare.
    # Such intervals reach from the left up to cut `start`, and from the right down to `stop`.
    cdef Py_ssize_t reach
    cdef Py_ssize_t start = first
    cdef Py_ssize_t stop = last
    if fewer >= 0:
        for j in range(first + 1, last):
            reach = rank(h, earliest_start(h, j - 1, fewer))
            if reach > first:
                break
            if joined(entering(block, reach), backward_key(h, block, j)) <= max_total:
                start = j
        for j in range(last - 1, first, -1):
            reach = rank(h, latest_stop(h, j, fewer))
            if reach < last:
                break
            if joined(forward_key(h, block, j), leaving(block, reach)) <= max_total:
                stop = j
    for j in range(start + 1, stop):
        reach = rank(h, earliest_start(h, j - 1, h.max_lows))
        if joined(entering(block, reach), backward_key(h, block, j)) > max_total:
            settle(labels, stop_before(h, j), h.at[j].pos, P)


cdef int filter_band(Problem* problem, const void* high_index, const int* cuts) except RAISED nogil:
    """`cuts` is a best cover with max_count intervals."""
    cdef const HighIndex* highs = <const HighIndex*>high_index
    check(problem.limits.max_count >= 1 and highs.max_length >= 2, "the band has a base")
    cdef Labels* labels = &problem.labels
    cdef Index h
    take_index(&h, problem, highs)
    cdef Pair* cells = <Pair*>take(&problem.arena,
                                   (h.m + problem.limits.max_count + 2) * sizeof(Pair))
    cdef int p
    cdef int count = problem.limits.max_count
    cdef int max_total = problem.limits.max_total
    cdef Block block
    # A late support has no interval before block 1, and an early one none after the last block.
    cells[0] = Pair(-h.at[0].pos, NONE)
    cells[h.m + count + 1] = Pair(NONE, stop_before(&h, h.m))
    for p in range(1, count + 1):
        block = block_at(cells, cuts, p, count)
        fill_forward(&h, &block)
    check(cells[h.m + count].early + h.at[h.m].pos == problem.least.total,
          "the band holds its base")
    poll(&problem.poller, problem.labels.n)
    for p in range(count, -1, -1):
        block = block_at(cells, cuts, p, count)
        prune_highs(&h, &block, max_total, labels)
        if p > 0:
            prune_lows(&h, &block, max_total, labels)
            fill_backward(&h, &block)
    return 0
