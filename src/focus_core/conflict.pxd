from focus_core.base cimport RAISED, Problem


cdef enum:
    # What `shrink` returns: the limits that the conflict needs.
    NO_CONFLICT = 0
    BY_COUNT = 1
    BY_TOTAL = 2


cdef int shrink(Problem* problem, bint minimal) except RAISED nogil
