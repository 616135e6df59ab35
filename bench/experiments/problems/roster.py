"""A roster: each day needs some staff, and each person works in a few short blocks.

A block costs 20, a day inside one 3, and a day worked 5 to 14 more. With h idle days allowed, a
block is at most 2h + 3 days long. Each person is away on about one day in twelve.
"""

from typing import Any

import numpy as np

import focusgen as fg

STAFF = 10


class Roster:
    def __init__(self, days: int, max_lows: int, seed: int) -> None:
        self.days = days
        rng = np.random.default_rng(seed)
        self.rule = fg.WeightedSpringyFocus(max_length=2 * max_lows + 3, max_lows=max_lows)
        self.limits = days // (self.rule.max_length + 2), days // 2
        share = 0.3 + 0.15 * np.sin(2 * np.pi * np.arange(days) / 7) + rng.normal(0, 0.1, days)
        self.present = rng.random((STAFF, days)) > 0.08
        self.demand = np.clip(np.round(STAFF * share), 0, self.present.sum(0)).astype(int)
        self.wages = rng.integers(5, 15, (STAFF, days))

    def build(self, host: Any) -> tuple[list[Any], Any]:
        """The decisions, person by person, and the cost."""
        works = [[host.new_int_var(0, int(ok), "") for ok in row] for row in self.present]
        costs = []
        for row, wages in zip(works, self.wages.tolist(), strict=True):
            count, total = (host.new_int_var(0, most, "") for most in self.limits)
            host.post(self.rule, row, count=count, total=total)
            costs.append(
                20 * count + 3 * total + sum(w * x for w, x in zip(wages, row, strict=True))
            )
        for day, needed in enumerate(self.demand.tolist()):
            host.add(sum(row[day] for row in works) >= needed)
        return [x for row in works for x in row], sum(costs)

    def cost(self, decisions: list[int]) -> int:
        """It also asserts every rule, without a solver."""
        works = np.reshape(decisions, (STAFF, self.days))
        assert (works <= self.present).all() and (works.sum(0) >= self.demand).all()
        cost = int((works * self.wages).sum())
        for row in works:
            frontier = self.rule.frontier(row, row)
            cost += int((frontier[(frontier <= self.limits).all(1)] @ [20, 3]).min())
        return cost
