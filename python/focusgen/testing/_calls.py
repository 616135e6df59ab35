"""Compares single calls of a propagator with the reference."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Literal

import numpy as np

from focusgen._constraints.families import FAMILIES, Constraint, check_constraint
from focusgen._constraints.parameters import ENDS, given, longest_of
from focusgen._constraints.results import Result
from focusgen._support import checks
from focusgen._support.checks import Ints
from focusgen.generators import KINDS, generate
from focusgen.labels import from_bounds, to_bounds

_Kind = Literal["loses a solution", "misses a pruning"]
_Range = tuple[int, int]
_Propagate = Callable[[Constraint, Ints, Ints, _Range, _Range | None], Any]


@dataclass(frozen=True)
class _Case:
    constraint: Constraint
    labels: str
    count: int
    total: int | None
    shape: int = 0  # 0 for domains of two values and minima of 0; else a seed for wider ones

    def arguments(self) -> tuple[Ints, Ints, _Range, _Range | None]:
        threshold = self.constraint.threshold
        letters = np.array(list(self.labels), "U1")
        rng = np.random.default_rng([self.shape, len(letters)])
        # Python's integers, as the threshold may lie at either end of int64.
        near, far = np.sort(rng.integers(4 if self.shape else 1, size=(2, len(letters))), 0)
        lo = np.where(letters == "P", 1 + near, -far).astype(object) + threshold
        hi = np.where(letters == "N", -near, 1 + far).astype(object) + threshold
        lo, hi = (np.clip(x, checks.INT64_MIN, checks.INT64_MAX).astype(np.int64) for x in (lo, hi))

        def cost(most: int) -> _Range:
            return int(
                rng.choice([0, most, int(rng.integers(-1, most + 1))])
            ) if self.shape else 0, most

        return lo, hi, cost(self.count), None if self.total is None else cost(self.total)


@dataclass(frozen=True, eq=False)
class Fault:
    """An input on which a propagator and the reference differ. Print it for a report."""

    kind: _Kind
    constraint: Constraint
    labels: str
    count: int
    total: int | None
    expected: Result
    got: Result
    given: Result | None = None  # the bounds and costs that the propagator was called with

    def __str__(self) -> str:
        limits = f"count {self.count}" + ("" if self.total is None else f", total {self.total}")
        given = "" if self.given is None else f"  given:    {_describe(self.given)}\n"
        return (
            f"{self.constraint} {self.kind} on {self.labels!r} with {limits}\n{given}"
            f"  expected: {_describe(self.expected)}\n  got:      {_describe(self.got)}"
        )


def _describe(result: Result) -> str:
    if not result:
        return "no solution"
    totals = "" if result.total is None else f", total {result.total}"
    return f"lo {result.lo.tolist()}, hi {result.hi.tolist()}, count {result.count}{totals}"


def crosscheck(
    propagate: _Propagate,
    constraint: Constraint | type[Constraint],
    *,
    exhaustive_n: int = 5,
    cases: int = 500,
    max_n: int = 40,
    seed: int = 0,
    complete: bool = True,
    rules: bool = False,
) -> Fault | None:
    """A smallest input on which `propagate` loses a solution or misses a pruning.

    Parameters
    ----------
    propagate : callable
        `propagate(constraint, lo, hi, count, total)` gets (min, max) pairs for count and total, and
        None for the total of an unweighted constraint. It returns a Result, or (lo, hi, count,
        total), or only (lo, hi), or None for no solution.
    constraint : Constraint or its class
        A class varies the parameters too.
    exhaustive_n : int
        All label strings up to this length come first, with limits on and around the frontier.
    cases, max_n, seed : int
        Then come so many random inputs, of up to `max_n` variables.
    complete : bool
        False looks only for lost solutions, for a propagator that is meant to be weaker.
    rules : bool
        Whether a class also varies min_length, rest, before and ends.

    Returns
    -------
    Fault or None

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The message names it.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.testing import crosscheck
    >>> print(crosscheck(fg.Focus.propagate, fg.Focus, exhaustive_n=3, cases=20))
    None
    """
    _check_subject("propagate", propagate, constraint)
    exhaustive_n = checks.integer("exhaustive_n", exhaustive_n, 0, 12)
    cases = checks.integer("cases", cases, 0)
    max_n = checks.integer("max_n", max_n, 0, 2000)
    rng = np.random.default_rng(checks.integer("seed", seed, 0))

    def compare(case: _Case) -> Fault | None:
        fault = _compare(propagate, case)
        return fault if fault and (complete or fault.kind == "loses a solution") else None

    for n in range(exhaustive_n + 1):
        for case in _all_cases(constraint, n, rng if rules else None):
            # Short inputs are few, so each gets more shapes.
            others = (_varied(case, constraint, rng) for _ in range(4 if n < 4 else 1))
            if fault := next(filter(None, map(compare, [case, *others])), None):
                return fault
    for _ in range(cases):
        if fault := compare(
            case := _varied(_random_case(constraint, max_n, rng, rules), constraint, rng)
        ):
            return _shrink(compare, fault, case.shape)
    return None


def _check_subject(name: str, function: object, constraint: object) -> None:
    if not callable(function):
        raise TypeError(f"{name} must be a function, not {type(function).__name__}")
    if not any(constraint is family for family in FAMILIES):
        check_constraint(constraint)


def _varied(case: _Case, family: Constraint | type[Constraint], rng: np.random.Generator) -> _Case:
    if isinstance(family, type):
        threshold = int(rng.choice([-3, -1, 0, 1, 2, 100]))
        case = replace(case, constraint=replace(case.constraint, threshold=threshold))
    return replace(case, shape=int(rng.integers(1, 2**32)))


def _member(family: Constraint | type[Constraint], max_length: int, max_lows: int) -> Constraint:
    if isinstance(family, Constraint):
        return family
    lows: dict[str, Any] = {"max_lows": max_lows} if family.springy else {}
    return family(max_length=max_length, **lows)


def _with_random_rules(constraint: Constraint, rng: np.random.Generator) -> Constraint:
    ends = ENDS[rng.integers(3)]
    longest = min(longest_of(constraint), 4)
    before = 0 if ends == "cyclic" or rng.random() < 0.4 else int(rng.integers(-3, longest + 2))
    lengths: dict[str, Any] = {"min_length": rng.integers(1, longest + 1), "rest": rng.integers(4)}
    lengths["max_rest"] = lengths["rest"] + rng.integers(4) if rng.random() < 0.4 else None
    return replace(constraint, **lengths, before=before, ends=ends)


def _cases_near_frontier(constraint: Constraint, labels: str) -> list[_Case]:
    frontier = replace(constraint, threshold=0).frontier(*to_bounds(labels)).tolist()
    frontier = frontier or [[len(labels)] * 2]  # the rules allow no cover
    if not constraint.weighted:
        counts = [frontier[0][0] + more for more in (0, -1, 1)]
        return [_Case(constraint, labels, count, None) for count in counts if count >= 0]
    steps = (0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (-1, 0), (0, -1)
    limits = {(count + more, total + longer) for count, total in frontier for more, longer in steps}
    return [_Case(constraint, labels, *pair) for pair in sorted(limits) if min(pair) >= 0]


def _all_cases(
    family: Constraint | type[Constraint], n: int, rules_from: np.random.Generator | None
) -> Iterator[_Case]:
    constraints = dict.fromkeys(
        _member(family, max_length, max_lows)
        for max_length in range(1, max(n, 1) + 1)
        for max_lows in range(max(max_length - 1, 1))
    )
    for constraint, letters in product(constraints, product("PNU", repeat=n)):
        if rules_from and isinstance(family, type):
            constraint = _with_random_rules(constraint, rules_from)
        yield from _cases_near_frontier(constraint, "".join(letters))


def _random_case(
    family: Constraint | type[Constraint], max_n: int, rng: np.random.Generator, rules: bool
) -> _Case:
    n = int(rng.integers(max_n + 1))
    kind = str(rng.choice(KINDS))
    seed = int(rng.integers(2**32))
    constraint = _member(family, int(rng.integers(1, n // 2 + 3)), int(rng.integers(4)))
    if rules and isinstance(family, type):
        constraint = _with_random_rules(constraint, rng)
    # Most labels allow no cover under the rules, unless they are made for them.
    shortest = replace(constraint, threshold=0, max_length=constraint.min_length)
    made_for = given(constraint) if len(shortest.frontier(*to_bounds("U" * n))) else {}
    instance = generate(kind, n, seed, weighted=False, **made_for)
    nearby = _cases_near_frontier(constraint, from_bounds(instance.lo, instance.hi))
    return nearby[rng.integers(len(nearby))]


def _as_result(answer: Any, expected: Result) -> Result:
    if isinstance(answer, Result):
        return answer
    if answer is None:
        return replace(expected, feasible=False)
    if not isinstance(answer, tuple | list) or len(answer) not in (2, 4):
        raise TypeError("propagate must return a Result, (lo, hi, count, total), (lo, hi) or None")
    lo, hi = checks.bounds(answer[0], answer[1])
    if len(lo) != len(expected.lo):
        raise ValueError(f"propagate returned {len(lo)} bounds for {len(expected.lo)} variables")
    count, total = answer[2:] or (expected.count, expected.total)
    return Result(True, lo, hi, count, total)


def _ranges(result: Result, weighted: bool) -> Ints:
    """Rows of (min, max): the variables, then the costs."""
    costs = [result.count, result.total] if weighted else [result.count]
    return np.vstack([np.column_stack([result.lo, result.hi]), np.array(costs, np.int64)])


def _difference(expected: Result, got: Result, weighted: bool) -> _Kind | None:
    # An empty domain is a failure too.
    if not got or np.greater(*(theirs := _ranges(got, weighted)).T).any():
        return "loses a solution" if expected else None
    if not expected:
        return "misses a pruning"
    ours = _ranges(expected, weighted)
    if (theirs[:, 0] > ours[:, 0]).any() or (theirs[:, 1] < ours[:, 1]).any():
        return "loses a solution"
    return "misses a pruning" if (theirs != ours).any() else None


def _compare(propagate: _Propagate, case: _Case) -> Fault | None:
    constraint = case.constraint
    lo, hi, count, total = case.arguments()
    expected = constraint.propagate(lo, hi, count, total, engine="reference")
    try:
        got = _as_result(propagate(constraint, lo.copy(), hi.copy(), count, total), expected)
    except Exception as error:
        error.add_note(f"on {constraint}, lo {lo.tolist()}, hi {hi.tolist()}, {count=}, {total=}")
        raise
    if (kind := _difference(expected, got, constraint.weighted)) is None:
        return None
    return Fault(
        kind,
        constraint, case.labels, case.count, case.total, expected, got,
        Result(True, lo, hi, count, total),
    )  # fmt: skip


def _shrink(compare: Callable[[_Case], Fault | None], fault: Fault, shape: int) -> Fault:
    while True:
        shorter = (fault.labels[:i] + fault.labels[i + 1 :] for i in range(len(fault.labels)))
        faults = (
            compare(replace(case, shape=other))
            for labels in dict.fromkeys(shorter)
            for case in _cases_near_frontier(fault.constraint, labels)
            for other in (0, shape)
        )
        smaller = next(filter(None, faults), None)
        if smaller is None:
            return fault
        fault = smaller
