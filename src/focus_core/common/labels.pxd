# All that filtering needs to know about the variables.
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memset

from focus_core.common.bits cimport has, words_for


cdef enum:
    # Bit 0: the variable can be low. Bit 1: it can be high.
    N = 1
    P = 2
    U = 3

cdef enum:
    # Sums of a few positions, lengths and prices then fit an int32 beside `band.NONE`.
    MAX_VARIABLES = 50_000_000

cdef struct Labels:
    uint8_t* codes    # n of N, P and U; private to the call, so no other thread can change them
    int n             # at most MAX_VARIABLES
    int highs         # how many were P at the last `count_labels`
    int undetermined  # how many were U


cdef inline void pack(const Labels* labels, uint64_t* highs, uint64_t* lows) noexcept nogil:
    cdef Py_ssize_t i
    memset(highs, 0, 8 * words_for(labels.n))
    memset(lows, 0, 8 * words_for(labels.n))
    for i in range(labels.n):
        highs[i >> 6] |= <uint64_t>(labels.codes[i] == P) << (i & 63)
        lows[i >> 6] |= <uint64_t>(labels.codes[i] == N) << (i & 63)


cdef inline void unpack(const uint64_t* highs, const uint64_t* lows, Labels* labels) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(labels.n):
        labels.codes[i] = U - has(highs, i) * N - has(lows, i) * P
