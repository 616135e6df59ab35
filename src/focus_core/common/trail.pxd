# One entry of a trail: a label that was set. Only this file knows its bits.


cdef inline int trail_entry(int position, bint is_high, bint is_decided) noexcept nogil:
    return 4 * position + 2 * is_decided + is_high


cdef inline int position_of(int entry) noexcept nogil:
    return entry >> 2


cdef inline bint made_high(int entry) noexcept nogil:
    return entry & 1


cdef inline bint was_decided(int entry) noexcept nogil:
    """By the caller, and not by filtering."""
    return entry >> 1 & 1
