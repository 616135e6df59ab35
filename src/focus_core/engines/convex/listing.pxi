# Lists the P's, each with the N's before it.
from libc.stdint cimport uint8_t, uint64_t

from focus_core.common.bits cimport lowest, ones, words_for
from focus_core.common.labels cimport Labels

cdef enum:
    SPARSE = 10  # a word with fewer P's is quicker bit by bit

# For four labels, as their N's times 16 plus their P's: each High as one word, and how many.
cdef uint64_t OFFSETS[256][4]
cdef uint64_t ADVANCE[256]
cdef uint8_t FOUND[256]


cdef inline uint64_t as_word(uint64_t pos, uint64_t lows) noexcept nogil:
    return lows << 32 | pos


cdef void fill_tables() noexcept:
    cdef int four, i
    for four in range(256):
        ADVANCE[four] = as_word(4, ones(four >> 4))
        for i in range(4):
            if four >> i & 1:
                OFFSETS[four][FOUND[four]] = as_word(i, ones(four >> 4 & (1 << i) - 1))
                FOUND[four] += 1


fill_tables()


cdef void list_highs(const Labels* shared, void* at) noexcept nogil:
    """`at` has room for a High for each P."""
    cdef Labels labels = shared[0]  # a copy that the stores cannot alias
    cdef Py_ssize_t k, i, stop = words_for(labels.n)
    cdef uint64_t highs, lows, here = 0
    cdef uint64_t* out = <uint64_t*>at
    cdef size_t four
    cdef uint64_t offsets[4]
    for k in range(stop):
        highs = labels.highs[k]
        lows = labels.lows[k]
        # The table writes up to four entries too many, which the next word must then write over.
        if ones(highs) < SPARSE or k + 1 == stop or ones(labels.highs[k + 1]) < 4:
            while highs:
                out[0] = here + as_word(lowest(highs), ones(lows & (highs ^ (highs - 1))))
                out = out + 1
                highs = highs & (highs - 1)
            here += as_word(64, ones(lows))
            continue
        for _ in range(16):
            four = (lows & 15) << 4 | highs & 15
            for i in range(4):
                offsets[i] = here + OFFSETS[four][i]
            for i in range(4):
                out[i] = offsets[i]
            out = out + FOUND[four]
            here = here + ADVANCE[four]
            highs = highs >> 4
            lows = lows >> 4
