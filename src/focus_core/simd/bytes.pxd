# Sixteen bytes in one register: SSE2 on x86-64, NEON on 64-bit ARM, and loops elsewhere.
from libc.stdint cimport uint8_t


cdef extern from *:
    """
    #if defined(__SSE2__) || defined(_M_X64)
    #include <emmintrin.h>
    typedef __m128i focus_bytes;
    #define focus_all(x) _mm_set1_epi8(x)
    #define focus_add _mm_add_epi8
    #define focus_max _mm_max_epu8
    #define focus_up(a) _mm_slli_si128(a, 1)
    #define focus_down(a) _mm_srli_si128(a, 1)
    static inline int focus_top(focus_bytes a) {
        a = _mm_max_epu8(a, _mm_srli_si128(a, 8));
        a = _mm_max_epu8(a, _mm_srli_si128(a, 4));
        a = _mm_max_epu8(a, _mm_srli_si128(a, 2));
        return _mm_cvtsi128_si32(_mm_max_epu8(a, _mm_srli_si128(a, 1))) & 255;
    }
    #elif defined(__ARM_NEON) && defined(__aarch64__)
    #include <arm_neon.h>
    typedef uint8x16_t focus_bytes;
    #define focus_all vdupq_n_u8
    #define focus_add vaddq_u8
    #define focus_max vmaxq_u8
    #define focus_up(a) vextq_u8(vdupq_n_u8(0), a, 15)
    #define focus_down(a) vextq_u8(a, vdupq_n_u8(0), 1)
    #define focus_top vmaxvq_u8
    #else
    typedef struct { uint8_t at[16]; } focus_bytes;
    #define FOCUS_EACH(x) { focus_bytes r; for (int k = 0; k < 16; k++) r.at[k] = x; return r; }
    static inline focus_bytes focus_all(uint8_t x) FOCUS_EACH(x)
    static inline focus_bytes focus_add(focus_bytes a, focus_bytes b) FOCUS_EACH(a.at[k] + b.at[k])
    static inline focus_bytes focus_max(focus_bytes a, focus_bytes b)
        FOCUS_EACH(a.at[k] > b.at[k] ? a.at[k] : b.at[k])
    static inline focus_bytes focus_up(focus_bytes a) FOCUS_EACH(k ? a.at[k - 1] : 0)
    static inline focus_bytes focus_down(focus_bytes a) FOCUS_EACH(k < 15 ? a.at[k + 1] : 0)
    static inline int focus_top(focus_bytes a) {
        int top = 0;
        for (int k = 0; k < 16; k++) top = a.at[k] > top ? a.at[k] : top;
        return top;
    }
    #endif
    """
    ctypedef struct Bytes "focus_bytes":
        pass
    Bytes all_bytes "focus_all"(uint8_t value) nogil
    Bytes add_bytes "focus_add"(Bytes a, Bytes b) nogil
    Bytes max_bytes "focus_max"(Bytes a, Bytes b) nogil
    Bytes moved_up "focus_up"(Bytes a) nogil  # byte k goes to k + 1, and 0 comes in
    Bytes moved_down "focus_down"(Bytes a) nogil
    int top_byte "focus_top"(Bytes a) nogil  # the greatest value
