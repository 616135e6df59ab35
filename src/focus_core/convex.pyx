"""O(n log n) filtering for the weighted constraints, in O(n) memory."""
from libc.stdint cimport uint8_t

from focus_core.band cimport filter_band
from focus_core.base cimport CONSISTENT, FAILED, N, U
from focus_core.search cimport begin, least_count, least_total, seek_count
from focus_core.splice cimport splice


cdef inline void make_all_low(uint8_t* labels, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        labels[i] = N if labels[i] == U else labels[i]


cdef int run(Problem* problem) except RAISED nogil:
    cdef int count = problem.max_count, total = problem.max_total
    cdef Search search
    begin(&search, problem)
    if count < search.highs.greedy.count:
        return FAILED
    problem.least_count = least_count(&search, total)
    if count < problem.least_count:
        return FAILED
    problem.least_total = least_total(&search, count)

    if total == problem.highs or count == 0:
        make_all_low(problem.labels, problem.n)
        return CONSISTENT
    # Changing one variable costs at most one interval and one of length, so nothing is pruned if
    # g(count - 1) < total. As g falls strictly up to the tight cover, both tests imply that.
    if count > search.highs.tight.count or problem.least_count < count - 1:
        return CONSISTENT
    if problem.undetermined:
        seek_count(&search, count)
        filter_band(problem, &search.highs, splice(&search.edge, count), search.scratch.keys)
    return CONSISTENT


cdef int best_cover(Search* search, Problem* problem, const int** cuts) except RAISED nogil:
    """The count of the cover of least total. Sets its cuts, or NULL if none is within limits."""
    begin(search, problem)
    cdef int count = min(problem.max_count, search.highs.tight.count)
    cuts[0] = NULL
    if count < search.highs.greedy.count:
        return 0
    seek_count(search, count)
    if least_total(search, count) <= problem.max_total:
        cuts[0] = splice(&search.edge, count)
    return count
