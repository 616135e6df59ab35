from focus_core.priced cimport Edge


cdef const int* splice(Edge* edge, int count) noexcept nogil
