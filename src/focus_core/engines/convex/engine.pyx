"""O(n log n) filtering for the weighted constraints, in O(n) memory."""
from focus_core.memory.arena cimport give_back
from focus_core.common.labels cimport N, set_bytes, settle
from focus_core.common.problem cimport CONSISTENT, FAILED, filter_singles
from focus_core.engines.convex.price_search cimport (
    cuts_for, guess_price, least_count, least_total, need_survey, seek_count, start_search,
    start_unsurveyed, run_pass,
)
from focus_core.simd.cpu cimport kernels


cdef size_t bytes_for(size_t n) noexcept nogil:
    # For each P, 8 in the index. A search adds 9 for keys, and then 4 for a cover, or 4.25 and two
    # sets of marks for regrets. The band has 8 for each P and 12 for each interval, and 4 for each
    # N. It needs a max_length of 2, so its P's and intervals are at most 1.5 n + 1 together, and
    # that is at most 14 n.
    return 22 * n + 2 * set_bytes(n)


cdef int run(Problem* problem) except RAISED nogil:
    cdef int count = problem.limits.max_count
    cdef int total = problem.limits.max_total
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

    # By the price lemma, one price decides inside an edge and at the greedy count. It also does if
    # there is no slack and all the cheapest covers have this count, as they are then the supports.
    seek_count(&search, count)
    cdef bint one_price = (
        search.edge.fewest.count < count < search.edge.most.count
        or (search.edge.fewest.count == search.edge.most.count and total == problem.least.total))
    if not one_price:
        need_survey(&search)
        one_price = count == search.highs.greedy.count
        if one_price and search.edge.price <= n:
            run_pass(&search, n + 1)
    if one_price and kernels().filter_by_regrets(problem, &search.highs, search.keys,
                                                 search.edge.price, total - problem.least.total):
        return CONSISTENT
    cdef const int* cuts = cuts_for(&search, count)
    give_back(&problem.arena, search.keys.forward)
    kernels().filter_band(problem, &search.highs, cuts)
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
