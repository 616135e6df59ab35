"""One constraint over literals: an incremental state, and the reasons for what it implies."""

import numpy as np
from numpy.typing import NDArray

from focusgen._constraints.sequences import conflict_of
from focusgen.solvers._posting.scope import Scope

Truth = NDArray[np.int8]  # of each literal: 1 for true, -1 for false, 0 for open


class Focus:
    """Its literals are the sequence, then the digits of count, then those of total."""

    def __init__(self, scope: Scope, slots: dict[int, int]) -> None:
        self._rule = scope.constraint
        self.n = len(scope.xs)
        self.literals: list[int] = list(scope.xs)
        self._costs: list[tuple[int, int, int]] = []  # its digits' [start, stop), and its maximum
        for cost in scope.costs:
            digits = cost.variable or []
            most = cost.limit if cost.variable is None else len(digits)
            self._costs.append((len(self.literals), len(self.literals) + len(digits), most))
            self.literals += digits
        self._array = np.array(self.literals, np.int64)
        self.signs = np.sign(self._array).astype(np.int8)
        self.slots = np.array(
            [slots.setdefault(abs(x), len(slots)) for x in self.literals], np.intp
        )
        limits = [most for _, _, most in self._costs[: 1 + self._rule.weighted]]
        self._state = self._rule.incremental(np.zeros(self.n, int), np.ones(self.n, int), *limits)
        self._levels = [0]  # the decision level of each depth of the state
        self.is_settled = False  # whether all that it implies is assigned

    def _enter(self, level: int) -> None:
        if self._levels[-1] < level:
            self._levels.append(level)
            self._state.push()

    def assign(self, index: int, is_true: bool, level: int) -> None:
        self._enter(level)
        self.is_settled = False
        if index < self.n:
            self._state.narrow(index, int(is_true), int(is_true))
        elif not is_true and index < self._costs[0][1]:
            self._state.limit(index - self.n)
        elif not is_true:
            self._state.limit(None, index - self._costs[1][0])

    def backtrack(self, level: int) -> None:
        while self._levels[-1] > level:
            self._levels.pop()
            self._state.pop()
            self.is_settled = False

    def implied(self, level: int) -> list[tuple[int, int]] | None:
        """(index, truth) of literals that follow, or None if there is no solution."""
        self._enter(level)
        state = self._state
        if not state.propagate():
            return None
        found = [(i, 1 if state.lo[i] else -1) for i in state.pruned.tolist()]
        for (start, stop, _), ends in zip(self._costs, (state.count, state.total), strict=True):
            if ends and start < start + ends[0] <= stop:
                found.append((start + ends[0] - 1, 1))
        return found

    def nogood(self, truth: Truth) -> list[int] | None:
        """A clause that the constraint implies and that this assignment makes false, if any."""
        digits = truth.tobytes()
        xs = truth[: self.n]
        costs = []
        for start, stop, most in self._costs:
            false = digits.find(0xFF, start, stop)
            costs += [-1, most if false < 0 else false - start]
        lo = (xs > 0).astype(np.int64)
        hi = (xs >= 0).astype(np.int64)
        conflict = conflict_of(self._rule, lo, hi, np.array(costs, np.int64), minimal=False)
        if conflict is None:
            return None
        high, low, *needs = conflict
        clause = [*(-self._array[high]).tolist(), *self._array[low].tolist()]
        for (start, stop, _), most, needed in zip(self._costs, costs[1::2], needs, strict=True):
            if needed and start + most < stop:
                clause.append(self.literals[start + most])
        return list(dict.fromkeys(clause))
