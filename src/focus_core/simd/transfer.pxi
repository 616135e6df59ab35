# Bounds to labels and back, 64 variables at a time.
from libc.stdint cimport INT32_MAX, INT32_MIN, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from focus_core.common.bits cimport below, lowest, ones, words_for
from focus_core.common.labels cimport Labels
from focus_core.common.problem cimport clamp
from focus_core.common.team cimport part_start
from focus_core.simd.kernels cimport Tally, Transfer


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
    #define FOCUS_HAS_SIDES 1
    static inline int focus_sides(const int32_t* lo, const int32_t* hi, int count,
                                  int32_t threshold, uint64_t* high, uint64_t* low) {
        const __m256i limit = _mm256_set1_epi32(threshold);
        __m256i least, most, crossed = _mm256_setzero_si256();
        uint64_t must = 0, may = 0;
        for (int k = 0; k < count; k += 8) {
            if (k + 8 <= count) {
                least = _mm256_loadu_si256((const __m256i*)(lo + k));
                most = _mm256_loadu_si256((const __m256i*)(hi + k));
            } else {
                __m256i inside = _mm256_cmpgt_epi32(_mm256_set1_epi32(count - k),
                                                    _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
                least = _mm256_maskload_epi32((const int*)lo + k, inside);
                most = _mm256_maskload_epi32((const int*)hi + k, inside);
            }
            crossed = _mm256_or_si256(crossed, _mm256_cmpgt_epi32(least, most));
            least = _mm256_cmpgt_epi32(least, limit), most = _mm256_cmpgt_epi32(most, limit);
            must |= (uint64_t)_mm256_movemask_ps(_mm256_castsi256_ps(least)) << k;
            may |= (uint64_t)_mm256_movemask_ps(_mm256_castsi256_ps(most)) << k;
        }
        *high = _bzhi_u64(must, count), *low = _bzhi_u64(~may, count);
        return _mm256_movemask_epi8(crossed) != 0;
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
    #ifndef FOCUS_HAS_SIDES
    #define FOCUS_HAS_SIDES 0
    #define focus_sides(...) 0
    #endif
    #ifdef __GNUC__
    #define focus_prefetch(address) __builtin_prefetch(address, 1)
    #else
    #define focus_prefetch(address) ((void)0)
    #endif
    """
    # Where there is one: the P's and N's of up to 64 contiguous bounds, and whether any is crossed.
    const bint HAS_SIDES "FOCUS_HAS_SIDES"
    bint sides_of "focus_sides"(const int32_t* lo, const int32_t* hi, int count, int32_t threshold,
                                uint64_t* high, uint64_t* low) nogil
    void prefetch "focus_prefetch"(const void* address) nogil
    # That bit of each of 64 bytes.
    uint64_t plane "focus_plane"(const uint8_t* bytes, int bit) nogil


ctypedef fused entry:
    int32_t
    int64_t

cdef enum:
    AHEAD = 8  # words

cdef uint32_t BIT[32]
for _k in range(32):
    BIT[_k] = <uint32_t>1 << <int>_k


cdef inline bint compare(const entry* lo, const entry* hi, Py_ssize_t stride, Py_ssize_t count,
                         entry threshold, uint8_t* sides) noexcept nogil:
    cdef Py_ssize_t i
    cdef entry least, most, crossed = 0
    for i in range(count):
        least, most = lo[i * stride], hi[i * stride]
        crossed |= -<entry>(least > most)
        sides[i] = <uint8_t>(<entry>(least > threshold) + 2 * <entry>(most <= threshold))
    return crossed != 0


cdef inline bint read_word(const entry* lo, const entry* hi, Py_ssize_t stride, Py_ssize_t count,
                           entry threshold, uint64_t* high, uint64_t* low) noexcept nogil:
    cdef uint8_t sides[64]
    cdef bint crossed
    # A constant stride and count let the compiler vectorise.
    if entry is int32_t:
        if HAS_SIDES and stride == 1:
            if count == 64:
                return sides_of(lo, hi, 64, threshold, high, low)
            return sides_of(lo, hi, count, threshold, high, low)
    if count == 64 and stride == 1:
        crossed = compare(lo, hi, 1, 64, threshold, sides)
    else:
        memset(sides, 0, 64)
        if stride == 1:
            crossed = compare(lo, hi, 1, count, threshold, sides)
        elif stride == 2 and hi == lo + 1:
            crossed = compare(lo, lo + 1, 2, count, threshold, sides)
        else:
            crossed = compare(lo, hi, stride, count, threshold, sides)
    high[0], low[0] = plane(sides, 0), plane(sides, 1)
    return crossed


cdef inline Tally read_words(const Transfer* transfer, const entry* lo, const entry* hi,
                             Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    cdef Labels labels = transfer.labels[0]
    cdef Tally tally = Tally(0, 0, False)
    cdef Py_ssize_t k, count, stride = transfer.stride
    cdef uint64_t high, low
    cdef entry threshold
    if entry is int32_t:
        threshold = clamp(transfer.threshold, INT32_MIN, INT32_MAX)
    else:
        threshold = transfer.threshold
    cdef bint all_high = transfer.threshold < threshold
    for k in range(first, stop):
        count = min(labels.n - 64 * k, 64)
        tally.crossed |= read_word(lo + 64 * k * stride, hi + 64 * k * stride, stride, count,
                                   threshold, &high, &low)
        if all_high:
            high = below(count) - (count == 64)
        labels.highs[k], labels.lows[k] = high, low & ~high
        tally.highs, tally.lows = tally.highs + ones(high), tally.lows + ones(low & ~high)
    return tally


cdef void read_bounds(void* context, int part, int parts) noexcept nogil:
    cdef Transfer* t = <Transfer*>context
    cdef Py_ssize_t first = part_start(words_for(t.labels.n), part, parts)
    cdef Py_ssize_t stop = part_start(words_for(t.labels.n), part + 1, parts)
    if t.is_wide:
        t.tallies[part] = read_words(t, <int64_t*>t.lo, <int64_t*>t.hi, first, stop)
    else:
        t.tallies[part] = read_words(t, <int32_t*>t.lo, <int32_t*>t.hi, first, stop)


cdef inline void store_where(entry* values, Py_ssize_t stride, uint64_t where, bint is_whole,
                             entry value) noexcept nogil:
    cdef Py_ssize_t i, half
    cdef uint32_t bits
    if is_whole and stride == 1 and where:
        for half in range(2):
            bits = <uint32_t>(where >> 32 * half)
            for i in range(32):
                values[i] ^= (values[i] ^ value) & -<entry>(bits & BIT[i] == BIT[i])
            values += 32
        return
    while where:
        values[lowest(where) * stride] = value
        where &= where - 1


cdef inline void fetch(const entry* values, uint64_t where) noexcept nogil:
    """The processor cannot foresee which words are written."""
    cdef size_t line
    if where:
        for line in range(sizeof(entry)):
            prefetch(<const char*>values + 64 * line)


cdef inline Tally write_words(const Transfer* transfer, entry* lo, entry* hi, Py_ssize_t first,
                              Py_ssize_t stop) noexcept nogil:
    """A label changes only where lo <= threshold < hi, so both new bounds fit the type."""
    cdef Labels labels = transfer.labels[0]
    cdef const uint64_t* highs_before = transfer.before
    cdef const uint64_t* lows_before = highs_before + (labels.lows - labels.highs)
    cdef Tally tally = Tally(0, 0, False)
    cdef Py_ssize_t k, stride = transfer.stride
    cdef uint64_t threshold = transfer.threshold
    for k in range(first, stop):
        if k + AHEAD < stop:
            fetch(lo + 64 * (k + AHEAD) * stride, labels.highs[k + AHEAD] ^ highs_before[k + AHEAD])
            fetch(hi + 64 * (k + AHEAD) * stride, labels.lows[k + AHEAD] ^ lows_before[k + AHEAD])
        store_where(lo + 64 * k * stride, stride, labels.highs[k] ^ highs_before[k],
                    k < labels.n >> 6, <entry>(threshold + 1))
        store_where(hi + 64 * k * stride, stride, labels.lows[k] ^ lows_before[k],
                    k < labels.n >> 6, <entry>threshold)
        tally.highs += ones(labels.highs[k])
        tally.lows += ones(labels.lows[k])
    return tally


cdef void write_bounds(void* context, int part, int parts) noexcept nogil:
    cdef Transfer* t = <Transfer*>context
    cdef Py_ssize_t first = part_start(words_for(t.labels.n), part, parts)
    cdef Py_ssize_t stop = part_start(words_for(t.labels.n), part + 1, parts)
    if t.is_wide:
        t.tallies[part] = write_words(t, <int64_t*>t.lo, <int64_t*>t.hi, first, stop)
    else:
        t.tallies[part] = write_words(t, <int32_t*>t.lo, <int32_t*>t.hi, first, stop)
