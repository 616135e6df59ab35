"""The ways in from Python. They keep the arrays alive that the kernels point at."""
from importlib import import_module

import numpy as np

from focus_core.simd import cpu

cimport numpy as cnp
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int32_t, uint8_t

from focus_core.common.polling cimport Poller, poller_for
from focus_core.shifts.person cimport NOISE, Workspace, Draft, Kernels, Move, Pace, Person, Ward

cnp.import_array()


cdef const Kernels* kernels() except NULL:
    capsule = import_module(f"focus_core.shifts.{cpu.in_use()}").KERNELS
    return <Kernels*>PyCapsule_GetPointer(capsule, "focus_core.shifts.Kernels")


cdef class Holder:
    cdef list arrays

    def __cinit__(self):
        self.arrays = []

    cdef void* hold(self, values, dtype) except NULL:
        self.arrays.append(np.ascontiguousarray(values, dtype))
        return cnp.PyArray_DATA(self.arrays[len(self.arrays) - 1])

    cdef int32_t* ints(self, values) except NULL:
        return <int32_t*>self.hold(values, np.int32)

    cdef uint8_t* flags(self, values) except NULL:
        return <uint8_t*>self.hold(values, np.uint8)

    cdef float* floats(self, values) except NULL:
        return <float*>self.hold(values, np.float32)

    cdef float* room(self, Py_ssize_t count) except NULL:
        """On a cache line."""
        cdef char* start = <char*>self.floats(np.empty(count + 16, np.float32))
        return <float*>(start + (-<size_t>start & 63))


cdef class Rules(Holder):
    """One person's, from the four records of focusgen/rosters/_solving/block_tables.py."""

    cdef Person person

    def __init__(self, states, shapes, calendar, totals):
        cdef Person* p = &self.person
        p.states, p.shift_of = len(states.shift_of), self.ints(states.shift_of)
        p.follows, p.may_begin = self.flags(states.follows), self.flags(states.may_begin)
        p.restarts, p.added = self.flags(states.restarts), self.ints(states.added)
        p.added_from, p.step_of = self.ints(states.added_from), self.ints(totals.step_of)

        p.shapes, p.steps = shapes.longer.shape
        p.length, p.units = self.ints(shapes.length), self.ints(shapes.units)
        p.longer, p.shorter = self.ints(shapes.longer), self.ints(shapes.shorter)
        p.tallies, p.tally = len(shapes.holds), self.ints(shapes.tally)
        p.holds = self.flags(shapes.holds)

        p.days, p.earliest_stop = len(calendar.earliest_stop) - 1, self.ints(calendar.earliest_stop)
        p.stride, p.is_open, p.rest = (p.days + 31) // 32 * 32, calendar.is_open, calendar.rest
        p.shortest, p.longest = calendar.lengths
        p.first_shape = self.ints(np.searchsorted(shapes.length, np.arange(p.longest + 2)))
        p.shortest_first, p.longest_first = calendar.first_lengths
        p.first_start, p.last_first_start = calendar.first_starts

        p.shifts, p.minutes = len(totals.minutes), self.ints(totals.minutes)
        p.limit, p.units_of = self.ints(totals.limit), self.ints(totals.units_of)
        p.unit, (p.min_minutes, p.max_minutes) = totals.unit, totals.minutes_range
        p.weekends_begun = self.ints(totals.weekends_begun)
        p.weekends_over, p.max_weekends = self.ints(totals.weekends_over), totals.max_weekends
        p.rows, p.lanes, p.pad = totals.rows, totals.lanes, totals.pad


