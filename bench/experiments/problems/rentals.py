"""Scheduling with rentals: the days rented in each of many windows lie between two bounds.

Half of the windows of 6 to 50 days get bounds. They lie 1 to 3 either side of the days in a hidden
schedule, which rents each day with probability 1/2, so every instance has a solution.
"""

from itertools import accumulate
from typing import Any

import numpy as np
from nucs.propagators import propagators as alg

import focusgen as fg
from bench.experiments.problems.model import Variables


class Rentals:
    def __init__(self, days: int, max_lows: int, seed: int) -> None:
        self.days = days
        self.rule = fg.WeightedSpringyFocus(max_length=20, max_lows=max_lows)
        self.counts = self.totals = 0, days
        rng = np.random.default_rng(seed)
        hidden = np.cumsum([0, *rng.integers(2, size=days)])
        self.windows = [
            (
                start,
                stop,
                *(hidden[stop] - hidden[start] + rng.integers(1, 4, 2) * [-1, 1]).tolist(),
            )
            for start in range(days)
            for stop in range(start + 6, min(start + 50, days) + 1)
            if rng.random() < 0.5
        ]
        self._as_differences()

    def _as_differences(self) -> None:
        """With sums[i] the days rented before i, each bound is sums[j] - sums[i] <= most.

        Shortest paths give the range of each sum, and show which bounds the others imply.
        """
        given = [(i, j, most) for i, j, _, most in self.windows]
        given += [(j, i, -least) for i, j, least, _ in self.windows]
        steps = [edge for i in range(self.days) for edge in ((i, i + 1, 1), (i + 1, i, 0))]
        path = np.full((self.days + 1,) * 2, 2 * self.days, np.int16)
        np.fill_diagonal(path, 0)
        for i, j, most in given + steps:
            path[i, j] = most
        for via in range(self.days + 1):
            np.minimum(path, path[:, [via]] + path[via], out=path)
        self.ranges = list(zip((-path[:, 0]).tolist(), path[0].tolist(), strict=True))
        self.differences = [
            (i, j, m) for i, j, m in given if (path[i] + path[:, j] <= m).sum() == 2
        ]

    def in_nucs(self, problem: Any, total: int) -> Variables:
        xs = [problem.add_variable((0, 1)) for _ in range(self.days)]
        sums = [problem.add_variable(ends) for ends in self.ranges]
        for i, x in enumerate(xs):
            problem.add_propagator(alg.ALG_SUM_EQ, [sums[i], x, sums[i + 1]])
        for i, j, most in self.differences:
            problem.add_propagator(alg.ALG_LEQ_C, [sums[j], sums[i]], [most])
        problem.add_propagator(alg.ALG_LEQ_C, [sums[-1], total], [0])
        return Variables(xs, xs, guided=True)

    def in_cpsat(self, model: Any, total: Any) -> Variables:
        xs = [model.new_int_var(0, 1, "") for _ in range(self.days)]
        sums = [model.new_int_var(*ends, "") for ends in self.ranges]
        for i, x in enumerate(xs):
            model.add(sums[i] + x == sums[i + 1])
        for i, j, most in self.differences:
            model.add(sums[j] - sums[i] <= most)
        model.add(sums[-1] <= total)
        return Variables(xs, xs, highs=sums[-1])

    def check(self, decisions: list[int]) -> list[int]:
        sums = [0, *accumulate(decisions)]
        assert len(decisions) == self.days and set(decisions) <= {0, 1}
        assert all(least <= sums[j] - sums[i] <= most for i, j, least, most in self.windows)
        return decisions
