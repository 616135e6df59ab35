from focus_core.incremental.layout cimport Lane, State


cdef bint judge_range(State* state, Lane* lane, int start, int stop, int slack) noexcept nogil
