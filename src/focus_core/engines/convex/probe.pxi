# The least cost L at several prices in one pass, with a price in each entry of a vector.
#
# All share one sliding minimum, as in dear_pass.pxi.
from libc.stdint cimport INT32_MAX, int32_t
from libc.string cimport memcpy

from focus_core.memory.arena cimport give_back
from focus_core.common.problem cimport RAISED, Problem
from focus_core.engines.convex.high_index cimport HighIndex
from focus_core.engines.convex.keys cimport Keys
from focus_core.simd.kernels cimport PROBES


cdef extern from *:
    """
    #if defined(__GNUC__) && defined(__AVX2__)
    #include <immintrin.h>
    typedef struct { __m256i_u a, b; } focus_keys;
    #define focus_both(f, x, y) ((focus_keys){f((x).a, (y).a), f((x).b, (y).b)})
    #define focus_keys_of(x) ((focus_keys){_mm256_set1_epi32(x), _mm256_set1_epi32(x)})
    static inline focus_keys focus_least_keys(focus_keys x, focus_keys y) {
        return focus_both(_mm256_min_epi32, x, y);
    }
    static inline focus_keys focus_summed_keys(focus_keys x, focus_keys y) {
        return focus_both(_mm256_add_epi32, x, y);
    }
    #else
    typedef struct { int32_t at[16]; } focus_keys;
    #define focus_each_key(r, value) for (int k = 0; k < 16; k++) r.at[k] = (value); return r
    static inline focus_keys focus_keys_of(int32_t x) { focus_keys r; focus_each_key(r, x); }
    static inline focus_keys focus_least_keys(focus_keys x, focus_keys y) {
        focus_each_key(x, x.at[k] < y.at[k] ? x.at[k] : y.at[k]);
    }
    static inline focus_keys focus_summed_keys(focus_keys x, focus_keys y) {
        focus_each_key(x, x.at[k] + y.at[k]);
    }
    #endif
    """
    ctypedef struct Probes "focus_keys":  # PROBES of int32
        pass
    Probes keys_of "focus_keys_of"(int32_t value) nogil
    Probes least_keys "focus_least_keys"(Probes x, Probes y) nogil
    Probes summed_keys "focus_summed_keys"(Probes x, Probes y) nogil


cdef int probe_prices(Problem* problem, const void* high_index, const int32_t* given, Keys room,
                      int32_t* costs) except RAISED nogil:
    """Both arrays of `room` hold PROBES keys for each P of an interval, and one more.

    No cost may pass an int32.
    """
    cdef Index index
    take_index(&index, problem, <const HighIndex*>high_index)
    cdef Index h = index  # a copy that the stores cannot alias
    cdef Probes* older = <Probes*>room.forward
    cdef Probes* newer = <Probes*>room.backward
    cdef Probes best, prices, head = keys_of(INT32_MAX)
    cdef Probes keys = keys_of(-h.at[0].pos)  # as in keys.pxd, at the cut before P number j
    cdef Py_ssize_t j, s, first
    cdef Py_ssize_t earlier = 0
    cdef Py_ssize_t opened = 0
    memcpy(&prices, given, PROBES * sizeof(int32_t))
    older[0] = head
    for j in range(h.m):
        first = rank(&h, earliest_start(&h, j, h.max_lows))
        if first > opened:
            older[j - opened] = head = best = keys_of(INT32_MAX)
            for s in range(j - opened - 1, -1, -1):
                older[s] = best = least_keys(best, newer[s])
            earlier = opened
            opened = j
        newer[j - opened] = keys
        head = least_keys(head, keys)
        keys = summed_keys(least_keys(head, older[first - earlier]),
                           summed_keys(prices, keys_of(h.at[j].pos + 1 - h.at[j + 1].pos)))
    keys = summed_keys(keys, keys_of(h.at[h.m].pos))
    memcpy(costs, &keys, PROBES * sizeof(int32_t))
    give_back(&problem.arena, h.low_pos - 1)
    return 0
