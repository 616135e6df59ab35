"""The best cover and the frontier. Each comes with the number of priced passes that it took."""
import numpy as np

from libc.stdint cimport int64_t, uintptr_t

from focus_core.common.problem cimport Problem
from focus_core.common.sequence cimport Sequence
from focus_core.engines.convex.engine cimport best_cover
from focus_core.engines.convex.high_index cimport HighIndex, end_before
from focus_core.engines.convex.price_search cimport (
    PriceSearch, fill_frontier, run_pass, start_search,
)


cdef intervals(const HighIndex* highs, const int* cuts, int count):
    found = np.empty((count, 2), np.int64)
    cdef int64_t* ends = <int64_t*><uintptr_t>found.ctypes.data
    cdef Py_ssize_t q
    for q in range(count):
        ends[2 * q] = highs.at[cuts[q]].pos
        ends[2 * q + 1] = end_before(highs, cuts[q + 1])
    return found


def cover(Sequence sequence not None):
    """The cover of least total and then of fewest intervals, or None."""
    cdef Problem problem = sequence.problem
    cdef PriceSearch search
    cdef const int* cuts
    cdef int count
    with nogil:
        count = best_cover(&search, &problem, &cuts)
    return intervals(&search.highs, cuts, count) if cuts else None, search.passes


def frontier(Sequence sequence not None):
    cdef Problem problem = sequence.problem
    cdef PriceSearch search
    with nogil:
        start_search(&search, &problem)
    counts = np.arange(search.highs.greedy.count, search.highs.tight.count + 1, dtype=np.int64)
    totals = np.empty(len(counts), np.intc)
    cdef int* out = <int*><uintptr_t>totals.ctypes.data
    with nogil:
        fill_frontier(&search, out)
    return np.column_stack([counts, totals]), search.passes


def priced_pass(Sequence sequence not None, int price):
    """By cut, the least cost of the P's before it and of those after it; and the two counts."""
    cdef Problem problem = sequence.problem
    cdef PriceSearch s
    start_search(&s, &problem)
    s.is_near_fewest = True
    run_pass(&s, min(max(price, 0), problem.labels.n + 1))
    return ([<int>(s.keys.forward[j] + s.highs.at[j].pos) for j in range(s.highs.m + 1)],
            [<int>(s.keys.backward[j] - end_before(&s.highs, j)) for j in range(s.highs.m + 1)],
            s.edge.fewest.count, s.edge.most.count)
