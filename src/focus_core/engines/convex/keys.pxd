from libc.stdint cimport uint8_t, uint32_t


cdef enum:
    RIGHTWARD = 1
    LEFTWARD = -1

# What a pass leaves, by cut. With F and B the least costs of the P's before and after it, the
# keys are F - pos and B + end_before. They may wrap: only sums and differences of them are used.
cdef struct Keys:
    uint32_t* forward
    uint32_t* backward
    uint8_t* opens  # by P: whether the fewest intervals of its prefix are one more than before
