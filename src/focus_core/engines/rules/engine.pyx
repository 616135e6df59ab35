"""Complete filtering under the rules: a value stays if some span supports it."""
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memset

from focus_core.common.arena cimport give_back, take
from focus_core.common.bits cimport words_for
from focus_core.common.checks cimport check
from focus_core.common.labels cimport N, undetermined_in
from focus_core.common.problem cimport CONSISTENT, FAILED, Point
from focus_core.common.spans cimport position_in
from focus_core.engines.rules.passes cimport (
    Indexes, Search, best_at, least_total, lowest_price, spans_to_try, start_search,
)
from focus_core.engines.rules.supports cimport add_supports
from focus_core.simd.planes cimport plane


cdef size_t bytes_for(size_t n) noexcept nogil:
    # 29 for each course, 28 for the witnesses, 16 for doubts, 8 of scratch and 1 for the supports.
    return 111 * (n + 3) + 20 * 64


cdef inline Point limit_in(const Search* search) noexcept nogil:
    """A running interval counts in a span, and so does the position in front."""
    return Point(min(search.problem.limits.max_count + search.span.is_running, search.span.size),
                 min(search.problem.limits.max_total + search.span.is_running, search.span.size))


cdef int least_count(Search* search, int max_total) except RAISED nogil:
    """Some cover must be within the total."""
    cdef Point best
    cdef int price = lowest_price(search, max_total, False, &best)
    if price > search.dearest:
        return best.count
    check(price > 0, "the least total is within the limit")
    return best.count + (best.total - max_total + price - 1) // price


cdef int filter_span(Search* search, Point* least, uint8_t* supported) except RAISED nogil:
    """Whether the span has a solution. If so, it sets the two minima, and adds its supports."""
    cdef Point best, limit = limit_in(search)
    cdef int cheapest = search.dearest, dearest = search.dearest
    if search.problem.rule.weighted:
        cheapest = dearest = least_total(search, limit.count, least)
        if cheapest > search.dearest or least.total > limit.total:
            return False
        least.count = least_count(search, limit.total)
        best_at(search, cheapest, &best)
        if best.count == limit.count:  # a corner of the frontier
            dearest = lowest_price(search, limit.count - 1, True, &best)
    elif not best_at(search, search.dearest, least) or least.count > limit.count:
        return False
    # With no interval to give up, or no limit on total, the count comes first.
    if dearest > search.dearest or limit.total == search.span.size:
        cheapest = dearest = search.dearest
    if search.problem.labels.undetermined:
        add_supports(search, limit, cheapest, dearest, supported)
    return True


cdef int run(Problem* problem) except RAISED nogil:
    cdef int i, index, n = problem.labels.n
    cdef uint8_t* supported = <uint8_t*>take(&problem.arena, 64 * words_for(n))
    cdef Search search
    cdef Point least
    cdef uint64_t free
    cdef Indexes spans = spans_to_try(problem)
    memset(supported, 0, 64 * words_for(n))
    problem.least = Point(n + 1, n + 1)
    for index in range(spans.first, spans.stop):
        if start_search(&search, problem, index) and filter_span(&search, &least, supported):
            problem.least = Point(min(problem.least.count, least.count - search.span.is_running),
                                  min(problem.least.total, least.total - search.span.is_running))
            for i in range(search.span.size, n):
                supported[position_in(&search.span, n, i)] |= N
        give_back(&problem.arena, search.scratch)
    if problem.least.count > n:
        return FAILED
    for i in range(words_for(n)):
        free = undetermined_in(&problem.labels, i)
        problem.labels.highs[i] |= free & ~plane(supported + 64 * i, 0)
        problem.labels.lows[i] |= free & ~plane(supported + 64 * i, 1)
        check(problem.labels.highs[i] & problem.labels.lows[i] == 0, "each U keeps a value")
    return CONSISTENT


cdef int has_solution(Problem* problem) except RAISED nogil:
    cdef Search search
    cdef Point best
    cdef bint found = False
    cdef int index
    cdef Indexes spans = spans_to_try(problem)
    for index in range(spans.first, spans.stop):
        if start_search(&search, problem, index):
            if limit_in(&search).total == search.span.size:
                found = (best_at(&search, search.dearest, &best)
                         and best.count <= limit_in(&search).count)
            else:
                found = (least_total(&search, limit_in(&search).count, &best) <= search.dearest
                         and best.total <= limit_in(&search).total)
        give_back(&problem.arena, search.scratch)
        if found:
            break
    return found
