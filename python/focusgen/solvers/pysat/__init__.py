"""An external propagator for CaDiCaL in PySAT. It works out a reason only when asked for it."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from focusgen import _checks
from focusgen._checks import Ints
from focusgen._constraints import Constraint
from focusgen._extras import require
from focusgen.solvers._scope import Scope, read_scope
from focusgen.solvers.pysat._interrupts import guard_searches

__all__ = ["post"]

_solvers = require("pysat.solvers", "pysat")
_Base: Any = require("pysat.engines", "pysat").Propagator

_Truth = NDArray[np.int8]  # of each literal: 1 for true, -1 for false, 0 for open


class _Focus:
    """One constraint. Its literals are the sequence, then the digits of count, then of total."""

    def __init__(self, scope: Scope, slots: dict[int, int]) -> None:
        rule, self.n = scope.constraint, len(scope.xs)
        self._rule = rule
        self._filter = rule.propagator(self.n).filter
        literals = list(scope.xs)
        self._costs: list[tuple[int, int, int]] = []  # its digits' [start, stop), and its maximum
        for cost in scope.costs:
            digits = cost.variable or []
            most = cost.limit if cost.variable is None else len(digits)
            self._costs.append((len(literals), len(literals) + len(digits), most))
            literals += digits
        self.literals = np.array(literals, np.int64)
        self._signs = np.sign(self.literals).astype(np.int8)
        self._slots = np.array([slots.setdefault(abs(x), len(slots)) for x in literals], np.intp)

    def read(self, values: bytearray) -> _Truth:
        return np.frombuffer(values, np.int8)[self._slots] * self._signs

    def _bounds(self, truth: _Truth) -> tuple[Ints, Ints, Ints]:
        costs, digits = [], truth.tobytes()
        for start, stop, most in self._costs:
            false = digits.find(0xFF, start, stop)
            costs += [-1, most if false < 0 else false - start]
        xs = truth[: self.n]
        return (xs > 0).astype(np.int64), (xs >= 0).astype(np.int64), np.array(costs, np.int64)

    def implied(self, truth: _Truth) -> list[tuple[int, int]] | None:
        """(index, truth) of each open literal that follows, or None if there is no solution."""
        lo, hi, costs = self._bounds(truth)
        if not self._filter(lo, hi, costs):
            return None
        now = lo + hi - 1
        found = [(i, int(now[i])) for i in (now != truth[: self.n]).nonzero()[0].tolist()]
        for (start, stop, _), least in zip(self._costs, costs[::2].tolist(), strict=True):
            if start < start + least <= stop and not truth[start + least - 1]:
                found.append((start + least - 1, 1))
        return found

    def nogood(self, truth: _Truth) -> list[int]:
        """A clause that the constraint implies and that this assignment makes false."""
        lo, hi, costs = self._bounds(truth)
        conflict = self._rule._conflict(lo, hi, costs, minimal=False)
        assert conflict is not None
        high, low, *needs = conflict
        clause = [*(-self.literals[high]).tolist(), *self.literals[low].tolist()]
        for (start, stop, _), most, needed in zip(self._costs, costs[1::2], needs, strict=True):
            if needed and start <= start + most < stop:
                clause.append(int(self.literals[start + most]))
        return list(dict.fromkeys(clause))


class _Propagator(_Base):
    """CaDiCaL takes one propagator, so this one serves all the constraints."""

    def __init__(self) -> None:
        super().__init__()
        self.constraints: list[_Focus] = []
        self.slots: dict[int, int] = {}  # by variable: where it is in _values
        self._values = bytearray()  # as a _Truth
        self._fixed: set[int] = set()
        self._trail: list[list[int]] = [[]]  # the slots assigned at each level
        self._settled: dict[_Focus, bytes] = {}  # the last assignment that implied nothing
        self._causes: dict[int, tuple[_Focus, _Truth, int, int]] = {}
        self._clause: list[int] = []
        self.stopping = self.refuted = False
        self._unit = 0  # the last clause of the refutation

    def add(self, focus: _Focus) -> None:
        self.constraints.append(focus)
        self._values.extend(bytes(len(self.slots) - len(self._values)))

    def on_assignment(self, lit: int, fixed: bool = False) -> None:
        slot = self.slots.get(abs(lit))
        if slot is not None:
            self._values[slot] = 1 if lit > 0 else 0xFF
            if fixed:  # for good, though it may be announced at any level
                self._fixed.add(slot)
            else:
                self._trail[-1].append(slot)

    def on_new_level(self) -> None:
        self._trail.append([])

    def on_backtrack(self, to: int) -> None:
        while len(self._trail) > to + 1:
            for slot in self._trail.pop():
                if slot not in self._fixed:
                    self._values[slot] = 0

    def propagate(self) -> list[int]:
        for focus in self.constraints:
            truth = focus.read(self._values)
            if self._settled.get(focus) == truth.tobytes():
                continue
            implied = focus.implied(truth)
            if implied is None:
                self._clause = focus.nogood(truth)
                return []
            if implied:
                causes = {int(focus.literals[i]) * to: (focus, truth, i, to) for i, to in implied}
                self._causes |= causes
                return list(causes)
            self._settled[focus] = truth.tobytes()
        return []

    def provide_reason(self, lit: int) -> list[int]:
        focus, truth, index, to = self._causes[lit]
        denied = truth.copy()
        denied[index] = -to
        return list(dict.fromkeys([lit, *focus.nogood(denied)]))

    def check_model(self, model: list[int]) -> bool:
        values = bytearray(len(self._values))
        for lit in model:
            if abs(lit) in self.slots:
                values[self.slots[abs(lit)]] = 1 if lit > 0 else 0xFF
        for focus in self.constraints:
            if focus.implied(truth := focus.read(values)) is None:
                self._clause = focus.nogood(truth)
                return False
        return True

    def add_clause(self) -> list[int]:
        if self.stopping and self.slots and not (self.refuted and self._unit < 0):
            self._unit, self.refuted = -self._unit or next(iter(self.slots)), True
            return [self._unit]
        clause, self._clause = self._clause, []
        return clause


def _literals(name: str, value: Any) -> Any:
    if name in ("count", "total"):
        return [_literals(f"{name}[{k}]", x) for k, x in enumerate(_checks.integers(name, value))]
    literal = _checks.integer(name, value, 1 - 2**31, 2**31 - 1, "a literal")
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
    """`solver` is a Cadical195. `xs` are literals, of which the true ones are high.

    `count` and `total` are each an int, the most it may be, or a list of literals in order
    encoding: entry k says that the cost is above k, and the cost is at most the list's length.
    """
    cadical = solver.solver if isinstance(solver, _solvers.Solver) else solver
    if not isinstance(cadical, _solvers.Cadical195) or not cadical.cadical:
        raise TypeError(f"solver must be an open Cadical195, not {type(cadical).__name__}")
    if cadical.pengine is not None and not isinstance(cadical.pengine, _Propagator):
        raise ValueError("solver already has another external propagator")
    count, max_count = _cost(count, max_count)
    total, max_total = _cost(total, max_total)
    scope = read_scope(_literals, constraint, xs, count, total, max_count, max_total)
    if constraint.threshold != 0:
        raise ValueError(f"constraint must have threshold 0 here, not {constraint.threshold}")

    if min(cost.limit for cost in scope.costs) < 0:
        cadical.add_clause([])
        return
    for digits in (cost.variable or [] for cost in scope.costs):
        for lower, higher in pairwise(digits):
            cadical.add_clause([-higher, lower])
    propagator = cadical.pengine
    if propagator is None:
        cadical.connect_propagator(propagator := _Propagator())
        guard_searches(cadical)
    focus = _Focus(scope, propagator.slots)
    propagator.add(focus)
    for variable in np.unique(np.abs(focus.literals)).tolist():
        cadical.add_clause([variable, -variable])  # restores it, if CaDiCaL has eliminated it
        cadical.observe(variable)
