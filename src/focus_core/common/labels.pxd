# All that filtering needs to know about the variables.
from libc.stdint cimport uint8_t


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
