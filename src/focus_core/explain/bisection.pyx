"""A conflict under the rules: frees a range of labels if there is then still no solution, and else
tries each of its halves. So it takes O(k log n) searches to keep k labels."""
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from focus_core.memory.arena cimport take
from focus_core.common.bits cimport count_in
from focus_core.common.labels cimport U, Labels, count_labels, label_at, put_label, set_bytes
from focus_core.engines.rules.engine cimport has_solution

cdef enum:
    QUICK_DEPTH = 4  # a quick explanation keeps whole sixteenths of the sequence


cdef int free_range(Problem* problem, const Labels* given, int start, int stop,
                    int depth) except RAISED nogil:
    if count_in(given.highs, start, stop) + count_in(given.lows, start, stop) == 0:
        return 0
    cdef int i
    for i in range(start, stop):
        put_label(&problem.labels, i, U)
    count_labels(&problem.labels)
    if not has_solution(problem):
        return 0
    for i in range(start, stop):
        put_label(&problem.labels, i, label_at(given, i))
    if depth and stop - start > 1:
        free_range(problem, given, start, (start + stop) // 2, depth - 1)
        free_range(problem, given, (start + stop) // 2, stop, depth - 1)
    return 0


cdef int free_by_halves(Problem* problem, bint minimal) except RAISED nogil:
    """Whether there is no solution."""
    if has_solution(problem):
        return False
    cdef Labels given = problem.labels
    cdef Py_ssize_t size = set_bytes(given.n)
    given.highs = <uint64_t*>memcpy(take(&problem.arena, size), problem.labels.highs, size)
    given.lows = <uint64_t*>memcpy(take(&problem.arena, size), problem.labels.lows, size)
    free_range(problem, &given, 0, given.n, given.n if minimal else QUICK_DEPTH)
    return True
