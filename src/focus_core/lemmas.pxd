from focus_core.base cimport RAISED, Problem


cdef struct Cards:
    int p_low, p_springy, p_high, plen, card


cdef int min_cards(const Problem* problem, Cards* cards) except RAISED nogil
