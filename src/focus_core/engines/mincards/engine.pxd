from focus_core.common.problem cimport RAISED, Problem


cdef enum:
    SLICED_FROM = 1 << 17  # variables; shorter stretches seldom agree soon enough


cdef size_t bytes_for(size_t n) noexcept nogil
cdef int run(Problem* problem) except RAISED nogil
