"""The paper's MinCards matrix, number for number, for people who want to read it."""
from focus_core.base cimport N, P, poll_within


cdef int min_cards(const Problem* problem, Cards* cards) except RAISED nogil:
    """cards[i] describes the variables up to and including i. n + 1 stands for impossible."""
    cdef int i, never = problem.n + 1, length = problem.max_length
    cdef bint can_be_low, can_be_high, can_spring
    cdef Cards now, before = Cards(0, never, never, 0, 0)
    for i in range(problem.n):
        can_be_low, can_be_high = problem.labels[i] != P, problem.labels[i] != N
        can_spring = 0 < before.plen < length - 1 and before.card != problem.max_lows
        now = Cards(never, never, never, 0, 0)
        if can_be_low:
            now.p_low = min(before.p_low, before.p_high)
            if can_spring:
                now.p_springy = min(before.p_springy, before.p_high)
        if can_be_high and 0 < before.plen < length:
            now.p_high = min(before.p_high, before.p_springy, before.p_low + 1)
        elif can_be_high:
            now.p_high = min(before.p_high, before.p_low) + 1
        if min(before.p_springy, before.p_high) <= before.p_low and before.plen < length:
            now.plen = before.plen + 1
        else:
            now.plen = can_be_high
        if now.plen != 1 and i > 0:
            now.card = before.card + (not can_be_high)
        cards[i] = before = now
        poll_within(problem, i)
    return 0
