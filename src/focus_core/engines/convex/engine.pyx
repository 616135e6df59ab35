"""O(n log n) filtering for the weighted constraints, in O(n) memory."""
from libc.stdint cimport uint8_t

from focus_core.engines.convex.band cimport filter_band
from focus_core.common.labels cimport N, U
from focus_core.common.problem cimport CONSISTENT, FAILED
from focus_core.engines.convex.price_search cimport (
    least_count, least_total, seek_count, start_search,
)
from focus_core.engines.convex.priced_pass cimport splice


cdef inline void make_all_low(uint8_t* labels, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        labels[i] = N if labels[i] == U else labels[i]


cdef size_t bytes_for(size_t n) noexcept nogil:
    return 44 * n  # 20 for the index, and 24 for the search


cdef int run(Problem* problem) except RAISED nogil:
    cdef int count = problem.limits.max_count, total = problem.limits.max_total
    cdef PriceSearch search
    start_search(&search, problem)
    if count < search.highs.greedy.count:
        return FAILED
    problem.least.count = least_count(&search, total)
    if count < problem.least.count:
        return FAILED
    problem.least.total = least_total(&search, count)

    if total == problem.labels.highs or count == 0:
        make_all_low(problem.labels.codes, problem.labels.n)
        return CONSISTENT
    # Changing one variable costs at most one interval and one of length, so nothing is pruned if
    # g(count - 1) < total. As g falls strictly up to the tight cover, both tests imply that.
    if count > search.highs.tight.count or problem.least.count < count - 1:
        return CONSISTENT
    if problem.labels.undetermined:
        seek_count(&search, count)
        filter_band(problem, &search.highs, splice(&search.edge, count), search.scratch.keys)
    return CONSISTENT


cdef int best_cover(PriceSearch* search, Problem* problem, const int** cuts) except RAISED nogil:
    """The count of the cover of least total. Sets its cuts, or NULL if none is within limits."""
    start_search(search, problem)
    cdef int count = min(problem.limits.max_count, search.highs.tight.count)
    cuts[0] = NULL
    if count < search.highs.greedy.count:
        return 0
    seek_count(search, count)
    if least_total(search, count) <= problem.limits.max_total:
        cuts[0] = splice(&search.edge, count)
    return count
