"""The ways in from Python. They keep the arrays alive that the kernels point at."""
from importlib import import_module

import numpy as np

from focus_core.simd import cpu

cimport numpy as cnp
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int32_t, uint8_t, uint16_t, uint32_t

from focus_core.common.polling cimport Poller, poller_for
from focus_core.shifts.labels cimport (
    GROUP, Beam, Bundle, Finish, Found, Label, Labelled, LabelWorkspace, Layer, Totals, Trace,
    Verdict, Window,
)
from focus_core.shifts.person cimport Move, Person, Workspace
from focus_core.shifts.rounds cimport (
    ANY_COST, NOISE, STRICT, WIDER, Draft, Duties, Kernels, Member, Pace, Ward,
)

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


cdef class BlockRules(Holder):
    """One person's, from the four records of focusgen/rosters/_one_person/block_tables.py."""

    cdef Person person
    cdef object shifts  # those that they may work

    def __init__(self, states, shapes, calendar, totals):
        cdef Person* p = &self.person
        self.shifts = sorted(set(states.shift_of.tolist()))
        p.states = len(states.shift_of)
        p.shift_of = self.ints(states.shift_of)
        p.follows = self.flags(states.follows)
        p.may_begin = self.flags(states.may_begin)
        p.restarts = self.flags(states.restarts)
        p.added = self.ints(states.added)
        p.added_from = self.ints(states.added_from)
        p.step_of = self.ints(totals.step_of)

        p.shapes, p.steps = shapes.longer.shape
        p.length = self.ints(shapes.length)
        p.units = self.ints(shapes.units)
        p.longer = self.ints(shapes.longer)
        p.shorter = self.ints(shapes.shorter)
        p.tallies = len(shapes.holds)
        p.tally = self.ints(shapes.tally)
        p.holds = self.flags(shapes.holds)

        p.days = len(calendar.earliest_stop) - 1
        p.earliest_stop = self.ints(calendar.earliest_stop)
        p.stride = (p.days + 31) // 32 * 32
        p.is_open = calendar.is_open
        p.rest = calendar.rest
        p.shortest, p.longest = calendar.lengths
        p.first_shape = self.ints(np.searchsorted(shapes.length, np.arange(p.longest + 2)))
        p.shortest_first, p.longest_first = calendar.first_lengths
        p.first_start, p.last_first_start = calendar.first_starts

        p.shifts = len(totals.minutes)
        p.minutes = self.ints(totals.minutes)
        p.limit = self.ints(totals.limit)
        p.units_of = self.ints(totals.units_of)
        p.unit, (p.min_minutes, p.max_minutes) = totals.unit, totals.minutes_range
        p.weekends_begun = self.ints(totals.weekends_begun)
        p.weekends_over = self.ints(totals.weekends_over)
        p.weekend_limit = totals.weekend_limit
        p.rows = totals.rows
        p.lanes = totals.lanes
        p.pad = totals.pad


