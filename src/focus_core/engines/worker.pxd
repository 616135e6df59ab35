from focus_core.common.arrays cimport Arrays
from focus_core.common.problem cimport RAISED, Engine, Problem, Rule
from focus_core.parallel.team cimport Team
from focus_core.memory.workspace cimport Workspace
from focus_core.engines.registry cimport Entry


cdef class Worker(Workspace):
    cdef int n
    cdef Rule rule
    cdef const Entry* entry  # the default one, if the engine is written in Python
    cdef object engine       # as it was given: a name, or a function of labels
    cdef object rules        # likewise: None, or a tuple
    cdef bint in_python
    cdef Team* team          # NULL, but during a call with several threads

    cdef tuple arguments(self)
    cdef int attempt(self, Problem* problem, Engine engine, const Arrays* arrays,
                     Py_ssize_t row) except RAISED nogil
    cdef int run(self, Engine engine, const Arrays* arrays, Py_ssize_t row) except RAISED nogil
    cdef int check(self, const Arrays* arrays, Py_ssize_t row) except RAISED nogil
    cdef int filter(self, const Arrays* arrays, Py_ssize_t row) except RAISED nogil
    cdef int filter_in_python(self, const Arrays* arrays, Py_ssize_t row) except RAISED with gil
