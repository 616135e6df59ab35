from focus_core.base cimport RAISED, Problem


cdef int run(Problem* problem) except RAISED nogil
