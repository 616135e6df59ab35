from libc.stdint cimport int64_t

from focus_core.base cimport RAISED, Engine, Problem, Rule, bound


cdef bint read_bounds(Problem* problem, const Rule* rule, const bound* lo, const bound* hi,
                      Py_ssize_t stride, const int64_t* costs) noexcept nogil
cdef void count_labels(Problem* problem) noexcept nogil
cdef int filter_bounds(Problem* problem, const Rule* rule, Engine engine, bound* lo, bound* hi,
                       Py_ssize_t stride, int64_t* costs) except RAISED nogil
