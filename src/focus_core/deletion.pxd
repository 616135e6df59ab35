from focus_core.base cimport RAISED, Problem


cdef int delete_at(Problem problem, int price) except RAISED nogil
