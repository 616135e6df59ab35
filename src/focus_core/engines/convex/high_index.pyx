"""Indexes the labels by their P's, so that later passes cost O(P's) and not O(n)."""
from libc.stdint cimport uint8_t

from focus_core.common.arena cimport take
from focus_core.common.labels cimport N, P


cdef inline int* take_ints(Problem* problem, int count) except NULL nogil:
    """An array that may be indexed from -1, where it holds -1, to `count`."""
    cdef int* array = <int*>take(&problem.arena, (count + 2) * sizeof(int))
    array[0] = -1
    return array + 1


cdef int index_highs(HighIndex* highs, Problem* problem) except -1 nogil:
    cdef const uint8_t* labels = problem.labels.codes
    cdef Py_ssize_t i, j, m = 0, low_count = 0, n = problem.labels.n
    cdef HighIndex h
    h.max_length, h.max_lows = problem.limits.max_length, problem.limits.max_lows
    h.pos = take_ints(problem, problem.labels.highs)
    h.lows = take_ints(problem, problem.labels.highs)
    h.first = take_ints(problem, problem.labels.highs)
    h.low_pos = take_ints(problem, n - problem.labels.highs - problem.labels.undetermined)
    h.rank = take_ints(problem, problem.labels.n)

    # Every variable is written to the next slot of both lists, and only the right one keeps it.
    cdef uint8_t label
    for i in range(n):
        label = labels[i]
        h.rank[i], h.pos[m], h.lows[m], h.low_pos[low_count] = m, i, low_count, i
        m += label == P
        low_count += label == N
    h.m, h.low_count = m, low_count
    h.pos[m], h.low_pos[low_count], h.rank[n] = n, n, m

    # Two greedy covers, of which the tight one also cuts at every gap.
    cdef int first, gap, opens, greedy_start = -1, tight_start = -1
    h.greedy = h.tight = Point(0, m)
    for j in range(m):
        h.first[j] = first = h.rank[earliest_start(&h, j, h.max_lows)]
        gap = h.pos[j] - end_before(&h, j)
        opens = first > greedy_start
        greedy_start = max(greedy_start, <int>j * opens)
        h.greedy.count += opens
        h.greedy.total += gap & (opens - 1)
        opens = (first > tight_start) | (gap > 0)
        tight_start = max(tight_start, <int>j * opens)
        h.tight.count += opens
    highs[0] = h
    return 0
