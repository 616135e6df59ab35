from focus_core.base cimport Problem


cdef size_t bytes_for(size_t n, bint weighted) noexcept nogil
cdef void attach(Problem* problem, int n, void* memory, size_t size) noexcept nogil


cdef class Workspace:
    cdef void* memory
    cdef size_t size

    cdef int reserve(self, size_t size) except -1
    cdef void lend(self, Problem* problem, int n) noexcept nogil
