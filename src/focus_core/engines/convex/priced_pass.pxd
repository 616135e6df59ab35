from libc.stdint cimport uint8_t, uint32_t

from focus_core.common.problem cimport RAISED, Point, Problem
from focus_core.engines.convex.high_index cimport HighIndex


# The cheapest covers at one price: a stretch of the frontier, which may be a single point.
cdef struct Edge:
    int price
    Point fewest, most

# What a pass leaves, by cut. With F and B the least costs of the P's before and after it, the
# keys are F - pos and B + end_before. They may wrap: only sums and differences of them are used.
cdef struct Keys:
    uint32_t* forward
    uint32_t* backward
    uint8_t* opens  # by P: whether the fewest intervals of its prefix are one more than before


cdef int fewest_in(const HighIndex* highs, Keys keys, uint8_t* is_least, int price, int start,
                   int stop) noexcept nogil
cdef int cheapest(Problem* problem, const HighIndex* highs, Keys keys,
                  Edge* edge) except RAISED nogil
cdef void trace(const HighIndex* highs, Keys keys, Edge edge, int count, int* cuts) noexcept nogil
