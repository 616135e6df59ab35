from focus_core.base cimport Problem


cdef struct Cards:
    int p_low, p_springy, p_high, plen, card


cdef void min_cards(const Problem* problem, Cards* cards) noexcept nogil
