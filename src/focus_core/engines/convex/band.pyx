"""Filtering in a band around one best cover. docs/algorithms.md has the proof.

Block p is the range of cuts from its cut p - 1 to its cut p, both included. If a value has a
support, it has one with exactly one cut in each block: either its cut p (an early support) or its
cut p - 1 (a late one). Both kinds obey the same recurrence, so each cell holds one total for each.

The cell of cut j in block p is cells[j + p]. Going forward it holds, with F the least total
before a cut:
    at the block's last cut    F(j) - pos[j]
    elsewhere                  the least F(s) - pos[s], for s from j up to but not the last cut.
Going backward it is overwritten, with G the least total after a cut:
    at the block's first cut   G(j) + end_before(j)
    elsewhere                  the least G(e) + end_before(e), for e after the first cut up to j.
So a forward cell plus a backward cell is the total of a cover with one interval between the two.
"""
from libc.stdint cimport uint8_t

from focus_core.common.labels cimport N, P, U
from focus_core.common.polling cimport poll
from focus_core.engines.convex.high_index cimport earliest_start, end_before, latest_stop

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
    return lesser(block.before[max(start, block.floor)], block.before[block.first])


cdef inline Pair leaving(const Block* block, Py_ssize_t stop) noexcept nogil:
    """The best backward cell in the block after, up to cut `stop`."""
    return lesser(block.after[min(stop, block.ceiling)], block.after[block.last])


cdef inline int gap(const HighIndex* h, Py_ssize_t cut) noexcept nogil:
    return h.pos[cut] - end_before(h, cut)


cdef inline Pair forward_key(const HighIndex* h, const Block* block, Py_ssize_t cut) noexcept nogil:
    return plus(entering(block, h.first[cut - 1]), -gap(h, cut))


cdef inline Pair backward_key(const HighIndex* h, const Block* block,
                              Py_ssize_t cut) noexcept nogil:
    return plus(leaving(block, h.rank[latest_stop(h, cut, h.max_lows)]), -gap(h, cut))


cdef inline void fill_forward(const HighIndex* h, const Block* block) noexcept nogil:
    cdef Py_ssize_t j, first = block.first
    cdef Pair key, running = Pair(NONE, NONE)
    block.cells[block.last] = forward_key(h, block, block.last)
    for j in range(block.last - 1, first, -1):
        block.cells[j] = running = lesser(running, forward_key(h, block, j))
    if first == 0:
        key = Pair(-h.pos[0], -h.pos[0])
    else:  # the interval that ends at the first cut is empty, or lies in the block before
        key = lesser(block.before[first], plus(block.before[block.floor], -gap(h, first)))
    block.cells[first] = lesser(running, key)


cdef inline void fill_backward(const HighIndex* h, const Block* block) noexcept nogil:
    cdef Py_ssize_t j, last = block.last
    cdef Pair key, running = Pair(NONE, NONE)
    block.cells[block.first] = backward_key(h, block, block.first)
    for j in range(block.first + 1, last):
        block.cells[j] = running = lesser(running, backward_key(h, block, j))
    if last == h.m:
        key = Pair(end_before(h, last), end_before(h, last))
    else:
        key = lesser(block.after[last], plus(block.after[block.ceiling], -gap(h, last)))
    block.cells[last] = lesser(running, key)


cdef inline void prune_highs(const HighIndex* h, const Block* block, int max_total,
                             uint8_t* labels) noexcept nogil:
    """The best cover leaves out the gap at the last cut. Which U's there can be high?"""
    cdef Py_ssize_t j, cut = block.last
    cdef int left = end_before(h, cut), right = h.pos[cut]
    cdef Pair forward = block.cells[cut], backward = block.after[cut]
    if left == right or joined(forward, backward) + right - left + 1 <= max_total:
        return  # each can have an interval of its own
    # Intervals from the left can cover up to `stop`, and those from the right down to `start`.
    cdef int limit, stop = left, start = right
    for j in range(block.first, cut):
        limit = latest_stop(h, j, h.max_lows)
        if limit > right and cut < h.m and joined(
                block.cells[j], block.after[min(h.rank[limit], block.ceiling)]) <= max_total:
            return  # an interval can span the gap
        stop = max(stop, min(limit, left + max_total - joined(block.cells[j], backward)))
    for j in range(cut + 1, block.ceiling + 1):
        limit = earliest_start(h, j - 1, h.max_lows)
        start = min(start, max(limit, right - max_total + joined(forward, block.after[j])))
    for j in range(stop, start):
        labels[j] = N


cdef inline void prune_lows(const HighIndex* h, const Block* block, int max_total,
                            uint8_t* labels) noexcept nogil:
    """The best cover covers the gaps inside the block. Which U's there can be low?"""
    cdef Py_ssize_t i, j, first = block.first, last = block.last
    cdef int lows = h.lows[last - 1] - h.lows[first], fewer = h.max_lows - 1
    if lows < h.max_lows or end_before(h, last) - h.pos[first] == last - first + lows:
        return  # the best cover has room for one more low, or has no U here
    # A support leaves the U's gap uncovered, or covers it by an interval with a low to spare.
    # Such intervals reach from the left up to cut `start`, and from the right down to `stop`.
    cdef Py_ssize_t reach, start = first, stop = last
    if fewer >= 0:
        for j in range(first + 1, last):
            reach = h.rank[earliest_start(h, j - 1, fewer)]
            if reach > first:
                break
            if joined(entering(block, reach), backward_key(h, block, j)) <= max_total:
                start = j
        for j in range(last - 1, first, -1):
            reach = h.rank[latest_stop(h, j, fewer)]
            if reach < last:
                break
            if joined(forward_key(h, block, j), leaving(block, reach)) <= max_total:
                stop = j
    for j in range(start + 1, stop):
        if joined(entering(block, h.first[j - 1]), backward_key(h, block, j)) > max_total:
            for i in range(end_before(h, j), h.pos[j]):
                labels[i] = P if labels[i] == U else N


cdef int filter_band(Problem* problem, const HighIndex* highs, const int* cuts,
                     void* memory) except RAISED nogil:
    """`cuts` is a best cover with max_count >= 1 intervals; `memory` holds 2 * m + 2 cells."""
    cdef HighIndex h = highs[0]  # a copy that stores to the cells cannot alias
    cdef Pair* cells = <Pair*>memory
    cdef uint8_t* labels = problem.labels.codes
    cdef int p, count = problem.limits.max_count, max_total = problem.limits.max_total
    cdef Block block
    # A late support has no interval before block 1, and an early one none after the last block.
    cells[0] = Pair(-h.pos[0], NONE)
    cells[h.m + count + 1] = Pair(NONE, end_before(&h, h.m))
    for p in range(1, count + 1):
        block = block_at(cells, cuts, p, count)
        fill_forward(&h, &block)
    poll(&problem.poller, problem.labels.n)
    for p in range(count, -1, -1):
        block = block_at(cells, cuts, p, count)
        prune_highs(&h, &block, max_total, labels)
        if p > 0:
            prune_lows(&h, &block, max_total, labels)
            fill_backward(&h, &block)
    return 0
