# Integers of 128 bits, which not every C compiler has.
from libc.stdint cimport int64_t, uint64_t


cdef struct Wide:
    uint64_t low
    int64_t high


cdef inline Wide widened(int64_t x) noexcept nogil:
    return Wide(<uint64_t>x, -<int64_t>(x < 0))


cdef inline Wide plus(Wide a, Wide b) noexcept nogil:
    cdef uint64_t low = a.low + b.low
    return Wide(low, a.high + b.high + (low < a.low))


cdef inline Wide minus(Wide a, Wide b) noexcept nogil:
    return Wide(a.low - b.low, a.high - b.high - (a.low < b.low))


cdef inline bint is_less(Wide a, Wide b) noexcept nogil:
    return a.high - b.high - (a.low < b.low) < 0
