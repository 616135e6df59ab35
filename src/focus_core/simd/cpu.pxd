from focus_core.simd.kernels cimport Kernels


cdef const Kernels* kernels() noexcept nogil
