# One limit that binds, without a level for each of its values. docs/algorithms.md has the argument.
#
# A price on the limited amount gives a bound, and for each edge a regret: how far above the bound
# every schedule with that edge lies. The edges whose regret is within a gap leave a narrow table,
# and if its best is within the gap too, that is the best of all.
#
# Needs table.pxi. Gives `solve_by_price`.

cdef enum:
    MOST_CHORDS = 200  # far more than 53 bits need
    NARROW = 64        # levels; a table of so many costs as much as the search for a price on total
    GAP_GROWTH = 8
    MARGIN = 16        # of the band, beyond a step or a shortest block with its rest
    LONGEST_STEP = 1024
    PRICING_STEPS = 100  # a node, in the steps of a table, for all that a search does

cdef struct Search:
    Table* table
    const Limits* limits
    const Terms* terms
    int kind
    Range allowed
    int goal, way      # the end of `allowed` that binds: the most if `way` is 1, else the least
    Cover near, far    # the cheapest at two prices; only the first breaks the limit
    Cover spare
    Cover* best
    double price
    double count_price  # see two_prices.pxi; it is 0 elsewhere
    double bound       # no schedule within the limits costs less
    double tolerance   # a cost so near the bound is the least
    double rounding    # two costs so near to each other tie
    int* guide


cdef inline int amount_of(const Search* s, const Cover* cover) noexcept nogil:
    return cover.count if s.kind == BY_COUNT else cover.total


cdef inline int excess_of(const Search* s, const Cover* cover) noexcept nogil:
    return s.way * (amount_of(s, cover) - s.goal)


cdef inline double paid(const Search* s, const Cover* cover) noexcept nogil:
    """With any price on its count."""
    return cover.cost + s.table.count_price * cover.count


cdef inline double refund(const Search* s) noexcept nogil:
    """What the prices add to a schedule that just meets the limits."""
    return s.way * s.price * s.goal + s.count_price * s.limits.count.most


cdef inline void swap(Cover* a, Cover* b) noexcept nogil:
    a[0], b[0] = b[0], a[0]


cdef inline void copy_cover(Cover* copy, const Cover* cover, int size) noexcept nogil:
    memcpy(copy.marks, cover.marks, size)
    copy[0] = Cover(cover.cost, cover.size, cover.count, cover.total, copy.marks)


cdef void offer(Search* s, const Cover* cover) noexcept nogil:
    if s.limits.kinds & BY_COUNT and cover.count > s.limits.count.most:
        return
    if s.allowed.least <= amount_of(s, cover) <= s.allowed.most and cover.cost < s.best.cost:
        copy_cover(s.best, cover, s.terms.span.size)


cdef inline bint is_proved(const Search* s, double bound) noexcept nogil:
    return s.best.cost <= bound + s.tolerance


cdef int cheapest_at(Search* s, double price, Cover* cover, bint goes_back) except RAISED nogil:
    """Within the limits that are axes, whose boxes must fit. Whether there is any."""
    s.price = price
    s.table.price = s.way * price
    if s.table.axes[INNER].kind:
        return solve_table(s.table, INFINITY, cover, goes_back)
    cdef double plain = INFINITY
    if CHECKED:
        fit_boxes(s.table)
        plain = cover.cost if solve_table(s.table, INFINITY, cover, False) else plain
    cdef bint is_found = solve_without_levels(s.table, cover, goes_back)
    check(not is_found or cover.cost == plain, "a table with no axis finds the same cover")
    return is_found


