"""An encoding for PuLP, and so for every solver behind it."""

from collections.abc import Callable, Iterable
from functools import cached_property
from math import inf
from operator import attrgetter
from typing import Any

from numpy.typing import NDArray

from focusgen._constraints import Constraint
from focusgen._extras import require
from focusgen.solvers import _mip
from focusgen.solvers._rows import Row
from focusgen.solvers._scope import check_model
from focusgen.solvers._terms import Term, fixed_value, is_outside, linear_term, variable_term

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
    """A variable is a handle into one problem, and only `solve` returns a status."""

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
        """If the problem has no solution, the values that it holds break something in it."""
        for row in self._problem.constraints():
            parts = [(factor, x.varValue) for x, factor in row.items()]
            if all(value is not None for _, value in parts):
                ends = {0: (0, 0), 1: (0, None), -1: (None, 0)}[row.sense]
                if is_outside(row.value(), *ends, parts):
                    return False
        values = ((x.varValue, x.lowBound, x.upBound) for x in self._problem.variables())
        return not any(value is not None and is_outside(value, *ends) for value, *ends in values)


_Release = _Pulp3 if _pulp.__version__.startswith("3.") else _Pulp4


class _Host(_mip.Host):
    def __init__(self, problem: Any) -> None:
        self._problem, self._release = problem, _Release(problem)
        self._columns: list[Any] = []
        self._rows: list[Any] = []

    def _variable(self, name: str, x: Any) -> Term:
        if not self._release.owns(x):
            raise ValueError(f"{name} belongs to another problem")
        lower = -inf if x.lowBound is None else x.lowBound
        upper = inf if x.upBound is None else x.upBound
        return variable_term(x, lower, upper, x.cat == _pulp.LpInteger, self._release.key(x))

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
        rows, self._rows = self._rows, []
        if succeeded:
            for row in rows:
                self._problem += row
        else:
            self._release.remove(self._columns)

    def solution(self) -> Callable[[Any], float | None]:
        if not _Release(self._problem).is_solved():
            raise ValueError("the problem has no solution")
        return lambda x: fixed_value(x.lowBound, x.upBound) if x.varValue is None else x.varValue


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
) -> _mip.Cover:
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
        A high value is at least threshold + margin, and no value lies between. Without it, a
        continuous variable may count as high or as low at the threshold itself.

    Returns
    -------
    Cover

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The model is then unchanged.

    Warns
    -----
    UserWarning
        If there is no margin, and the least value of a continuous variable is the threshold.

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
    return _mip.post(_Host(problem), constraint, xs, *costs, encoding, margin)
