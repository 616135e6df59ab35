"""Rentals in PySAT: the windows as clauses, and FOCUS as our propagator or as clauses too."""

from itertools import count as numbers
from time import monotonic

from pysat.solvers import Cadical195

from bench.experiments.problems.rentals import Rentals
from focusgen.encodings import cnf
from focusgen.solvers import Frontier, Point, pysat
from focusgen.solvers._posting.pareto import OutOfTime, walk

TRUE = 1


class Formula:
    """The windows. sums[i, v] says that sums[i] >= v."""

    def __init__(self, solver: Cadical195, instance: Rentals) -> None:
        self.solver = solver
        self.instance = instance
        self._fresh = numbers(TRUE + 1)
        self.add(TRUE)
        self.xs = self.literals(instance.days)
        self.sums = {
            (i, v): next(self._fresh)
            for i, (least, most) in enumerate(instance.ranges)
            for v in range(least + 1, most + 1)
        }
        for (i, v), literal in self.sums.items():
            self.add(-literal, self.at_least(i, v - 1))
        for i, x in enumerate(self.xs):
            for step in (i, i + 1, 1), (i + 1, i, 0), (i, i + 1, 0, x), (i + 1, i, -1, -x):
                self.difference(*step)
        for bound in instance.differences:
            self.difference(*bound)

    def add(self, *clause: int) -> None:
        self.solver.add_clause(clause)

    def literals(self, n: int) -> list[int]:
        return [next(self._fresh) for _ in range(n)]

    def at_least(self, i: int, v: int) -> int:
        return self.sums.get((i, v), TRUE if v <= self.instance.ranges[i][0] else -TRUE)

    def difference(self, i: int, j: int, most: int, *unless: int) -> None:
        for v in range(self.instance.ranges[j][0], self.instance.ranges[j][1] + 1):
            self.add(-self.at_least(j, v), self.at_least(i, v - most), *unless)

    def post(self, propagator: bool) -> tuple[list[int], list[int]]:
        """The digits of count and of total: entry k says that it is above k."""
        rule = self.instance.rule
        n = self.instance.days
        days = [self.at_least(n, k + 1) for k in range(self.instance.ranges[-1][1])]
        if not propagator:
            f = cnf(rule, self.xs, next(self._fresh), highs=days)
            self.solver.append_formula(f.clauses)
            return f.count, f.total
        count = self.literals(n)
        total = self.literals(n)
        for day, digit in zip(days, total, strict=False):
            self.add(-day, digit)
        pysat.post(self.solver, rule, self.xs, count=count, total=total)
        return count, total


def by_pysat(instance: Rentals, seconds: float, *, propagator: bool) -> Frontier:
    deadline = monotonic() + seconds
    with Cadical195() as solver:
        formula = Formula(solver, instance)
        counts, totals = formula.post(propagator)

        def find(max_count: int, max_total: int) -> Point | None:
            excess = counts[max_count:][:1] + totals[max_total:][:1]
            satisfiable = None
            while satisfiable is None:
                if monotonic() > deadline:
                    raise OutOfTime
                solver.conf_budget(1000)
                satisfiable = solver.solve_limited([-literal for literal in excess])
            if not satisfiable:
                return None
            true = set(solver.get_model())
            xs = [int(x in true) for x in formula.xs]
            # The solver leaves slack in the digits; the schedule's own frontier has none.
            points = instance.rule.frontier(xs, xs).tolist()
            count, total = next(point for point in points if point[1] <= max_total)
            assert count <= max_count
            return Point(count, total, xs)

        points, complete = walk(find, range(instance.days + 1), range(instance.days + 1))
        return Frontier(points, complete, solver.accum_stats()["conflicts"])
