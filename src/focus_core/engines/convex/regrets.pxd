from libc.stdint cimport uint64_t

from focus_core.engines.convex.price_search cimport PriceSearch


cdef bint filter_by_regrets(PriceSearch* search, int slack, uint64_t* marks) noexcept nogil
