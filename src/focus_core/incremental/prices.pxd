from focus_core.common.problem cimport RAISED, Problem
from focus_core.incremental.layout cimport State


cdef enum:
    UNDECIDED = 3  # the memos that there are cannot answer


cdef int filter_by_memos(State* state) noexcept nogil
cdef void note_fixpoint(State* state) noexcept nogil
cdef int build_memos(State* state, Problem* decided, int at_most) except RAISED nogil
