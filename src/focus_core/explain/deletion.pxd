from focus_core.common.problem cimport RAISED, Problem


# The prices that may yet show a conflict without one label. Every other has a cover against it.
cdef struct Range:
    int least, most


cdef int delete_at(Problem problem, int price, Range* doubts) except RAISED nogil
