"""The hot path: filtering in place, with a workspace kept from call to call."""
import os
from numbers import Integral

import numpy as np

from focus_core.status import Status
from focus_core.threads import spread

cimport cython
cimport numpy as cnp
from libc.stdint cimport int8_t, int32_t, int64_t

from focus_core cimport auto, base, convex, mincards, table, workspace
from focus_core.arrays cimport Arrays, check_arrays, load, raise_crossed, store
from focus_core.base cimport BAD_INPUT, CONSISTENT, FAILED, NO_ROOM, RAISED, Engine, Problem, Rule
from focus_core.pipeline cimport filter_bounds
from focus_core.workspace cimport Workspace

cnp.import_array()

cdef enum:
    # A shorter call is over in about the time that another thread would need to wake up.
    RELEASE_GIL_FROM = 500
    # How many variables of a batch a thread takes at a time.
    CHUNK_VARIABLES = 1 << 17

cdef tuple STATUSES = tuple(Status)
MAX_VARIABLES = base.MAX_VARIABLES


cdef int run_python(Problem* problem) except RAISED with gil:
    """An engine that calls problem.context with the labels as letters."""
    cdef bytes codes = (<char*>problem.labels)[:problem.n]
    found = (<object>problem.context)(
        codes.translate(bytes.maketrans(b"\1\2\3", b"NPU")).decode(),
        problem.max_length, problem.max_lows, problem.max_count, problem.max_total)
    if found is None:
        return FAILED
    letters, problem.least_count, problem.least_total = found
    cdef int i
    for i in range(problem.n):
        problem.labels[i] = 1 + "NPU".index(letters[i])
    return CONSISTENT


cdef int check_only(Problem* _problem) except RAISED nogil:
    """An engine that fails, so that the input is checked and left as it is."""
    return FAILED


cdef int check_table_room(Problem* problem) except RAISED nogil:
    return FAILED if table.has_room(problem) else NO_ROOM


cdef Engine engine_named(engine, bint weighted) except NULL:
    if callable(engine):
        return <Engine>run_python
    names = ("auto", "table", "convex") if weighted else ("auto", "mincards")
    if not isinstance(engine, str) or engine not in names:
        raise ValueError(f"engine must be one of {', '.join(map(repr, names))}, not {engine!r}")
    if not weighted:
        return mincards.run
    if engine == "table":
        return table.run
    if engine == "convex":
        return convex.run
    return auto.run


@cython.final
cdef class Propagator:
    """Filters sequences of one length in place. Get one from `constraint.propagator(n)`."""

    cdef readonly int n
    cdef Rule rule
    cdef Engine engine
    cdef object engine_spec
    cdef Workspace memory
    cdef bint busy  # read and set only under the GIL

    def __cinit__(self, int n, int64_t threshold, int64_t max_length, int64_t max_lows,
                  bint weighted, engine):
        if not 0 <= n <= base.MAX_VARIABLES:
            raise ValueError(f"n must be between 0 and {MAX_VARIABLES:,}, not {n}")
        self.n, self.rule = n, Rule(threshold, max_length, max_lows, weighted)
        self.engine, self.engine_spec = engine_named(engine, weighted), engine
        self.memory = Workspace()
        self.memory.reserve(workspace.bytes_for(n, weighted))

    def __reduce__(self):
        return Propagator, (self.n, self.rule.threshold, self.rule.max_length,
                            self.rule.max_lows, self.rule.weighted, self.engine_spec)

    cdef int attempt(self, Problem* problem, Engine engine, const Arrays* arrays,
                     Py_ssize_t row) except RAISED nogil:
        cdef int64_t costs[4]
        cdef Py_ssize_t i, offset = row * self.n
        cdef int status
        for i in range(4):
            costs[i] = load(arrays.costs, arrays.cost_size, 4 * row + i)
        self.memory.lend(problem, self.n)
        problem.context = <void*>self.engine_spec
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

    cdef int recover(self, int status, const Problem* problem, const Arrays* arrays,
                     Py_ssize_t row, int ndim) except RAISED with gil:
        """Grows the workspace for another attempt, or raises."""
        if status == BAD_INPUT:
            raise_crossed(arrays, row, self.n, ndim)
        table.check_size(problem.bytes_wanted)
        return self.memory.reserve(problem.bytes_wanted + self.n + 128)

    cdef int run(self, Engine engine, const Arrays* arrays, Py_ssize_t row,
                 int ndim) except RAISED nogil:
        cdef Problem problem
        cdef int status
        while True:
            status = self.attempt(&problem, engine, arrays, row)
            if status >= FAILED:
                return status
            self.recover(status, &problem, arrays, row, ndim)

    def filter(self, lo, hi, costs):
        """Narrows the bounds `lo` and `hi`, and raises the minima in `costs`.

        All three are contiguous int32 or int64 arrays, and `costs` is
        [count_min, count_max, total_min, total_max]. FAILED changes nothing.
        """
        cdef Arrays arrays
        cdef int status
        check_arrays(&arrays, lo, hi, costs, 1, self.n)
        if self.busy:
            raise RuntimeError("this propagator is in use by another thread; give each its own")
        self.busy = True
        try:
            if self.n < RELEASE_GIL_FROM:
                status = self.run(self.engine, &arrays, 0, 1)
            else:
                with nogil:
                    status = self.run(self.engine, &arrays, 0, 1)
        finally:
            self.busy = False
        return STATUSES[status]

    def filter_batch(self, lo, hi, costs, threads=1):
        """Filters each row of 2-D arrays as `filter` does, and returns an int8 array of statuses.

        All rows are checked before any is changed. At most one thread a processor is used.
        """
        cdef Arrays arrays
        if isinstance(threads, (bool, np.timedelta64)) or not isinstance(threads, Integral):
            raise TypeError(f"threads must be an integer, not {type(threads).__name__}")
        wanted = int(threads)
        if wanted < 1:
            raise ValueError(f"threads must be at least 1, not {wanted}")
        check_arrays(&arrays, lo, hi, costs, 2, self.n)
        statuses = np.empty(arrays.rows, np.int8)
        cdef int8_t* out = <int8_t*>cnp.PyArray_DATA(statuses)
        cdef Engine engine = check_table_room if self.engine == table.run else check_only

        def run_rows(Propagator worker, Py_ssize_t start, Py_ssize_t stop):
            cdef Py_ssize_t row
            with nogil:
                for row in range(start, stop):
                    out[row] = worker.run(engine, &arrays, row, 2)

        # A table can take long on a short row, and Ctrl-C is seen only between chunks.
        work = self.n + 1 if self.engine != table.run else (<int64_t>self.n + 64) ** 2 // 64
        chunk = max(1, CHUNK_VARIABLES // work)
        count = max(1, min(wanted, os.cpu_count() or 1, (arrays.rows + chunk - 1) // chunk))
        workers = [Propagator(*self.__reduce__()[1]) for _ in range(count)]
        spread(run_rows, workers, arrays.rows, chunk)
        engine = self.engine
        spread(run_rows, workers, arrays.rows, chunk)
        return statuses
