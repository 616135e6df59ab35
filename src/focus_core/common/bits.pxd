# Sets of positions. Position i is bit i % 64 of word i // 64.
from libc.stdint cimport uint64_t

from focus_core.common.checks cimport check


cdef extern from *:
    """
    #include <stdint.h>
    #if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
    #error "focusgen needs a little-endian processor"
    #endif
    #ifdef _MSC_VER
    #include <intrin.h>
    static inline int focus_lowest(uint64_t w) {
        unsigned long i; _BitScanForward64(&i, w); return i; }
    static inline int focus_highest(uint64_t w) {
        unsigned long i; _BitScanReverse64(&i, w); return i; }
    #else
    #define focus_lowest(w) __builtin_ctzll(w)
    #define focus_highest(w) (63 ^ __builtin_clzll(w))
    #endif
    static inline int focus_ones(uint64_t w) {
    #if defined(__POPCNT__) || (defined(__GNUC__) && defined(__aarch64__))
        return __builtin_popcountll(w);
    #else
        w -= w >> 1 & 0x5555555555555555u;
        w = (w & 0x3333333333333333u) + (w >> 2 & 0x3333333333333333u);
        return (int)(((w + (w >> 4)) & 0x0f0f0f0f0f0f0f0fu) * 0x0101010101010101u >> 56);
    #endif
    }
    #ifdef __BMI2__
    #include <immintrin.h>
    #define focus_without_first(w, count) _pdep_u64(~(uint64_t)0 << (count), w)
    #else
    static inline uint64_t focus_without_first(uint64_t w, int count) {
        while (count-- && w) w &= w - 1;
        return w;
    }
    #endif
    #if defined(__clang__)
    #define focus_coin_toss(x) __builtin_unpredictable(x)
    #elif defined(__GNUC__) && __GNUC__ >= 9
    #define focus_coin_toss(x) __builtin_expect_with_probability(x, 1, 0.5)
    #else
    #define focus_coin_toss(x) (x)
    #endif
    """
    # Asks for a conditional move, not a branch.
    bint coin_toss "focus_coin_toss"(bint condition) nogil
    uint64_t without_first "focus_without_first"(uint64_t bits, int fewer_than_64) nogil
    int lowest "focus_lowest"(uint64_t nonzero) nogil
    int highest "focus_highest"(uint64_t nonzero) nogil
    int ones "focus_ones"(uint64_t bits) nogil


cdef inline Py_ssize_t words_for(Py_ssize_t n) noexcept nogil:
    """With room for position n, which is in no set."""
    return (n >> 6) + 1


cdef inline uint64_t below(Py_ssize_t i) noexcept nogil:
    """The bits of i's word that come before i."""
    return (<uint64_t>1 << (i & 63)) - 1


cdef inline bint has(const uint64_t* bits, Py_ssize_t i) noexcept nogil:
    return bits[i >> 6] >> (i & 63) & 1


cdef inline void flip(uint64_t* bits, Py_ssize_t i) noexcept nogil:
    bits[i >> 6] ^= <uint64_t>1 << (i & 63)


cdef inline void add_range(uint64_t* bits, int start, int stop) noexcept nogil:
    check(0 <= start <= stop, "a range that is added is in order")
    cdef Py_ssize_t k
    cdef uint64_t first = bits[start >> 6] | ~below(start)
    cdef uint64_t last = bits[stop >> 6] | below(stop)
    if start >> 6 == stop >> 6:
        bits[start >> 6] = first & last
        return
    for k in range((start >> 6) + 1, stop >> 6):
        bits[k] = ~<uint64_t>0
    bits[start >> 6] = first
    bits[stop >> 6] = last


cdef inline int next_in(const uint64_t* bits, int start, int stop) noexcept nogil:
    """The first member in [start, stop), or stop."""
    check(0 <= start <= stop, "a range that is searched is in order")
    cdef int k = start >> 6
    cdef uint64_t word = bits[k] & ~below(start)
    while word == 0:
        k += 1
        if 64 * k >= stop:
            return stop
        word = bits[k]
    return min(64 * k + lowest(word), stop)


cdef inline int last_in(const uint64_t* bits, int start, int stop) noexcept nogil:
    """The last member in [start, stop), or start - 1."""
    check(start >= 0 and stop >= 0, "a range that is searched backward has no negative end")
    cdef int k = stop >> 6
    cdef uint64_t word = bits[k] & below(stop)
    while word == 0:
        if 64 * k <= start:
            return start - 1
        k -= 1
        word = bits[k]
    return max(64 * k + highest(word), start - 1)


cdef inline int count_in(const uint64_t* bits, int start, int stop) noexcept nogil:
    """How many members lie in [start, stop)."""
    check(0 <= start <= stop, "a range that is counted is in order")
    cdef int k, count = 0
    cdef uint64_t word = bits[start >> 6] & ~below(start)
    for k in range((start >> 6) + 1, (stop >> 6) + 1):
        count += ones(word)
        word = bits[k]
    return count + ones(word & below(stop))


cdef inline int member_after(const uint64_t* bits, int start, int stop, int skipped) noexcept nogil:
    """The first member in [start, stop) after `skipped` others, or stop."""
    cdef int k = start >> 6
    cdef uint64_t word = bits[k] & ~below(start)
    while ones(word) <= skipped:
        skipped -= ones(word)
        k += 1
        if 64 * k >= stop:
            return stop
        word = bits[k]
    return min(64 * k + lowest(without_first(word, skipped)), stop)


cdef inline int member_before(const uint64_t* bits, int start, int stop,
                              int skipped) noexcept nogil:
    """The last member in [start, stop) before `skipped` others, or start - 1."""
    cdef int k = stop >> 6
    cdef uint64_t word = bits[k] & below(stop)
    while ones(word) <= skipped:
        skipped -= ones(word)
        if 64 * k <= start:
            return start - 1
        k -= 1
        word = bits[k]
    return max(64 * k + lowest(without_first(word, ones(word) - 1 - skipped)), start - 1)
