"""Priced passes over one span, and the search for the price at which a limit is met.

An interval may have to start or end on a U, so a pass goes over all positions:

    done[e]  = the lesser of done[e - 1], unless position e - 1 is P,
               and the least ready[s] + price + e - s over the starts s that e allows
    ready[s] = done[s - rest], unless a P lies between or position s is N

With price 1, min_length 2 and rest 2, where "-" is no cover:

    labels    P U U U P
    done    0 - 3 4 5 6      the last P cannot have an interval of its own after [0, 2)
    ready   0 - - - 3 -
"""
from libc.string cimport memset

from focus_core.common.arena cimport take
from focus_core.common.bits cimport highest
from focus_core.common.checks cimport check
from focus_core.common.labels cimport N, P, label_at
from focus_core.common.polling cimport poll
from focus_core.common.spans cimport first_start, last_start, position_in, span_at, span_count
from focus_core.engines.rules.minimum cimport NEVER, Minimum, least_in, minimum_of

cdef enum:
    TOTAL_BITS = 26   # enough for MAX_VARIABLES
    SECANT_STEPS = 4  # enough for most sequences; after them every other step bisects


cdef int take_course(Search* search, Course* course) except RAISED nogil:
    cdef Py_ssize_t places = search.span.size + 2
    course.labels = <uint8_t*>take(&search.problem.arena, places)
    course.first = <int*>take(&search.problem.arena, places * sizeof(int))
    course.last = <int*>take(&search.problem.arena, places * sizeof(int))
    course.rested = <int*>take(&search.problem.arena, places * sizeof(int))
    course.done = <int64_t*>take(&search.problem.arena, places * sizeof(int64_t))
    course.ready = <int64_t*>take(&search.problem.arena, places * sizeof(int64_t))
    return 0


cdef void fill_first(const Span* shared, const uint8_t* labels, int max_lows, int* first,
                     int* scratch) noexcept nogil:
    """For each stop, the first start within the lengths and the lows."""
    cdef Span span = shared[0]  # a copy that the stores cannot alias
    cdef int stop, lows = 0
    scratch[0] = first[0] = 0  # scratch[k] is the place after N number k, from 1
    for stop in range(1, span.size + 1):
        scratch[lows + 1] = stop
        lows += labels[stop - 1] == N
        first[stop] = max(first_start(&span, stop), scratch[max(lows - max_lows, 0)])


cdef void chart(const Search* search, const Span* shared, Course* course) noexcept nogil:
    """Fills in what no price changes, from the labels."""
    cdef Span span = shared[0]
    cdef Course c = course[0]
    cdef int place, earlier, after_high = 0
    fill_first(&span, c.labels, search.problem.limits.max_lows, c.first, <int*>search.scratch)
    c.labels[span.size], c.done[span.size + 1] = N, NEVER
    for place in range(span.size + 1):
        c.last[place] = last_start(&span, place)
    for place in range(span.size + 1):
        earlier = max(place - span.rest, 0)
        c.rested[place] = (earlier if (earlier >= after_high) & (c.labels[place] != N)
                           else span.size + 1)
        after_high = max(after_high, (place + 1) * (c.labels[place] == P))


cdef Indexes spans_to_try(const Problem* problem) noexcept nogil:
    """As few as hold every cover between them.

    In a cycle, some rest overlaps any stretch with more than max_lows N's. If those are a run, no
    interval holds any of them, so some rest holds the run or lies within it.
    """
    cdef int stop, first, count, run = 0, start = 0, lows = 0, n = problem.labels.n
    cdef int most_lows = problem.limits.max_lows, rest = <int>min(problem.rule.rules.rest, n)
    cdef Indexes fewest = Indexes(0, span_count(problem.rule, n))
    for stop in range(1, n + 1):
        if fewest.stop - fewest.first == 1:
            break
        if label_at(&problem.labels, stop - 1) != N:
            run = 0
            continue
        run, lows = run + 1, lows + 1
        while lows - (label_at(&problem.labels, start) == N) > most_lows:  # the shortest stretch
            lows, start = lows - (label_at(&problem.labels, start) == N), start + 1
        if run > most_lows:
            first, count = n - stop + run, max(rest - run, 0) + 1
        else:
            first, count = n - stop + 1, stop - start + max(rest - 1, 0)
        if lows > most_lows and count < fewest.stop - fewest.first:
            fewest = Indexes(first, first + count)
    return fewest


cdef int start_search(Search* search, Problem* problem, int index) except RAISED nogil:
    """On span number `index`. False if it leaves out a P."""
    cdef int i, label, highs = 0, n = problem.labels.n
    cdef Span span = span_at(problem.rule, n, index)
    search.problem, search.span, search.dearest = problem, span, span.size + 1
    search.probed, search.weights.price = 0, -1
    search.scratch = <int64_t*>take(&problem.arena, (span.size + 2) * sizeof(int64_t))
    take_course(search, &search.forward)
    cdef uint8_t* labels = search.forward.labels
    memset(labels, P, span.is_running)
    for i in range(span.is_running, span.size):
        labels[i] = label = label_at(&problem.labels, position_in(&span, n, i))
        highs += label == P
    poll(&problem.poller, n)
    if highs < problem.labels.high_count:
        return False
    chart(search, &span, &search.forward)
    return True


