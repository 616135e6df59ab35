# The spans of a problem, and on each the search for the price at which a limit is met.
#
# Needs label_pass.pxi. Gives a `Search`, and `best_at`, `lowest_price` and `least_total` on it.

cdef enum:
    TOTAL_BITS = 26    # enough for MAX_VARIABLES
    NEAR_STEPS = 2     # by one, from the prices that are known; most slopes are that near
    SECANT_STEPS = 4   # enough for most sequences; after them every other step bisects
    MOST_PROBES = 256  # three searches, of at most two passes for each bit of a price
    SAMPLED_FROM = 1 << 15  # in a span of so many positions, one part gives the first price
    PARTS = 16

cdef enum Aim:
    WITHIN_COUNT
    ANY_AT_COUNT  # the same, but any price with exactly that count will do
    ABOVE_TOTAL

cdef struct Probe:
    int price
    Point best  # the cheapest cover of fewest intervals; its count is -1 if there is none

cdef struct Indexes:  # of spans
    int first, stop

cdef struct Search:
    Problem* problem
    Span span
    LabelPass forward  # its scratch is the first array that the search takes
    int dearest     # the price above every slope
    Probe probes[MOST_PROBES]
    int probed


cdef Indexes spans_to_try(const Problem* problem) noexcept nogil:
    """As few as hold every cover between them.

    In a cycle, some rest overlaps any stretch with more than max_lows N's. If those are a run, no
    interval holds any of them, so some rest holds the run or lies within it. Under max_rest, the
    span of a cover begins up to `spare` positions later, where its next interval does.
    """
    cdef int stop, first, count
    cdef int run = 0
    cdef int start = 0
    cdef int lows = 0
    cdef int n = problem.labels.n
    cdef int most_lows = problem.limits.max_lows
    cdef int rest = <int>min(problem.rule.rules.rest, n)
    cdef int spare = has_max_rest(problem.rule) * clamp(problem.rule.rules.max_rest - rest, 0, n)
    cdef Indexes fewest = Indexes(0, span_count(problem.rule, n))
    for stop in range(1, n + 1):
        if fewest.stop - fewest.first == 1:
            break
        if label_at(&problem.labels, stop - 1) != N:
            run = 0
            continue
        run = run + 1
        lows = lows + 1
        while lows - (label_at(&problem.labels, start) == N) > most_lows:  # the shortest stretch
            lows = lows - (label_at(&problem.labels, start) == N)
            start = start + 1
        if run > most_lows:
            first = n - stop + run
            count = max(rest - run, 0) + 1
        else:
            first = n - stop + 1
            count = stop - start + max(rest - 1, 0)
        if lows > most_lows and count + spare < fewest.stop - fewest.first:
            fewest = Indexes(first - spare, first + count)
    return fewest


cdef void read_bars(const Labels* labels, uint8_t* bars) noexcept nogil:
    """It writes whole words' worth."""
    cdef const uint8_t* highs = <uint8_t*>labels.highs
    cdef const uint8_t* lows = <uint8_t*>labels.lows
    cdef Py_ssize_t k
    for k in range(8 * words_for(labels.n)):
        (<uint64_t*>bars)[k] = NOT_LOW * as_bytes(highs[k]) + NOT_HIGH * as_bytes(lows[k])


cdef int start_search(Search* search, Problem* problem, int index) except RAISED nogil:
    """On span number `index`. False if it leaves out a P."""
    cdef int i, n = problem.labels.n
    cdef Span span = span_at(problem.rule, n, index)
    search.problem = problem
    search.span = span
    search.dearest = span.size + 1
    search.probed = 0
    take_pass(&search.forward, span, numbers(&problem.arena, 2 * n + 16), &problem.arena)
    for i in range(span.size, n):
        if label_at(&problem.labels, position_in(&span, n, i)) == P:
            return False
    cdef uint8_t* whole = <uint8_t*>search.forward.older[0]
    cdef uint8_t* bars = search.forward.bars
    cdef int first = max(span.first, 0)
    cdef int size = span.size - span.is_running
    read_bars(&problem.labels, whole)
    memset(bars, NOT_LOW, span.is_running)
    memcpy(bars + span.is_running, whole + first, min(size, n - first))
    memcpy(bars + min(span.size, n - first), whole, max(size - (n - first), 0))
    chart(&search.forward, problem.limits.max_lows)
    poll(&problem.poller, n)
    return True


cdef inline void end_search(Search* search) noexcept nogil:
    give_back(&search.problem.arena, search.forward.older[0])


