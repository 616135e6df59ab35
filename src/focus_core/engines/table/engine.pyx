"""The paper's O(n * waste) filtering for the weighted constraints. kernel.pxi has the loops."""
from focus_core.memory.arena cimport room
from focus_core.common.problem cimport FAILED, MAX_TABLE_BYTES as LIMIT, NO_ROOM
from focus_core.engines.table.cell cimport layout_of
from focus_core.simd.cpu cimport kernels

cdef size_t max_bytes = LIMIT
MAX_TABLE_BYTES = max_bytes


cdef uint64_t whole_size(const Problem* problem, const Layout* layout) noexcept nogil:
    """The bytes of the whole table, which bound the time as well as the memory."""
    return <uint64_t>(problem.labels.n + 4) * (layout.rows + 8) * layout.word_size


cdef bint has_room(Problem* problem) noexcept nogil:
    """Sets arena.wanted. Within the limit, that is only the columns next to a U."""
    cdef Layout layout = layout_of(problem)
    cdef uint64_t size = whole_size(problem, &layout)
    if size <= max_bytes:
        size = size // (problem.labels.n + 4) * (problem.labels.undetermined + 4)
    problem.arena.wanted = size
    return size <= max_bytes and <Py_ssize_t>size <= room(&problem.arena)


cdef int check_room(Problem* problem) except RAISED nogil:
    if has_room(problem):
        return FAILED
    if problem.arena.wanted > max_bytes:
        with gil:
            raise ValueError(
                f"engine 'table' needs {problem.arena.wanted:,} bytes for this length and total, "
                f"above its limit of {max_bytes:,}; engine 'convex' gives the same answer in "
                "linear memory")
    return NO_ROOM


cdef int run(Problem* problem) except RAISED nogil:
    cdef Layout layout = layout_of(problem)
    if check_room(problem) == NO_ROOM:
        return NO_ROOM
    return kernels().filter_by_table(problem, &layout)
