# A bit set from right to left.
from libc.stdint cimport uint64_t


cdef extern from *:
    """
    #ifdef __AVX2__
    #include <immintrin.h>
    static inline Py_ssize_t focus_mirror_fours(uint64_t* to, const uint64_t* from,
                                                Py_ssize_t words) {
        const __m256i nibble = _mm256_set1_epi8(15);
        const __m256i turned = _mm256_broadcastsi128_si256(
            _mm_setr_epi8(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15));
        const __m256i backwards = _mm256_broadcastsi128_si256(
            _mm_setr_epi8(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0));
        Py_ssize_t k = 0;
        for (; k + 4 <= words; k += 4) {
            __m256i x = _mm256_loadu_si256((const __m256i*)(from + words - 4 - k));
            x = _mm256_shuffle_epi8(_mm256_permute4x64_epi64(x, 0x4E), backwards);
            __m256i upper = _mm256_and_si256(_mm256_srli_epi16(x, 4), nibble);
            __m256i lower = _mm256_shuffle_epi8(turned, _mm256_and_si256(x, nibble));
            x = _mm256_or_si256(_mm256_slli_epi16(lower, 4), _mm256_shuffle_epi8(turned, upper));
            _mm256_storeu_si256((__m256i*)(to + k), x);
        }
        return k;
    }
    #else
    #define focus_mirror_fours(to, from, words) 0
    #endif
    """
    # As `mirror`, for as many of the first words of `to` as it returns.
    Py_ssize_t mirror_fours "focus_mirror_fours"(uint64_t* to, const uint64_t* bits,
                                                 Py_ssize_t words) nogil


cdef inline uint64_t reversed_bits(uint64_t w) noexcept nogil:
    cdef uint64_t ones = 0x5555555555555555ULL
    cdef uint64_t twos = 0x3333333333333333ULL
    cdef uint64_t fours = 0x0F0F0F0F0F0F0F0FULL
    cdef uint64_t eights = 0x00FF00FF00FF00FFULL
    cdef uint64_t sixteens = 0x0000FFFF0000FFFFULL
    w = (w & eights) << 8 | w >> 8 & eights
    w = (w & sixteens) << 16 | w >> 16 & sixteens
    w = w << 32 | w >> 32
    w = (w & ones) << 1 | w >> 1 & ones
    w = (w & twos) << 2 | w >> 2 & twos
    return (w & fours) << 4 | w >> 4 & fours


cdef inline void mirror(uint64_t* to, const uint64_t* bits, Py_ssize_t words) noexcept nogil:
    """Position i goes to 64 * words - 1 - i. The two must not overlap."""
    cdef Py_ssize_t k
    for k in range(mirror_fours(to, bits, words), words):
        to[k] = reversed_bits(bits[words - 1 - k])
