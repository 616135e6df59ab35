# From bytes to bits, and back.
from libc.stdint cimport uint8_t, uint64_t


cdef extern from *:
    """
    #if defined(__AVX2__)
    #include <immintrin.h>
    static inline uint64_t focus_plane(const uint8_t* bytes, int bit) {
        uint64_t word = 0;
        for (int k = 0; k < 64; k += 32) word |= (uint64_t)(uint32_t)_mm256_movemask_epi8(
            _mm256_slli_epi16(_mm256_loadu_si256((const __m256i*)(bytes + k)), 7 - bit)) << k;
        return word;
    }
    #elif defined(__ARM_NEON) && defined(__aarch64__)
    #include <arm_neon.h>
    static inline uint64_t focus_plane(const uint8_t* bytes, int bit) {
        const uint8x16_t weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201u));
        uint8x16_t part[4];
        for (int k = 0; k < 4; k++)
            part[k] = vandq_u8(vtstq_u8(vld1q_u8(bytes + 16 * k), vdupq_n_u8(1 << bit)), weights);
        uint8x16_t sums = vpaddq_u8(vpaddq_u8(part[0], part[1]), vpaddq_u8(part[2], part[3]));
        return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)), 0);
    }
    #else
    static inline uint64_t focus_plane(const uint8_t* bytes, int bit) {
        uint64_t word = 0, eight;
        for (int k = 0; k < 64; k += 8) {
            memcpy(&eight, bytes + k, 8);
            word |= ((eight >> bit & 0x0101010101010101u) * 0x0102040810204080u >> 56) << k;
        }
        return word;
    }
    #endif
    """
    # That bit of each byte.
    uint64_t plane "focus_plane"(const uint8_t* bytes, int bit) nogil


cdef inline uint64_t as_bytes(uint64_t eight) noexcept nogil:
    """Byte k is bit k."""
    return ((eight * 0x0101010101010101ULL & 0x8040201008040201ULL) + 0x7F7F7F7F7F7F7F7FULL
            >> 7 & 0x0101010101010101ULL)
