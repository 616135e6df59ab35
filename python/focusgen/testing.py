"""Checks any propagator for a FOCUS constraint against the reference."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Literal

import numpy as np

from focusgen import _checks
from focusgen._checks import Ints
from focusgen._constraints import Constraint, check_constraint
from focusgen._results import Result
from focusgen.generators import KINDS, generate
from focusgen.labels import from_bounds, to_bounds

__all__ = ["Fault", "crosscheck"]

_Range = tuple[int, int]
_Propagate = Callable[[Constraint, Ints, Ints, _Range, _Range | None], Any]


@dataclass(frozen=True)
class _Case:
    constraint: Constraint
    labels: str
    count: int
    total: int | None


@dataclass(frozen=True, eq=False)
class Fault:
    """An input on which a propagator and the reference differ. Print it for a report."""

    kind: Literal["loses a solution", "misses a pruning"]
    constraint: Constraint
    labels: str
    count: int
    total: int | None
    expected: Result
    got: Result

    def __str__(self) -> str:
        def describe(result: Result) -> str:
            if not result:
                return "no solution"
            totals = "" if result.total is None else f", total {result.total}"
            return f"lo {result.lo.tolist()}, hi {result.hi.tolist()}, count {result.count}{totals}"

        limits = f"count {self.count}" + ("" if self.total is None else f", total {self.total}")
        return (
            f"{self.constraint} {self.kind} on {self.labels!r} with {limits}\n"
            f"  expected: {describe(self.expected)}\n  got:      {describe(self.got)}"
        )


def crosscheck(
    propagate: _Propagate,
    constraint: Constraint | type[Constraint],
    *,
    exhaustive_n: int = 5,
    cases: int = 500,
    max_n: int = 40,
    seed: int = 0,
) -> Fault | None:
    """A smallest input on which `propagate` loses a solution or misses a pruning, or None.

    `propagate(constraint, lo, hi, count, total)` gets (min, max) pairs for count and total, and
    None for the total of an unweighted constraint. It returns a Result, or (lo, hi, count, total),
    or only (lo, hi), or None for no solution.

    Give a constraint to check it alone, or its class to vary the parameters too. All label strings
    up to `exhaustive_n` come first, shortest first, with limits on and around the frontier. Then
    come `cases` random ones up to `max_n`; a fault there is shrunk until no variable can go.
    """
    if not callable(propagate):
        raise TypeError(f"propagate must be a function, not {type(propagate).__name__}")
    if constraint not in Constraint.__subclasses__():
        check_constraint(constraint)
    exhaustive_n = _checks.integer("exhaustive_n", exhaustive_n, 0, 12)
    cases = _checks.integer("cases", cases, 0)
    max_n = _checks.integer("max_n", max_n, 0, 2000)
    rng = np.random.default_rng(_checks.integer("seed", seed, 0))

    for n in range(exhaustive_n + 1):
        for case in _all_cases(constraint, n):
            if fault := _compare(propagate, case):
                return fault
    for _ in range(cases):
        if fault := _compare(propagate, _random_case(constraint, max_n, rng)):
            return _shrink(propagate, fault)
    return None


def _member(family: Constraint | type[Constraint], max_length: int, max_lows: int) -> Constraint:
    if isinstance(family, Constraint):
        return family
    lows = {} if hasattr(family, "max_lows") else {"max_lows": max_lows}
    return family(max_length=max_length, **lows)


def _cases_near_frontier(constraint: Constraint, labels: str) -> list[_Case]:
    frontier = constraint.frontier(*to_bounds(labels, constraint.threshold)).tolist()
    if not constraint.weighted:
        counts = [frontier[0][0] + more for more in (0, -1, 1)]
        return [_Case(constraint, labels, count, None) for count in counts if count >= 0]
    steps = (0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (-1, 0), (0, -1)
    limits = {(count + more, total + longer) for count, total in frontier for more, longer in steps}
    return [_Case(constraint, labels, *pair) for pair in sorted(limits) if min(pair) >= 0]


def _all_cases(family: Constraint | type[Constraint], n: int) -> Iterator[_Case]:
    constraints = dict.fromkeys(
        _member(family, max_length, max_lows)
        for max_length in range(1, max(n, 1) + 1)
        for max_lows in range(max(max_length - 1, 1))
    )
    for constraint, letters in product(constraints, product("PNU", repeat=n)):
        yield from _cases_near_frontier(constraint, "".join(letters))


def _random_case(
    family: Constraint | type[Constraint], max_n: int, rng: np.random.Generator
) -> _Case:
    n = int(rng.integers(max_n + 1))
    instance = generate(str(rng.choice(KINDS)), n, int(rng.integers(2**32)), weighted=False)
    constraint = _member(family, int(rng.integers(1, n // 2 + 3)), int(rng.integers(4)))
    if isinstance(family, type):
        constraint = replace(constraint, threshold=int(rng.integers(-3, 4)))
    nearby = _cases_near_frontier(constraint, from_bounds(instance.lo, instance.hi))
    return nearby[rng.integers(len(nearby))]


def _as_result(answer: Any, expected: Result) -> Result:
    if isinstance(answer, Result):
        return answer
    if answer is None:
        return replace(expected, feasible=False)
    if not isinstance(answer, tuple | list) or len(answer) not in (2, 4):
        raise TypeError("propagate must return a Result, (lo, hi, count, total), (lo, hi) or None")
    lo, hi = _checks.bounds(answer[0], answer[1])
    if len(lo) != len(expected.lo):
        raise ValueError(f"propagate returned {len(lo)} bounds for {len(expected.lo)} variables")
    count, total = answer[2:] or (expected.count, expected.total)
    return Result(True, lo, hi, count, total)


def _ranges(result: Result, weighted: bool) -> Ints:
    """Rows of (min, max): the variables, then the costs."""
    costs = [result.count, result.total] if weighted else [result.count]
    return np.vstack([np.column_stack([result.lo, result.hi]), np.array(costs, np.int64)])


def _compare(propagate: _Propagate, case: _Case) -> Fault | None:
    constraint = case.constraint
    lo, hi = to_bounds(case.labels, constraint.threshold)
    count, total = (0, case.count), None if case.total is None else (0, case.total)
    expected = constraint.propagate(lo, hi, count, total, engine="reference")
    got = _as_result(propagate(constraint, lo, hi, count, total), expected)
    if got and np.any(np.diff(_ranges(got, constraint.weighted)) < 0):
        got = replace(got, feasible=False)  # an empty domain is a failure too
    if expected and got:
        slack = _ranges(got, constraint.weighted) - _ranges(expected, constraint.weighted)
        differs, loses = bool(slack.any()), bool((slack * [-1, 1] < 0).any())
    else:
        differs, loses = expected.feasible != got.feasible, expected.feasible
    if not differs:
        return None
    return Fault(
        "loses a solution" if loses else "misses a pruning",
        constraint, case.labels, case.count, case.total, expected, got,
    )  # fmt: skip


def _shrink(propagate: _Propagate, fault: Fault) -> Fault:
    while True:
        shorter = (fault.labels[:i] + fault.labels[i + 1 :] for i in range(len(fault.labels)))
        faults = (
            _compare(propagate, case)
            for labels in dict.fromkeys(shorter)
            for case in _cases_near_frontier(fault.constraint, labels)
        )
        smaller = next(filter(None, faults), None)
        if smaller is None:
            return fault
        fault = smaller
