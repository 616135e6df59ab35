"""The choice between the two engines for the weighted constraints."""
from focus_core cimport convex, table
from focus_core.base cimport NO_ROOM

cdef enum:
    # The convex engine pays for each P, and the table for each vector of each column. The table
    # is the faster only on a sequence of nearly all P, with little waste, that is not short.
    LONG = 256
    FEW_ROWS = 32


cdef int run(Problem* problem) except RAISED nogil:
    cdef int status = NO_ROOM, waste = problem.max_total - problem.highs
    if problem.n >= LONG and 0 < waste < FEW_ROWS and 8 * problem.highs > 7 * problem.n:
        status = table.run(problem)
    return convex.run(problem) if status == NO_ROOM else status
