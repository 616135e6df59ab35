"""Column generation: better prices for the bound, from an LP over the schedules seen.

The LP's rows are the ward's rows by day, the limits that have multipliers, and one for each person.
People who can choose between posts add to a *pool* of their kind, from which each post draws.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from focusgen._highs import Worker
from focusgen._highs.job import Job, job_of_entries
from focusgen.rosters._one_person.label_tables import Watch
from focusgen.rosters._solving.bound import Pricing

KEPT_SHARES = 0, 0.5, 0.8, 0.95  # of the best prices so far, mixed into the LP's
COLUMNS_A_ROW = 4  # beyond that, those of the greatest reduced cost are dropped
LP_OPTIONS: dict[str, float | str] = {"solver": "ipm", "run_crossover": "off", "threads": 1}


class Master:
    def __init__(self, pricing: Pricing) -> None:
        self.pricing = pricing
        self._costs = pricing.costs
        days = self._costs.days
        self._first_pool = len(pricing.sides) + self._costs.staff
        self._pools: dict[tuple[int, ...], int] = {}  # by their posts, the LP's row on day 0
        # For each kind of person and shift: the LP's rows on day 0, with their signs.
        self._adds: list[tuple[int, int, int, int]] = []
        for kind, duties in enumerate(self._costs.duties):
            for shift in range(self._costs.own.shape[1]):
                for group in duties.groups(shift):
                    first = days * duties.row[group.start]
                    if len(posts := tuple(duties.row[group])) > 1:
                        unused = self._first_pool + days * len(self._pools)
                        first = self._pools.setdefault(posts, unused)
                    self._adds.append((kind, shift, first, duties.sign[group.start]))
        self.rows = self._first_pool + days * len(self._pools)

    def improve(self, highs: Worker, watch: Watch) -> Iterator[float]:
        """Gives the LP's value after each step. The bound cannot pass it."""
        pricing = self.pricing
        while pricing.columns:
            job = self._job()
            answers = dict(highs.run(job, watch))
            if "duals" not in answers or "bound" not in answers:
                return
            rows = np.repeat(np.arange(self.rows), np.diff(job.indptr))
            paid = np.bincount(job.indices, job.data * answers["duals"][rows], len(job.cost))
            order = np.argsort((job.cost - paid)[: len(pricing.columns)])
            columns = list(pricing.columns.items())
            pricing.columns = dict(columns[i] for i in order[: COLUMNS_A_ROW * self.rows].tolist())
            for share in KEPT_SHARES:
                pricing.at(
                    share * pricing.best - (1 - share) * answers["duals"][: len(pricing.sides)]
                )
            yield answers["bound"]

    def _job(self) -> Job:
        """Its columns are the schedules, what each row lacks and has too much, and the draws."""
        pricing = self.pricing
        costs = self._costs
        rows = self._costs.rows
        count = len(pricing.columns)
        sides = len(pricing.sides)
        shifts = costs.own.shape[1]
        people = np.array([person for person, _ in pricing.columns])
        symbols = np.frombuffer(b"".join(row for _, row in pricing.columns), np.int8)
        column, day = np.nonzero(symbols.reshape(count, -1))
        shift = symbols[symbols > 0].astype(int) - 1
        times = np.bincount(column * shifts + shift, minlength=count * shifts).reshape(count, -1)
        limit, limited = np.nonzero(pricing.owners[:, None] == people)
        entries = [
            (pricing.cells + limit, limited, (pricing.factors[limit] * times[limited]).sum(1)),
            (sides + people, np.arange(count), np.ones(count)),
        ]
        keys = np.array(costs.kind_of)[people[column]] * shifts + shift
        order = np.argsort(keys, kind="stable")
        firsts = np.searchsorted(keys[order], np.arange(len(costs.duties) * shifts + 1))
        for kind, own_shift, first, sign in self._adds:
            own = order[firsts[kind * shifts + own_shift] : firsts[kind * shifts + own_shift + 1]]
            entries.append((first + day[own], column[own], np.full(len(own), sign)))
        own_costs = np.bincount(column, costs.own[people[column], shift, day], count)
        objective = [own_costs + list(pricing.columns.values())]
        upper = [np.full(count, inf)]

        def add_columns(cost: Any, most: Any, *terms: tuple[Any, int]) -> None:
            """One for each place in the terms' arrays of rows."""
            new = sum(map(len, objective)) + np.arange(len(terms[0][0]))
            objective.append(np.broadcast_to(cost, len(new)))
            upper.append(np.broadcast_to(most, len(new)))
            entries.extend((places, new, np.full(len(new), sign)) for places, sign in terms)

        cells = np.arange(pricing.cells)
        gaps = np.flatnonzero(rows.gap)
        days = np.arange(costs.days)
        add_columns(-rows.lowest.ravel(), inf, (cells, 1))
        add_columns(rows.under.flat[gaps], rows.gap.flat[gaps], (gaps, 1))
        add_columns(rows.over.ravel(), inf, (cells, -1))
        # With these it always has a solution.
        add_columns(100 * costs.large, inf, (np.arange(pricing.cells, sides), -1))
        for posts, first in self._pools.items():
            for post in posts:
                add_columns(0, inf, (first + days, -1), (post * costs.days + days, 1))
        most = np.concatenate(
            [pricing.sides, np.ones(costs.staff), np.zeros(self.rows - self._first_pool)]
        )
        least = most.copy()
        least[pricing.cells : sides] = -inf
        joined: Any = tuple(map(np.concatenate, zip(*entries, strict=True)))
        job = job_of_entries(
            joined, (least, most), np.concatenate(objective), np.concatenate(upper)
        )
        return replace(job, offset=costs.base, options=LP_OPTIONS)
