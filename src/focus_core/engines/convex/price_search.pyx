"""The search along the frontier g, the least total for each count, by passes at integer prices."""
from libc.math cimport pow
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint32_t

from focus_core.memory.arena cimport give_back, take, take_last
from focus_core.common.checks cimport CHECKED, check
from focus_core.common.greedy cimport greedy_count
from focus_core.common.polling cimport poll
from focus_core.common.problem cimport Point
from focus_core.parallel.team cimport MAX_TEAM, part_start, share, size_of
from focus_core.engines.convex.high_index cimport can_share, end_before, index_highs, survey
from focus_core.engines.convex.priced_pass cimport cheapest, fewest_in, trace
from focus_core.simd.cpu cimport kernels
from focus_core.simd.kernels cimport PROBES

cdef enum:
    SECANT_STEPS = 4  # enough for most sequences; after them every other step bisects
    # A first price is guessed from a sample of the P's, in stretches, if there are enough of them.
    GUESS_FROM = 1024
    STRETCHES = 8
    SAMPLE_ONE_IN = 32
    DEAREST_GUESS = 1 << 10
    GUESSES = 3
    DEAR_FROM = 5  # below this price, or far from the fewest intervals, the sample is seldom wrong

# The edges not yet seen between two known points. Their slopes lie strictly between the prices.
cdef struct Bracket:
    Point few, many
    int dear, cheap

cdef struct Sample:
    const PriceSearch* search
    uint8_t* is_least    # the scratch of all parts
    int price
    int length           # of a stretch; the keys of MAX_TEAM of them fit side by side
    int found[MAX_TEAM]  # the intervals in each part's stretches


cdef int start_unsurveyed(PriceSearch* search, Problem* problem) except RAISED nogil:
    cdef Py_ssize_t slots = problem.labels.high_count + 1
    search.problem = problem
    search.passes = 0
    search.surveyed = False
    search.is_near_fewest = False
    index_highs(&search.highs, problem)
    search.keys.forward = <uint32_t*>take(&problem.arena, slots * sizeof(uint32_t))
    search.keys.backward = <uint32_t*>take(&problem.arena, slots * sizeof(uint32_t))
    search.keys.opens = <uint8_t*>take(&problem.arena, slots)
    return poll(&problem.poller, problem.labels.n)


cdef void need_survey(PriceSearch* search) noexcept nogil:
    if not search.surveyed:
        survey(&search.highs)
        search.surveyed = True
        if CHECKED:
            check(search.highs.greedy.count
                  == greedy_count(&search.problem.labels, &search.problem.limits),
                  "the survey finds the greedy cover")


cdef int start_search(PriceSearch* search, Problem* problem) except RAISED nogil:
    start_unsurveyed(search, problem)
    need_survey(search)
    return 0


cdef int run_pass(PriceSearch* search, int price) except RAISED nogil:
    check(0 <= price <= search.problem.labels.n + 1, "a price is one that an edge can have")
    search.edge.price = price
    cdef bint is_dear = price > search.problem.labels.n or (price >= DEAR_FROM
                                                            and search.is_near_fewest)
    cheapest(search.problem, &search.highs, search.keys, is_dear, &search.edge)
    search.passes += 1
    return poll(&search.problem.poller, search.problem.labels.n)


cdef inline bint holds_count(const PriceSearch* search, int count) noexcept nogil:
    return search.passes and search.edge.fewest.count <= count <= search.edge.most.count


