from focus_core.common.problem cimport RAISED, Problem


cdef int free_by_halves(Problem* problem, bint minimal) except RAISED nogil
