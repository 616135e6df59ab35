# A limit on count alone, without lows. The least cost is then convex in the count, so a surcharge
# on each start finds it in a few plain passes, and no graph is needed.
#
# Needs kernel.pxi, with a WIDTH of 1. Gives `solve_by_count_price`.

cdef enum:
    MOST_CHORDS = 200  # far more than 53 bits need

cdef struct Intervals:
    int* ends     # starts and stops, from the last interval back
    int count
    double cost   # with the surcharge that breaks ties, but not the price
    double size   # the sum of its costs' absolute values


cdef void add_up(const CostPass* c, Intervals* cover) noexcept nogil:
    cdef Py_ssize_t q, i
    cdef double cost = 0
    cdef double size = 0
    for q in range(cover.count):
        cost += c.start[cover.ends[2 * q]] + c.surcharge
        size += fabs(c.start[cover.ends[2 * q]])
        for i in range(cover.ends[2 * q], cover.ends[2 * q + 1]):
            cost = cost + c.high[i]
            size = size + fabs(c.high[i])
    cover.cost = cost
    cover.size = size


cdef int cheapest_at(Work* w, double price, Intervals* cover) except RAISED nogil:
    """Whether there is any cover."""
    cdef CostPass c = w.forward
    c.surcharge += price
    run(&c, w.poller)
    if c.done[c.span.size] + w.left_out == INFINITY:
        return False
    cdef int start, stop = <int>c.stop_of[c.span.size]
    cover.count = 0
    while stop > 0:
        start = <int>c.start_of[stop]
        cover.ends[2 * cover.count] = start
        cover.ends[2 * cover.count + 1] = stop
        cover.count = cover.count + 1
        stop = <int>c.stop_of[max(start - c.rest, 0)]
    add_up(&w.forward, cover)
    return True


cdef void exchange(const CostPass* c, Intervals* many, const Intervals* few,
                   int count) noexcept nogil:
    """Cuts `many` down to the count. By the exchange lemma, that lies on the edge of the two."""
    cdef Py_ssize_t i
    many.ends = many.ends + 2 * (many.count - count)
    many.count = count
    for i in range(2 * few.count):
        many.ends[i] = max(many.ends[i], few.ends[i])
    add_up(c, many)


cdef int solve_by_count_price(Work* w, int max_count, Arena arena) except RAISED nogil:
    """Whether it is settled. It is not where rounding could hide a whole unit of cost."""
    cdef const CostPass* c = &w.forward
    cdef Intervals few, many, found
    cdef Py_ssize_t i, size = c.span.size
    cdef double price = 0
    cdef double gains = 0
    cdef double dearest = c.surcharge * size
    few.ends = <int*>take(&arena, 6 * size * sizeof(int))
    many.ends = few.ends + 2 * size
    found.ends = few.ends + 4 * size
    if not cheapest_at(w, 0, &many):
        return True
    for i in range(size):
        dearest += fabs(c.start[i]) if c.start[i] < INFINITY else 0
        dearest += fabs(c.high[i]) if c.high[i] < INFINITY else 0
        gains -= min(c.start[i], 0) + min(c.high[i], 0)
    if many.count <= max_count:
        few = many
    elif cheapest_at(w, 4 * dearest or 1, &few) and few.count > max_count:
        return True
    # Each step along the chord finds a corner below it, until both ends lie on one edge.
    for _ in range(MOST_CHORDS if many.count > max_count else 0):
        price = max(few.cost - many.cost, 0) / (many.count - few.count)
        cheapest_at(w, price, &found)
        if found.count <= max_count and found.cost - few.cost < price * (few.count - found.count):
            few, found = found, few
            if few.count == max_count:
                break
        elif found.count > max_count and found.cost - many.cost < price * (many.count
                                                                           - found.count):
            many, found = found, many
        else:
            exchange(c, &many, &few, max_count)
            few = many if many.cost < few.cost else few
            break
    if rounding_of(few.size + many.size + 2 * gains + price * size, size) >= 0.25:
        return False
    if is_better(w, 0, few.cost + w.left_out):
        for i in range(few.count):
            mark_interval(w, 0, few.ends[2 * i], few.ends[2 * i + 1])
        w.tallies[0].size = few.size
    return True
