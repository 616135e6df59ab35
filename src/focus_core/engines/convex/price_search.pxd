from focus_core.common.problem cimport RAISED, Point, Problem
from focus_core.engines.convex.high_index cimport HighIndex
from focus_core.engines.convex.priced_pass cimport Edge, Scratch


cdef struct PriceSearch:
    Problem* problem  # its labels are as they were at `start_search`
    HighIndex highs
    Scratch scratch   # each pass overwrites it, and so the cuts of the edge before
    Edge edge         # from the last pass; unset until there is one
    int passes        # how many so far


cdef int start_search(PriceSearch* search, Problem* problem) except RAISED nogil
cdef int visit(PriceSearch* search, int price) except RAISED nogil
cdef int seek_count(PriceSearch* search, int count) except RAISED nogil
cdef int least_total(PriceSearch* search, int max_count) except RAISED nogil
cdef int least_count(PriceSearch* search, int max_total) except RAISED nogil
cdef int fill_frontier(PriceSearch* search, int* totals) except RAISED nogil
