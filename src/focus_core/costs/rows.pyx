"""`cheapest` on the caller's arrays: one row, or a batch over vectors and threads."""
from enum import IntEnum
from importlib import import_module

from focus_core.common.arguments import thread_count
from focus_core.parallel.threads import spread
from focus_core.engines.table.engine import MAX_TABLE_BYTES
from focus_core.simd import cpu

cimport numpy as cnp
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uintptr_t
from numpy cimport PyArray_DATA as data_of

from focus_core.memory.arena cimport Arena
from focus_core.common.labels cimport MAX_VARIABLES
from focus_core.common.polling cimport Poller, poller_for
from focus_core.common.problem cimport (
    BAD_INPUT, CONSISTENT, MAX_TABLE_STEPS as MOST_STEPS, RAISED, TOO_SLOW, is_valid, rule_of,
)
from focus_core.memory.workspace cimport Workspace
from focus_core.costs.single cimport (
    broken_limits, could_bind, linear_bytes, solve_row, state_bytes,
)
from focus_core.costs.task cimport Answers, Quota, Solver, Task, View, bytes_for, has_valid_quotas

cnp.import_array()

MAX_TABLE_STEPS = MOST_STEPS

cdef enum:
    CHUNK_VARIABLES = 1 << 15  # how many a thread takes at a time
    RELEASE_GIL_FROM = 500
    LARGEST_VECTOR_BYTES = 1 << 28  # longer rows go one at a time


class Alternatives(IntEnum):
    """Which least costs `cheapest` finds for each variable. Each adds two arrays to its answer."""

    NONE = 0
    VALUES = 1  # if_high and if_low
    MARKS = 2   # if_start and if_idle too


cdef int WITH_MARKS = Alternatives.MARKS


class Unfit(ValueError):
    """An argument is not what the kernel reads, or has a bad entry. The caller says which."""


cdef int view_of(View* view, value, int kind, Py_ssize_t rows, Py_ssize_t n) except -1:
    """Of an aligned array of that type which broadcasts to (rows, n)."""
    if not (cnp.PyArray_CheckExact(value) and cnp.PyArray_TYPE(value) == kind
            and cnp.PyArray_ISBEHAVED_RO(value) and cnp.PyArray_NDIM(value) <= 2):
        raise Unfit
    cdef int axis, ndim = cnp.PyArray_NDIM(value)
    view[0] = View(cnp.PyArray_BYTES(value), 0, 0)
    for axis in range(ndim):
        if cnp.PyArray_DIM(value, axis) == 1:
            continue
        if cnp.PyArray_DIM(value, axis) != (n if axis == ndim - 1 else rows):
            raise Unfit
        if axis == ndim - 1:
            view.stride = cnp.PyArray_STRIDE(value, axis)
        else:
            view.row_stride = cnp.PyArray_STRIDE(value, axis)
    return 0


