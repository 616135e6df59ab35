# The paper's prefix and suffix numbers all describe the greedy cover, which opens an interval only
# at a P that the last one cannot reach. It is found from the left and from the right, in one of two
# ways that give the same sets.
from focus_core.common.bits cimport below, words_for
from focus_core.common.problem cimport CONSISTENT, FAILED, RAISED, Problem
from focus_core.engines.mincards.engine cimport SLICED_FROM

include "walk.pxi"
include "sliced.pxi"


cdef int filter_by_greedy_covers(Problem* problem) except RAISED nogil:
    """For a max_length of at least 2."""
    cdef int n = problem.labels.n
    if not (n >= SLICED_FROM and problem.limits.max_length <= LONGEST_SLICED
            and filter_sliced(problem[0], &problem.least.count)):
        problem.least.count = filter_by_walks(problem)
    problem.labels.lows[words_for(n) - 1] &= below(n)
    return CONSISTENT if problem.least.count <= problem.limits.max_count else FAILED
