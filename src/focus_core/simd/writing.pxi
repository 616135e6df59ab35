# Labels to bounds. Memory is the limit, so only the groups of 16 bounds that change are touched.
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy

from focus_core.memory.arena cimport prefetch
from focus_core.common.bits cimport lowest, ones, words_for
from focus_core.parallel.team cimport part_start
from focus_core.simd.kernels cimport Tally, Transfer, entry
from focus_core.simd.planes cimport plane


cdef extern from *:
    """
    /* Unrolled whole, the loop would not be vectorised. */
    #define FOCUS_BLEND(name, type) \\
        static inline void name(type* values, uint32_t where, type value) { \\
            static const type bit[16] = {1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, \\
                                         8192, 16384, 32768}; \\
            _Pragma("GCC unroll 4") for (int i = 0; i < 16; i++) \\
                values[i] ^= (values[i] ^ value) & -(type)(((type)where & bit[i]) == bit[i]); \\
        }
    FOCUS_BLEND(focus_blend_narrow, int32_t)
    FOCUS_BLEND(focus_blend_wide, int64_t)
    """
    void blend_narrow "focus_blend_narrow"(int32_t* values, uint32_t where, int32_t value) nogil
    void blend_wide "focus_blend_wide"(int64_t* values, uint32_t where, int64_t value) nogil

cdef enum:
    CHUNK = 16        # words, whose changed groups fit one word
    BLOCK = 1024      # words, whose changed groups are listed together
    WRITE_AHEAD = 64  # listed groups


cdef inline uint16_t group_of(const uint64_t* bits, Py_ssize_t group) noexcept nogil:
    cdef uint16_t members
    memcpy(&members, <const char*>bits + 2 * group, 2)
    return members


cdef inline int store_group(entry* values, const uint64_t* now, const uint64_t* before,
                            Py_ssize_t group, entry value) noexcept nogil:
    cdef uint32_t where = group_of(now, group) ^ group_of(before, group)
    if entry is int32_t:
        blend_narrow(values + 16 * group, where, value)
    else:
        blend_wide(values + 16 * group, where, value)
    return ones(where)


cdef inline uint64_t changed_groups(const uint64_t* now, const uint64_t* before) noexcept nogil:
    cdef uint8_t differs[64]
    cdef Py_ssize_t group
    for group in range(64):
        differs[group] = group_of(now, group) != group_of(before, group)
    return plane(differs, 0)


cdef inline int write_block(entry* values, const uint64_t* now, const uint64_t* before,
                            Py_ssize_t words, entry value) noexcept nogil:
    """Whole chunks. The processor cannot foresee scattered groups, so they are listed first."""
    cdef uint16_t listed[4 * BLOCK + 8]
    cdef Py_ssize_t i, k, chunk, count = 0
    cdef uint64_t changed
    cdef int stored = 0
    for chunk in range(words // CHUNK):
        k = chunk * CHUNK
        changed = changed_groups(now + k, before + k)
        i = count
        count = count + ones(changed)
        while changed:  # by eights, which the next chunk overwrites, to spare a branch for each
            for _ in range(8):
                listed[i] = 4 * k + lowest(changed | <uint64_t>1 << 63)
                i = i + 1
                changed = changed & (changed - 1)
    for i in range(count):
        k = listed[min(i + WRITE_AHEAD, count - 1)]
        prefetch(values + 16 * k)
        prefetch(values + 16 * k + 15)
        stored += store_group(values, now, before, listed[i], value)
    return stored


cdef inline int write_set(const Transfer* transfer, entry* values, const uint64_t* now,
                          Py_ssize_t first, Py_ssize_t stop, entry value) noexcept nogil:
    """Stores the value for each new member in these words, and returns how many there are."""
    cdef const uint64_t* before = transfer.before + (now - transfer.labels.highs)
    cdef Py_ssize_t k, group, words, stride = transfer.stride
    cdef Py_ssize_t whole = min(stop, transfer.labels.n >> 6) if stride == 1 else 0
    cdef uint64_t where
    cdef int stored = 0
    while first + CHUNK <= whole:
        words = min((whole - first) & -CHUNK, BLOCK)
        stored += write_block(values + 64 * first, now + first, before + first, words, value)
        first += words
    for k in range(first, stop):
        where = now[k] ^ before[k]
        if where and k < whole:
            for group in range(4 * k, 4 * k + 4):
                stored += store_group(values, now, before, group, value)
            continue
        while where:
            values[(64 * k + lowest(where)) * stride] = value
            where = where & (where - 1)
            stored = stored + 1
    return stored


cdef inline Tally write_words(const Transfer* transfer, entry* lo, entry* hi, Py_ssize_t first,
                              Py_ssize_t stop) noexcept nogil:
    """A label changes only where lo <= threshold < hi, so both new bounds fit the type."""
    cdef uint64_t threshold = transfer.threshold
    return Tally(
        write_set(transfer, lo, transfer.labels.highs, first, stop, <entry>(threshold + 1)),
        write_set(transfer, hi, transfer.labels.lows, first, stop, <entry>threshold), False)


cdef void write_bounds(void* context, int part, int parts) noexcept nogil:
    cdef Transfer* t = <Transfer*>context
    cdef Py_ssize_t first = part_start(words_for(t.labels.n), part, parts)
    cdef Py_ssize_t stop = part_start(words_for(t.labels.n), part + 1, parts)
    if t.is_wide:
        t.tallies[part] = write_words(t, <int64_t*>t.lo, <int64_t*>t.hi, first, stop)
    else:
        t.tallies[part] = write_words(t, <int32_t*>t.lo, <int32_t*>t.hi, first, stop)
