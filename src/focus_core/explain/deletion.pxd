from focus_core.common.problem cimport RAISED, Problem


cdef int delete_at(Problem problem, int price) except RAISED nogil
