# The best schedule through each edge under one limit, without a level for each of its values.
#
# At the limit's price, the cheapest way to an edge and on from it bounds every schedule with that
# edge. If the best one is within a gap of the bound, then so are its two parts of their cheapest
# ways. So a node needs only the levels that such ways to it, or from it, can have. The gap grows
# until each edge has a schedule within it.
#
# Needs price.pxi. Gives `solve_through_by_price`.

cdef struct Ways:
    double* ahead  # these three by node: the least cost at the price to it, and from it
    double* back
    Range* added   # by the ways from it that are within the gap
    double* bounds  # by edge, as `through`: those from the remainders; NULL if there are none


cdef inline void extend(Range* hull, Range levels) noexcept nogil:
    hull[0] = Range(min(hull.least, levels.least), max(hull.most, levels.most))


cdef inline double priced_edge(const Search* s, const Edge* edge) noexcept nogil:
    return edge.cost + s.way * s.price * amount_on(edge, s.kind)


cdef double reach_within(const Search* s, const Ways* ways, double gap) noexcept nogil:
    """Sets `added`, and the boxes of the ways to each node. Gives the least excess left out."""
    cdef const Table* t = s.table
    cdef const Edge* edge
    cdef Py_ssize_t k, side, last = t.graph.last
    cdef double excess, following = INFINITY
    for k in range(last + 1):
        make_empty(t.boxes + k, INNER)
        ways.added[k] = t.boxes[k].on[INNER]
    t.boxes[0].on[INNER] = ways.added[last] = Range(0, 0)
    for k in range(1, last + 1):
        for side in range(2 if ways.back[k] < INFINITY else 0):
            edge = &t.graph.nodes[k].edges[side]
            excess = ways.ahead[edge.source] + priced_edge(s, edge) - ways.ahead[k]
            if excess <= gap + s.tolerance:
                extend(&t.boxes[k].on[INNER],
                       shifted(t.boxes[edge.source].on[INNER], amount_on(edge, s.kind)))
            else:
                following = lesser(excess, following)
    for k in range(last, 0, -1):
        for side in range(2 if ways.back[k] < INFINITY else 0):
            edge = &t.graph.nodes[k].edges[side]
            excess = priced_edge(s, edge) + ways.back[k] - ways.back[edge.source]
            if excess <= gap + s.tolerance:
                extend(ways.added + edge.source, shifted(ways.added[k], amount_on(edge, s.kind)))
            else:
                following = lesser(excess, following)
    return following


cdef void add_ways_on(const Search* s, const Ways* ways) noexcept nogil:
    """Widens the boxes to the levels from which a way within the gap ends as some schedule may."""
    cdef const Table* t = s.table
    cdef const Edge* edge
    cdef Range before, ends = Range(NOWHERE, -NOWHERE)
    cdef Py_ssize_t k, side
    for k in range(1, t.graph.last + 1):
        for side in range(2 if ways.back[k] < INFINITY else 0):
            edge = &t.graph.nodes[k].edges[side]
            before = shifted(t.boxes[edge.source].on[INNER], amount_on(edge, s.kind))
            if edge.cost < INFINITY:
                extend(&ends, Range(before.least + ways.added[k].least,
                                    before.most + ways.added[k].most))
    ends = common(ends, s.allowed)
    for k in range(1, t.graph.last):
        if ways.back[k] < INFINITY:
            extend(&t.boxes[k].on[INNER], Range(max(ends.least - ways.added[k].most, 0),
                                                ends.most - ways.added[k].least))
    t.boxes[t.graph.last].on[INNER] = ends


cdef void cut_to_band(const Search* s, int margin) noexcept nogil:
    cdef const Table* t = s.table
    cdef Range band
    cdef Py_ssize_t k
    for k in range(t.graph.last + 1):
        band = shifted(Range(-margin, margin), s.guide[t.graph.nodes[k].place])
        t.boxes[k].on[INNER] = common(t.boxes[k].on[INNER], band)


cdef bint are_all_within(const Search* s, const Ways* ways, double gap) noexcept nogil:
    cdef const Table* t = s.table
    cdef const Edge* edge
    cdef Py_ssize_t k, side
    cdef double bound
    for k in range(1, t.graph.last + 1):
        for side in range(2):
            edge = &t.graph.nodes[k].edges[side]
            bound = ways.ahead[edge.source] + priced_edge(s, edge) + ways.back[k] - refund(s)
            bound += max(gap, s.tolerance)
            if ways.bounds:
                bound = max(bound, ways.bounds[2 * k + side] + s.tolerance)
            if t.through[2 * k + side] > bound:
                return False
    return True


cdef int bound_edges_by_remainders(Search* s, Ways* ways, int step) except RAISED nogil:
    ways.bounds = <double*>take(&s.table.arena, 2 * (s.table.graph.last + 1) * sizeof(double))
    cdef Table t = s.table[0]
    cdef double ends[LONGEST_STEP + 1]
    t.through = ways.bounds
    fit_remainders(s, step, &t, ends)
    if not solve_table(&t, INFINITY, &s.spare, True):
        ways.bounds = NULL
    s.table.lacks = t.lacks
    return 0


cdef int solve_through_by_price(Table* t, const Terms* terms, const Limits* limits,
                                Cover* best) except RAISED nogil:
    """Whether it has set `best` and t.through. If not, the whole table has to."""
    cdef Table given = t[0]
    cdef Search s
    cdef Ways ways
    cdef Py_ssize_t nodes = t.graph.last + 1
    start_search(&s, t, terms, limits, limits.kinds, best)
    ways.added = <Range*>take(&t.arena, nodes * sizeof(Range))
    cdef bint is_banded
    cdef bint is_settled = False
    cdef bint has_bound = price_alone(&s) and find_bound(&s)
    cdef double following
    cdef double gap = 0
    cdef double levels = levels_for(limits, limits.kinds, terms.span.size)
    cdef int step, width = NARROW
    if has_bound:  # the rows of the last pass lie at the start of the free memory
        ways.ahead = <double*>take(&t.arena, 2 * nodes * sizeof(double))
        ways.back = ways.ahead + nodes
        ways.bounds = NULL
        t.price = 0
        set_axes(t, limits, limits.kinds)
        step = splice(&s)
        reach_within(&s, &ways, 0)
        if widest(t, s.kind) > 2 * width and s.price and has_remainders(&s, step):
            bound_edges_by_remainders(&s, &ways, step)
    while has_bound and not (is_settled or t.lacks) and 4 * width < levels:
        following = reach_within(&s, &ways, gap)
        is_banded = widest(t, s.kind) > 2 * width
        while following < INFINITY and 2 * widest(t, s.kind) < width:
            gap = max(2 * gap, following)
            following = reach_within(&s, &ways, gap)
            poll(t.poller, 4 * nodes)
        add_ways_on(&s, &ways)
        if is_banded:  # so many schedules tie that only the bound itself can prove one
            cut_to_band(&s, width // 2)
        if widest(t, s.kind) > levels:
            break
        is_settled = (solve_table(t, INFINITY, best, True)
                      and are_all_within(&s, &ways, 0 if is_banded else gap))
        width *= 2
    if not is_settled:
        best.cost = INFINITY
    given.lacks = t.lacks
    t[0] = given
    return is_settled
