from focus_core.incremental.layout cimport Memo, State


cdef bint judge_range(State* state, Memo* memo, int start, int stop, int slack) noexcept nogil
