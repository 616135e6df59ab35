from focus_core.common.problem cimport Problem, Rule
from focus_core.memory.workspace cimport Workspace


cdef class Sequence(Workspace):
    cdef Rule rule
    cdef Problem problem  # what the bounds gave; copy it to take from its arena
