"""The choice between the two engines for the weighted constraints."""
from focus_core cimport convex, table
from focus_core.base cimport NO_ROOM

cdef enum:
    SMALL_N = 0
    SMALL_WASTE = 8


cdef int run(Problem* problem) except RAISED nogil:
    cdef int status = NO_ROOM
    if problem.n <= SMALL_N and problem.max_total - problem.highs < SMALL_WASTE:
        status = table.run(problem)
    return convex.run(problem) if status == NO_ROOM else status
