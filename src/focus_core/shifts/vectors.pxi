# Floats is eight days or units with AVX2, four with SSE2 or NEON, and else one.
from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport INFINITY, ceilf, fabsf
from libc.stdint cimport int8_t, int32_t, uint8_t, uint32_t
from libc.string cimport memcmp, memcpy, memset

from focus_core.common.checks cimport check
from focus_core.common.polling cimport Poller, poll
from focus_core.shifts.labels cimport (
    GROUP, Beam, Bundle, Finish, Found, Label, Labelled, LabelWorkspace, Layer, Totals, Trace,
    Verdict, Window,
)
from focus_core.shifts.person cimport Move, Person, Workspace
from focus_core.shifts.rounds cimport (
    ANY_COST, NOISE, STRICT, WIDER, Draft, Duties, Kernels, Member, Pace, Ward,
)


cdef extern from *:
    """
    #if defined(__GNUC__) && defined(__AVX2__)
    #include <immintrin.h>
    typedef float focus_floats __attribute__((vector_size(32), aligned(4), may_alias));
    #define focus_each _mm256_set1_ps
    #define focus_least _mm256_min_ps
    #define focus_greatest _mm256_max_ps
    #define focus_shuffled(x, i) _mm256_permutevar8x32_ps(_mm256_loadu_ps(x), \\
        _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i*)(i))))
    #elif defined(__GNUC__)
    typedef float focus_floats __attribute__((vector_size(16), aligned(4), may_alias));
    static inline focus_floats focus_each(float x) { return (focus_floats){x, x, x, x}; }
    #define focus_shuffled(x, i) \\
        ((focus_floats){(x)[(i)[0]], (x)[(i)[1]], (x)[(i)[2]], (x)[(i)[3]]})
    #ifdef __SSE2__
    #include <emmintrin.h>
    #define focus_least _mm_min_ps
    #define focus_greatest _mm_max_ps
    #else
    typedef int focus_mask __attribute__((vector_size(16)));
    static inline focus_floats focus_least(focus_floats a, focus_floats b) {
        return (focus_floats)(((a < b) & (focus_mask)a) | (~(a < b) & (focus_mask)b));
    }
    #endif
    #else
    typedef float focus_floats;
    #define focus_each(x) ((float)(x))
    #define focus_shuffled(x, i) ((x)[(i)[0]])
    static inline float focus_least(float a, float b) { return a < b ? a : b; }
    #endif
    #ifndef focus_greatest
    #define focus_greatest(a, b) (-focus_least(-(a), -(b)))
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
        GROUP_VECTORS "(8 / FOCUS_WIDTH)"
    Floats each "focus_each"(float value) nogil
    Floats least "focus_least"(Floats a, Floats b) nogil
    Floats greatest "focus_greatest"(Floats a, Floats b) nogil
    Floats shuffled "focus_shuffled"(const float* values, const uint8_t* places) nogil  # below 8

include "blocks.pxi"
include "table.pxi"
include "band.pxi"
include "totals.pxi"
include "windows.pxi"
include "labels.pxi"
include "rounds.pxi"

cdef Kernels kernels = Kernels(cheapest, find_by_labels, move_multipliers, judge, visit, place)
KERNELS = PyCapsule_New(&kernels, "focus_core.shifts.Kernels", NULL)
