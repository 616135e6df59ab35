"""Rentals in PySAT: the windows as clauses, and FOCUS as our propagator or as clauses too."""

from itertools import count as numbers
from itertools import pairwise
from time import monotonic

from pysat.solvers import Cadical195

from bench.experiments.problems.rentals import Rentals
from focusgen.solvers import Frontier, Point, pysat
from focusgen.solvers._pareto import OutOfTime, walk

TRUE = 1


class Formula:
    """count[k] and total[k] say that the cost is above k, and sums[i, v] that sums[i] >= v."""

    def __init__(self, solver: Cadical195, instance: Rentals) -> None:
        self.solver, self.instance, self._fresh = solver, instance, numbers(TRUE + 1)
        self.add(TRUE)
        self.xs, self.count, self.total = (self.literals(instance.days) for _ in range(3))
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
        self.total_is_at_least_days_plus([])

    def add(self, *clause: int) -> None:
        self.solver.add_clause(clause)

    def literals(self, n: int) -> list[int]:
        return [next(self._fresh) for _ in range(n)]

    def at_least(self, i: int, v: int) -> int:
        return self.sums.get((i, v), TRUE if v <= self.instance.ranges[i][0] else -TRUE)

    def difference(self, i: int, j: int, most: int, *unless: int) -> None:
        for v in range(self.instance.ranges[j][0], self.instance.ranges[j][1] + 1):
            self.add(-self.at_least(j, v), self.at_least(i, v - most), *unless)

    def total_is_at_least_days_plus(self, digits: list[int]) -> None:
        n, (least, most) = self.instance.days, self.instance.ranges[-1]
        for days in range(least, most + 1):
            for more, digit in enumerate([TRUE, *digits]):
                if 0 < days + more <= n:
                    self.add(-self.at_least(n, days), -digit, self.total[days + more - 1])

    def running_count(self, terms: list[int], caps: list[int]) -> list[int]:
        """Digit k is true if more than k terms are. Of the first i + 1, at most caps[i] can be."""
        digits: list[int] = []
        for term, cap in zip(terms, caps, strict=True):
            before, digits = [TRUE, *digits, -TRUE], self.literals(min(len(digits) + 1, cap))
            for (fewer, same), digit in zip(pairwise(before), digits, strict=False):
                self.add(-same, digit)
                self.add(-term, -fewer, digit)
        return digits

    def encode_focus(self) -> None:
        rule, xs, ranges = self.instance.rule, self.xs, self.instance.ranges[1:]
        start, idle = self.literals(len(xs)), self.literals(len(xs))
        lows = [TRUE] + [-TRUE] * (rule.max_lows + 1)  # lows[k]: the interval holds k or more
        for i, x in enumerate(xs):
            after_covered = (xs[i - 1], idle[i - 1]) if i else ()
            self.add(-start[i], x)
            self.add(-idle[i], -x)
            self.add(-idle[i], *xs[i + 1 : i + 2], *idle[i + 1 : i + 2])
            self.add(-idle[i], -start[min(i + 1, len(xs) - 1)])
            for covered in x, idle[i]:
                self.add(-covered, start[i], *after_covered)
                self.add(-covered, *start[max(i - rule.max_length + 1, 0) : i + 1])
            before, lows = lows, [TRUE, *self.literals(rule.max_lows), -TRUE]
            for (fewer, same), digit in zip(pairwise(before), lows[1:], strict=True):
                self.add(-same, start[i], digit)
                self.add(-idle[i], -fewer, digit)
        for k, digit in enumerate(self.running_count(start, [most for _, most in ranges])):
            self.add(-digit, self.count[k])
        days_off = [i + 1 - least for i, (least, _) in enumerate(ranges)]
        self.total_is_at_least_days_plus(self.running_count(idle, days_off))
        for lower, higher in pairwise(self.total):
            self.add(-higher, lower)


def by_pysat(instance: Rentals, seconds: float, *, propagator: bool) -> Frontier:
    deadline = monotonic() + seconds
    with Cadical195() as solver:
        formula = Formula(solver, instance)
        if propagator:
            pysat.post(solver, instance.rule, formula.xs, count=formula.count, total=formula.total)
        else:
            formula.encode_focus()

        def find(max_count: int, max_total: int) -> Point | None:
            excess = formula.count[max_count:][:1] + formula.total[max_total:][:1]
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
