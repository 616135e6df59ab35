"""A bound on a ward's cost, and better prices for it from an LP over the schedules seen.

With a price p on each day and shift, from -under to over, a roster costs at least

    the sum of each person's least cost at their own costs plus p, less p . need.

A limit that is too costly to count in a person's table gets a multiplier in the same way.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

import numpy as np

from focus_core.shifts.calls import Scheduler
from focusgen._highs import Worker
from focusgen._highs.job import Job, job_of_entries
from focusgen._support.checks import Floats
from focusgen.rosters._solving.costs import Costs, Schedules, Watch
from focusgen.rosters._solving.rounds import Outcome

KEPT_SHARES = 0, 0.5, 0.8, 0.95  # of the best prices so far, mixed into the LP's
MULTIPLIER_STEPS = 20
COLUMNS_A_ROW = 4  # beyond that, those of the greatest reduced cost are dropped
LP_OPTIONS: dict[str, float | str] = {"solver": "ipm", "run_crossover": "off", "threads": 1}


class Limit(NamedTuple):
    """The sum of `factors` over this person's shifts is at most `most`."""

    person: int
    factors: Floats
    most: float


def _cost_of(costs: Floats, schedule: Schedules) -> float:
    days = np.flatnonzero(schedule)
    return float(costs[schedule[days] - 1, days].sum())


