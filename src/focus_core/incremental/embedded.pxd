from libc.stdint cimport int32_t, int64_t

from focus_core.common.problem cimport RAISED, Rule
from focus_core.incremental.layout cimport Level, State


# The head of a caller's block. The state and then the stack of levels follow it.
cdef struct Embedded:
    void* home                  # the block's address; if it differs, nothing else here is valid
    State* state
    Level* levels
    int64_t depth, max_depth
    int pruned_from, pruned_to  # in the state's trail


cdef int64_t block_bytes(int n, bint weighted, bint with_rules, int64_t max_depth) noexcept nogil
cdef Embedded* embedded_in(void* block) noexcept nogil
cdef Embedded* start_free(const Rule* rule, int n, void* block, int64_t size) except NULL nogil
cdef bint push(Embedded* head) noexcept nogil
cdef bint pop(Embedded* head) noexcept nogil
cdef int propagate(Embedded* head, int64_t* costs) except RAISED nogil
cdef int refilter(const Rule* rule, int n, int32_t* lo, int32_t* hi, int64_t stride,
                  int64_t* costs, void* block, int64_t size) except RAISED nogil
