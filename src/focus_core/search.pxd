from focus_core.base cimport RAISED, Point, Problem
from focus_core.highs cimport Highs
from focus_core.priced cimport Edge, Scratch


cdef struct Search:
    Problem* problem
    Highs highs
    Scratch scratch
    Edge edge     # from the last pass
    int passes


cdef int begin(Search* search, Problem* problem) except RAISED nogil
cdef int visit(Search* search, int price) except RAISED nogil
cdef int seek_count(Search* search, int count) except RAISED nogil
cdef int least_total(Search* search, int max_count) except RAISED nogil
cdef int least_count(Search* search, int max_total) except RAISED nogil
cdef int fill_frontier(Search* search, int* totals) except RAISED nogil
