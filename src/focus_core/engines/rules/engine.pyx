"""Complete filtering under the rules: a value stays if some span supports it."""
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from focus_core.memory.arena cimport Arena, give_back, take
from focus_core.common.bits cimport highest, words_for
from focus_core.common.checks cimport CHECKED, check
from focus_core.common.labels cimport N, P, Labels, label_at, undetermined_in
from focus_core.common.polling cimport Poller, poll
from focus_core.common.problem cimport CONSISTENT, FAILED, Point, clamp, has_max_rest
from focus_core.common.spans cimport (
    Span, first_start, first_stop, last_start, mirrored, position_in, span_at, span_count,
)
from focus_core.common.window cimport Start, Window, admit, least_key
from focus_core.simd.planes cimport as_bytes, plane

include "label_pass.pxi"
include "../../passes/sliding.pxi"
include "../../passes/pass.pxi"
include "../../passes/cases.pxi"
include "search.pxi"
include "affordable.pxi"
include "witnesses.pxi"
include "supports.pxi"
include "queries.pxi"


cdef size_t bytes_for(size_t n) noexcept nogil:
    # 37 for each pass, 16 of scratch and 6 for the supports; at a corner, 44 for the witnesses
    # and 16 for doubts.
    return 156 * (n + 3) + 48 * 64


cdef inline Point limit_in(const Search* search) noexcept nogil:
    """A running interval counts in a span, and so does the position in front."""
    return Point(min(search.problem.limits.max_count + search.span.is_running, search.span.size),
                 min(search.problem.limits.max_total + search.span.is_running, search.span.size))


cdef int least_count(Search* search, int max_total) except RAISED nogil:
    """Some cover must be within the total."""
    cdef Point best
    cdef int price = lowest_price(search, max_total, ABOVE_TOTAL, &best)
    if price > search.dearest:
        return best.count
    check(price > 0, "the least total is within the limit")
    return best.count + (best.total - max_total + price - 1) // price


cdef void add_to_sequence(const Span* shared, int n, const uint8_t* found,
                          uint8_t* supported) noexcept nogil:
    cdef Span span = shared[0]  # a copy that the stores cannot alias
    cdef Py_ssize_t i, wrapped = min(span.size, n - span.first)
    for i in range(span.is_running, wrapped):
        supported[span.first + i] |= found[i]
    for i in range(wrapped, span.size):
        supported[i - wrapped] |= found[i]
    for i in range(span.size, n):
        supported[position_in(&span, n, i)] |= N


cdef int filter_span(Search* search, Point* least, uint8_t* supported) except RAISED nogil:
    """Whether the span has a solution. If so, it sets the two minima, and adds its supports."""
    cdef Point best, limit = limit_in(search)
    cdef int cheapest = search.dearest
    cdef int dearest = search.dearest
    cdef bint is_key_exact = False  # the covers with keys up to the limit's are the solutions
    if search.problem.rule.weighted:
        cheapest = dearest = least_total(search, limit.count, least)
        if cheapest > search.dearest or least.total > limit.total:
            return False
        if least.total < limit.total:
            least.count = least_count(search, limit.total)
        best_at(search, cheapest, &best)
        if best.count == limit.count:  # a corner of the frontier
            is_key_exact = least.total == limit.total
            if not is_key_exact:
                dearest = lowest_price(search, limit.count - 1, WITHIN_COUNT, &best)
                if dearest <= search.dearest:
                    cheapest = lowest_price(search, limit.count, WITHIN_COUNT, &best)
    elif not best_at(search, search.dearest, least) or least.count > limit.count:
        return False
    # With no interval to give up, or no limit on total, the count comes first.
    if cheapest == search.dearest or dearest > search.dearest or limit.total == search.span.size:
        cheapest = search.dearest
        dearest = search.dearest
        is_key_exact = True
    if search.problem.labels.undetermined == 0:
        return True
    cdef Supports supports
    start_supports(&supports, search)
    if is_key_exact or (cheapest == dearest
                        and not lemma_fails_for_lows(&search.span, search.problem.limits.max_lows)):
        support_at_one_price(&supports, cheapest, limit, not is_key_exact)
    else:
        support_between(&supports, cheapest, dearest, limit)
    add_to_sequence(&search.span, search.problem.labels.n, supports.found, supported)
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
        end_search(&search)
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
        end_search(&search)
        if found:
            break
    return found