class Pricing:
    """`prices` are those of the cells, and then the multipliers of `limits`."""

    def __init__(self, problem: Costs, work: float, watch: Watch) -> None:
        """`work` is the most nanoseconds for pricing everyone once."""
        self._problem, self._watch, self._scheduler = problem, watch, Scheduler()
        self._tables, limits, units = [], [], np.eye(len(problem.under))
        for i, member in enumerate(problem.members):
            self._tables.append(table := member.fullest(work / len(problem.members)))
            limits += [
                Limit(i, units[x], member.limit[x])
                for x in member.limited
                if x not in table.counted
            ]
            (least, most), shifts = member.minutes_range, np.array(member.minutes) / 480
            if not table.counts_minutes:
                limits += [Limit(i, -shifts, -least / 480)] * (least > 0)
                limits += [Limit(i, shifts, most / 480)] * (most < inf)
            watch()
        self._owners = np.array([limit.person for limit in limits], int)
        self._factors = np.array([limit.factors for limit in limits]).reshape(-1, len(units))
        self._sides = np.append(problem.ward.need, [limit.most for limit in limits])
        self._cells, self.rows = problem.under.size, len(self._sides) + len(problem.members)
        self.value, self._best = -inf, np.zeros(len(self._sides))
        self._columns: dict[tuple[int, bytes], None] = {}  # a person and a schedule

    def add(self, schedules: Schedules) -> None:
        self._columns |= {(i, row.tobytes()): None for i, row in enumerate(schedules)}

    def start_from(self, outcome: Outcome) -> None:
        """From a run's prices. Each person's multipliers are fitted to those, by Polyak's steps."""
        for schedules in outcome.samples:
            self.add(schedules)
        cells, multipliers = outcome.prices, np.zeros(len(self._owners))
        for i in np.unique(self._owners).tolist():
            own, best = self._owners == i, -inf
            factors, most = self._factors[own], self._sides[self._cells :][own]
            costs, tried = self._problem.own[i, :, : self._problem.days] + cells, multipliers[own]
            target = min(_cost_of(costs, schedules[i]) for schedules in outcome.samples)
            for _ in range(MULTIPLIER_STEPS):
                least, schedule = self._cheapest(i, costs + (tried @ factors)[:, None])
                if (value := least - tried @ most) > best:
                    best, multipliers[own] = value, tried
                slope = factors @ np.bincount(schedule, minlength=len(costs) + 1)[1:] - most
                slope[(tried == 0) & (slope < 0)] = 0
                if not slope.any() or value >= target:
                    break
                tried = (tried + (target - value) / (slope @ slope) * slope).clip(0)
        self.at(np.append(cells, multipliers))

    def _cheapest(self, person: int, costs: Floats) -> tuple[float, Schedules]:
        self._watch()
        rules = self._tables[person].rules
        least, schedule = self._scheduler.cheapest(rules, costs.astype(np.float32), self._watch)
        assert schedule is not None  # the rounds have found one
        return least, schedule

    def at(self, prices: Floats) -> None:
        """Raises `value`, in the problem's unit, to the bound at these prices if that is more."""
        problem, (under, over) = self._problem, self._problem.soft
        cells = prices[: self._cells].reshape(under.shape).clip(-under, over)
        prices, multipliers = (
            np.append(cells, prices[self._cells :].clip(0)),
            np.zeros(problem.own.shape[:2]),
        )
        np.add.at(multipliers, self._owners, prices[self._cells :, None] * self._factors)
        value = problem.base - prices @ self._sides
        rounding = 1e-13 * (problem.base + np.abs(prices) @ np.abs(self._sides))
        for i, own in enumerate(problem.own[:, :, : problem.days]):
            least, schedule = self._cheapest(i, own + (more := cells + multipliers[i, :, None]))
            # Each of a schedule's sums and terms is rounded to 24 bits.
            sizes = np.where(own < inf, np.abs(own) + np.abs(more), 0).max(0)
            value, rounding = value + least, rounding + sizes.sum() * (problem.days + 3) * 2.0**-24
            self._columns[i, schedule.tobytes()] = None
        if value - rounding > self.value:
            self.value, self._best = float(value - rounding), prices

    def improve(self, highs: Worker) -> Iterator[float]:
        """Gives the LP's value after each step. `value` cannot pass it."""
        while True:
            job = self._job()
            answers = dict(highs.run(job, self._watch))
            if "duals" not in answers or "bound" not in answers:
                return
            rows = np.repeat(np.arange(self.rows), np.diff(job.indptr))
            paid = np.bincount(job.indices, job.data * answers["duals"][rows], len(job.cost))
            kept = np.argsort((job.cost - paid)[: len(self._columns)])[: COLUMNS_A_ROW * self.rows]
            self._columns = dict.fromkeys(map([*self._columns].__getitem__, kept.tolist()))
            for share in KEPT_SHARES:
                self.at(share * self._best - (1 - share) * answers["duals"][: len(self._sides)])
            yield answers["bound"]

    def _job(self) -> Job:
        """Its columns are the schedules, and then what each row lacks and has too much."""
        problem, count, sides = self._problem, len(self._columns), len(self._sides)
        people = np.array([person for person, _ in self._columns])
        schedules = np.frombuffer(b"".join(row for _, row in self._columns), np.int8).reshape(
            count, -1
        )
        column, day = np.nonzero(schedules)
        shift, shifts = schedules[column, day].astype(int) - 1, len(problem.under)
        times = np.bincount(column * shifts + shift, minlength=count * shifts).reshape(
            count, shifts
        )
        limit, limited = np.nonzero(self._owners[:, None] == people)
        cells, every = np.arange(self._cells), np.arange(sides)
        entries: Any = tuple(map(np.concatenate, zip(
            (shift * problem.days + day, column, np.ones(len(day))),
            (self._cells + limit, limited, (self._factors[limit] * times[limited]).sum(1)),
            (sides + people, np.arange(count), np.ones(count)),
            (cells, count + cells, np.ones(self._cells)),
            (every, count + self._cells + every, -np.ones(sides)),
            strict=True,
        )))  # fmt: skip
        own = np.bincount(column, problem.own[people[column], shift, day], count)
        beyond = np.full(len(self._owners), 100 * problem.large)  # so that it always has a solution
        costs = np.concatenate([own, *map(np.ravel, problem.soft), beyond])
        ones = np.ones(len(problem.members))
        least = np.append(np.where(every < self._cells, self._sides, -inf), ones)
        bounds = least, np.append(self._sides, ones)
        job = job_of_entries(entries, bounds, costs, np.full(len(costs), inf))
        return replace(job, offset=problem.base, options=LP_OPTIONS)
