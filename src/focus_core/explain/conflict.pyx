"""Frees labels while there is still no solution. docs/algorithms.md has the argument."""
import numpy as np

from libc.stdint cimport int64_t, uint8_t, uintptr_t
from libc.string cimport memset

from focus_core.common.labels cimport (
    N, P, U, Labels, count_labels, label_at, put_label, set_bytes,
)
from focus_core.common.polling cimport poll
from focus_core.common.problem cimport RAISED, Problem
from focus_core.common.sequence cimport Sequence
from focus_core.explain.deletion cimport delete_at
from focus_core.engines.convex.price_search cimport PriceSearch, start_search, least_total

cdef enum:
    # What `shrink` returns: the limits that the conflict needs.
    NO_CONFLICT = 0
    BY_COUNT = 1
    BY_TOTAL = 2

cdef struct Prices:
    # With one more label freed, if any price shows a conflict, one in this range does.
    int least, most
    # Two that show one now: the slopes of the frontier after and before max_count.
    int best, dearest


cdef bint keep_greedy_starts(Problem* problem, bint keep) noexcept nogil:
    """Whether the greedy cover has too many intervals. If `keep`, leaves only the proof of it.

    That is max_count + 1 of its starts, and between two that are close, max_lows + 1 N's.
    """
    cdef Labels* labels = &problem.labels
    cdef int i, j, wanted, count = 0, start = -1, lows = 0
    cdef bint is_close
    for i in range(problem.labels.n):
        lows += label_at(labels, i) == N
        is_close = count > 0 and i - start < problem.limits.max_length
        if label_at(labels, i) != P or (is_close and lows <= problem.limits.max_lows):
            continue
        wanted = problem.limits.max_lows + 1 if is_close else 0
        for j in range(start + 1, i if keep else 0):
            if label_at(labels, j) == N and wanted > 0:
                wanted -= 1
            else:
                put_label(labels, j, U)
        count, start, lows = count + 1, i, 0
        if count > problem.limits.max_count:
            for j in range(i + 1, labels.n if keep else 0):
                put_label(labels, j, U)
            return True
    return False


cdef int find_prices(Problem problem, Prices* prices) except RAISED nogil:
    """Whether there is no solution, and if so its prices."""
    cdef PriceSearch search
    cdef int count = problem.limits.max_count
    count_labels(&problem.labels)
    start_search(&search, &problem)
    if count < search.highs.greedy.count:
        prices[0] = Prices(0, problem.limits.max_length, 0, 0)
        return True
    cdef int total = least_total(&search, count), excess = total - problem.limits.max_total
    if excess <= 0:
        return False
    cdef int slope = total - least_total(&search, count + 1)
    prices.least, prices.best = max(slope - excess + 1, 0), slope
    prices.most = total - least_total(&search, count + 2) + 1
    prices.dearest = (least_total(&search, count - 1) - total
                      if count > search.highs.greedy.count else problem.labels.n)
    return True


cdef int delete_one_by_one(Problem* problem) except RAISED nogil:
    cdef Prices prices
    cdef uint8_t label
    cdef int i
    for i in range(problem.labels.n):
        label = label_at(&problem.labels, i)
        if label != U:
            put_label(&problem.labels, i, U)
            if not find_prices(problem[0], &prices):
                put_label(&problem.labels, i, label)
            poll(&problem.poller, problem.labels.n)
    return 0


cdef int make_minimal(Problem* problem) except RAISED nogil:
    """A label that one sweep keeps stays needed at that price, so each price is swept once."""
    cdef Prices prices
    # The dearest price frees the most. Starting below it would raise the slope a step at a time.
    find_prices(problem[0], &prices)
    delete_at(problem[0], prices.dearest)
    find_prices(problem[0], &prices)
    cdef int left, first = prices.best + 1, last = prices.best  # the prices swept
    while True:
        count_labels(&problem.labels)
        left = max(first - prices.least, 0) + max(prices.most - last, 0)
        if left == 0:
            return 0
        if left > problem.labels.n - problem.labels.undetermined:
            return delete_one_by_one(problem)
        if prices.most > last:
            last += 1
            delete_at(problem[0], last)
        else:
            first -= 1
            delete_at(problem[0], first)
        poll(&problem.poller, problem.labels.n)
        find_prices(problem[0], &prices)


cdef int drop_lows_if_idle(Problem* problem) except RAISED nogil:
    """Frees all N's at once if the conflict needs none, as they are what a sweep pays most for."""
    cdef Prices prices
    cdef Problem lenient = problem[0]
    lenient.limits.max_lows = problem.labels.n
    if find_prices(lenient, &prices):
        memset(problem.labels.lows, 0, set_bytes(problem.labels.n))
    return 0


cdef int shrink(Problem* problem, bint minimal) except RAISED nogil:
    if problem.limits.max_count < 0 or problem.limits.max_total < 0:
        memset(problem.labels.highs, 0, 2 * set_bytes(problem.labels.n))
        return BY_COUNT if problem.limits.max_count < 0 else BY_TOTAL
    cdef Prices prices
    if keep_greedy_starts(problem, False):
        keep_greedy_starts(problem, True)
        # With a label freed, single P's and at most one longer interval cover the rest.
        if not minimal or problem.limits.max_total >= min(
                problem.limits.max_count - 1 + problem.limits.max_length, problem.labels.n):
            return BY_COUNT
    elif problem.limits.max_total < problem.labels.n and find_prices(problem[0], &prices):
        drop_lows_if_idle(problem)
    else:
        return NO_CONFLICT
    if minimal:
        make_minimal(problem)
        return BY_COUNT | BY_TOTAL
    find_prices(problem[0], &prices)
    delete_at(problem[0], prices.best)
    return BY_TOTAL | (BY_COUNT if prices.best else 0)


cdef positions(Problem* problem, int label):
    cdef Py_ssize_t i, count = 0
    for i in range(problem.labels.n):
        count += label_at(&problem.labels, i) == label
    found = np.empty(count, np.int64)
    cdef int64_t* out = <int64_t*><uintptr_t>found.ctypes.data
    for i in range(problem.labels.n):
        if label_at(&problem.labels, i) == label:
            out[0] = i
            out += 1
        poll(&problem.poller, 1)
    return found


def find_conflict(Sequence sequence not None, bint minimal):
    """None, or the P's and the N's that admit no solution, and whether each limit is needed.

    This frees the other labels, so the sequence serves for nothing else afterwards.
    """
    cdef int needs
    with nogil:
        needs = shrink(&sequence.problem, minimal)
    if needs == NO_CONFLICT:
        return None
    return (positions(&sequence.problem, P), positions(&sequence.problem, N),
            bool(needs & BY_COUNT), bool(needs & BY_TOTAL))
