from focus_core.memory.arena cimport Arena
from focus_core.common.polling cimport Poller
from focus_core.common.problem cimport RAISED
from focus_core.costs.task cimport Answers, Task


cdef int could_bind(const Task* task, Py_ssize_t row) noexcept nogil
cdef int broken_limits(const Task* task, const Answers* answers, Py_ssize_t row) noexcept nogil
cdef double linear_bytes(const Task* task, bint alternatives, bint is_limited) noexcept nogil
cdef double state_bytes(const Task* task, bint is_limited) noexcept nogil
cdef double table_bytes(const Task* task, Py_ssize_t row) noexcept nogil
cdef int solve_row(const Task* task, const Answers* answers, Py_ssize_t row, int broken,
                   Arena* arena, Poller* poller) except RAISED nogil