cdef int find_price(Search* s) except RAISED nogil:
    """Whether the limit binds and can be met. If so, `near` and `far` are the cheapest at it."""
    s.way = 1
    if not cheapest_at(s, 0, &s.near, False):
        return False
    offer(s, &s.near)
    if s.allowed.least <= amount_of(s, &s.near) <= s.allowed.most:
        return False
    s.goal = s.allowed.most
    s.way = 1
    if amount_of(s, &s.near) < s.allowed.least:
        s.goal = s.allowed.least
        s.way = -1
    cheapest_at(s, 4 * (sum_of_costs(s.terms, False) + s.count_price * s.terms.span.size) or 1,
                &s.far, False)
    if excess_of(s, &s.far) > 0:
        return False
    # Each step along the chord finds a corner below it, until both ends lie on one edge.
    cdef double near, far, spare
    for _ in range(MOST_CHORDS):
        near = paid(s, &s.near)
        far = paid(s, &s.far)
        cheapest_at(s, max(far - near, 0) / (excess_of(s, &s.near) - excess_of(s, &s.far)),
                    &s.spare, False)
        spare = paid(s, &s.spare)
        if excess_of(s, &s.spare) == 0:  # this price gives its cost as the bound
            swap(&s.far, &s.spare)
            break
        if excess_of(s, &s.spare) > 0:
            if not spare - near < s.price * (excess_of(s, &s.near) - excess_of(s, &s.spare)):
                break
            swap(&s.near, &s.spare)
        elif spare - far < s.price * (excess_of(s, &s.far) - excess_of(s, &s.spare)):
            swap(&s.far, &s.spare)
        else:
            break
    offer(s, &s.far)
    return True


cdef double sum_of_costs(const Terms* terms, bint only_gains) noexcept nogil:
    """Of the absolute values of those that are finite, or of those that are below 0."""
    cdef const double** arrays = [terms.start, terms.high, terms.idle]
    cdef double total = 0 if only_gains else terms.surcharge * terms.span.size
    cdef double most = 0 if only_gains else INFINITY
    cdef Py_ssize_t a, p
    for a in range(3 if terms.idle else 2):
        for p in range(terms.span.size):
            total += fabs(arrays[a][p]) if arrays[a][p] < most else 0
    return total


cdef double common_unit(const Terms* terms, double finest) noexcept nogil:
    """The greatest power of two, up to 1, that divides the costs below 2^52 * finest; or 0."""
    cdef const double** arrays = [terms.start, terms.high, terms.idle]
    cdef double scale = 1, cost
    cdef Py_ssize_t a, p
    for a in range(3 if terms.idle else 2):
        for p in range(terms.span.size):
            cost = arrays[a][p]
            while fabs(cost * scale) < 2.0 ** 52 and <int64_t>(cost * scale) != cost * scale:
                scale *= 2
                if scale * finest > 1:
                    return 0
    return 1 / scale


cdef int find_bound(Search* s) except RAISED nogil:
    """And the regrets. False if the costs are whole, but too large for exact sums with the price.

    No sum on a schedule of interest is above `largest`. Where costs have a common unit, a price on
    the grid of that number keeps every sum exact, and the least cost is a multiple of the unit.
    """
    cdef double largest = (fabs(s.near.cost) + fabs(s.far.cost) + 2 * sum_of_costs(s.terms, True)
                           + (s.price + s.count_price) * s.terms.span.size)
    cdef int exponent
    frexp(largest, &exponent)
    cdef double grid = ldexp(1, max(exponent - 52, -1000))
    cdef double unit = 0 if s.terms.surcharge else common_unit(s.terms, grid)
    if unit and unit < grid:
        return False
    s.rounding = rounding_of(largest, s.terms.span.size)
    s.tolerance = unit - grid if unit else s.rounding
    if unit:
        s.table.count_price = s.count_price = floor(s.count_price / grid) * grid
    cheapest_at(s, floor(s.price / grid) * grid if unit else s.price, &s.spare, True)
    s.bound = (s.spare.cost + s.price * excess_of(s, &s.spare)
               + s.count_price * (s.spare.count - s.limits.count.most))
    return True


cdef inline double regret_at(const Search* s, Py_ssize_t i) noexcept nogil:
    return s.table.through[i] - refund(s) - s.bound


cdef int open_within(Search* s, double gap) except RAISED nogil:
    """Fits the boxes to the edges of so much regret, with the limit as an axis."""
    cdef Table* t = s.table
    t.ceiling = s.bound + refund(s) + gap + s.tolerance
    return fit_boxes(t)


cdef int improve(Search* s) except RAISED nogil:
    return solve_table(s.table, s.best.cost, s.best, False)