cdef class Scheduler(Holder):
    """For one thread. It grows to fit the rules that it is used for."""

    cdef Workspace work
    cdef object sizes
    cdef const Kernels* kernels

    cdef int fit(self, const Person* p) except -1:
        cdef Py_ssize_t rows = 2 * (<Py_ssize_t>p.days + 1) * p.rows * p.tallies
        sizes = (p.shifts, p.stride, p.longest, p.shapes, <Py_ssize_t>p.shapes * p.states,
                 rows * (p.pad + p.lanes) + p.pad)
        if self.sizes is not None:
            sizes = tuple(map(max, sizes, self.sizes))
            if sizes == self.sizes:
                return 0
        self.arrays, self.sizes, self.kernels = [], None, kernels()
        shifts, stride, longest, shapes, endings, cells = sizes
        cdef Workspace* d = &self.work
        d.cost_stride, d.laid_lanes = stride + (longest + 7) // 8 * 8, 0
        d.costs = self.floats(np.full(shifts * d.cost_stride, np.inf))
        d.ending, d.block = self.room(endings * stride), self.room(shapes * stride)
        d.table = self.room(cells)
        d.moves = <Move*>self.room((shapes + stride + 2) * sizeof(Move) // 4)
        d.low_units, d.low_weekends = self.ints([0] * (stride + 1)), self.ints([0] * (stride + 1))
        d.found, self.sizes = <int8_t*>self.room(stride), sizes
        return 0

    def cheapest(self, Rules rules, const float[:, ::1] costs, watch=None):
        """The least cost at these costs by shift and day, and its schedule; or inf and None."""
        cdef const Person* p = &rules.person
        cdef Poller poller = poller_for(watch)
        cdef Py_ssize_t shift, day
        cdef float cost
        if costs.shape[0] != p.shifts or costs.shape[1] < p.days:
            raise ValueError("costs must have an entry for each shift and day")
        self.fit(p)
        with nogil:
            for shift in range(p.shifts):
                for day in range(self.work.cost_stride):
                    self.work.costs[shift * self.work.cost_stride + day] = (
                        costs[shift, day] if day < p.days else INFINITY)
            cost = self.kernels.cheapest(p, &self.work, &poller)
        if cost == INFINITY:
            return cost, None
        return cost, np.frombuffer((<char*>self.work.found)[:p.days], np.int8)


cdef class Rounds(Holder):
    """A roster in the making. person.pxd says what its arrays are.

    `own`, `under`, `over`, `need` and `is_hard` are padded to the stride, `own` with infinity.
    """

    cdef Ward ward
    cdef Draft draft
    cdef Scheduler scheduler
    cdef object rules, own, own_cost, surplus
    cdef readonly object schedules, excess, prices, best

    def __init__(self, list rules, own, need, under, over, is_hard, random):
        cdef Ward* w = &self.ward
        cdef Draft* d = &self.draft
        cdef Py_ssize_t i
        self.rules, self.own, self.scheduler = rules, own, Scheduler()
        w.staff, w.shifts, w.stride = own.shape
        cdef Person* people = <Person*>self.room(w.staff * sizeof(Person) // 4)
        for i in range(w.staff):
            people[i] = (<Rules?>rules[i]).person
            self.scheduler.fit(people + i)
        w.people, w.days = people, people[0].days
        w.own, w.is_hard = self.floats(own), self.flags(is_hard)
        self.surplus, self.prices = np.array(-need, np.float32), np.zeros(need.shape, np.float32)
        self.schedules, self.best = np.zeros((2, w.staff, w.days), np.int8)
        self.excess, self.own_cost = np.full(w.staff, np.inf), np.zeros(w.staff)
        w.under, w.over, d.moves = self.floats(under), self.floats(over), self.floats(0 * need)
        d.multipliers = self.floats(np.zeros(2 * w.staff * w.shifts))
        d.multiplier_moves = d.multipliers + w.staff * w.shifts
        d.surplus, d.prices = self.floats(self.surplus), self.floats(self.prices)
        d.schedules = <int8_t*>self.hold(self.schedules, np.int8)
        d.best, d.order = <int8_t*>self.hold(self.best, np.int8), self.ints(np.arange(w.staff))
        d.excess = <double*>self.hold(self.excess, float)
        d.own_cost = <double*>self.hold(self.own_cost, float)
        d.noise, d.random = self.floats(random.random(NOISE + w.stride)), random.integers(2**63)
        d.best_missed = d.best_cost = INFINITY

    @property
    def residual(self):
        return self.draft.residual

    def place(self, Py_ssize_t person, schedule, double excess):
        """Gives the person this schedule."""
        days = np.arange(self.ward.days)
        for sign, entries in (-1, self.schedules[person]), (1, schedule):
            cells = entries[entries > 0] - 1, days[entries > 0]
            self.surplus[cells] += sign
        self.own_cost[person] = self.own[person][cells].sum(dtype=float)
        self.schedules[person], self.excess[person] = schedule, excess

    @property
    def best_score(self):
        """The hard cover that `best` misses, and the rest of its cost; infinite at first."""
        return self.draft.best_missed, self.draft.best_cost

    def visit(self, Py_ssize_t visits, float stiffness, float step, float momentum, float noise,
              float multiplier, watch=None):
        cdef Poller poller = poller_for(watch)
        cdef Pace pace = Pace(stiffness, step, momentum, noise, multiplier)
        cdef Workspace* work = &self.scheduler.work
        with nogil:
            self.scheduler.kernels.visit(&self.ward, &self.draft, work, pace, visits, &poller)