cdef class BlockSolver(Holder):
    """For one thread. It grows to fit the rules that it is used for."""

    cdef Workspace work
    cdef object sizes
    cdef const Kernels* kernels

    cdef int fit(self, const Person* p) except -1:
        cdef Py_ssize_t rows = 2 * (<Py_ssize_t>p.days + 1) * p.rows * p.tallies
        return self.grow((p.shifts, p.stride, p.longest, p.shapes,
                          <Py_ssize_t>p.shapes * p.states, rows * (p.pad + p.lanes) + p.pad))

    cdef int grow(self, sizes) except -1:
        if self.sizes is not None:
            sizes = tuple(map(max, sizes, self.sizes))
            if sizes == self.sizes:
                return 0
        self.arrays = []
        self.sizes = None
        self.kernels = kernels()
        shifts, stride, longest, shapes, endings, cells = sizes
        cdef Workspace* d = &self.work
        d.cost_stride = stride + (longest + 7) // 8 * 8
        d.laid_lanes = 0
        d.costs = self.floats(np.full(shifts * d.cost_stride, np.inf))
        d.ending = self.room(endings * stride)
        d.block = self.room(shapes * stride)
        d.table = self.room(cells)
        d.moves = <Move*>self.room((shapes + stride + 2) * sizeof(Move) // 4)
        d.low_units = self.ints([0] * (stride + 1))
        d.low_weekends = self.ints([0] * (stride + 1))
        d.found = <int8_t*>self.room(stride)
        self.sizes = sizes
        return 0

    def cheapest(self, BlockRules rules, const float[:, ::1] costs, watch=None):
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


include "label_calls.pxi"


cdef class Rounds(Holder):
    """A roster in the making. rounds.pxd says what its arrays are.

    `own` and the arrays of `rows` are padded to the stride, `own` with infinity.
    """

    cdef Ward ward
    cdef Draft draft
    cdef BlockSolver block_solver
    cdef LabelSolver label_solver
    cdef int width
    cdef readonly object schedules, excess, prices, best

    def __init__(self, list rules, list duties, own, int days, rows, int width, random):
        cdef Ward* w = &self.ward
        cdef Draft* d = &self.draft
        cdef Py_ssize_t i
        self.block_solver = BlockSolver()
        self.label_solver = LabelSolver()
        self.width = width
        w.staff, w.shifts, w.stride = own.shape
        self.block_solver.grow((w.shifts, w.stride, 0, 0, 0, 0))
        w.days = days
        w.rows = len(rows.wanted)
        w.own = self.floats(own)
        w.hard = rows.hard
        w.under = self.floats(rows.under)
        w.over = self.floats(rows.over)
        w.gap = self.floats(rows.gap)
        w.lowest = self.floats(rows.lowest)
        w.is_hard = self.flags(rows.is_hard)
        w.has_gaps = (rows.lowest < -rows.under).any()
        w.members = <Member*>self.room(w.staff * sizeof(Member) // 4)
        for i in range(w.staff):
            self.set_duties(w.members + i, duties[i])
            self.set_rules(i, rules[i])
        self.prices = np.zeros(rows.wanted.shape, np.float32)
        self.schedules, self.best = np.zeros((2, w.staff, days), np.int8)
        self.excess = np.full(w.staff, np.inf)
        d.surplus = self.floats(-rows.wanted)
        d.prices = self.floats(self.prices)
        d.moves = self.floats(0 * self.prices)
        d.marginal = self.room(w.stride * max([len(x.row) for x in duties]))
        d.schedules = <int8_t*>self.hold(self.schedules, np.int8)
        d.best = <int8_t*>self.hold(self.best, np.int8)
        d.order = self.ints(np.arange(w.staff))
        d.excess = <double*>self.hold(self.excess, float)
        d.own_cost = <double*>self.hold(np.zeros(w.staff), float)
        d.rule_cost = <double*>self.hold(np.zeros(w.staff), float)
        d.noise = self.floats(random.random(NOISE + w.stride + MOST_TOTALS))
        d.random = random.integers(2**63)
        d.best_missed = INFINITY
        d.best_cost = INFINITY

    cdef int set_duties(self, Member* member, duties) except -1:
        member.duties = Duties(self.ints(duties.first_group), self.ints(duties.first_entry),
                               self.ints(duties.row), self.floats(duties.sign))
        member.most_groups = duties.most_groups
        member.entries = <int32_t*>self.room(self.ward.days * member.most_groups)
        return 0

    def set_rules(self, Py_ssize_t person, rules):
        """They are BlockRules or LabelRules. The person keeps their schedule."""
        cdef Member* member = self.ward.members + <Py_ssize_t>range(self.ward.staff)[person]
        self.arrays.append(rules)
        if isinstance(rules, BlockRules):
            member.blocks = &(<BlockRules>rules).person
            member.labels = NULL
            self.block_solver.fit(member.blocks)
            shifts = (<BlockRules>rules).shifts
            multipliers = 2 * self.ward.shifts
        else:
            member.blocks = NULL
            member.labels = &(<LabelRules?>rules).person
            self.label_solver.fit(member.labels, WIDER * self.width)
            shifts = range(self.ward.shifts)
            multipliers = member.labels.totals
        member.shifts = len(shifts)
        member.shift = self.ints(shifts)
        member.multipliers = self.floats(np.zeros(multipliers))

    @property
    def residual(self):
        return self.draft.residual

    def place(self, Py_ssize_t person, const int8_t[::1] schedule, double excess):
        """Gives the person this schedule."""
        if schedule.shape[0] != self.ward.days or not 0 <= person < self.ward.staff:
            raise ValueError("the schedule must be a person's, with an entry for each day")
        self.block_solver.kernels.place(&self.ward, &self.draft, &self.block_solver.work,
                                        &self.label_solver.work, person, &schedule[0], excess)

    @property
    def best_score(self):
        """The hard cover that `best` misses, and the rest of its cost; infinite at first."""
        return self.draft.best_missed, self.draft.best_cost

    def visit(self, Py_ssize_t visits, float stiffness, float step, float momentum, float noise,
              float multiplier, float rise, watch=None):
        cdef Poller poller = poller_for(watch)
        cdef Pace pace = Pace(stiffness, step, momentum, noise, multiplier, self.width, rise)
        cdef Workspace* work = &self.block_solver.work
        cdef LabelWorkspace* label_work = &self.label_solver.work
        with nogil:
            self.block_solver.kernels.visit(&self.ward, &self.draft, work, label_work, pace,
                                            visits, &poller)
