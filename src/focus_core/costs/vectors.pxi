# A Number is one position of several rows: four with AVX2, and two with SSE2 or NEON.
from cpython.pycapsule cimport PyCapsule_New

from focus_core.costs.task cimport Solver


cdef extern from *:
    """
    #if defined(__GNUC__) && defined(__AVX2__)
    #include <immintrin.h>
    typedef double focus_doubles __attribute__((vector_size(32), aligned(8), may_alias));
    #define focus_each _mm256_set1_pd
    #define focus_gathered(a, b, c, d) _mm256_setr_pd(*(a), *(b), *(c), *(d))
    #define focus_least _mm256_min_pd
    #define focus_if_less(a, b, x, y) _mm256_blendv_pd(y, x, _mm256_cmp_pd(a, b, _CMP_LT_OQ))
    #define focus_magnitude(a) _mm256_andnot_pd(_mm256_set1_pd(-0.0), a)
    #elif defined(__GNUC__)
    typedef double focus_doubles __attribute__((vector_size(16), aligned(8), may_alias));
    typedef long long focus_mask __attribute__((vector_size(16)));
    static inline focus_doubles focus_each(double x) { return (focus_doubles){x, x}; }
    #define focus_gathered(a, b, c, d) ((focus_doubles){*(a), *(b)})
    static inline focus_doubles focus_if_less(focus_doubles a, focus_doubles b, focus_doubles x,
                                              focus_doubles y) {
        focus_mask is_less = (focus_mask)(a < b);
        return (focus_doubles)((is_less & (focus_mask)x) | (~is_less & (focus_mask)y));
    }
    #ifdef __SSE2__
    #include <emmintrin.h>
    #define focus_least _mm_min_pd
    #else
    #define focus_least(a, b) focus_if_less(a, b, a, b)
    #endif
    #define focus_magnitude(a) focus_if_less(a, focus_each(0), -(a), a)
    #else
    #include <math.h>
    typedef double focus_doubles;
    #define focus_each(x) (x)
    #define focus_gathered(a, b, c, d) (*(a))
    #define focus_least(a, b) ((a) < (b) ? (a) : (b))
    #define focus_if_less(a, b, x, y) ((a) < (b) ? (x) : (y))
    #define focus_magnitude fabs
    #endif
    enum { FOCUS_WIDTH = sizeof(focus_doubles) / 8 };
    """
    ctypedef double Number "focus_doubles"
    enum:
        WIDTH "FOCUS_WIDTH"
    Number each "focus_each"(double value) nogil
    Number gathered "focus_gathered"(const double* a, const double* b, const double* c,
                                     const double* d) nogil
    Number least "focus_least"(Number a, Number b) nogil
    Number if_less "focus_if_less"(Number a, Number b, Number x, Number y) nogil
    Number magnitude "focus_magnitude"(Number a) nogil

ctypedef Number Place

cdef Solver solver = Solver(WIDTH, solve)
SOLVER = PyCapsule_New(&solver, "focus_core.costs.Solver", NULL)
