from libc.stdint cimport uint8_t

from focus_core.common.problem cimport RAISED, Point, Problem
from focus_core.engines.convex.high_index cimport HighIndex
from focus_core.engines.convex.keys cimport Keys


# The cheapest covers at one price: a stretch of the frontier, which may be a single point.
cdef struct Edge:
    int price
    Point fewest, most


cdef int fewest_in(const HighIndex* highs, Keys keys, uint8_t* is_least, int price, int start,
                   int stop) noexcept nogil
cdef int cheapest(Problem* problem, const HighIndex* highs, Keys keys, bint is_dear,
                  Edge* edge) except RAISED nogil
cdef void trace(const HighIndex* highs, Keys keys, Edge edge, int count, int* cuts) noexcept nogil
