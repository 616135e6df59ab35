"""One sequence's labels, for the questions that return new arrays."""
from libc.stdint cimport int64_t

from focus_core.common.arrays cimport Arrays, check_arrays, raise_crossed
from focus_core.common.bounds cimport read_bounds
from focus_core.common.labels cimport MAX_VARIABLES
from focus_core.common.problem cimport rule_of
from focus_core.memory.workspace cimport bytes_for

cdef enum:
    SCRATCH = 80  # bytes a variable: enough for a cover, a frontier or a conflict, with rules too


cdef class Sequence(Workspace):
    """The labels of int64 bounds, with the maxima in `costs`. Use each from one thread."""

    def __cinit__(self, lo, hi, costs, tuple numbers not None):
        cdef Arrays arrays
        self.rule = rule_of(numbers)
        self.rule.weighted = True  # its questions are about the total too
        cdef Py_ssize_t n = len(lo)
        check_arrays(&arrays, lo, hi, costs, 1, n)
        if n > MAX_VARIABLES or arrays.bound_size != 8 or arrays.cost_size != 8:
            raise ValueError("lo, hi and costs must be int64, and within the limit on n")
        self.reserve(bytes_for(n, SCRATCH * n))
        self.lend(&self.problem, n)
        if not read_bounds(&self.problem, &self.rule, <int64_t*>arrays.lo, <int64_t*>arrays.hi,
                           1, <int64_t*>arrays.costs):
            raise_crossed(&arrays, 0, n)
