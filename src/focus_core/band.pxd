from focus_core.base cimport RAISED, Problem
from focus_core.highs cimport Highs


cdef int filter_band(Problem* problem, const Highs* highs, const int* cuts,
                     void* memory) except RAISED nogil
