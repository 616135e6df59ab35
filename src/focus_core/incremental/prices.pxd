from focus_core.common.problem cimport RAISED, Problem
from focus_core.incremental.layout cimport State


cdef enum:
    UNDECIDED = 3  # the lanes that there are cannot answer


cdef int filter_by_lanes(State* state) noexcept nogil
cdef void note_fixpoint(State* state) noexcept nogil
cdef int build_lanes(State* state, Problem* decided, int at_most) except RAISED nogil
