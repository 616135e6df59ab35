from libc.stdint cimport int32_t, int64_t, uint64_t

from focus_core.common.labels cimport Labels
from focus_core.common.problem cimport RAISED, Problem
from focus_core.parallel.team cimport MAX_TEAM, Task
from focus_core.engines.convex.keys cimport Keys
from focus_core.engines.table.cell cimport Layout


cdef enum:
    PROBES = 16  # prices in one pass

ctypedef fused entry:
    int32_t
    int64_t

cdef struct Tally:
    int highs, lows  # how many were read, or written
    bint crossed     # whether some minimum is above its maximum

# Between the caller's bounds and the labels, in either direction.
cdef struct Transfer:
    void* lo
    void* hi
    Py_ssize_t stride         # in entries
    bint is_wide              # int64, not int32
    int64_t threshold
    Labels* labels
    uint64_t* before          # a copy of both sets, as they were read; NULL if none is written
    Tally tallies[MAX_TEAM]   # what each part of the team saw

# What is compiled once for each instruction set. kernels.pxi fills it in.
cdef struct Kernels:
    Task read_bounds, write_bounds  # of a Transfer
    void (*list_highs)(const Labels* labels, void* at) noexcept nogil
    int (*dear_passes)(Problem* problem, const void* high_index, Keys keys, int price,
                       int* counts) except RAISED nogil
    int (*probe_prices)(Problem* problem, const void* high_index, const int32_t* prices, Keys room,
                        int32_t* costs) except RAISED nogil
    int (*filter_by_regrets)(Problem* problem, const void* high_index, Keys keys, int price,
                             int slack) except RAISED nogil
    int (*filter_band)(Problem* problem, const void* high_index,
                       const int* cuts) except RAISED nogil
    int (*filter_one_word)(Problem* problem) noexcept nogil
    int (*filter_by_greedy_covers)(Problem* problem) except RAISED nogil
    int (*filter_by_table)(Problem* problem, const Layout* layout) except RAISED nogil
    void (*forward_table)(const Problem* problem, const Layout* layout,
                          int64_t* columns) noexcept nogil
