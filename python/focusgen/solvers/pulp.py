"""An encoding for PuLP, and so for every solver behind it."""

from collections.abc import Callable, Iterable
from math import inf
from typing import Any

from numpy.typing import NDArray

from focusgen._constraints import Constraint
from focusgen._extras import require
from focusgen.solvers import _mip
from focusgen.solvers._rows import Row
from focusgen.solvers._scope import check_model
from focusgen.solvers._terms import Term, linear_term, variable_term

__all__ = ["post"]

_pulp = require("pulp", "pulp")


def _variable(x: Any) -> Term:
    lower, upper = (
        -inf if x.lowBound is None else x.lowBound,
        inf if x.upBound is None else x.upBound,
    )
    return variable_term(x, lower, upper, x.cat == _pulp.LpInteger, id(x))


class _Host(_mip.Host):
    def __init__(self, problem: Any) -> None:
        self._problem = problem
        self._rows: list[Any] = []

    def term(self, name: str, value: Any) -> Term | None:
        if isinstance(value, _pulp.LpVariable):
            return _variable(value)
        if not isinstance(value, _pulp.LpAffineExpression):
            return None
        parts = [(factor, _variable(x)) for x, factor in value.items()]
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
        return [self._problem.add_variable(f"{prefix}{j}", *column) for j, column in columns]

    def add(self, row: Row) -> None:
        factors, terms, lower, upper = row
        side = _pulp.lpDot(factors, terms)
        self._rows.append(
            side == lower if lower == upper else side >= lower if upper is None else side <= upper
        )

    def finish(self, succeeded: bool) -> None:
        rows, self._rows = self._rows, []
        for row in rows if succeeded else ():
            self._problem += row

    def solution(self) -> Callable[[Any], float | None]:
        if self._problem.sol_status not in (
            _pulp.LpSolutionOptimal,
            _pulp.LpSolutionIntegerFeasible,
        ):
            raise ValueError("the problem has no solution")
        # A fixed variable is in no row, so the solver never sees it.
        return lambda x: x.lowBound if x.lowBound == x.upBound else x.varValue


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
