"""An engine with a workspace of its own, which filters one row of the caller's arrays at a time."""
cimport cython
from libc.stdint cimport int32_t, int64_t

from focus_core.common.arrays cimport load, raise_crossed, store
from focus_core.common.bounds cimport filter_bounds
from focus_core.common.labels cimport MAX_VARIABLES
from focus_core.common.problem cimport BAD_INPUT, FAILED, is_valid, rule_of
from focus_core.memory.workspace cimport bytes_for
from focus_core.engines.registry cimport default_entry, entry_named


cdef int check_only(Problem* _problem) except RAISED nogil:
    """An engine that fails, so that the input is checked and left as it is."""
    return FAILED


cdef list read_list(const char* data, Py_ssize_t size, Py_ssize_t row, Py_ssize_t width):
    return [load(data, size, row * width + i) for i in range(width)]


cdef int write_list(char* data, Py_ssize_t size, Py_ssize_t row, list values) except -1:
    for i, value in enumerate(values, row * len(values)):
        store(data, size, i, value)
    return 0


@cython.final
cdef class Worker(Workspace):
    def __init__(self, int n, int64_t threshold, int64_t max_length, int64_t max_lows,
                 bint weighted, engine, rules=None):
        if not 0 <= n <= MAX_VARIABLES:
            raise ValueError(f"n must be between 0 and {MAX_VARIABLES:,}, not {n}")
        self.n = n
        self.engine = engine
        self.rules = rules
        self.rule = rule_of((threshold, max_length, max_lows, weighted, rules))
        if not is_valid(&self.rule):
            raise ValueError("max_length, max_lows or a rule is out of range")
        self.in_python = callable(engine)
        self.entry = (default_entry(&self.rule) if self.in_python
                      else entry_named(engine, &self.rule))
        self.reserve(bytes_for(n, 0 if self.in_python else self.entry.bytes_for(n)))

    cdef tuple arguments(self):
        return (self.n, self.rule.threshold, self.rule.max_length, self.rule.max_lows,
                self.rule.weighted, self.engine, self.rules)

    cdef int attempt(self, Problem* problem, Engine engine, const Arrays* arrays,
                     Py_ssize_t row) except RAISED nogil:
        cdef int64_t costs[4]
        cdef Py_ssize_t i, offset = row * self.n
        cdef int status
        for i in range(4):
            costs[i] = load(arrays.costs, arrays.cost_size, 4 * row + i)
        self.lend(problem, self.n)
        problem.team = self.team
        if arrays.bound_size == 4:
            status = filter_bounds(problem, &self.rule, engine, <int32_t*>arrays.lo + offset,
                                   <int32_t*>arrays.hi + offset, 1, costs)
        else:
            status = filter_bounds(problem, &self.rule, engine, <int64_t*>arrays.lo + offset,
                                   <int64_t*>arrays.hi + offset, 1, costs)
        if status > FAILED:
            store(arrays.costs, arrays.cost_size, 4 * row, costs[0])
            store(arrays.costs, arrays.cost_size, 4 * row + 2, costs[2])
        return status

    cdef int run(self, Engine engine, const Arrays* arrays, Py_ssize_t row) except RAISED nogil:
        """Grows the workspace for as long as the engine asks for more."""
        cdef Problem problem
        cdef int status
        while True:
            status = self.attempt(&problem, engine, arrays, row)
            if status >= FAILED:
                return status
            with gil:
                if status == BAD_INPUT:
                    raise_crossed(arrays, row, self.n)
                self.reserve(bytes_for(self.n, problem.arena.wanted))

    cdef int check(self, const Arrays* arrays, Py_ssize_t row) except RAISED nogil:
        """Raises what `filter` would, and changes nothing."""
        return self.run(self.entry.check_room if self.entry.check_room else check_only, arrays, row)

    cdef int filter(self, const Arrays* arrays, Py_ssize_t row) except RAISED nogil:
        if self.in_python:
            self.check(arrays, row)
            return self.filter_in_python(arrays, row)
        return self.run(self.entry.run, arrays, row)

    cdef int filter_in_python(self, const Arrays* arrays, Py_ssize_t row) except RAISED with gil:
        """`on_bounds` changes the three lists in place, so that it shares no step with ours."""
        lo = read_list(arrays.lo, arrays.bound_size, row, self.n)
        hi = read_list(arrays.hi, arrays.bound_size, row, self.n)
        costs = read_list(arrays.costs, arrays.cost_size, row, 4)
        cdef int status = self.engine.on_bounds(*self.arguments()[1:5], lo, hi, costs, self.rules)
        write_list(arrays.lo, arrays.bound_size, row, lo)
        write_list(arrays.hi, arrays.bound_size, row, hi)
        write_list(arrays.costs, arrays.cost_size, row, costs)
        return status
