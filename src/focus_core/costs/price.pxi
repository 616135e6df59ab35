# A limit on count without lows. The least cost is then convex in the count, so a surcharge on each
# start finds it in O(log n) passes.

cdef enum:
    FEWEST_PRICED = 16  # a table of so many counts is as quick
    MOST_CHORDS = 200   # far more than 53 bits need

cdef struct Cover:
    int* ends   # its starts and stops, from the last interval back
    Py_ssize_t count
    double cost  # without the surcharge


cdef inline double price_bytes(int n) noexcept nogil:
    return 3 * (8.0 * (n + 1) + 64)


cdef void add_up(const Course* c, Cover* cover) noexcept nogil:
    cdef Py_ssize_t q, i
    cover.cost = 0
    for q in range(cover.count):
        cover.cost += c.start[cover.ends[2 * q]]
        for i in range(cover.ends[2 * q], cover.ends[2 * q + 1]):
            cover.cost += c.high[i]


cdef int best_at(Work* w, Layer layer, double surcharge, Cover* cover) except RAISED nogil:
    """Whether there is any cover."""
    cdef Course* c = &w.forward
    cdef Py_ssize_t stop = c.span.size
    c.surcharge, cover.count = surcharge, 0
    run(c, layer, w.poller)
    c.surcharge = 0
    if layer.done[stop] + w.left_out == INFINITY:
        return False
    while stop > 0:
        if c.start_of[stop] < 0:
            stop -= 1
            continue
        cover.ends[2 * cover.count], cover.ends[2 * cover.count + 1] = <int>c.start_of[stop], stop
        cover.count, stop = cover.count + 1, <Py_ssize_t>c.start_of[stop] - c.rest
    add_up(c, cover)
    return True


cdef int solve_by_price(Work* w, Py_ssize_t max_count, Arena arena) except RAISED nogil:
    cdef Course* c = &w.forward
    cdef Layer layer = whole(c, numbers(&arena, c.rest + c.span.size + 1))
    cdef Cover few, many, found
    cdef Py_ssize_t i, size = 2 * c.span.size * sizeof(int)
    cdef double slope, dearest = 0
    few.ends, many.ends = <int*>take(&arena, size), <int*>take(&arena, size)
    found.ends = <int*>take(&arena, size)
    if not best_at(w, layer, 0, &many):
        return 0
    if many.count > max_count:
        for i in range(c.span.size):
            dearest += fabs(c.start[i]) + (fabs(c.high[i]) if c.high[i] < INFINITY else 0)
        best_at(w, layer, 4 * dearest if dearest else 1, &few)
        if few.count > max_count:
            return 0
        # Each step along the chord finds a corner below it, until both ends lie on one edge.
        for _ in range(MOST_CHORDS):
            slope = max((few.cost - many.cost) / (many.count - few.count), 0)
            best_at(w, layer, slope, &found)
            if not found.cost - few.cost < slope * (few.count - found.count):
                break
            if found.count <= max_count:
                few, found = found, few
            elif found.cost - many.cost < slope * (many.count - found.count):
                many, found = found, many
            else:
                break
        # By the exchange lemma, this lies on that edge too. Both lists run backward.
        for i in range(2 * few.count):
            many.ends[2 * (many.count - max_count) + i] = max(
                many.ends[2 * (many.count - max_count) + i], few.ends[i])
        many.ends, many.count = many.ends + 2 * (many.count - max_count), max_count
        add_up(c, &many)
        if few.cost <= many.cost:
            many = few
    for i in range(many.count if is_better(w, 0, many.cost) else 0):
        mark_interval(w, 0, many.ends[2 * i], many.ends[2 * i + 1])
    return 0
