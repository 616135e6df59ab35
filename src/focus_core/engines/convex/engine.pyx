"""O(n log n) filtering for the weighted constraints, in O(n) memory."""
from libc.stdint cimport uint64_t

from focus_core.common.arena cimport take
from focus_core.common.labels cimport N, set_bytes, settle
from focus_core.common.problem cimport CONSISTENT, FAILED, filter_singles
from focus_core.common.team cimport MAX_TEAM
from focus_core.engines.convex.band cimport filter_band
from focus_core.engines.convex.price_search cimport (
    cuts_for, guess_price, least_count, least_total, need_survey, seek_count, start_search,
    start_unsurveyed, visit,
)
from focus_core.simd.cpu cimport kernels


cdef size_t bytes_for(size_t n) noexcept nogil:
    return 22 * n + 2 * set_bytes(n)  # 8 for the index, 14 for the search or the band; the marks


cdef int run(Problem* problem) except RAISED nogil:
    cdef int count = problem.limits.max_count, total = problem.limits.max_total
    cdef int n = problem.labels.n
    cdef PriceSearch search
    if problem.limits.max_length == 1:
        return filter_singles(problem)
    start_unsurveyed(&search, problem)
    guess_price(&search, count)
    problem.least.count = least_count(&search, total)
    if count < problem.least.count:
        return FAILED
    problem.least.total = least_total(&search, count)

    if total == search.highs.m or count == 0:
        settle(&problem.labels, 0, n, N)
        return CONSISTENT
    # Changing one variable costs at most one interval and one of length, so nothing is pruned if
    # g(count - 1) < total. As g falls strictly up to the tight cover, both tests imply that.
    if (problem.least.count < count - 1 or (search.surveyed and count > search.highs.tight.count)
            or problem.labels.undetermined == 0):
        return CONSISTENT

    # By the price lemma, one price decides inside an edge and at the greedy count.
    cdef void* marks = take(&problem.arena, 2 * set_bytes(n) + 16 * MAX_TEAM)
    seek_count(&search, count)
    cdef bint one_price = search.edge.fewest.count < count < search.edge.most.count
    if not one_price:
        need_survey(&search)
        one_price = count == search.highs.greedy.count
        if one_price and search.edge.price <= n:
            visit(&search, n + 1)
    if one_price:
        if kernels().filter_by_regrets(problem, &search.highs, search.keys, search.edge.price,
                                       total - problem.least.total, <uint64_t*>marks):
            return CONSISTENT
        visit(&search, search.edge.price)
    filter_band(problem, &search.highs, cuts_for(&search, count), search.keys.forward, marks)
    return CONSISTENT


cdef int best_cover(PriceSearch* search, Problem* problem, const int** cuts) except RAISED nogil:
    """The count of the cover of least total. Sets its cuts, or NULL if none is within limits."""
    start_search(search, problem)
    cdef int count = min(problem.limits.max_count, search.highs.tight.count)
    cuts[0] = NULL
    if count < search.highs.greedy.count:
        return 0
    if least_total(search, count) <= problem.limits.max_total:
        cuts[0] = cuts_for(search, count)
    return count
