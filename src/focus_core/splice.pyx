"""A cheapest cover with exactly the wanted number of intervals, from the two ends of its edge."""
from libc.string cimport memcpy


cdef const int* splice(Edge* edge, int count) noexcept nogil:
    """The count + 1 cuts, written over edge.most_cuts."""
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
