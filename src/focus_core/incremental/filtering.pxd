from libc.stdint cimport int64_t

from focus_core.common.problem cimport RAISED, Problem, Rule
from focus_core.incremental.layout cimport Level, State


cdef size_t state_bytes(size_t n, const Rule* rule) noexcept nogil
cdef State* lay_out(const Rule* rule, int n, void* memory, size_t size) except NULL nogil
cdef int tune(State* state, dict changes) except -1
cdef int lend_scratch(State* state, Problem* problem) except -1 nogil
cdef void start(State* state, const Problem* given) noexcept nogil
cdef void prefetch_around(State* state, int i) noexcept nogil
cdef void decide(State* state, int i, bint is_high) noexcept nogil
cdef int propagate(State* state, int64_t* costs, bint interruptible,
                   bint may_owe) except RAISED nogil
cdef int pay_minima(State* state, int64_t* costs) except RAISED nogil
cdef void restore(State* state, const Level* level) noexcept nogil
