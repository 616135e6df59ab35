"""Sorting chords: order them so that the awkward steps fall in a few short passages.

A chord is 5 of 13 notes. A step costs the number of notes that change, and is awkward above 2.
A passage is at most 4 steps.
"""

from itertools import combinations, pairwise, permutations
from typing import Any

import numpy as np
from nucs.propagators import propagators as alg

import focusgen as fg
from bench.experiments.model import Variables


class Chords:
    def __init__(self, size: int, max_lows: int, seed: int) -> None:
        self.rule = fg.WeightedSpringyFocus(max_length=4, max_lows=max_lows, threshold=2)
        self.size, self.counts, self.totals = size, (0, size), (0, size)
        every = list(map(set, combinations(range(13), 5)))
        self.chords = [every[i] for i in np.random.default_rng(seed).permutation(len(every))[:size]]
        # Chords with few easy neighbours come first, as a search tries low numbers first.
        self.chords = sorted(self.chords, key=lambda a: sum(len(a - b) <= 2 for b in self.chords))
        self.steps = [
            (a, b, len(self.chords[b] - self.chords[a])) for a, b in permutations(range(size), 2)
        ]

    def in_nucs(self, problem: Any, total: int) -> Variables:
        order = [problem.add_variable((0, self.size - 1)) for _ in range(self.size)]
        costs = [problem.add_variable((1, 5)) for _ in range(self.size - 1)]
        problem.add_propagator(alg.ALG_ALLDIFFERENT, order)
        problem.add_propagator(alg.ALG_LEQ_C, [order[0], order[-1]], [-1])  # reversal is a symmetry
        for pair, cost in zip(pairwise(order), costs, strict=True):
            problem.add_propagator(alg.ALG_RELATION, [*pair, cost], np.ravel(self.steps))
        return Variables(costs, order)

    def in_cpsat(self, model: Any, total: Any) -> Variables:
        order = [model.new_int_var(0, self.size - 1, "") for _ in range(self.size)]
        costs = [model.new_int_var(1, 5, "") for _ in range(self.size - 1)]
        model.add_all_different(order)
        model.add(order[0] < order[-1])
        for pair, cost in zip(pairwise(order), costs, strict=True):
            model.add_allowed_assignments([*pair, cost], self.steps)
        return Variables(costs, order)

    def check(self, decisions: list[int]) -> list[int]:
        assert sorted(decisions) == list(range(self.size))
        return [len(self.chords[b] - self.chords[a]) for a, b in pairwise(decisions)]
