"""A Lagrangian bound on a ward's cost, at any prices.

With a price p on each row and day, within the slopes of the row's cost, a roster costs at least

    the sum of each person's least cost at their own costs plus p, less the rows' conjugates at p.

A limit that is too costly to count in a person's block table gets a multiplier in the same way.
Labels keep their totals' multipliers to themselves.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from focus_core.shifts.calls import BlockSolver, LabelSolver
from focusgen._support.checks import Floats
from focusgen.rosters._one_person.label_tables import Watch
from focusgen.rosters._rules.cover import Schedules
from focusgen.rosters._solving.costs import Costs
from focusgen.rosters._solving.rounds import TUNING, Outcome
from focusgen.rosters._solving.tables import Tables

MULTIPLIER_STEPS = 20
WIDTHS = 16, 1024  # the least and the most labels of a day
LABEL_STEP = 0.3  # of a total's multiplier


class Limit(NamedTuple):
    """The sum of `factors` over this person's shifts is at most `most`."""

    person: int
    factors: Floats
    most: float


def cost_of(costs: Floats, schedule: Schedules) -> float:
    days = np.flatnonzero(schedule)
    return float(costs[schedule[days] - 1, days].sum())


class Pricing:
    """`prices` are those of the rows by day, and then the multipliers of the limits."""

    def __init__(self, costs: Costs, tables: Tables, work: float, watch: Watch) -> None:
        """`work` is the most nanoseconds for pricing everyone once."""
        self.costs = costs
        self._labels = tables.labels
        self._watch = watch
        self._block_solver = BlockSolver()
        self._label_solver = LabelSolver()
        self._blocks = {}
        limits = []
        units = np.eye(costs.own.shape[1])
        for i, blocks in tables.blocks.items():
            self._blocks[i] = table = blocks.fullest(work / costs.staff)
            uncounted = (shift for shift in blocks.limited if shift not in table.counted)
            limits += [Limit(i, units[shift], blocks.limit[shift]) for shift in uncounted]
            least, most = blocks.minutes_range
            shifts = np.array(blocks.minutes) / 480
            if least > 0 and not table.counts_minutes:
                limits.append(Limit(i, -shifts, -least / 480))
            if most < inf and not table.counts_minutes:
                limits.append(Limit(i, shifts, most / 480))
            watch()
        self._widths = {
            i: int(np.clip(100 * work / costs.staff / tables.label_work(i, 100), *WIDTHS))
            for i in self._labels
        }
        self._multipliers = {
            i: np.zeros(table.rules.totals, np.float32) for i, table in self._labels.items()
        }
        self.owners = np.array([limit.person for limit in limits], int)
        self.factors = np.array([limit.factors for limit in limits]).reshape(-1, len(units))
        self.sides = np.append(costs.rows.wanted, [limit.most for limit in limits])
        self.cells = costs.rows.wanted.size
        self.value = -inf
        self.best = np.zeros(len(self.sides))
        self.columns: dict[tuple[int, bytes], float] = {}  # the rules' cost of a person's schedule
        self._latest: dict[int, tuple[Schedules, float]] = {}

    def _add(self, person: int, schedule: Schedules) -> float:
        if (key := (person, schedule.tobytes())) not in self.columns:
            table = self._labels.get(person)
            self.columns[key] = self._label_solver.judge(table.rules, schedule) if table else 0
        return self.columns[key]

    def shift_prices(self, cells: Floats) -> Floats:
        """By kind of person, shift and day."""
        prices = np.zeros((len(self.costs.duties), self.costs.own.shape[1], self.costs.days))
        for duties, by_shift in zip(self.costs.duties, prices, strict=True):
            entries = cells[duties.row] * np.array(duties.sign)[:, None]
            for shift, own in enumerate(by_shift):
                for group in duties.groups(shift):
                    own += entries[group].min(0)
        return prices

    def start_from(self, outcome: Outcome) -> None:
        """From a run's prices, to which each person's multipliers are fitted."""
        for schedules in outcome.samples:
            for i, schedule in enumerate(schedules):
                if (rule_cost := self._add(i, schedule)) < inf:
                    self._latest[i] = schedule.copy(), rule_cost
                else:
                    del self.columns[i, schedule.tobytes()]
        prices = self.shift_prices(outcome.prices)
        multipliers = np.zeros(len(self.owners))
        for i, kind in enumerate(self.costs.kind_of):
            costs = self.costs.own[i, :, : self.costs.days] + prices[kind]
            if i in self._labels:
                for _ in range(MULTIPLIER_STEPS):
                    self._by_labels(i, costs, 1)
            elif i in self.owners:
                target = min(cost_of(costs, schedules[i]) for schedules in outcome.samples)
                multipliers[self.owners == i] = self._fitted_multipliers(i, costs, target)
        self.at(np.append(outcome.prices, multipliers))

    def _fitted_multipliers(self, person: int, costs: Floats, target: float) -> Floats:
        """By Polyak's steps."""
        own = self.owners == person
        factors = self.factors[own]
        most = self.sides[self.cells :][own]
        best = -inf
        fitted = np.zeros(len(most))
        tried = np.zeros(len(most))
        for _ in range(MULTIPLIER_STEPS):
            least, schedule = self._by_blocks(person, costs + (tried @ factors)[:, None])
            if (value := least - tried @ most) > best:
                best = value
                fitted = tried
            slope = factors @ np.bincount(schedule, minlength=len(costs) + 1)[1:] - most
            slope[(tried == 0) & (slope < 0)] = 0
            if not slope.any() or value >= target:
                break
            tried = (tried + (target - value) / (slope @ slope) * slope).clip(0)
        return fitted

    def _by_blocks(self, person: int, costs: Floats) -> tuple[float, Schedules]:
        self._watch()
        rules = self._blocks[person].rules
        least, schedule = self._block_solver.cheapest(rules, costs.astype(np.float32), self._watch)
        assert schedule is not None  # the rounds have found one
        return least, schedule

    def _by_labels(self, person: int, costs: Floats, width: int) -> float:
        """A bound on the least cost. It keeps the best schedule that it sees."""
        self._watch()
        ceiling = inf
        if person in self._latest:
            ceiling = cost_of(costs, self._latest[person][0]) + self._latest[person][1]
        schedule, _, bound, _ = self._label_solver.search(
            self._labels[person].rules, costs.astype(np.float32), self._multipliers[person], width,
            TUNING.rise, ceiling, LABEL_STEP, self._watch,
        )  # fmt: skip
        if schedule is not None:
            self._latest[person] = schedule, self._add(person, schedule)
        return bound

    def at(self, prices: Floats) -> None:
        """Raises `value`, in the costs' unit, to the bound at these prices if that is more."""
        costs = self.costs
        rows = self.costs.rows
        cells = prices[: self.cells].reshape(rows.wanted.shape).clip(rows.lowest, rows.over)
        prices = np.append(cells, prices[self.cells :].clip(0))
        by_kind = self.shift_prices(cells)
        multipliers = np.zeros(costs.own.shape[:2])
        np.add.at(multipliers, self.owners, prices[self.cells :, None] * self.factors)
        value = costs.base - prices @ self.sides - (rows.gap * (-cells - rows.under).clip(0)).sum()
        rounding = 1e-13 * (costs.base + np.abs(prices) @ np.abs(self.sides))
        for i, own in enumerate(costs.own[:, :, : costs.days]):
            more = by_kind[costs.kind_of[i]] + multipliers[i, :, None]
            size = np.where(own < inf, np.abs(own) + np.abs(more), 0).max(0).sum()
            if i in self._labels:
                size += np.abs(self._multipliers[i]) @ self._labels[i].reach
                least = self._by_labels(i, own + more, self._widths[i])
                size = 2 * size + abs(least)  # which bounds the rules' costs too
            else:
                least, schedule = self._by_blocks(i, own + more)
                self._add(i, schedule)
            # Each of a schedule's sums and terms is rounded to 24 bits.
            terms = costs.days + 3 + 2 * len(self._multipliers.get(i, ()))
            value = value + least
            rounding = rounding + size * terms * 2.0**-24
        if value - rounding > self.value:
            self.value = float(value - rounding)
            self.best = prices
