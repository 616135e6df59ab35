# A bit set cut into LANES equal stretches, which are laid side by side. Slice t holds position t of
# every stretch, so that one bitwise operation takes a step in all of them.
from libc.stdint cimport uint64_t

from focus_core.common.bits cimport ones


cdef extern from *:
    """
    #if defined(__GNUC__) && defined(__AVX2__)
    typedef uint64_t focus_slice __attribute__((vector_size(32), may_alias));
    #elif defined(__GNUC__)
    typedef uint64_t focus_slice __attribute__((vector_size(16), may_alias));
    #else
    typedef uint64_t focus_slice;
    #endif
    enum { FOCUS_SLICE_WORDS = sizeof(focus_slice) / 8, FOCUS_LANES = 8 * sizeof(focus_slice) };
    #define focus_each_word(word) ((focus_slice){0} + (uint64_t)(word))
    """
    ctypedef uint64_t Slice "focus_slice"  # it takes bitwise operators and shifts, by the word
    enum:
        SLICE_WORDS "FOCUS_SLICE_WORDS"
        LANES "FOCUS_LANES"
    Slice each_word "focus_each_word"(uint64_t word) nogil


cdef inline Py_ssize_t stretch_words(Py_ssize_t words) noexcept nogil:
    """Odd, so that the stretches do not compete for the same places in the cache."""
    return (words + LANES - 1) // LANES | 1


cdef inline int lanes_in(Slice slice_) noexcept nogil:
    cdef int k, count = 0
    for k in range(SLICE_WORDS):
        count += ones((<uint64_t*>&slice_)[k])
    return count


cdef inline Slice handed_on(Slice slice_, int way) noexcept nogil:
    """Each lane's bit moves to the next lane if `way` is 1, and to the one before if it is -1."""
    cdef Slice moved = slice_ << 1 if way > 0 else slice_ >> 1
    cdef int k
    for k in range(1, SLICE_WORDS):
        if way > 0:
            (<uint64_t*>&moved)[k] |= (<uint64_t*>&slice_)[k - 1] >> 63
        else:
            (<uint64_t*>&moved)[k - 1] |= (<uint64_t*>&slice_)[k] << 63
    return moved


cdef inline void exchange(Slice* first, Slice* second, int shift) noexcept nogil:
    cdef Slice kept = each_word(~<uint64_t>0 // ((<uint64_t>1 << shift) + 1))
    cdef Slice change = (first[0] >> shift ^ second[0]) & kept
    first[0] ^= change << shift
    second[0] ^= change


cdef inline void transpose_eight(Slice* tile, int apart) noexcept nogil:
    """Three of the six rounds of a transposition, on as many slices as fit in registers."""
    cdef Slice eight[8]
    cdef int i
    for i in range(8):
        eight[i] = tile[apart * i]
    for i in range(4):
        exchange(eight + i, eight + i + 4, 4 * apart)
    for i in range(4):
        exchange(eight + i + (i & 2), eight + i + (i & 2) + 2, 2 * apart)
    for i in range(4):
        exchange(eight + 2 * i, eight + 2 * i + 1, apart)
    for i in range(8):
        tile[apart * i] = eight[i]


cdef inline void transpose(Slice* tile) noexcept nogil:
    """Of 64 slices: in each of their words, bit j of slice i changes places with bit i of j."""
    cdef int i
    for i in range(8):
        transpose_eight(tile + i, 8)
    for i in range(8):
        transpose_eight(tile + 8 * i, 1)


cdef inline void cut_into(Slice* slices, const uint64_t* bits, Py_ssize_t words) noexcept nogil:
    cdef Py_ssize_t k, first, lane, length = stretch_words(words)
    for first in range(0, length, 8):  # a line of the cache from each stretch
        for lane in range(LANES):
            for k in range(first, min(first + 8, length)):
                (<uint64_t*>(slices + 64 * k + (lane & 63)))[lane >> 6] = (
                    bits[lane * length + k] if lane * length + k < words else 0)
        for k in range(first, min(first + 8, length)):
            transpose(slices + 64 * k)


cdef inline void add_slices(uint64_t* bits, Slice* slices, Py_ssize_t words) noexcept nogil:
    """Adds their members to the set. It spoils the slices."""
    cdef Py_ssize_t k, part, i, at, length = stretch_words(words)
    for k in range(length):
        transpose(slices)
        for part in range(SLICE_WORDS):
            at = 64 * part * length + k
            for i in range(64):
                if at < words:
                    bits[at] |= (<uint64_t*>(slices + i))[part]
                at += length
        slices += 64
