# The sliding minimum of the priced pass. For ends that never move left, `slide` gives the least of
#
#     values[s] + what passing the positions after s and before `stop` costs,    first <= s < stop
#
# It is kept in two parts. The values before `cut` have their minima up to there written out, and
# those after it need only one. So there is one branch for each window's length, and nothing is
# subtracted: an infinite cost is just a number, and a huge one that is not chosen rounds nothing
# else. A tie goes to the later s.
#
# Needs what pass.pxi lists.

cdef enum Passing:
    FREELY
    INSIDE   # an interval, where s is a position
    OUTSIDE  # in a pause, where s is a place, and so passes the position before it

cdef struct Sliding:
    const Number* values
    Number* older         # entry k is the least from s = cut - k on, with the passing up to the cut
    Place* older_places   # the s of each; unused unless KEEPS_PLACES, and when passing FREELY
    Py_ssize_t cut, taken
    Number newer          # the least from the cut on, with the passing up to `taken`
    Number since_cut      # that passing alone
    Place newer_place
    Place place           # the s of the last result


cdef inline Sliding sliding_over(const Number* values, Number* older,
                                 Place* older_places) noexcept nogil:
    """`older` and its places have one entry more than the longest window."""
    older[0] = never()
    if KEEPS_PLACES and older_places:
        older_places[0] = place(0)
    return Sliding(values, older, older_places, 0, 0, never(), zero(), place(0), place(0))


cdef inline Number passed(const Pass* c, Passing passing, Number cost,
                          Py_ssize_t s) noexcept nogil:
    if passing == FREELY:
        return cost
    return plus(cost, inner_at(c, s) if passing == INSIDE else paused_at(c, max(s - 1, 0)))


cdef inline Number slide(const Pass* c, Sliding* m, Passing passing, Py_ssize_t first,
                         Py_ssize_t stop) noexcept nogil:
    cdef bint keeps_places = KEEPS_PLACES and passing != FREELY
    cdef Number own
    cdef Number best = never()
    cdef Number to_cut = zero()
    cdef Py_ssize_t s
    if first > m.cut:
        for s in range(stop - 1, first - 1, -1):
            own = plus(m.values[slot(c, s)], to_cut)
            if keeps_places:
                m.older_places[stop - s] = m.place = if_less(own, best, place(s), m.place)
            m.older[stop - s] = best = least(own, best)
            to_cut = passed(c, passing, to_cut, s)
        m.cut = m.taken = max(stop, first)
        m.newer = never()
        m.since_cut = zero()
        return best
    while m.taken < stop:
        m.newer = passed(c, passing, m.newer, m.taken)
        own = m.values[slot(c, m.taken)]
        m.newer_place = if_less(m.newer, own, m.newer_place, place(m.taken))
        m.newer = least(m.newer, own)
        m.since_cut = passed(c, passing, m.since_cut, m.taken)
        m.taken += 1
    best = plus(m.older[m.cut - first], m.since_cut)
    if keeps_places:
        m.place = if_less(best, m.newer, m.older_places[m.cut - first], m.newer_place)
    return least(best, m.newer)
