"""A long sequence with few side constraints: the least total for one count.

The sequence is generate("mixed", n), so half of it is fixed. Each of a few groups of four
undetermined variables, spread over it at random, needs a high value.
"""

from typing import Any

import numpy as np
from nucs.propagators import propagators as alg

from bench.experiments.problems.model import Variables
from focusgen.generators import generate


class LongSequence:
    def __init__(self, n: int, groups: int, seed: int) -> None:
        case = generate("mixed", n, seed)
        self.rule = case.constraint
        self.counts = (case.count, case.count)
        self.totals = (0, n)
        self.domains = list(zip(case.lo.tolist(), case.hi.tolist(), strict=True))
        free = np.random.default_rng(seed).permutation(np.flatnonzero(case.lo < case.hi))
        self.groups = [free[4 * g : 4 * g + 4].tolist() for g in range(groups)]
        self.order = list(dict.fromkeys([*free[: 4 * groups].tolist(), *range(n)]))

    def in_nucs(self, problem: Any, total: int) -> Variables:
        xs = [problem.add_variable(ends) for ends in self.domains]
        for group in self.groups:
            problem.add_propagator(alg.ALG_SUM_GEQ_C, [xs[i] for i in group], [1])
        return Variables(xs, [xs[i] for i in self.order], guided=True)

    def in_cpsat(self, model: Any, total: Any) -> Variables:
        xs = [model.new_int_var(*ends, "") for ends in self.domains]
        for group in self.groups:
            model.add(sum(xs[i] for i in group) >= 1)
        return Variables(xs, [xs[i] for i in self.order])

    def check(self, decisions: list[int]) -> list[int]:
        xs = [value for _, value in sorted(zip(self.order, decisions, strict=True))]
        assert all(lo <= x <= hi for x, (lo, hi) in zip(xs, self.domains, strict=True))
        assert all(any(xs[i] for i in group) for group in self.groups)
        return xs
