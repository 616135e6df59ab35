# Bounds to labels, 64 variables at a time.
from libc.stdint cimport INT32_MAX, INT32_MIN, int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memset

from focus_core.memory.arena cimport prefetch
from focus_core.common.bits cimport below, ones, words_for
from focus_core.common.labels cimport Labels
from focus_core.common.problem cimport clamp
from focus_core.parallel.team cimport part_start
from focus_core.simd.kernels cimport Tally, Transfer, entry
from focus_core.simd.planes cimport plane


cdef extern from *:
    """
    #ifdef __AVX2__
    #include <immintrin.h>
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
    #else
    #define FOCUS_HAS_SIDES 0
    #define focus_sides(...) 0
    #endif
    """
    # Where there is one: the P's and N's of up to 64 contiguous bounds, and whether any is crossed.
    const bint HAS_SIDES "FOCUS_HAS_SIDES"
    bint sides_of "focus_sides"(const int32_t* lo, const int32_t* hi, int count, int32_t threshold,
                                uint64_t* high, uint64_t* low) nogil

cdef enum:
    READ_AHEAD = 4096  # bytes: the processor does not look beyond a page by itself


cdef inline bint compare(const entry* lo, const entry* hi, Py_ssize_t stride, Py_ssize_t count,
                         entry threshold, uint8_t* sides) noexcept nogil:
    cdef Py_ssize_t i
    cdef entry least, most, crossed = 0
    for i in range(count):
        least = lo[i * stride]
        most = hi[i * stride]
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
    high[0] = plane(sides, 0)
    low[0] = plane(sides, 1)
    return crossed


cdef inline Tally read_words(const Transfer* transfer, const entry* lo, const entry* hi,
                             Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    cdef Labels labels = transfer.labels[0]
    cdef Tally tally = Tally(0, 0, False)
    cdef Py_ssize_t k, count, stride = transfer.stride
    cdef uint64_t high, low
    cdef uint64_t* before = transfer.before
    cdef size_t line
    cdef entry threshold
    if entry is int32_t:
        threshold = clamp(transfer.threshold, INT32_MIN, INT32_MAX)
    else:
        threshold = transfer.threshold
    cdef bint all_high = transfer.threshold < threshold
    for k in range(first, stop):
        count = min(labels.n - 64 * k, 64)
        if stride == 1 and k + READ_AHEAD // (64 * <Py_ssize_t>sizeof(entry)) + 1 < stop:
            for line in range(sizeof(entry)):
                prefetch(<const char*>(lo + 64 * k) + READ_AHEAD + 64 * line)
                prefetch(<const char*>(hi + 64 * k) + READ_AHEAD + 64 * line)
        tally.crossed |= read_word(lo + 64 * k * stride, hi + 64 * k * stride, stride, count,
                                   threshold, &high, &low)
        if all_high:
            high = below(count) - (count == 64)
        labels.highs[k] = high
        labels.lows[k] = low & ~high
        if before:
            before[k] = high
            before[k + (labels.lows - labels.highs)] = low & ~high
        tally.highs = tally.highs + ones(high)
        tally.lows = tally.lows + ones(low & ~high)
    return tally


cdef void read_bounds(void* context, int part, int parts) noexcept nogil:
    cdef Transfer* t = <Transfer*>context
    cdef Py_ssize_t first = part_start(words_for(t.labels.n), part, parts)
    cdef Py_ssize_t stop = part_start(words_for(t.labels.n), part + 1, parts)
    if t.is_wide:
        t.tallies[part] = read_words(t, <int64_t*>t.lo, <int64_t*>t.hi, first, stop)
    else:
        t.tallies[part] = read_words(t, <int32_t*>t.lo, <int32_t*>t.hi, first, stop)