cdef void sample_part(void* context, int part, int parts) noexcept nogil:
    cdef Sample* sample = <Sample*>context
    cdef const HighIndex* highs = &sample.search.highs
    cdef Keys keys = sample.search.keys
    cdef int k, start
    cdef int found = 0
    cdef int offset = part * (sample.length + 1)
    keys.forward = keys.forward + offset
    keys.opens = keys.opens + offset
    for k in range(part_start(STRETCHES, part, parts), part_start(STRETCHES, part + 1, parts)):
        start = k * (highs.m // STRETCHES)
        found += fewest_in(highs, keys, sample.is_least + offset, sample.price, start,
                           start + sample.length)
    sample.found[part] = found


cdef int sample_fits(PriceSearch* search, int price, int count) except RAISED nogil:
    cdef int part, m = search.highs.m
    cdef Sample sample
    sample.search = search
    sample.price = price
    sample.length = max(m // (STRETCHES * SAMPLE_ONE_IN), 32)
    sample.is_least = <uint8_t*>take(&search.problem.arena, MAX_TEAM * (sample.length + 1))
    share(search.problem.team, sample_part, &sample)
    give_back(&search.problem.arena, sample.is_least)
    cdef int64_t found = -STRETCHES // 2  # each stretch cuts an interval about every other time
    for part in range(size_of(search.problem.team)):
        found += sample.found[part]
    return found * m <= <int64_t>count * sample.length * STRETCHES


cdef int probed_price(PriceSearch* search, int count, int guess) except RAISED nogil:
    """A price whose edge holds `count`, or 0 if it cannot tell. It spoils the keys.

    Slopes are integers, so L(price + 1) - L(price) is the fewest intervals at that price.
    """
    cdef const HighIndex* h = &search.highs
    cdef int n = search.problem.labels.n
    cdef int limit = min((INT32_MAX - 2 * n) // (h.greedy.count + 1) - PROBES, n)
    if PROBES * (<int64_t>h.max_length + 1) > h.m:
        return 0
    cdef int32_t prices[PROBES]
    cdef int32_t costs[PROBES]
    cdef int k, fewest
    cdef int cheap = 0  # a price with too many intervals, or 0 if none is known
    cdef int dear = 0   # the same with too few
    cdef double least = guess / 2.0
    cdef double most = guess * (1.4 if guess < 16 else 24)
    while dear != cheap + 1:
        if dear:
            least = cheap + 1
            most = dear - 1
        elif cheap:
            least = cheap + 1
            most = 64.0 * cheap
        most = min(most, <double>limit)
        if least > most:
            return 0
        for k in range(0, PROBES, 2):  # evenly by ratio, and all within the bracket
            prices[k] = <int>(least * pow(most / least, (k + 1.0) / PROBES))
            prices[k] = max(prices[k], prices[k - 2] + 1 if k else cheap + 1)
            if most - least < PROBES // 2:
                prices[k] = max(<int>least, cheap + 1) + k // 2
            prices[k + 1] = prices[k] + 1
        kernels().probe_prices(search.problem, h, prices, search.keys, costs)
        poll(&search.problem.poller, n)
        for k in range(0, PROBES, 2):
            fewest = costs[k + 1] - costs[k]
            if fewest == count:
                return prices[k]
            if fewest < count:
                dear = prices[k]
                break
            cheap = prices[k]
    return dear


cdef int guess_price(PriceSearch* search, int count) except RAISED nogil:
    """Makes a few passes that are likely to end on the edge of `count`. It only saves time."""
    cdef int miss
    cdef int cheap = 0
    cdef int price = 1
    if search.highs.m < GUESS_FROM or sample_fits(search, 0, count):
        return 0
    while price <= DEAREST_GUESS and not sample_fits(search, price, count):
        cheap = price
        price = 4 * price
    while price - cheap > 1 and price <= DEAREST_GUESS:
        if sample_fits(search, (cheap + price) // 2, count):
            price = (cheap + price) // 2
        else:
            cheap = (cheap + price) // 2
    cdef int probed
    search.is_near_fewest = price >= DEAR_FROM and not sample_fits(
        search, search.problem.labels.n + 1, 8 * count // 9)
    if search.is_near_fewest:
        need_survey(search)
        if count >= search.highs.tight.count:
            return 0
        if count <= search.highs.greedy.count:
            return run_pass(search, search.problem.labels.n + 1)
        probed = probed_price(search, count, price if price <= DEAREST_GUESS else 32)
        if probed:
            return run_pass(search, probed)
    if price > DEAREST_GUESS:
        return 0
    cdef Edge* edge = &search.edge
    for _ in range(GUESSES):
        run_pass(search, price)
        miss = max(edge.fewest.count - count, 0) + min(edge.most.count - count, 0)
        if miss == 0 or edge.fewest.count == edge.most.count:
            break
        # Edges nearby are about as long as this one.
        price += miss // (edge.most.count - edge.fewest.count + 1) + (1 if miss > 0 else -1)
        if not 0 < price <= min(DEAREST_GUESS, search.problem.labels.n):
            break
    return 0


cdef inline int secant(Bracket bracket) noexcept nogil:
    cdef int width = bracket.many.count - bracket.few.count
    cdef int slope = (bracket.few.total - bracket.many.total) // width if width else bracket.dear
    return min(max(slope, bracket.cheap + 1), bracket.dear - 1)


cdef inline int side(const PriceSearch* search, int goal, bint by_count) noexcept nogil:
    """-1 if the goal needs fewer intervals than the last edge has, 1 if more, 0 if it is on it."""
    cdef Point fewest = search.edge.fewest
    cdef Point most = search.edge.most
    if by_count:
        return (goal > most.count) - (goal < fewest.count)
    return (goal < most.total) - (goal > fewest.total and fewest.count > search.highs.greedy.count)


cdef inline int seek(PriceSearch* search, int goal, bint by_count) except RAISED nogil:
    """Leaves in search.edge an edge of positive slope that holds the count or the total `goal`."""
    # The greedy cover may lie above the frontier. It only steers: the prices keep the bracket.
    cdef Bracket bracket = Bracket(search.highs.greedy, search.highs.tight,
                                   search.problem.labels.n + 2, 0)
    cdef int direction, steps = 0
    if by_count:
        search.is_near_fewest = 8 * goal // 9 < search.highs.greedy.count
    while True:
        if search.passes:
            direction = side(search, goal, by_count)
            if direction == 0:
                return 0
            if direction > 0:
                bracket.few = search.edge.most
                bracket.dear = search.edge.price
            else:
                bracket.many = search.edge.fewest
                bracket.cheap = search.edge.price
        check(bracket.cheap + 1 < bracket.dear, "a price is left between the ends of a bracket")
        if by_count and goal == bracket.few.count:
            run_pass(search, bracket.dear - 1)
        elif goal == (bracket.many.count if by_count else bracket.many.total):
            run_pass(search, bracket.cheap + 1)
        elif steps >= SECANT_STEPS and steps % 2:
            run_pass(search, (bracket.cheap + bracket.dear) // 2)
        else:
            run_pass(search, secant(bracket))
        steps += 1


cdef int seek_count(PriceSearch* search, int count) except RAISED nogil:
    """Finds the edge of a count between greedy.count and tight.count."""
    if holds_count(search, count):
        return 0
    need_survey(search)
    return seek(search, count, True)


cdef void check_cover(const PriceSearch* search, const int* cuts, int count) noexcept nogil:
    cdef const HighIndex* h = &search.highs
    cdef int q, total = 0
    check(cuts[0] == 0 and cuts[count] == h.m, "a base cover holds every P")
    for q in range(count):
        check(cuts[q] < cuts[q + 1] and can_share(h, h.at[cuts[q]], h.at[cuts[q + 1] - 1]),
              "each interval of a base cover is within the limits")
        total += end_before(h, cuts[q + 1]) - h.at[cuts[q]].pos
    check(total == search.edge.fewest.total
          - search.edge.price * (count - search.edge.fewest.count),
          "a base cover has the least total for its count")


cdef const int* cuts_for(PriceSearch* search, int count) except NULL nogil:
    """The count + 1 cuts of a cover of total g(count). They outlive the keys."""
    seek_count(search, count)
    cdef int* cuts = <int*>take_last(&search.problem.arena, (count + 1) * sizeof(int))
    trace(&search.highs, search.keys, search.edge, count, cuts)
    if CHECKED:
        check_cover(search, cuts, count)
    return cuts


cdef int least_total(PriceSearch* search, int max_count) except RAISED nogil:
    """g(max_count), for max_count >= greedy.count."""
    if not holds_count(search, max_count):
        need_survey(search)
        if max_count >= search.highs.tight.count:
            return search.highs.m
        seek(search, max_count, True)
    return search.edge.fewest.total - search.edge.price * (max_count - search.edge.fewest.count)


cdef int least_count(PriceSearch* search, int max_total) except RAISED nogil:
    """The least count with g(count) <= max_total, for max_total >= m."""
    cdef Edge* edge = &search.edge
    if not (search.passes and edge.most.total <= max_total <= edge.fewest.total + edge.price):
        need_survey(search)
        if max_total >= search.highs.greedy.total:
            return search.highs.greedy.count
        if max_total == search.highs.m:
            return search.highs.tight.count
        seek(search, max_total, False)
    cdef int excess = max(edge.fewest.total - max_total, 0)
    return edge.fewest.count + (excess + edge.price - 1) // edge.price


cdef int fill_between(PriceSearch* search, Bracket bracket, int* totals) except RAISED nogil:
    # Each pass finds an edge or a new corner, so there are at most two for each distinct slope.
    cdef Edge edge
    cdef int count
    while bracket.few.count < bracket.many.count:
        run_pass(search, secant(bracket))
        edge = search.edge
        for count in range(edge.fewest.count, edge.most.count + 1):
            totals[count - search.highs.greedy.count] = (
                edge.fewest.total - edge.price * (count - edge.fewest.count))
        # Recursing into the shorter half keeps the stack logarithmic.
        if edge.fewest.count - bracket.few.count < bracket.many.count - edge.most.count:
            fill_between(search, Bracket(bracket.few, edge.fewest, bracket.dear, edge.price),
                         totals)
            bracket.few = edge.most
            bracket.dear = edge.price
        else:
            fill_between(search, Bracket(edge.most, bracket.many, edge.price, bracket.cheap),
                         totals)
            bracket.many = edge.fewest
            bracket.cheap = edge.price
    return 0


cdef int fill_frontier(PriceSearch* search, int* totals) except RAISED nogil:
    """Writes g(greedy.count), ..., g(tight.count) to `totals`."""
    cdef int dear = search.problem.labels.n + 1
    run_pass(search, dear)
    totals[0] = search.edge.fewest.total
    return fill_between(search, Bracket(search.edge.fewest, search.highs.tight, dear, 0), totals)
