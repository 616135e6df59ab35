from libc.stdint cimport int32_t, int64_t

from focus_core.common.problem cimport RAISED, Engine, Point, Problem, Rule


ctypedef fused bound:
    int32_t
    int64_t


cdef bint read_bounds(Problem* problem, const Rule* rule, const bound* lo, const bound* hi,
                      Py_ssize_t stride, const int64_t* costs) noexcept nogil
cdef int raise_minima(const Rule* rule, Point least, int highs, int undetermined,
                      int64_t* costs) noexcept nogil
cdef int filter_bounds(Problem* problem, const Rule* rule, Engine engine, bound* lo, bound* hi,
                       Py_ssize_t stride, int64_t* costs) except RAISED nogil
