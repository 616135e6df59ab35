from focus_core.incremental.layout cimport Memo, State


cdef void build_starts(State* state, Memo* memo, int way) noexcept nogil
cdef int repair_starts(State* state, Memo* memo, int way, const int* changes,
                       int count) noexcept nogil
cdef void prune_range(State* state, const Memo* memo, int start, int stop) noexcept nogil
cdef void check_starts(const State* state, const Memo* memo, int way) noexcept nogil
