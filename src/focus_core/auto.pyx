"""The choice between the two engines for the weighted constraints."""
from focus_core cimport convex, table
from focus_core.base cimport NO_ROOM

cdef enum:
    # The table has less to set up, which pays only on a short sequence whose column is one vector.
    SHORT = 16
    ONE_VECTOR = 8


cdef int run(Problem* problem) except RAISED nogil:
    cdef int status = NO_ROOM
    if problem.n <= SHORT and 0 < problem.max_total - problem.highs < ONE_VECTOR:
        status = table.run(problem)
    return convex.run(problem) if status == NO_ROOM else status
