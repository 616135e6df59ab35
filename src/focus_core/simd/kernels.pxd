from libc.stdint cimport int64_t

from focus_core.common.problem cimport RAISED, Problem
from focus_core.engines.table.cell cimport Layout


# What is compiled once for each instruction set. kernels.pxi fills it in.
cdef struct Kernels:
    int (*filter_by_table)(Problem* problem, const Layout* layout) except RAISED nogil
    void (*forward_table)(const Problem* problem, const Layout* layout,
                          int64_t* columns) noexcept nogil
