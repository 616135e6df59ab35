"""A propagator for the original OR-Tools CP solver, `pywrapcp`."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from focusgen._constraints.families import Constraint
from focusgen._support import checks
from focusgen._support.extras import require
from focusgen.solvers._posting.scope import Cost, Scope, check_model, constant, read_scope

__all__ = ["post"]

_pywrapcp = require("ortools.constraint_solver.pywrapcp", "ortools-cp")
_Base: Any = _pywrapcp.PyConstraint


class _Focus(_Base):
    """Each propagation is one level of the state, and a reversible integer counts the live ones.

    OR-Tools fails by a long jump. Its Python methods that can fail, such as `SetRange` and `Fail`,
    each set one shared target for that jump and then clear it. Under a search written in Python,
    the next failure would then jump over Python's frames. So none of them is called here.
    """

    def __init__(self, solver: Any, scope: Scope) -> None:
        super().__init__(solver)
        self._scope = scope
        n = len(scope.xs)
        least = np.full(n, checks.INT64_MIN)
        limits = [(checks.INT64_MIN, checks.INT64_MAX)] * (1 + scope.constraint.weighted)
        self._state = scope.constraint.incremental(least, ~least, *limits)
        self._costs = scope.costs[: len(limits)]
        self._depth = _pywrapcp.RevInteger(0)
        # A failure may leave positions here. That is harmless, as their bounds are read afresh.
        self._changed: list[int] = []
        # During a search, `AddConstraint` posts and propagates at once, where no failure is safe.
        # The first propagation then waits for this variable to be set.
        self.is_being_added = True
        self.switch = None

    def Post(self) -> None:
        # Our own changes wake the demons too, which settles repeated variables and holes.
        solver = self.solver()
        for i, x in enumerate(self._scope.xs):
            x.WhenRange(solver.ClosureDemon(partial(self._changed.append, i)))
        demon = self.DelayedInitialPropagateDemon()
        for variable in self._scope.variables:
            variable.WhenRange(demon)
        if self.is_being_added:
            self.switch = switch = solver.BoolVar()
            switch.WhenBound(demon)

    def _narrow(self, variable: Any, least: int, most: int) -> bool:
        """False if that leaves it no value, as it may where two entries share a variable."""
        least = max(least, variable.Min())
        most = min(most, variable.Max())
        if least > most:
            return False
        # One end is the variable's own, and so in its domain: this cannot fail.
        change = self.solver().Assignment()
        change.Add(variable)
        change.SetRange(variable, least, most)
        change.Restore()
        return True

    def InitialPropagate(self) -> None:
        if not self.is_being_added and not self._filter():
            self.solver().ShouldFail()

    def _filter(self) -> bool:
        state = self._state
        xs = self._scope.xs
        depth = self._depth.Value()
        if depth == 0:
            self._changed.extend(range(len(xs)))
        for _ in range(state.depth - depth):
            state.pop()
        state.push()
        self._depth.SetValue(self.solver(), depth + 1)
        while self._changed:
            i = self._changed.pop()
            state.narrow(i, xs[i].Min(), xs[i].Max())
        state.limit(*(c.limit if c.variable is None else c.variable.Max() for c in self._costs))
        if not state.propagate():
            return False
        for i in state.pruned.tolist():
            if state.lo[i] > self._scope.constraint.threshold:
                ends = int(state.lo[i]), checks.INT64_MAX
            else:
                ends = checks.INT64_MIN, int(state.hi[i])
            if not self._narrow(xs[i], *ends):
                return False
        return all(
            self._narrow(cost.variable, ends[0], checks.INT64_MAX)
            for cost, ends in zip(self._costs, (state.count, state.total), strict=False)
            if cost.variable is not None and ends is not None and ends[0] > cost.variable.Min()
        )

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
    """Adds the propagator to the solver.

    Parameters
    ----------
    solver : pywrapcp.Solver
    constraint : Constraint
    xs : iterable
        The solver's variables or expressions, or integers.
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
    >>> from focusgen.solvers.ortools_cp import post
    >>> from ortools.constraint_solver import pywrapcp
    >>> solver = pywrapcp.Solver("")
    >>> x = solver.BoolVar()
    >>> post(solver, fg.Focus(max_length=3), [1, x, 1], max_count=1)
    >>> solver.NewSearch(solver.Phase([x], solver.INT_VAR_DEFAULT, solver.ASSIGN_MIN_VALUE))
    >>> solver.NextSolution(), x.Value()
    (True, 1)
    >>> solver.EndSearch()
    """
    check_model("solver", solver, _pywrapcp.Solver)

    constraints: dict[str, Any] = {}  # those that stand for their truth, by name

    def checked(name: str, value: Any) -> Any:
        if not isinstance(value, _pywrapcp.IntExpr | _pywrapcp.Constraint):
            return constant(name, value, "a variable or an integer")
        if value.solver().this != solver.this:
            raise ValueError(f"{name} belongs to another solver")
        if isinstance(value, _pywrapcp.Constraint):
            constraints[name] = value
        return value

    # `Var` adds to the model, so it comes after every check but its own.
    scope = read_scope(checked, constraint, xs, count, total, max_count, max_total)
    for name, value in constraints.items():
        if value.Var() is None:
            raise TypeError(f"{name} is a constraint that OR-Tools cannot turn into a variable")

    def variable(value: Any) -> Any:
        return solver.IntConst(value) if isinstance(value, int) else value.Var()

    count, total = (
        cost if cost.variable is None else Cost(variable(cost.variable), cost.limit)
        for cost in scope.costs
    )
    focus = _Focus(solver, replace(scope, xs=[*map(variable, scope.xs)], count=count, total=total))
    # `Add` keeps a constraint alive in a list, which a handle such as routing.solver() lacks. A
    # demon that never runs ties it to the solver itself.
    solver.ClosureDemon(focus.DebugString)
    solver.AddConstraint(focus)
    focus.is_being_added = False
    if focus.switch is not None:
        focus.switch.SetValue(1)
