from focus_core.incremental.layout cimport Lane, State


cdef bint build(State* state, Lane* lane, int price) noexcept nogil
cdef bint catch_up(State* state, Lane* lane) noexcept nogil
cdef bint prune_at(State* state, Lane* lane, int slack) noexcept nogil
