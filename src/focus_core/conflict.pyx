"""Frees labels while there is still no solution. docs/algorithms.md has the argument."""
from libc.stdint cimport uint8_t
from libc.string cimport memset

from focus_core.base cimport N, P, U, check_signals
from focus_core.deletion cimport delete_at
from focus_core.pipeline cimport count_labels
from focus_core.search cimport Search, begin, least_total

cdef struct Prices:
    # With one more label freed, if any price shows a conflict, one in this range does.
    int least, most
    # Two that show one now: the slopes of the frontier after and before max_count.
    int best, dearest


cdef bint keep_greedy_starts(Problem* problem, bint keep) noexcept nogil:
    """Whether the greedy cover has too many intervals. If `keep`, leaves only the proof of it.

    That is max_count + 1 of its starts, and between two that are close, max_lows + 1 N's.
    """
    cdef uint8_t* labels = problem.labels
    cdef int i, j, wanted, count = 0, start = -1, lows = 0
    cdef bint is_close
    for i in range(problem.n):
        lows += labels[i] == N
        is_close = count > 0 and i - start < problem.max_length
        if labels[i] != P or (is_close and lows <= problem.max_lows):
            continue
        wanted = problem.max_lows + 1 if is_close else 0
        for j in range(start + 1, i if keep else 0):
            if labels[j] == N and wanted > 0:
                wanted -= 1
            else:
                labels[j] = U
        count, start, lows = count + 1, i, 0
        if count > problem.max_count:
            memset(labels + i + 1, U, problem.n - i - 1 if keep else 0)
            return True
    return False


cdef int find_prices(Problem problem, Prices* prices) except RAISED nogil:
    """Whether there is no solution, and if so its prices."""
    cdef Search search
    cdef int count = problem.max_count
    count_labels(&problem)
    begin(&search, &problem)
    if count < search.highs.greedy.count:
        prices[0] = Prices(0, problem.max_length, 0, 0)
        return True
    cdef int total = least_total(&search, count), excess = total - problem.max_total
    if excess <= 0:
        return False
    cdef int slope = total - least_total(&search, count + 1)
    prices.least, prices.best = max(slope - excess + 1, 0), slope
    prices.most = total - least_total(&search, count + 2) + 1
    prices.dearest = (least_total(&search, count - 1) - total
                      if count > search.highs.greedy.count else problem.n)
    return True


cdef int delete_one_by_one(Problem* problem) except RAISED nogil:
    cdef Prices prices
    cdef uint8_t label
    cdef int i
    for i in range(problem.n):
        label = problem.labels[i]
        if label != U:
            problem.labels[i] = U
            if not find_prices(problem[0], &prices):
                problem.labels[i] = label
            check_signals()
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
        count_labels(problem)
        left = max(first - prices.least, 0) + max(prices.most - last, 0)
        if left == 0:
            return 0
        if left > problem.n - problem.undetermined:
            return delete_one_by_one(problem)
        if prices.most > last:
            last += 1
            delete_at(problem[0], last)
        else:
            first -= 1
            delete_at(problem[0], first)
        check_signals()
        find_prices(problem[0], &prices)


cdef int drop_lows_if_idle(Problem* problem) except RAISED nogil:
    """Frees all N's at once if the conflict needs none, as they are what a sweep pays most for."""
    cdef Prices prices
    cdef Problem lenient = problem[0]
    cdef int i
    lenient.max_lows = problem.n
    if find_prices(lenient, &prices):
        for i in range(problem.n):
            problem.labels[i] = U if problem.labels[i] == N else problem.labels[i]
    return 0


cdef int shrink(Problem* problem, bint minimal) except RAISED nogil:
    if problem.max_count < 0 or problem.max_total < 0:
        memset(problem.labels, U, problem.n)
        return BY_COUNT if problem.max_count < 0 else BY_TOTAL
    cdef Prices prices
    if keep_greedy_starts(problem, False):
        keep_greedy_starts(problem, True)
        # With a label freed, single P's and at most one longer interval cover the rest.
        if not minimal or problem.max_total >= min(problem.max_count - 1 + problem.max_length,
                                                   problem.n):
            return BY_COUNT
    elif problem.max_total < problem.n and find_prices(problem[0], &prices):
        drop_lows_if_idle(problem)
    else:
        return NO_CONFLICT
    if minimal:
        make_minimal(problem)
        return BY_COUNT | BY_TOTAL
    find_prices(problem[0], &prices)
    delete_at(problem[0], prices.best)
    return BY_TOTAL | (BY_COUNT if prices.best else 0)
