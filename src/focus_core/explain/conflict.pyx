"""Frees labels while there is still no solution. docs/algorithms.md has the argument."""
import numpy as np

from libc.stdint cimport int64_t, uintptr_t
from libc.string cimport memset

from focus_core.memory.arena cimport take
from focus_core.common.checks cimport check
from focus_core.common.greedy cimport greedy_count, next_start, reach
from focus_core.common.labels cimport (
    N, P, U, Labels, count_labels, label_at, put_label, set_bytes,
)
from focus_core.common.polling cimport poll
from focus_core.common.problem cimport RAISED, Problem, has_rules
from focus_core.common.sequence cimport Sequence
from focus_core.explain.bisection cimport free_by_halves
from focus_core.explain.deletion cimport Range, delete_at
from focus_core.engines.convex.price_search cimport PriceSearch, start_search, least_total

cdef enum:
    # What `shrink` returns: the limits that the conflict needs.
    NO_CONFLICT = 0
    BY_COUNT = 1
    BY_TOTAL = 2


cdef void keep_greedy_starts(Problem* problem) noexcept nogil:
    """Leaves only the proof that the greedy cover has too many intervals.

    That is max_count + 1 of its starts, and between two that are close, max_lows + 1 N's.
    """
    cdef Labels* labels = &problem.labels
    cdef int i, q, following, kept, start = -1
    for q in range(problem.limits.max_count + 2):
        following = labels.n
        if q <= problem.limits.max_count:
            following = next_start(labels, &problem.limits, start)
            check(following < labels.n, "the greedy cover has too many intervals")
        kept = start
        if q and following < min(start + problem.limits.max_length, labels.n):
            kept = reach(labels.lows, &problem.limits, start, labels.n)
        for i in range(start + 1, following):
            if i > kept or label_at(labels, i) != N:
                put_label(labels, i, U)
        start = following


cdef int find_prices(Problem problem, Range* prices) except RAISED nogil:
    """Whether there is no solution, and if so the slopes of the frontier around max_count.

    By the price lemma, if a conflict is left with one more label freed, one of these shows it.
    """
    cdef PriceSearch search
    cdef int count = problem.limits.max_count
    count_labels(&problem.labels)
    start_search(&search, &problem)
    prices[0] = Range(0, problem.labels.n)
    if count < search.highs.greedy.count:
        return True
    cdef int total = least_total(&search, count)
    if total <= problem.limits.max_total:
        return False
    prices.least = total - least_total(&search, count + 1)
    if count > search.highs.greedy.count:
        prices.most = least_total(&search, count - 1) - total
    return True


cdef int make_minimal(Problem* problem, Range* doubts) except RAISED nogil:
    """Sweeps until each label has witnesses at every price that could matter."""
    cdef Range prices, open_
    cdef int i, price
    cdef int sweeps = 0
    cdef int n = problem.labels.n
    cdef int undetermined = -1
    for i in range(n):
        doubts[i] = Range(0, n)
    while True:
        count_labels(&problem.labels)
        if problem.labels.undetermined != undetermined:
            undetermined = problem.labels.undetermined
            find_prices(problem[0], &prices)
        for i in range(n):
            open_ = Range(max(doubts[i].least, prices.least), min(doubts[i].most, prices.most))
            if open_.least <= open_.most and label_at(&problem.labels, i) != U:
                break
        else:
            return 0
        # The dearest price frees the most. With the cheapest, it settles nearly every label.
        price = (open_.least + open_.most) // 2 if sweeps > 1 else prices.least
        delete_at(problem[0], price if sweeps else prices.most, doubts)
        sweeps += 1


cdef int drop_lows_if_idle(Problem* problem) except RAISED nogil:
    """Frees all N's at once if the conflict needs none, as they are what a sweep pays most for."""
    cdef Range prices
    cdef Problem lenient = problem[0]
    lenient.limits.max_lows = problem.labels.n
    if find_prices(lenient, &prices):
        memset(problem.labels.lows, 0, set_bytes(problem.labels.n))
    return 0


cdef int shrink(Problem* problem, bint minimal) except RAISED nogil:
    if problem.limits.max_count < 0 or problem.limits.max_total < 0:
        memset(problem.labels.highs, 0, 2 * set_bytes(problem.labels.n))
        return BY_COUNT if problem.limits.max_count < 0 else BY_TOTAL
    if has_rules(problem.rule):
        return BY_COUNT | BY_TOTAL if free_by_halves(problem, minimal) else NO_CONFLICT
    cdef Range prices
    if greedy_count(&problem.labels, &problem.limits) > problem.limits.max_count:
        keep_greedy_starts(problem)
        # With a label freed, single P's and at most one longer interval cover the rest.
        if not minimal or problem.limits.max_total >= min(
                problem.limits.max_count - 1 + problem.limits.max_length, problem.labels.n):
            return BY_COUNT
    elif problem.limits.max_total < problem.labels.n and find_prices(problem[0], &prices):
        drop_lows_if_idle(problem)
    else:
        return NO_CONFLICT
    if minimal:
        make_minimal(problem, <Range*>take(&problem.arena, problem.labels.n * sizeof(Range)))
        return BY_COUNT | BY_TOTAL
    find_prices(problem[0], &prices)
    delete_at(problem[0], prices.least, NULL)
    return BY_TOTAL | (BY_COUNT if prices.least else 0)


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
