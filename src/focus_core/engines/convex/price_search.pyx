"""The search along the frontier g, the least total for each count, by passes at integer prices."""
from focus_core.common.arena cimport take
from focus_core.common.polling cimport poll
from focus_core.engines.convex.high_index cimport index_highs
from focus_core.engines.convex.priced_pass cimport Key, cheapest

cdef enum:
    SECANT_STEPS = 4  # enough for most sequences; after them every other step bisects

# The edges not yet seen between two known points. Their slopes lie strictly between the prices.
cdef struct Bracket:
    Point few, many
    int dear, cheap


cdef int page_in(Problem* problem, void* array, size_t size) except RAISED nogil:
    """The first write to each page of a huge array is slow, so make it where Ctrl-C is seen."""
    cdef size_t page
    for page in range(size // 4096 if size >= 1 << 28 else 0):
        (<char*>array)[4096 * page] = 0
        poll(&problem.poller, 256)
    return 0


cdef int start_search(PriceSearch* search, Problem* problem) except RAISED nogil:
    cdef size_t slots = problem.labels.highs + 1
    search.problem, search.passes = problem, 0
    index_highs(&search.highs, problem)
    search.scratch.keys = <Key*>take(&problem.arena, slots * sizeof(Key))
    search.scratch.leftmost = <int*>take(&problem.arena, slots * sizeof(int))
    search.scratch.rightmost = <int*>take(&problem.arena, slots * sizeof(int))
    poll(&problem.poller, problem.labels.n)
    return page_in(problem, search.scratch.keys, slots * sizeof(Key))


cdef int visit(PriceSearch* search, int price) except RAISED nogil:
    search.edge = cheapest(&search.highs, price, search.scratch)
    search.passes += 1
    return poll(&search.problem.poller, search.problem.labels.n)


cdef inline int secant(Bracket bracket) noexcept nogil:
    cdef int width = bracket.many.count - bracket.few.count
    cdef int slope = (bracket.few.total - bracket.many.total) // width if width else bracket.dear
    return min(max(slope, bracket.cheap + 1), bracket.dear - 1)


cdef inline int side(const PriceSearch* search, int goal, bint by_count) noexcept nogil:
    """-1 if the goal needs fewer intervals than the last edge has, 1 if more, 0 if it is on it."""
    cdef Point fewest = search.edge.fewest, most = search.edge.most
    if by_count:
        return (goal > most.count) - (goal < fewest.count)
    return (goal < most.total) - (goal > fewest.total and fewest.count > search.highs.greedy.count)


cdef inline int seek(PriceSearch* search, int goal, bint by_count) except RAISED nogil:
    """Leaves in search.edge an edge of positive slope that holds the count or the total `goal`."""
    # The greedy cover may lie above the frontier. It only steers: the prices keep the bracket.
    cdef Bracket bracket = Bracket(search.highs.greedy, search.highs.tight,
                                   search.problem.labels.n + 2, 0)
    cdef int direction, steps = 0
    while True:
        if search.passes:
            direction = side(search, goal, by_count)
            if direction == 0:
                return 0
            if direction > 0:
                bracket.few, bracket.dear = search.edge.most, search.edge.price
            else:
                bracket.many, bracket.cheap = search.edge.fewest, search.edge.price
        if by_count and goal == bracket.few.count:
            visit(search, bracket.dear - 1)
        elif goal == (bracket.many.count if by_count else bracket.many.total):
            visit(search, bracket.cheap + 1)
        elif steps >= SECANT_STEPS and steps % 2:
            visit(search, (bracket.cheap + bracket.dear) // 2)
        else:
            visit(search, secant(bracket))
        steps += 1


cdef int seek_count(PriceSearch* search, int count) except RAISED nogil:
    """Finds the edge of a count between greedy.count and tight.count."""
    return seek(search, count, True)


cdef int least_total(PriceSearch* search, int max_count) except RAISED nogil:
    """g(max_count), for max_count >= greedy.count."""
    if max_count >= search.highs.tight.count:
        return search.highs.m
    seek_count(search, max_count)
    return search.edge.fewest.total - search.edge.price * (max_count - search.edge.fewest.count)


cdef int least_count(PriceSearch* search, int max_total) except RAISED nogil:
    """The least count with g(count) <= max_total, for max_total >= m."""
    if max_total >= search.highs.greedy.total:
        return search.highs.greedy.count
    if max_total == search.highs.m:
        return search.highs.tight.count
    seek(search, max_total, False)
    cdef int excess = max(search.edge.fewest.total - max_total, 0)
    return search.edge.fewest.count + (excess + search.edge.price - 1) // search.edge.price


cdef int fill_between(PriceSearch* search, Bracket bracket, int* totals) except RAISED nogil:
    # Each pass finds an edge or a new corner, so there are at most two for each distinct slope.
    cdef Edge edge
    cdef int count
    while bracket.few.count < bracket.many.count:
        visit(search, secant(bracket))
        edge = search.edge
        for count in range(edge.fewest.count, edge.most.count + 1):
            totals[count - search.highs.greedy.count] = (
                edge.fewest.total - edge.price * (count - edge.fewest.count))
        # Recursing into the shorter half keeps the stack logarithmic.
        if edge.fewest.count - bracket.few.count < bracket.many.count - edge.most.count:
            fill_between(search, Bracket(bracket.few, edge.fewest, bracket.dear, edge.price),
                         totals)
            bracket.few, bracket.dear = edge.most, edge.price
        else:
            fill_between(search, Bracket(edge.most, bracket.many, edge.price, bracket.cheap),
                         totals)
            bracket.many, bracket.cheap = edge.fewest, edge.price
    return 0


cdef int fill_frontier(PriceSearch* search, int* totals) except RAISED nogil:
    """Writes g(greedy.count), ..., g(tight.count) to `totals`."""
    cdef int dear = search.problem.labels.n + 1
    visit(search, dear)
    totals[0] = search.edge.fewest.total
    return fill_between(search, Bracket(search.edge.fewest, search.highs.tight, dear, 0), totals)