cdef class Call:
    """It keeps the numbers that were not given as arrays, so that the task can point at them."""

    cdef Task task
    cdef Answers answers
    cdef Py_ssize_t rows
    cdef double costs[3]
    cdef int64_t limits[3]
    cdef int64_t[:, :, ::1] quotas
    cdef const Solver* solver  # NULL for one row at a time
    cdef Poller poller

    cdef int read_cost(self, View* view, int k, value, int ndim) except -1:
        if type(value) is float or (type(value) is int and abs(value) < INT64_MAX):
            self.costs[k] = value
            view[0] = View(<char*>(self.costs + k), 0, 0)
            return 0
        view_of(view, value, cnp.NPY_DOUBLE, self.rows, self.task.n)
        if cnp.PyArray_NDIM(value) > ndim:
            raise Unfit
        return 0

    cdef int read_limit(self, View* view, int k, value) except -1:
        if type(value) is int and abs(value) <= INT64_MAX or (value is None and k != 1):
            self.limits[k] = INT64_MAX if value is None else value
            view[0] = View(<char*>(self.limits + k), 0, 0)
            return 0
        view_of(view, value, cnp.NPY_INT64, 1, self.rows)
        view.row_stride = view.stride
        if cnp.PyArray_NDIM(value) > 1:
            raise Unfit
        return 0

    cdef int read_quotas(self, const int64_t[:, :, ::1] quotas) except -1:
        """By row, or one for all rows. The copy is one that no other thread can change."""
        cdef Py_ssize_t row, count = quotas.shape[1]
        if quotas.shape[0] not in (1, self.rows) or quotas.shape[2] != 4:
            raise Unfit
        self.quotas = quotas.copy()
        self.task.quota_count = count
        self.task.quotas = View(<char*>&self.quotas[0, 0, 0],
                                (quotas.shape[0] > 1) * count * sizeof(Quota), 0)
        for row in range(quotas.shape[0]):
            if not has_valid_quotas(&self.task, row):
                raise Unfit
        return 0

    cdef int make_room(self, Workspace memory, double size) except -1:
        cdef Task* task = &self.task
        cdef bint alternatives = self.answers.if_high != NULL
        cdef double states = state_bytes(task, size > linear_bytes(task, alternatives, False))
        cdef double table = size - linear_bytes(task, alternatives, True)
        if size >= TOO_SLOW:
            raise ValueError(f"quotas, max_count, min_total and max_total need a table of more "
                             f"than {MAX_TABLE_STEPS:,} steps, which is the limit")
        if states > MAX_TABLE_BYTES:
            raise ValueError(f"max_lows needs a table of {states:,.0f} bytes with this max_length "
                             f"and these limits, above the limit of {MAX_TABLE_BYTES:,}")
        if table > MAX_TABLE_BYTES:
            raise ValueError(f"quotas, max_count, min_total and max_total need a table of "
                             f"{table:,.0f} bytes, above the limit of {MAX_TABLE_BYTES:,}")
        return memory.reserve(<size_t>size + 64)

    cdef int solve_rows(self, Workspace memory, Py_ssize_t first,
                        Py_ssize_t stop) except RAISED nogil:
        cdef const Task* task = &self.task
        cdef const Answers* answers = &self.answers
        cdef Poller poller = self.poller
        cdef Py_ssize_t row, group, width = self.solver.width if self.solver else 1
        cdef int status, broken
        cdef Arena arena
        while first < stop:
            group = min(first + width, stop)
            if self.solver and self.solver.solve(task, answers, first, group, arena_in(memory),
                                                 &poller) == BAD_INPUT:
                return BAD_INPUT
            for row in range(first, group):
                broken = 0
                if self.solver:
                    broken = (could_bind(task, row) if answers.if_high
                              else broken_limits(task, answers, row))
                    if not broken:
                        continue
                while True:
                    arena = arena_in(memory)
                    status = solve_row(task, answers, row, broken, &arena, &poller)
                    if status == CONSISTENT:
                        break
                    if status == BAD_INPUT:
                        return BAD_INPUT
                    with gil:
                        self.make_room(memory, arena.wanted)
            first = group
        return CONSISTENT

    def run(self, Workspace memory, Py_ssize_t first, Py_ssize_t stop):
        cdef int status
        if self.poller.watch:
            (<object>self.poller.watch)()
        if (stop - first) * self.task.n < RELEASE_GIL_FROM:
            status = self.solve_rows(memory, first, stop)
        else:
            with nogil:
                status = self.solve_rows(memory, first, stop)
        if status == BAD_INPUT:
            raise Unfit

    cdef int run_batch(self, threads) except -1:
        cdef Task* task = &self.task
        capsule = import_module(f"focus_core.costs.{cpu.in_use()}").SOLVER
        self.solver = <Solver*>PyCapsule_GetPointer(capsule, "focus_core.costs.Solver")
        cdef double size = bytes_for(&task.rule, task.n, self.answers.if_high != NULL,
                                     self.solver.width)
        if size > LARGEST_VECTOR_BYTES:
            self.solver = NULL
            size = 0
        chunk = max(CHUNK_VARIABLES // (task.n + 1) // 4, 1) * 4
        memories = [Workspace() for _ in range(min(thread_count(threads), self.rows // chunk + 1))]
        for memory in memories:
            (<Workspace>memory).reserve(<size_t>size + 64)
        spread(self.run, memories, self.rows, chunk)
        return 0


cdef inline Arena arena_in(Workspace memory) noexcept nogil:
    cdef char* start = <char*>memory.memory
    return Arena(start + (-<uintptr_t>start & 63), start + memory.size, 0, False)


cdef inline cnp.ndarray new_array(int ndim, cnp.npy_intp* shape, int kind):
    return cnp.PyArray_EMPTY(ndim, shape, kind, 0)


def cheapest(tuple numbers not None, lo, hi, high_cost, covered_cost, start_cost, max_count,
             min_total, max_total, quotas, int alternatives, threads, watch=None,
             bint breaks_ties=True):
    """The fields of a Schedule, and with Alternatives.MARKS two more.

    `quotas` is None, or for each row or for all, rows of start, stop, least and most.
    `watch` is called every few milliseconds, and may raise.
    It raises Unfit unless the arrays are of int64 and of float64, and all their entries are good.
    """
    if not (cnp.PyArray_CheckExact(lo) and cnp.PyArray_CheckExact(hi)
            and 1 <= cnp.PyArray_NDIM(lo) <= 2 and cnp.PyArray_SAMESHAPE(lo, hi)):
        raise Unfit
    cdef int ndim = cnp.PyArray_NDIM(lo)
    cdef cnp.npy_intp shape[2]
    shape[0] = cnp.PyArray_DIM(lo, 0)
    shape[ndim - 1] = cnp.PyArray_DIM(lo, ndim - 1)
    cdef Call call = Call.__new__(Call)
    cdef Task* task = &call.task
    call.poller = poller_for(watch)
    task.rule = rule_of(numbers)
    if shape[ndim - 1] > MAX_VARIABLES or not is_valid(&task.rule):
        raise Unfit
    task.n = shape[ndim - 1]
    call.rows = shape[0] if ndim == 2 else 1
    view_of(&task.lo, lo, cnp.NPY_INT64, call.rows, task.n)
    view_of(&task.hi, hi, cnp.NPY_INT64, call.rows, task.n)
    call.read_cost(&task.high_cost, 0, high_cost, ndim)
    call.read_cost(&task.covered_cost, 1, covered_cost, ndim)
    call.read_cost(&task.start_cost, 2, start_cost, ndim)
    call.read_limit(&task.max_count, 0, max_count)
    call.read_limit(&task.min_total, 1, min_total)
    call.read_limit(&task.max_total, 2, max_total)
    if quotas is not None and quotas.size:
        call.read_quotas(quotas)
    task.breaks_ties = breaks_ties

    cdef Answers* answers = &call.answers
    high = new_array(ndim, shape, cnp.NPY_BOOL)
    start = new_array(ndim, shape, cnp.NPY_BOOL)
    covered = new_array(ndim, shape, cnp.NPY_BOOL)
    if_high = None
    if_low = None
    answers.high = <uint8_t*>data_of(high)
    answers.start = <uint8_t*>data_of(start)
    answers.covered = <uint8_t*>data_of(covered)
    if alternatives:
        if_high = new_array(ndim, shape, cnp.NPY_DOUBLE)
        if_low = new_array(ndim, shape, cnp.NPY_DOUBLE)
        answers.if_high = <double*>data_of(if_high)
        answers.if_low = <double*>data_of(if_low)
    cdef tuple more = ()
    if alternatives == WITH_MARKS:
        more = new_array(ndim, shape, cnp.NPY_DOUBLE), new_array(ndim, shape, cnp.NPY_DOUBLE)
        answers.if_start = <double*>data_of(more[0])
        answers.if_idle = <double*>data_of(more[1])
    cdef double cost
    if ndim == 1:
        if type(threads) is not int or threads < 1:
            thread_count(threads)
        answers.cost = &cost
        call.run(Workspace.__new__(Workspace), 0, 1)
        return (cost, high, start, covered, if_high, if_low) + more
    costs = new_array(1, shape, cnp.NPY_DOUBLE)
    answers.cost = <double*>data_of(costs)
    call.run_batch(threads)
    return (costs, high, start, covered, if_high, if_low) + more
