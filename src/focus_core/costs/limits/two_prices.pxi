# A limit on total together with one on count, with a price on each.
#
# At each price on count, the search for a price on total ends with two covers, some *mix* of which
# meets the total. The chord between two such mixes gives the next price on count. The bound and the
# regrets at both prices then leave a table that is narrow on both axes.
#
# Needs price.pxi. Gives `solve_by_two_prices`.

cdef enum:
    COUNT_MARGIN = 4  # of the band on count
    FEW_COUNTS = 8    # an axis of so many costs less than the search for its price

cdef struct Mix:
    double cost, count
    float* counts  # these two by place: what it has before
    float* totals


cdef inline double share_of_near(const Search* s) noexcept nogil:
    cdef double apart = excess_of(s, &s.near) - excess_of(s, &s.far)
    return -excess_of(s, &s.far) / apart if apart else 0


cdef int mix_at(Search* s, double count_price, Mix* mix) except RAISED nogil:
    """Whether the total can be met."""
    s.table.count_price = s.count_price = count_price
    if not price_alone(s):
        return False
    cdef double share = share_of_near(s)
    cdef double count = 0
    cdef double total = 0
    cdef Py_ssize_t p
    mix.cost = s.far.cost + share * (s.near.cost - s.far.cost)
    mix.count = s.far.count + share * (s.near.count - s.far.count)
    mix.counts[0] = mix.totals[0] = 0
    for p in range(s.terms.span.size):
        count += (share * (s.near.marks[p] & STARTS > 0)
                  + (1 - share) * (s.far.marks[p] & STARTS > 0))
        total += share * (s.near.marks[p] & COVERED) + (1 - share) * (s.far.marks[p] & COVERED)
        mix.counts[p + 1] = <float>count
        mix.totals[p + 1] = <float>total
    return True


cdef int find_count_price(Search* s, Mix* many, Mix* few, Mix* spare) except RAISED nogil:
    """Whether it has found one, at which `many` and `few` are the cheapest around the limit."""
    cdef int most = s.limits.count.most
    cdef double price
    if not mix_at(s, 0, many):
        return False
    if many.count <= most:
        few[0] = many[0]
        return True
    if not mix_at(s, 4 * sum_of_costs(s.terms, False) or 1, few) or few.count > most:
        return False
    for _ in range(MOST_CHORDS):
        price = max(few.cost - many.cost, 0) / (many.count - few.count)
        if not mix_at(s, price, spare):
            return False
        if (spare.cost - few.cost - price * (few.count - spare.count)
                >= -rounding_of(fabs(few.cost) + price * few.count, s.terms.span.size)):
            break
        if spare.count > most:
            many[0], spare[0] = spare[0], many[0]
        else:
            few[0], spare[0] = spare[0], few[0]
    return True


cdef int find_remainders(Search* s) except RAISED nogil:
    """Gives a step, and sets a skew, so that total + skew * count has one remainder in all ties.

    Where two tied ways meet, they differ by some count and total. Euclid's algorithm reduces those
    differences to (1, -skew) and (0, step). Any other figures would give a true bound too.
    """
    cdef Table* t = s.table
    cdef Arena arena = t.arena
    cdef Point* reached = <Point*>take(&arena, (t.graph.last + 1) * sizeof(Point))
    cdef Point point
    cdef const Edge* edge
    cdef Py_ssize_t k, side
    cdef int64_t more, longer, times
    cdef int64_t counts = 0
    cdef int64_t totals = 0
    cdef int64_t step = 0
    reached[0] = Point(0, 0)
    for k in range(1, t.graph.last + 1):
        reached[k] = Point(-1, 0)
        for side in range(2):
            edge = &t.graph.nodes[k].edges[side]
            if not regret_at(s, 2 * k + side) <= s.rounding or reached[edge.source].count < 0:
                continue
            point = Point(reached[edge.source].count + amount_on(edge, BY_COUNT),
                          reached[edge.source].total + amount_on(edge, BY_TOTAL))
            if reached[k].count < 0:
                reached[k] = point
            more = point.count - reached[k].count
            longer = point.total - reached[k].total
            while more:
                times = counts // more
                counts, totals, more, longer = (more, longer, counts - times * more,
                                                totals - times * longer)
            while longer:
                step, longer = longer, step % longer
            step = max(step, -step)
            totals = totals % step if step else totals
    if not 1 < step <= LONGEST_STEP or counts * counts != 1:
        return 0
    t.skew = <int>((-totals * counts % step + step) % step)
    return <int>step


cdef int solve_in_bands(Search* s, const Mix* many, const Mix* few) except RAISED nogil:
    """Around the mix of the two that meets both limits. It serves where many schedules tie."""
    cdef Table* t = s.table
    cdef Py_ssize_t p, size = s.terms.span.size
    cdef int* counts = <int*>take(&t.arena, (size + 1) * sizeof(int))
    cdef int step = splice(s)
    cdef int turn = s.terms.span.usual.shortest + s.terms.span.rest
    cdef double apart = many.count - few.count
    cdef double share = (s.limits.count.most - few.count) / apart if apart else 0
    for p in range(size + 1):
        counts[p] = <int>(few.counts[p] + share * (many.counts[p] - few.counts[p]) + 0.5)
        s.guide[p] = <int>(few.totals[p] + share * (many.totals[p] - few.totals[p]) + 0.5)
    t.bands[BY_COUNT] = Band(counts, COUNT_MARGIN)
    t.bands[BY_TOTAL] = Band(s.guide, min(max(step, turn), NARROW) + MARGIN)
    open_within(s, s.best.cost - s.bound)
    improve(s)
    t.bands[BY_COUNT].guide = t.bands[BY_TOTAL].guide = NULL
    return is_proved_by_remainders(s, find_remainders(s) or step)


cdef int solve_by_two_prices(Table* t, const Terms* terms, const Limits* limits,
                             Cover* best) except RAISED nogil:
    """Whether it is settled. If not, it leaves the table as it was, and `best` may be lower."""
    cdef Table given = t[0]
    cdef Search s
    cdef Mix mixes[3]
    cdef int k
    start_search(&s, t, terms, limits, BY_TOTAL, best)
    for k in range(3):
        mixes[k].counts = <float*>take(&t.arena, 2 * (terms.span.size + 1) * sizeof(float))
        mixes[k].totals = mixes[k].counts + terms.span.size + 1
    cdef bint is_settled = find_count_price(&s, mixes, mixes + 1, mixes + 2) and find_bound(&s)
    if is_settled:
        t.price = t.count_price = 0
        set_axes(t, limits, limits.kinds)
        is_settled = (widen_while_narrow(&s) or solve_in_bands(&s, mixes, mixes + 1)
                      or (terms.surcharge and best.cost < INFINITY))
    given.lacks = t.lacks
    t[0] = given
    return is_settled or t.lacks