cdef int widen_while_narrow(Search* s) except RAISED nogil:
    """Whether that settles it."""
    cdef double following, gap = 0
    cdef Py_ssize_t i
    while not is_proved(s, s.bound):
        open_within(s, gap)
        if widest(s.table, s.kind) > 2 * NARROW:
            return False
        improve(s)
        following = INFINITY
        for i in range(2 * (s.table.graph.last + 1)):
            if s.table.through[i] > s.table.ceiling:
                following = lesser(regret_at(s, i), following)
        if s.best.cost <= s.bound + following or s.table.lacks:
            break
        gap = min(GAP_GROWTH * max(gap, following), s.best.cost - s.bound)
    return True


cdef int period_of(const double* costs) noexcept nogil:
    """Of the first LONGEST_STEP costs, or 1 if they have none."""
    cdef int period
    for period in range(1, LONGEST_STEP // 2):
        if memcmp(costs, costs + period, (LONGEST_STEP - period) * sizeof(double)) == 0:
            return period
    return 1


cdef int splice(Search* s) noexcept nogil:
    """Guides along `near` until it has made up what `far` lacks, and then along `far`.

    Returns the step between the amounts of tied schedules there: the length of their disagreement.
    One that is too long is a block that could stop in any period of the tariff.
    """
    cdef int bit = STARTS if s.kind == BY_COUNT else COVERED
    cdef int lacking = -excess_of(s, &s.far)
    cdef int p, left, right
    cdef int along_far = 0
    cdef int ahead = 0
    cdef int joint = -1
    cdef int size = s.terms.span.size
    s.guide[0] = 0
    for p in range(size):
        along_far += s.far.marks[p] & bit > 0
        if ahead <= lacking:
            ahead += s.way * ((s.near.marks[p] & bit > 0) - (s.far.marks[p] & bit > 0))
            joint = p
        s.guide[p + 1] = along_far + s.way * min(ahead, lacking)
    left = right = joint
    while left > 0 and (s.near.marks[left - 1] ^ s.far.marks[left - 1]) & bit:
        left -= 1
    while right < size and (s.near.marks[right] ^ s.far.marks[right]) & bit:
        right += 1
    cdef int apart = excess_of(s, &s.near) + lacking
    cdef int step = apart if apart <= NARROW else right - left
    return step if step <= LONGEST_STEP else period_of(s.terms.high + left)


cdef int fit_remainders(const Search* s, int step, Table* t, double* ends) except RAISED nogil:
    """Makes the table one over the remainders of the total, at the prices. `ends` takes those off.

    Tied schedules have amounts a step apart, so one with another remainder has some regret.
    """
    cdef int level, amount, count, lacking, fewer
    set_axes(t, s.limits, BY_TOTAL)
    t.modulus = step
    t.axes[INNER].limits = Range(0, step)
    t.ends = ends
    t.price = s.way * s.price
    t.count_price = s.count_price
    ends[0] = -s.count_price * s.limits.count.most if s.allowed.least <= 0 else INFINITY
    for level in range(1, step + 1):
        ends[level] = INFINITY
    # Beyond a step short of a limit, the levels only repeat.
    for lacking in range(step):
        amount = s.goal - s.way * lacking
        for fewer in range(min(step, s.limits.count.most + 1) if t.skew else 1):
            if max(s.allowed.least, 1) <= amount <= s.allowed.most:
                count = s.limits.count.most - fewer
                level = remainder_of(amount + <int>(<int64_t>t.skew * count % step), step)
                ends[level] = lesser(-t.price * amount - s.count_price * count, ends[level])
    return fit_boxes(t)


cdef inline bint has_remainders(const Search* s, int step) noexcept nogil:
    return s.kind == BY_TOTAL and 1 < step <= levels_for(s.limits, BY_TOTAL, s.terms.span.size)


cdef int is_proved_by_remainders(Search* s, int step) except RAISED nogil:
    """Or by the bound alone."""
    if is_proved(s, s.bound) or not has_remainders(s, step):
        return is_proved(s, s.bound)
    cdef Table t = s.table[0]
    cdef Rows rows
    cdef double ends[LONGEST_STEP + 1]
    cdef double bound = INFINITY
    cdef int level
    t.ceiling = s.best.cost + refund(s) + s.tolerance
    fit_remainders(s, step, &t, ends)
    cdef Range levels = t.boxes[t.graph.last].on[INNER]
    for level in range(levels.least, levels.most + 1 if fill_ahead(&t, &rows, False) else 0):
        bound = lesser(rows.ahead[t.offsets[t.graph.last] + level - levels.least] + ends[level],
                       bound)
    s.table.lacks = t.lacks
    check(t.lacks or s.best.total == 0 or bound <= s.best.cost + s.rounding,
          "the remainders bound the best cover too, unless `solve_by_price` has set it apart")
    return is_proved(s, bound)


cdef int solve_among_ties(Search* s) except RAISED nogil:
    """Whether a band around the splice of `near` and `far` holds a cover that a bound proves."""
    cdef Table* t = s.table
    cdef int step = splice(s)
    cdef int turn = min(s.terms.span.usual.shortest + s.terms.span.rest, LONGEST_STEP)
    t.bands[s.kind] = Band(s.guide, max(step, turn) + MARGIN)
    open_within(s, s.best.cost - s.bound)
    improve(s)
    t.bands[s.kind].guide = NULL
    return is_proved_by_remainders(s, step)


cdef int search_within(Search* s, const Limits* limits) except RAISED nogil:
    """As `find_price`, with the other limits as axes."""
    s.limits = limits
    set_axes(s.table, limits, limits.kinds & ~s.kind)
    if limits.kinds != s.kind:
        fit_boxes(s.table)
    return find_price(s)


cdef int price_alone(Search* s) except RAISED nogil:
    """With no axis. Whether the limit can be met; if it does not bind, `far` is `near`."""
    set_axes(s.table, s.limits, 0)
    s.near.cost = INFINITY
    if find_price(s):
        return True
    if s.near.cost == INFINITY or not s.allowed.least <= amount_of(s, &s.near) <= s.allowed.most:
        return False
    copy_cover(&s.far, &s.near, s.terms.span.size)
    s.goal = s.allowed.most
    return True


cdef int start_search(Search* s, Table* t, const Terms* terms, const Limits* limits, int kind,
                      Cover* best) except RAISED nogil:
    cdef Py_ssize_t size = terms.span.size
    s.table = t
    s.terms = terms
    s.limits = limits
    s.kind = kind
    s.best = best
    t.priced = kind
    s.allowed = limits.count if kind == BY_COUNT else limits.total
    s.count_price = 0
    s.near.marks = <uint8_t*>take(&t.arena, 3 * size)
    s.far.marks = s.near.marks + size
    s.spare.marks = s.near.marks + 2 * size
    s.guide = <int*>take(&t.arena, (size + 1) * sizeof(int))
    return 0


cdef int solve_by_price(Table* t, const Terms* terms, const Limits* limits, int kind,
                        Cover* best) except RAISED nogil:
    """Whether it is settled. If not, the whole table has to do that."""
    cdef Search s
    cdef int size = terms.span.size
    start_search(&s, t, terms, limits, kind, best)
    if not search_within(&s, limits):
        return True
    # Under a flat tariff, a mix of no block and a long one pays only a share of a start. The empty
    # cover has been offered, so a quota of at least 1 may take it out of the bound.
    cdef Window* not_empty = <Window*>take(&t.arena, 2 * sizeof(Window))  # the table keeps it
    not_empty[0] = Window(0, size, Range(1, size))
    not_empty[1] = after_all(size)
    cdef Limits with_quota = limits[0]
    with_quota.kinds = limits.kinds | BY_QUOTAS
    with_quota.quotas = not_empty
    if limits.kinds == BY_TOTAL and s.near.count + s.far.count == 1:
        index_quotas(t, not_empty, size)
        if not search_within(&s, &with_quota):
            return True
    cdef bint has_bound = find_bound(&s)
    t.price = 0
    if not has_bound:
        return False
    set_axes(t, s.limits, s.limits.kinds)
    if not (widen_while_narrow(&s) or solve_among_ties(&s) or terms.surcharge):
        open_within(&s, best.cost - s.bound)
        improve(&s)
    return True
