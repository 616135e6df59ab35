from focus_core.incremental.layout cimport Memo, State


cdef bint build(State* state, Memo* memo, int price) noexcept nogil
cdef bint catch_up(State* state, Memo* memo) noexcept nogil
cdef bint prune_at(State* state, Memo* memo, int slack) noexcept nogil
