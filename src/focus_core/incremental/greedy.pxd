from focus_core.incremental.layout cimport Lane, State


cdef void build_starts(State* state, Lane* lane, int way) noexcept nogil
cdef int repair_starts(State* state, Lane* lane, int way, const int* changes,
                       int count) noexcept nogil
cdef void prune_range(State* state, const Lane* lane, int start, int stop) noexcept nogil
cdef void check_starts(const State* state, const Lane* lane, int way) noexcept nogil
