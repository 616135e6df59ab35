from focus_core.common.problem cimport RAISED, Problem


cdef size_t bytes_for(size_t n) noexcept nogil
cdef int run(Problem* problem) except RAISED nogil
cdef int has_solution(Problem* problem) except RAISED nogil
