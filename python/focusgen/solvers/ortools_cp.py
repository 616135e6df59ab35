"""A propagator for the original OR-Tools CP solver, `pywrapcp`."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from focusgen import _checks
from focusgen._constraints import Constraint
from focusgen._extras import require
from focusgen.solvers._scope import Scope, check_model, read_scope

__all__ = ["post"]

_pywrapcp = require("ortools.constraint_solver.pywrapcp", "ortools-cp")
_Base: Any = _pywrapcp.PyConstraint


class _Focus(_Base):
    def __init__(self, solver: Any, scope: Scope) -> None:
        super().__init__(solver)
        self._scope = scope
        self._filter = scope.constraint.propagator(len(scope.xs)).filter
        self._minima = [x.Min for x in scope.xs]
        self._maxima = [x.Max for x in scope.xs]

    def Post(self) -> None:
        # Our own changes wake the demon too, which settles repeated variables and holes.
        demon = self.DelayedInitialPropagateDemon()
        for variable in self._scope.variables:
            variable.WhenRange(demon)

    def InitialPropagate(self) -> None:
        scope = self._scope
        given = np.array(
            [[read() for read in self._minima], [read() for read in self._maxima]], np.int64
        )
        ranges = [
            (c.limit, c.limit) if c.variable is None else (c.variable.Min(), c.variable.Max())
            for c in scope.costs
        ]
        bounds, costs = given.copy(), np.array(ranges[0] + ranges[1], np.int64)
        if not self._filter(bounds[0], bounds[1], costs):
            self.solver().Fail()
        for change in (bounds != given).ravel().nonzero()[0].tolist():
            is_maximum, i = divmod(change, len(scope.xs))
            if is_maximum:
                scope.xs[i].SetMax(scope.constraint.threshold)
            else:
                scope.xs[i].SetMin(scope.constraint.threshold + 1)
        for cost, (before, _), least in zip(scope.costs, ranges, costs[::2].tolist(), strict=True):
            if least > before:
                cost.variable.SetMin(least)

    def DebugString(self) -> str:
        return repr(self._scope.constraint)


def post(
    solver: Any,
    constraint: Constraint,
    xs: Iterable[Any],
    *,
    count: Any = None,
    total: Any = None,
    max_count: int | None = None,
    max_total: int | None = None,
) -> None:
    """`xs`, `count` and `total` are the solver's variables or expressions, or integers."""
    check_model("solver", solver, _pywrapcp.Solver)

    def variable(name: str, value: Any) -> Any:
        if isinstance(value, _pywrapcp.IntExpr | _pywrapcp.Constraint):
            if value.solver().this != solver.this:
                raise ValueError(f"{name} belongs to another solver")
            if (as_variable := value.Var()) is None:
                raise TypeError(f"{name} is a constraint that OR-Tools cannot turn into a variable")
            return as_variable
        return solver.IntConst(_checks.integer(name, value, wanted="a variable or an integer"))

    scope = read_scope(variable, constraint, xs, count, total, max_count, max_total)
    focus = _Focus(solver, scope)
    # `Add` keeps a constraint alive in a list, which a handle such as routing.solver() lacks. A
    # demon that never runs ties it to the solver itself.
    solver.ClosureDemon(focus.DebugString)
    solver.AddConstraint(focus)
