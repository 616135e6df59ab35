"""An encoding for PuLP, and so for every solver behind it."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import chain
from math import inf, isfinite
from operator import attrgetter
from typing import Any

from numpy.typing import NDArray

from focusgen._constraints.families import Constraint
from focusgen._support.extras import require
from focusgen.solvers._posting import mip
from focusgen.solvers._posting.rows import Row
from focusgen.solvers._posting.scope import check_model
from focusgen.solvers._posting.terms import (
    Term,
    fixed_value,
    is_outside,
    linear_term,
    variable_term,
)

__all__ = ["post"]

_pulp = require("pulp", "pulp")


# All that differs between the releases is in these two classes.
class _Pulp3:
    """A variable stands alone, and a problem has a status."""

    key = staticmethod(id)

    def __init__(self, problem: Any) -> None:
        self._problem = problem

    def owns(self, x: Any) -> bool:
        return True

    def remove(self, variables: list[Any]) -> None:
        """They are no part of the problem until a row of theirs is."""

    def is_solved(self) -> bool:
        found = _pulp.LpSolutionOptimal, _pulp.LpSolutionIntegerFeasible
        return self._problem.sol_status in found


class _Pulp4:
    """A variable is a handle into one problem, which keeps no status."""

    key = staticmethod(attrgetter("id"))

    def __init__(self, problem: Any) -> None:
        self._problem = problem

    @cached_property
    def _sample(self) -> list[Any]:
        return list(self._problem.variables()[:1])

    def owns(self, x: Any) -> bool:
        try:
            _pulp.lpSum([2 * y for y in (x, *self._sample)])  # bare variables are not compared
        except (_pulp.PulpError, ValueError):
            return False
        return bool(self._sample)

    def remove(self, variables: list[Any]) -> None:
        self._problem.remove_variables(variables)

    def is_solved(self) -> bool:
        return True


_Release = _Pulp3 if _pulp.__version__.startswith("3.") else _Pulp4


def _bounds(x: Any) -> tuple[float, float]:
    """A fixed variable has those that `unfixValue` would give it, if they are finite."""
    now = ends = x.lowBound, x.upBound
    if x.isFixed():
        x.unfixValue()
        freed = x.lowBound, x.upBound
        x.bounds(*now)
        if all(end is not None and isfinite(end) for end in freed):
            ends = min(now[0], freed[0]), max(now[1], freed[1])
    return -inf if ends[0] is None else ends[0], inf if ends[1] is None else ends[1]


def _value(x: Any) -> float | None:
    return fixed_value(x.lowBound, x.upBound) if x.varValue is None else x.varValue


def _is_broken(row: Any) -> bool:
    """By the values that the variables hold, or by one that no solve has given a value."""
    parts: list[Any] = [(factor, _value(x)) for x, factor in row.items() if factor]
    if any(value is None for _, value in parts):
        return True
    ends = {0: (0, 0), 1: (0, None), -1: (None, 0)}[row.sense]
    return is_outside(row.constant + sum(factor * value for factor, value in parts), *ends, parts)


def _is_outside(x: Any) -> bool:
    return x.varValue is not None and is_outside(x.varValue, x.lowBound, x.upBound)


class _Host(mip.Host):
    def __init__(self, problem: Any) -> None:
        self._problem = problem
        self._release = _Release(problem)
        self._columns: list[Any] = []
        self._rows: list[Any] = []

    def _variable(self, name: str, x: Any) -> Term:
        if not self._release.owns(x):
            raise ValueError(f"{name} belongs to another problem")
        return variable_term(x, *_bounds(x), x.cat == _pulp.LpInteger, self._release.key(x))

    def term(self, name: str, value: Any) -> Term | None:
        if isinstance(value, _pulp.LpVariable):
            return self._variable(name, value)
        # In PuLP 4 a comparison is an expression with a sense.
        is_linear = isinstance(value, _pulp.LpAffineExpression)
        if not is_linear or getattr(value, "sense", None) is not None:
            return None
        parts = [(factor, self._variable(name, x)) for x, factor in value.items()]
        return linear_term(name, value, value.constant, parts)

    def variables(
        self, lower: NDArray[Any], upper: NDArray[Any], integrality: NDArray[Any]
    ) -> list[Any]:
        prefix = f"focus{self._problem.numConstraints()}_"  # each post adds a constraint
        kinds = [
            _pulp.LpInteger if is_integer else _pulp.LpContinuous for is_integer in integrality
        ]
        most = [None if end == inf else end for end in upper.tolist()]
        columns = enumerate(zip(lower.tolist(), most, kinds, strict=True))
        for j, column in columns:
            self._columns.append(self._problem.add_variable(f"{prefix}{j}", *column))
        return self._columns

    def add(self, row: Row) -> None:
        factors, terms, lower, upper = row
        side = _pulp.lpDot(factors, terms)
        self._rows.append(
            side == lower if lower == upper else side >= lower if upper is None else side <= upper
        )

    def finish(self, succeeded: bool) -> None:
        rows = self._rows
        self._rows = []
        if succeeded:
            for row in rows:
                self._problem += row
        else:
            self._release.remove(self._columns)

    def solution(self) -> Callable[[Any], float | None]:
        # A change to the problem leaves the values of the last solve, and in PuLP 3 its status.
        problem = self._problem
        faults = chain(
            map(_is_broken, problem.constraints()), map(_is_outside, problem.variables())
        )
        if not _Release(problem).is_solved() or any(faults):
            raise ValueError("the problem has no solution as it is now; solve it again")
        return _value


def post(
    problem: Any,
    constraint: Constraint,
    xs: Iterable[Any],
    *,
    count: Any = None,
    total: Any = None,
    max_count: int | None = None,
    max_total: int | None = None,
    encoding: str = "auto",
    margin: float | None = None,
) -> mip.Cover:
    """Adds the constraint to the model.

    Parameters
    ----------
    problem : pulp.LpProblem
    constraint : Constraint
    xs : iterable
        Variables, linear expressions or integers. Their bounds are read now, and must be finite
        where both sides of the threshold are open.
    count, total : optional
        Of the same kind as the entries of `xs`.
    max_count, max_total : int, optional
        Constant limits.
    encoding : {"auto", "flow", "counter", "running"}
    margin : float, optional
        A high value is at least threshold + margin, and no value lies between. A continuous
        variable that can be both low and high needs it.

    Returns
    -------
    Cover

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The model is then unchanged.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.solvers.pulp import post
    >>> import pulp
    >>> problem = pulp.LpProblem()
    >>> x = problem.add_variable("x", cat="Binary")
    >>> cover = post(problem, fg.Focus(max_length=3), [1, x, 1], max_count=1)
    >>> _ = problem.solve(pulp.HiGHS(msg=False))
    >>> cover.intervals().tolist()
    [[0, 3]]
    """
    check_model("problem", problem, _pulp.LpProblem)
    costs = count, total, max_count, max_total
    return mip.post(_Host(problem), constraint, xs, *costs, encoding, margin)
