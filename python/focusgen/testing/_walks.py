"""Compares a propagator that keeps state with a fresh filter, along random walks."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from focusgen._constraints.families import Constraint
from focusgen._constraints.results import Result
from focusgen._support import checks
from focusgen.testing._calls import (
    _check_subject,
    _describe,
    _difference,
    _Kind,
    _random_case,
    _varied,
)

_Step = tuple[str, tuple[Any, ...]]


@dataclass(frozen=True, eq=False)
class WalkFault:
    """The calls after which a state and a fresh filter differ. Print it for a report."""

    kind: _Kind
    constraint: Constraint
    given: Result  # the bounds and costs that the state was made with
    steps: list[_Step]  # each a method's name and its arguments
    expected: Result
    got: Result

    def __str__(self) -> str:
        return (
            f"{self.constraint} {self.kind}\n{_script(self.given, self.steps)}\n"
            f"  expected: {_describe(self.expected)}\n  got:      {_describe(self.got)}"
        )


def _script(given: Result, steps: list[_Step]) -> str:
    calls = "; ".join(f"{name}({', '.join(map(str, values))})" for name, values in steps)
    return f"  given:    {_describe(given)}\n  after:    {calls}"


def crosscheck_incremental(
    make: Callable[..., Any],
    constraint: Constraint | type[Constraint],
    *,
    walks: int = 200,
    steps: int = 60,
    max_n: int = 40,
    seed: int = 0,
    complete: bool = True,
    rules: bool = False,
) -> WalkFault | None:
    """A random walk of narrow, limit, push and pop on which a state goes wrong.

    After each `propagate` the state is compared with a fresh filter of all that it was told.

    Parameters
    ----------
    make : callable
        `make(constraint, lo, hi, count, total)` returns an object like `focusgen.Incremental`. It
        needs `narrow`, `limit`, `push`, `pop` and `propagate`, and the attributes `lo`, `hi`,
        `count` and `total`.
    constraint : Constraint or its class
        A class varies the parameters too.
    walks, steps, max_n, seed : int
        So many walks of so many steps, on up to `max_n` variables.
    complete : bool
        False looks only for lost solutions, for a propagator that is meant to be weaker.
    rules : bool
        Whether a class also varies its rules.

    Returns
    -------
    WalkFault or None

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The message names it.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.testing import crosscheck_incremental
    >>> print(crosscheck_incremental(fg.Focus.incremental, fg.Focus, walks=20))
    None
    """
    _check_subject("make", make, constraint)
    walks = checks.integer("walks", walks, 0)
    steps = checks.integer("steps", steps, 1)
    max_n = checks.integer("max_n", max_n, 0, 2000)
    rng = np.random.default_rng(checks.integer("seed", seed, 0))
    for walk in range(walks):
        # Short sequences first, so that a report is short too.
        longest = (max_n * (walk + 1) + walks - 1) // walks
        case = _varied(_random_case(constraint, longest, rng, rules), constraint, rng)
        given = Result(True, *case.arguments())
        taken: list[_Step] = []
        try:
            fault = _walk(make, case.constraint, given, taken, steps, rng, complete)
        except Exception as error:
            error.add_note(f"on {case.constraint}\n{_script(given, taken)}")
            raise
        if fault:
            return fault
    return None


def _walk(
    make: Callable[..., Any],
    constraint: Constraint,
    given: Result,
    taken: list[_Step],
    steps: int,
    rng: np.random.Generator,
    complete: bool,
) -> WalkFault | None:
    state = make(constraint, given.lo.copy(), given.hi.copy(), given.count, given.total)
    told = given
    expected = given
    stack: list[Result] = []
    for _ in range(steps):
        name, arguments = _next_step(told, expected, len(stack), rng)
        taken.append((name, arguments))
        status = getattr(state, name)(*arguments)
        if name == "push":
            stack.append(told)
        elif name == "pop":
            told = expected = stack.pop()
        elif name == "propagate":
            expected = told and constraint.propagate(told.lo, told.hi, told.count, told.total)
            got = Result(bool(status), *checks.bounds(state.lo, state.hi), state.count, state.total)
            kind = _difference(expected, got, constraint.weighted)
            if kind and (complete or kind == "loses a solution"):
                return WalkFault(kind, constraint, given, taken, expected, got)
            if not expected and not stack:
                break
        else:
            told = _narrowed(told, name, arguments)
    return None


def _next_step(told: Result, expected: Result, depth: int, rng: np.random.Generator) -> _Step:
    draw = rng.random()
    if depth and draw < (0.1 if expected else 0.6):
        return "pop", ()
    if draw < (0.25 if depth else 0.6):
        return "push", ()
    if draw < 0.65:
        return "propagate", ()
    if draw < 0.93 and len(told.lo):
        open_places = np.flatnonzero(expected.lo < expected.hi)
        i = int(rng.choice(open_places if len(open_places) and draw < 0.9 else len(told.lo)))
        ends = rng.integers(told.lo[i], told.hi[i], 2, endpoint=True)
        return "narrow", (i, *sorted(ends.tolist()))
    count, total = ((0, 0) if cost is None else cost for cost in (told.count, told.total))
    fewer = (min(count[0], count[1] - 1), count[1] - 1)
    shorter = (min(total[0], total[1] - 1), total[1] - 1)
    return "limit", (fewer, None) if told.total is None or draw < 0.96 else (None, shorter)


def _narrowed(told: Result, name: str, arguments: tuple[Any, ...]) -> Result:
    if name == "narrow":
        i, least, most = arguments
        lo = told.lo.copy()
        hi = told.hi.copy()
        lo[i] = least
        hi[i] = most
        return replace(told, lo=lo, hi=hi)
    cost, (_, most) = ("count", arguments[0]) if arguments[0] else ("total", arguments[1])
    least = getattr(told, cost)[0]
    changes: dict[str, Any] = {cost: (least, most)} if least <= most else {"feasible": False}
    return replace(told, **changes)