cdef int run_pass(Search* search, Course* course) except RAISED nogil:
    """At search.weights."""
    cdef Course c = course[0]
    cdef Minimum starts = minimum_of(c.ready, search.scratch)
    cdef int64_t each = search.weights.per_position, extra = search.weights.per_interval
    cdef int64_t stopped, done = 0, here = 0
    cdef Py_ssize_t stop
    c.done[0] = 0
    c.ready[0] = c.done[c.rested[0]]
    for stop in range(1, search.span.size + 1):
        here += each
        stopped = least_in(&starts, c.first[stop], c.last[stop] + 1) + (here + extra)
        c.done[stop] = done = min(max(stopped, NEVER * (c.labels[stop - 1] == N)),
                                  max(done, NEVER * (c.labels[stop - 1] == P)))
        c.ready[stop] = c.done[c.rested[stop]] - here
    return poll(&search.problem.poller, 2 * search.span.size)


cdef int pass_at(Search* search, int price) except RAISED nogil:
    """Makes it the price of the forward course."""
    if price == search.weights.price:
        return 0
    cdef int64_t most = search.span.size // (search.span.usual.shortest + search.span.rest) + 2
    cdef int bits = highest(most) + 1
    if price == search.dearest:
        search.weights = Weights(price, 1, 1 << TOTAL_BITS, TOTAL_BITS)
    elif search.span.size + price * most < NEVER >> bits + 1:
        search.weights = Weights(price, 1 << bits, (<int64_t>price << bits) + 1, bits)
    else:
        with gil:
            raise ValueError(f"lo has too many variables for its rules where one interval fewer "
                             f"adds {price:,} to the total; a million are always within the limit")
    return run_pass(search, &search.forward)


cdef Point cover_of(const Search* search, int64_t key) noexcept nogil:
    if key >= NEVER // 2:
        return Point(-1, 0)
    cdef int low = <int>(key & (1 << search.weights.low_bits) - 1)
    if search.weights.price == search.dearest:
        return Point(<int>(key >> TOTAL_BITS), low)
    return Point(low, <int>((key >> search.weights.low_bits) - <int64_t>search.weights.price * low))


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


cdef inline void note(Probe probe, int goal, bint by_count, Probe* cheap,
                      Probe* dear) noexcept nogil:
    if probe.best.count <= goal if by_count else probe.best.total > goal:
        if probe.price < dear.price:
            dear[0] = probe
    elif probe.price > cheap.price:
        cheap[0] = probe


cdef int lowest_price(Search* search, int goal, bint by_count, Point* best) except RAISED nogil:
    """At which the best cover has a count of at most `goal`, or else a total above it.

    There must be a cover. If there is no such price, it gives dearest + 1, and the dearest's cover.
    """
    cdef Probe probe, cheap = Probe(-1, Point(0, 0)), dear = Probe(search.dearest + 1, Point(0, 0))
    cdef int k, longer, steps = 0
    for k in range(search.probed):
        note(search.probes[k], goal, by_count, &cheap, &dear)
    while cheap.price + 1 < dear.price:
        if cheap.price < 0:
            probe.price = min(1, dear.price - 1)
        elif dear.price > search.dearest:  # most slopes are small
            probe.price = cheap.price + 1 if cheap.price < 3 else search.dearest
        else:
            check(cheap.best.count > dear.best.count, "a dearer price has fewer intervals")
            longer = dear.best.total - cheap.best.total  # no slope between them is above it
            if steps >= SECANT_STEPS and steps % 2:
                probe.price = (cheap.price + min(dear.price, longer + 1)) // 2
            else:
                probe.price = (longer - 1) // (cheap.best.count - dear.best.count) + 1
            probe.price, steps = min(max(probe.price, cheap.price + 1), dear.price - 1), steps + 1
        best_at(search, probe.price, &probe.best)
        note(probe, goal, by_count, &cheap, &dear)
    best[0] = dear.best if dear.price <= search.dearest else cheap.best
    return dear.price


cdef int least_total(Search* search, int max_count, Point* best) except RAISED nogil:
    """Sets the least total, with the fewest intervals that it needs. Returns the slope after it.

    That is dearest + 1 if no cover has so few intervals.
    """
    if not best_at(search, min(1, search.dearest), best):
        return search.dearest + 1
    cdef int price = lowest_price(search, max_count, True, best)
    if 0 < price <= search.dearest:
        best[0] = Point(max_count, best.total - price * (max_count - best.count))
    return price
