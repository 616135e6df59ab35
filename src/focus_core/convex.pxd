from focus_core.base cimport RAISED, Problem
from focus_core.search cimport Search


cdef int run(Problem* problem) except RAISED nogil
cdef int best_cover(Search* search, Problem* problem, const int** cuts) except RAISED nogil
