"""Sorting chords: order them so that the awkward steps fall in a few short passages.

A chord is 5 of 36 notes: one of 4 random themes, with one note replaced. A step costs the
number of notes that change, and is awkward above 2. A passage is at most 6 steps.
"""

from itertools import pairwise, permutations
from typing import Any

import numpy as np
from nucs.propagators import propagators as alg

import focusgen as fg
from bench.experiments.problems.model import Variables


class Chords:
    def __init__(self, size: int, max_lows: int, seed: int) -> None:
        self.rule = fg.WeightedSpringyFocus(max_length=6, max_lows=max_lows, threshold=2)
        rng = np.random.default_rng(seed)
        themes = [rng.permutation(36).tolist() for _ in range(min(4, size // 3))]
        chords: list[set[int]] = []
        while len(chords) < size:
            in_turn = len(chords) < 2 * len(themes)  # two of each theme first, then any
            theme = themes[len(chords) // 2 if in_turn else rng.integers(len(themes))]
            chord = {*theme[:5], theme[rng.integers(5, 36)]} - {theme[rng.integers(5)]}
            if chord not in chords:
                chords.append(chord)
        self.chords = sorted(chords, key=lambda a: [len(a - b) <= 2 for b in chords])
        easy = np.array([[len(a - b) <= 2 for b in self.chords] for a in self.chords])
        # Chords with the same easy neighbours can swap places, so keep them in order.
        self.precedences = [(a, a + 1) for a in range(size - 1) if (easy[a] == easy[a + 1]).all()]
        # So can two whole groups of one size, if all steps within each are easy.
        groups = np.unique(np.linalg.matrix_power(easy, size), axis=0)
        cliques = sorted((int(g.sum()), int(g.argmax())) for g in groups if easy[g][:, g].all())
        self.precedences += [(a, b) for (m, a), (n, b) in pairwise(cliques) if m == n]
        # An awkward step leads into each group of chords that easy steps connect, but the first.
        self.size = size
        self.counts = (0, size)
        self.totals = (len(groups) - 1, size)
        self.steps = [
            (a, b, len(self.chords[b] - self.chords[a])) for a, b in permutations(range(size), 2)
        ]

    def in_nucs(self, problem: Any, total: int) -> Variables:
        order = [problem.add_variable((0, self.size - 1)) for _ in range(self.size)]
        costs = [problem.add_variable((1, 5)) for _ in range(self.size - 1)]
        problem.add_propagator(alg.ALG_ALLDIFFERENT, order)
        for precedence in self.precedences:
            problem.add_propagator(alg.ALG_VALUE_PRECEDE, order, precedence)
        for pair, cost in zip(pairwise(order), costs, strict=True):
            problem.add_propagator(alg.ALG_RELATION, [*pair, cost], np.ravel(self.steps))
        return Variables(costs, order)

    def in_cpsat(self, model: Any, total: Any) -> Variables:
        order = [model.new_int_var(0, self.size - 1, "") for _ in range(self.size)]
        costs = [model.new_int_var(1, 5, "") for _ in range(self.size - 1)]
        place = [model.new_int_var(0, self.size - 1, "") for _ in range(self.size)]
        model.add_inverse(order, place)
        for a, b in self.precedences:
            model.add(place[a] < place[b])
        for pair, cost in zip(pairwise(order), costs, strict=True):
            model.add_allowed_assignments([*pair, cost], self.steps)
        return Variables(costs, order)

    def check(self, decisions: list[int]) -> list[int]:
        assert sorted(decisions) == list(range(self.size))
        return [len(self.chords[b] - self.chords[a]) for a, b in pairwise(decisions)]
