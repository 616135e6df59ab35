"""An external propagator for CaDiCaL in PySAT. It works out a reason only when asked for it."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from focusgen._constraints.families import Constraint
from focusgen._support import checks
from focusgen._support.extras import require
from focusgen.solvers._posting.scope import read_scope
from focusgen.solvers.pysat._interrupts import guard_searches
from focusgen.solvers.pysat._propagator import Propagator

__all__ = ["post"]

_solvers = require("pysat.solvers", "pysat")


def _literals(name: str, value: Any) -> Any:
    if name in ("count", "total"):
        return [_literals(f"{name}[{k}]", x) for k, x in enumerate(checks.integers(name, value))]
    literal = checks.integer(name, value, 1 - 2**31, 2**31 - 1, "a literal")
    if literal == 0:
        raise ValueError(f"{name} is 0, which is no literal")
    return literal


def _cost(cost: Any, limit: int | None) -> tuple[Any, Any]:
    """An int given as the cost is its limit."""
    return (None, cost) if np.isscalar(cost) and limit is None else (cost, limit)


def post(
    solver: Any,
    constraint: Constraint,
    xs: Iterable[int],
    *,
    count: int | Iterable[int] | None = None,
    total: int | Iterable[int] | None = None,
    max_count: int | None = None,
    max_total: int | None = None,
) -> None:
    """Adds the propagator to the solver.

    Parameters
    ----------
    solver : Cadical195
    constraint : Constraint
    xs : iterable
        Literals, of which the true ones are high.
    count, total : int or list of int, optional
        The most that it may be, or literals in order: entry k says that the cost is above k, and
        the cost is at most the list's length. Clauses that
        keep them in order are added. Assume `-total[7]` to ask for a total of at most 7.
    max_count, max_total : int, optional
        Constant limits.

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The model is then unchanged.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.solvers.pysat import post
    >>> from pysat.solvers import Cadical195
    >>> with Cadical195() as solver:
    ...     post(solver, fg.Focus(max_length=3), [1, 2, 3], max_count=1)
    ...     solver.solve([1, 3]), solver.solve([1, -2, 3])
    (True, False)
    """
    cadical = solver.solver if isinstance(solver, _solvers.Solver) else solver
    if not isinstance(cadical, _solvers.Cadical195) or not cadical.cadical:
        raise TypeError(f"solver must be an open Cadical195, not {type(cadical).__name__}")
    if cadical.pengine is not None and not isinstance(cadical.pengine, Propagator):
        raise ValueError("solver already has another external propagator")
    count, max_count = _cost(count, max_count)
    total, max_total = _cost(total, max_total)
    scope = read_scope(_literals, constraint, xs, count, total, max_count, max_total)
    if constraint.threshold != 0:
        raise ValueError(f"constraint must have threshold 0 here, not {constraint.threshold}")

    n = len(scope.xs)
    limits: Any = scope.limits(len).values()
    if not constraint.propagate([0] * n, [1] * n, *limits):  # no clause could explain this
        cadical.add_clause([])
        return
    for digits in (cost.variable or [] for cost in scope.costs):
        for lower, higher in pairwise(digits):
            cadical.add_clause([-higher, lower])
    propagator = cadical.pengine
    if propagator is None:
        cadical.connect_propagator(propagator := Propagator())
        guard_searches(cadical)
    for variable in propagator.add(scope):
        cadical.add_clause([variable, -variable])  # restores it, if CaDiCaL has eliminated it
        cadical.observe(variable)
