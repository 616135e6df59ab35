from libc.stdint cimport uint64_t

from focus_core.common.problem cimport RAISED, Problem
from focus_core.engines.table.cell cimport Layout


cdef uint64_t whole_size(const Problem* problem, const Layout* layout) noexcept nogil
cdef bint has_room(Problem* problem) noexcept nogil
cdef int check_room(Problem* problem) except RAISED nogil
cdef int run(Problem* problem) except RAISED nogil
