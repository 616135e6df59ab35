from focus_core.common.problem cimport RAISED
from focus_core.incremental.layout cimport State
from focus_core.memory.arena cimport Arena


cdef size_t ruled_bytes(size_t n, bint weighted) noexcept nogil
cdef int lay_out_ruled(State* state, Arena* arena) except RAISED nogil
cdef int prune_by_blocks(State* state) except RAISED nogil
cdef int find_minima(State* state) except RAISED nogil
