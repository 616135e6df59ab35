from libc.stdint cimport int64_t, uint64_t

from focus_core.base cimport RAISED, Problem
from focus_core.cell cimport Layout


cdef uint64_t bytes_for(const Problem* problem, const Layout* layout) noexcept nogil
cdef int check_size(uint64_t size) except -1
cdef bint has_room(Problem* problem) noexcept nogil
cdef int run(Problem* problem) except RAISED nogil
cdef void forward_table(const Problem* problem, const Layout* layout,
                        int64_t* columns) noexcept nogil