cdef int pass_at(Search* search, int price) except RAISED nogil:
    """Makes it the price of the forward pass."""
    if price == search.forward.weights.price:
        return 0
    cdef int64_t most = search.span.size // (search.span.usual.shortest + search.span.rest) + 2
    cdef int bits = highest(most) + 1
    cdef Weights weights = Weights(price, 1 << bits, (<int64_t>price << bits) + 1, bits)
    if price == search.dearest:
        weights = Weights(price, 1, 1 << TOTAL_BITS, TOTAL_BITS)
    elif 2 * search.span.size + price * most >= NEVER >> bits:
        with gil:
            raise ValueError(f"lo has too many variables for its rules where one interval fewer "
                             f"adds {price:,} to the total; a million are always within the limit")
    return run_pass(&search.forward, weights, &search.problem.poller)


cdef Point cover_of(const Search* search, Number key) noexcept nogil:
    cdef const Weights* weights = &search.forward.weights
    if key >= NEVER - search.span.size * weights.per_position:  # a `ready` may lack so much
        return Point(-1, 0)
    cdef int low = <int>(key & (1 << weights.low_bits) - 1)
    if weights.price == search.dearest:
        return Point(<int>(key >> TOTAL_BITS), low)
    return Point(low, <int>((key >> weights.low_bits) - <int64_t>weights.price * low))


cdef int best_at(Search* search, int price, Point* best) except RAISED nogil:
    """Whether there is any cover."""
    cdef int k
    for k in range(search.probed):
        if search.probes[k].price == price:
            best[0] = search.probes[k].best
            return best.count >= 0
    pass_at(search, price)
    best[0] = cover_of(search, search.forward.done[search.span.size])
    if search.probed < MOST_PROBES:
        search.probes[search.probed] = Probe(price, best[0])
        search.probed += 1
    return best.count >= 0


cdef inline void note(Probe probe, int goal, Aim aim, Probe* cheap, Probe* dear) noexcept nogil:
    if probe.best.total > goal if aim == ABOVE_TOTAL else probe.best.count <= goal:
        if probe.price < dear.price:
            dear[0] = probe
    elif probe.price > cheap.price:
        cheap[0] = probe


cdef int lowest_price(Search* search, int goal, Aim aim, Point* best) except RAISED nogil:
    """At which the best cover meets the aim.

    Some price must have given a cover. If none meets it, it gives dearest + 1, and the dearest's.
    """
    cdef Probe probe
    cdef Probe cheap = Probe(-1, Point(0, 0))
    cdef Probe dear = Probe(search.dearest + 1, Point(0, 0))
    cdef int k, longer
    cdef int near = 0
    cdef int secants = 0
    for k in range(search.probed):
        note(search.probes[k], goal, aim, &cheap, &dear)
    while cheap.price + 1 < dear.price:
        if aim == ANY_AT_COUNT and dear.price <= search.dearest and dear.best.count == goal:
            break
        if cheap.price < 0:
            probe.price = dear.price - 1 if near < NEAR_STEPS else 0
            near = near + 1
        elif dear.price > search.dearest:
            probe.price = cheap.price + 1 if near < NEAR_STEPS else search.dearest
            near = near + 1
        else:
            check(cheap.best.count > dear.best.count, "a dearer price has fewer intervals")
            longer = dear.best.total - cheap.best.total  # no slope between them is above it
            if secants >= SECANT_STEPS and secants % 2:
                probe.price = (cheap.price + min(dear.price, longer + 1)) // 2
            else:
                probe.price = (longer - 1) // (cheap.best.count - dear.best.count) + 1
            probe.price = min(max(probe.price, cheap.price + 1), dear.price - 1)
            secants += 1
        best_at(search, probe.price, &probe.best)
        note(probe, goal, aim, &cheap, &dear)
    best[0] = dear.best if dear.price <= search.dearest else cheap.best
    return dear.price


cdef int first_price(const Search* search, int max_count) except RAISED nogil:
    """To try: one below the slope that the first part has at its share of the count."""
    if search.span.size < SAMPLED_FROM:
        return min(1, search.dearest)
    cdef Search part = search[0]
    cdef Point best
    cdef int size = search.span.size // PARTS
    part.forward.span.size = size
    pass_at(&part, 1)
    while part.forward.done[size] >= NEVER:  # it may end within an interval
        size -= 1
    part.span.size = part.forward.span.size = size
    part.dearest = size + 2
    part.probed = 0
    part.forward.weights.price = -1
    best_at(&part, 1, &best)
    cdef int price = lowest_price(&part, max_count // PARTS, WITHIN_COUNT, &best)
    return max(price - 1, 0) if price < part.dearest else 1


cdef int least_total(Search* search, int max_count, Point* best) except RAISED nogil:
    """Sets the least total, with the fewest intervals that it needs. No pass may have been made.

    Returns a price at which that is the cheapest, or dearest + 1 if no cover has so few intervals.
    """
    if not best_at(search, first_price(search, max_count), best):
        return search.dearest + 1
    cdef int price = lowest_price(search, max_count, ANY_AT_COUNT, best)
    if 0 < price <= search.dearest:
        best[0] = Point(max_count, best.total - price * (max_count - best.count))
    return price
