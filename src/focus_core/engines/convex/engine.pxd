from focus_core.common.problem cimport RAISED, Problem
from focus_core.engines.convex.price_search cimport PriceSearch


cdef size_t bytes_for(size_t n) noexcept nogil
cdef int run(Problem* problem) except RAISED nogil
cdef int best_cover(PriceSearch* search, Problem* problem, const int** cuts) except RAISED nogil
