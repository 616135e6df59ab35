"""The paper's O(n * waste) filtering for the weighted constraints: its size, and which build."""
from importlib import import_module

from cpython.pycapsule cimport PyCapsule_GetPointer

from focus_core.base cimport NO_ROOM
from focus_core.cell cimport Build, layout_of


cdef extern from *:
    """
    #if defined(__GNUC__) && defined(__x86_64__)
    static int focus_has_avx2(void) { return __builtin_cpu_supports("avx2"); }
    #elif defined(_MSC_VER) && defined(_M_X64)
    #include <windows.h>
    static int focus_has_avx2(void) { return IsProcessorFeaturePresent(40 /* AVX2 */); }
    #else
    static int focus_has_avx2(void) { return 0; }
    #endif
    """
    bint focus_has_avx2()


cdef size_t max_bytes = <size_t>1 << 31
cdef const Build* build

MAX_TABLE_BYTES = max_bytes
BUILDS = ("avx2", "portable") if focus_has_avx2() else ("portable",)


def use_build(name):
    """Selects one of BUILDS for the whole process. The first, the fastest, is the default."""
    global build
    if name not in BUILDS:
        raise ValueError(f"name must be one of {BUILDS}, not {name!r}")
    capsule = import_module(f"focus_core.table_{name}").BUILD
    build = <const Build*>PyCapsule_GetPointer(capsule, "focus_core.table.Build")


use_build(BUILDS[0])


cdef uint64_t bytes_for(const Problem* problem, const Layout* layout) noexcept nogil:
    """The size of the whole table, which bounds the time as well as the memory."""
    return <uint64_t>(problem.n + 4) * (layout.rows + 8) * layout.word_size


cdef int check_size(uint64_t size) except -1:
    if size > max_bytes:
        raise ValueError(
            f"engine 'table' needs {size:,} bytes for this length and total, above its limit of "
            f"{max_bytes:,}; engine 'convex' gives the same answer in linear memory")
    return 0


cdef bint has_room(Problem* problem) noexcept nogil:
    """Sets bytes_wanted. Within the limit, that is only the columns next to a U."""
    cdef Layout layout = layout_of(problem)
    problem.bytes_wanted = bytes_for(problem, &layout)
    if problem.bytes_wanted > max_bytes:
        return False
    problem.bytes_wanted = problem.bytes_wanted // (problem.n + 4) * (problem.undetermined + 4)
    return problem.bytes_wanted <= <size_t>(problem.arena.end - problem.arena.free)


cdef int run(Problem* problem) except RAISED nogil:
    cdef Layout layout = layout_of(problem)
    return build.filter(problem, &layout) if has_room(problem) else NO_ROOM


cdef void forward_table(const Problem* problem, const Layout* layout,
                        int64_t* columns) noexcept nogil:
    build.forward_table(problem, layout, columns)
