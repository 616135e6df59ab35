from libc.stdint cimport int64_t

from focus_core.common.problem cimport Point
from focus_core.engines.convex.high_index cimport HighIndex


# The cost of starting an interval at a P in the high half, and a tie-break in the low half.
cdef struct Key:
    int64_t leftmost, rightmost

# The cheapest covers at one price: a stretch of the frontier, which may be a single point.
cdef struct Edge:
    int price
    Point fewest, most
    int* fewest_cuts   # fewest.count + 1 cuts
    int* most_cuts

# Each array has m + 1 entries.
cdef struct Scratch:
    Key* keys
    int* leftmost
    int* rightmost


cdef Edge cheapest(const HighIndex* highs, int price, Scratch scratch) noexcept nogil
cdef const int* splice(Edge* edge, int count) noexcept nogil
