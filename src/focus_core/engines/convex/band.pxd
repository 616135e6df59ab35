from focus_core.common.problem cimport RAISED, Problem
from focus_core.engines.convex.high_index cimport HighIndex


cdef int filter_band(Problem* problem, const HighIndex* highs, const int* cuts) except RAISED nogil
