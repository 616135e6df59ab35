"""A constraint for python-constraint2 that prunes by forward checking."""

from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from focusgen._constraints.families import Constraint
from focusgen._support.extras import require
from focusgen.solvers._posting.scope import Scope, check_model, read_scope

__all__ = ["post"]

_library = require("constraint", "python-constraint")
_Base: Any = _library.Constraint


class _Focus(_Base):
    def __init__(self, scope: Scope) -> None:
        self._scope = scope

    def preProcess(self, *_: Any) -> None:
        """The default would remove values from the problem for good."""

    def __call__(
        self,
        variables: Sequence[Hashable],
        domains: dict[Hashable, Any],
        assignments: dict[Hashable, int],
        forwardcheck: Any = False,
    ) -> bool:
        scope = self._scope
        open_values = {x: [assignments[x]] if x in assignments else domains[x] for x in variables}
        if not all(open_values.values()):
            return False
        lo, hi = (np.array([end(open_values[x]) for x in scope.xs], np.int64) for end in (min, max))
        limits = [
            cost.limit if cost.variable is None else max(open_values[cost.variable])
            for cost in scope.costs
        ]
        costs = np.array([limits[0], limits[0], limits[1], limits[1]], np.int64)
        costs[::2] = np.minimum(costs[::2], 0)
        # A propagator for each call, as the library's ParallelSolver calls from several threads.
        if not scope.constraint.propagator(len(lo)).filter(lo, hi, costs):
            return False
        if not forwardcheck:
            return True

        ranges = list(zip(scope.xs, lo.tolist(), hi.tolist(), strict=True))
        for cost, (least, most) in zip(scope.costs, costs.reshape(2, 2).tolist(), strict=True):
            if cost.variable is not None:
                ranges.append((cost.variable, least, most))
        for x, least, most in ranges:
            if x not in assignments:  # the solver restores these domains when it backtracks
                for value in [value for value in domains[x] if not least <= value <= most]:
                    domains[x].hideValue(value)
                if not domains[x]:
                    return False
        return True


def post(
    problem: Any,
    constraint: Constraint,
    xs: Iterable[Hashable],
    *,
    count: Hashable | None = None,
    total: Hashable | None = None,
    max_count: int | None = None,
    max_total: int | None = None,
) -> None:
    """Adds the propagator to the problem.

    Parameters
    ----------
    problem : constraint.Problem
    constraint : Constraint
    xs : iterable
        The names of integer variables that the problem already has.
    count, total : optional
        Of the same kind as the entries of `xs`.
    max_count, max_total : int, optional
        Constant limits.

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The model is then unchanged.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.solvers.python_constraint import post
    >>> from constraint import Problem
    >>> problem = Problem()
    >>> problem.addVariables("abc", [0, 1])
    >>> post(problem, fg.Focus(max_length=2), ["a", "b", "c"], max_count=1)
    >>> len(problem.getSolutions())
    6
    """
    check_model("problem", problem, _library.Problem)

    def variable(name: str, value: Any) -> Hashable:
        # The library has no public way to read a domain.
        if not isinstance(value, Hashable) or value not in problem._variables:  # noqa: SLF001
            hint = f"; a constant goes in max_{name}" if name in ("count", "total") else ""
            raise ValueError(f"{name} is {value!r}, which is no variable of the problem{hint}")
        for entry in problem._variables[value]:  # noqa: SLF001
            if not isinstance(entry, Integral) or not -(2**63) <= int(entry) < 2**63:
                raise ValueError(f"{name} has the value {entry!r}, which is no int64")
        return value

    scope = read_scope(variable, constraint, xs, count, total, max_count, max_total)
    problem.addConstraint(_Focus(scope), list(dict.fromkeys(scope.variables)))
