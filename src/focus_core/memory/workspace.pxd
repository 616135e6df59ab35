from focus_core.common.problem cimport Problem


cdef size_t bytes_for(size_t n, size_t engine_bytes) noexcept nogil
cdef int attach(Problem* problem, int n, void* memory, size_t size) except -1 nogil


cdef class Workspace:
    cdef void* memory
    cdef size_t size

    cdef int reserve(self, size_t size) except -1
    cdef int lend(self, Problem* problem, int n) except -1 nogil
