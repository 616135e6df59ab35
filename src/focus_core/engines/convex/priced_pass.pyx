"""One pass at a price: the covers that minimise total + price * count."""
from libc.stdint cimport INT64_MAX
from libc.string cimport memcpy

from focus_core.engines.convex.high_index cimport end_before


cdef inline Key lesser(Key a, Key b) noexcept nogil:
    return Key(min(a.leftmost, b.leftmost), min(a.rightmost, b.rightmost))


cdef inline int* trace(const HighIndex* highs, int* starts, Point* point) noexcept nogil:
    """Follows `starts` back from the last P, and leaves the cuts in the tail of the same array."""
    cdef int start, cut = highs.m, total = 0
    cdef int* cuts = starts + cut
    cuts[0] = cut
    while cut > 0:
        start = starts[cut - 1]
        total += end_before(highs, cut) - highs.pos[start]
        cuts -= 1
        cuts[0] = cut = start
    point[0] = Point(<int>(starts + highs.m - cuts), total)
    return cuts


cdef Edge cheapest(const HighIndex* highs, int price, Scratch scratch) noexcept nogil:
    cdef const int* pos = highs.pos
    cdef const int* firsts = highs.first
    cdef Key* keys = scratch.keys
    cdef Py_ssize_t j, s, first, block = 0
    cdef int64_t cost = 0, unit = <int64_t>1 << 32, index_bits = unit - 1
    cdef Key best, running = Key(INT64_MAX, INT64_MAX)

    # The interval that ends on P number j starts at the least key in [first[j], j]. The P's are
    # split into blocks as the greedy cover splits them, so that this window is a suffix of the
    # last block and a prefix of this one. keys holds suffix minima for the last block and plain
    # keys for this one, and `running` is the prefix minimum. Costs are relative to the block's
    # first P, which keeps them within 32 bits.
    for j in range(highs.m):
        first = firsts[j]
        if first > block:
            running = Key(INT64_MAX, INT64_MAX)
            for s in range(j - 1, first - 1, -1):
                running = lesser(running, keys[s])
                keys[s] = Key(running.leftmost - cost, running.rightmost - cost)
            block, cost, running = j, 0, Key(INT64_MAX, INT64_MAX)
        keys[j] = best = Key(cost + j, cost + index_bits - j)
        running = lesser(running, best)
        best = lesser(running, keys[first])
        scratch.leftmost[j] = <int>(best.leftmost & index_bits)
        scratch.rightmost[j] = <int>(~best.rightmost & index_bits)
        # A cut here pays for an interval and saves the gap.
        cost = (best.leftmost & ~index_bits) + (price - (pos[j + 1] - pos[j] - 1)) * unit

    # Among equally cheap starts, always the leftmost gives the fewest intervals.
    cdef Edge edge
    edge.price = price
    edge.fewest_cuts = trace(highs, scratch.leftmost, &edge.fewest)
    edge.most_cuts = trace(highs, scratch.rightmost, &edge.most)
    return edge


cdef const int* splice(Edge* edge, int count) noexcept nogil:
    """The cuts of a cheapest cover with `count` intervals. It overwrites edge.most_cuts."""
    if count == edge.fewest.count:
        return edge.fewest_cuts
    if count == edge.most.count:
        return edge.most_cuts
    # At the first i where this holds, interval i + extra of `most` lies inside interval i of
    # `fewest`. Swapping their tails there keeps both covers allowed, and so both cheapest.
    cdef int i = 0, extra = count - edge.fewest.count
    while edge.most_cuts[i + extra + 1] > edge.fewest_cuts[i + 1]:
        i += 1
    memcpy(edge.most_cuts + i + extra + 1, edge.fewest_cuts + i + 1,
           (edge.fewest.count - i) * sizeof(int))
    return edge.most_cuts
