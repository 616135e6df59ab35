# Floats is eight days or units with AVX2, four with SSE2 or NEON, and else one.
from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int32_t

from focus_core.common.checks cimport check
from focus_core.common.polling cimport Poller, poll
from focus_core.shifts.person cimport NOISE, Workspace, Draft, Kernels, Move, Pace, Person, Ward


cdef extern from *:
    """
    #if defined(__GNUC__) && defined(__AVX2__)
    #include <immintrin.h>
    typedef float focus_floats __attribute__((vector_size(32), aligned(4), may_alias));
    #define focus_each _mm256_set1_ps
    #define focus_least _mm256_min_ps
    #elif defined(__GNUC__)
    typedef float focus_floats __attribute__((vector_size(16), aligned(4), may_alias));
    static inline focus_floats focus_each(float x) { return (focus_floats){x, x, x, x}; }
    #ifdef __SSE2__
    #include <emmintrin.h>
    #define focus_least _mm_min_ps
    #else
    typedef int focus_mask __attribute__((vector_size(16)));
    static inline focus_floats focus_least(focus_floats a, focus_floats b) {
        return (focus_floats)(((a < b) & (focus_mask)a) | (~(a < b) & (focus_mask)b));
    }
    #endif
    #else
    typedef float focus_floats;
    #define focus_each(x) ((float)(x))
    static inline float focus_least(float a, float b) { return a < b ? a : b; }
    #endif
    enum { FOCUS_WIDTH = sizeof(focus_floats) / 4 };
    #ifdef __GNUC__
    #undef CYTHON_INLINE
    #define CYTHON_INLINE inline __attribute__((always_inline))  /* so constant counts unroll */
    #endif
    """
    ctypedef float Floats "focus_floats"
    enum:
        WIDTH "FOCUS_WIDTH"
        VECTORS "(32 / FOCUS_WIDTH)"  # in a CHUNK
    Floats each "focus_each"(float value) nogil
    Floats least "focus_least"(Floats a, Floats b) nogil

include "blocks.pxi"
include "table.pxi"
include "rounds.pxi"

cdef Kernels kernels = Kernels(cheapest, visit)
KERNELS = PyCapsule_New(&kernels, "focus_core.shifts.Kernels", NULL)
