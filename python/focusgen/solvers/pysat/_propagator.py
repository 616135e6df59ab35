"""CaDiCaL takes one propagator, so this one serves all the constraints.

A callback costs what changed. Only a reason, a conflict or a whole model costs O(n).
"""

from array import array
from typing import Any

import numpy as np

from focusgen._support.extras import require
from focusgen.solvers._posting.scope import Scope
from focusgen.solvers.pysat._focus import Focus, Truth

_Base: Any = require("pysat.engines", "pysat").Propagator


class Propagator(_Base):
    def __init__(self) -> None:
        super().__init__()
        self._constraints: list[Focus] = []
        self._slots: dict[int, int] = {}  # by variable: where it is in the next three
        self._values = array("b")  # as a Truth
        self._times = array("q")  # when it was assigned
        self._uses: list[list[tuple[Focus, int]]] = []  # each a constraint and a literal's index
        self._clock = 0
        self._trail: list[list[int]] = [[]]  # the slots assigned at each level
        self._fixed: set[int] = set()  # slots that are assigned for good
        self._causes: dict[int, tuple[Focus, int, int, int]] = {}  # with index, truth and time
        self._clause: list[int] = []
        self.stopping = self.refuted = False
        self._unit = 0  # the last clause of the refutation

    def add(self, scope: Scope) -> list[int]:
        """Returns the variables to observe."""
        focus = Focus(scope, self._slots)
        for _ in range(len(self._slots) - len(self._uses)):
            self._values.append(0)
            self._times.append(0)
            self._uses.append([])
        self._constraints.append(focus)
        for index, slot in enumerate(focus.slots.tolist()):
            self._uses[slot].append((focus, index))
        for level, slots in enumerate(self._trail):  # the solver may keep its last assignment
            for slot in slots:
                self._tell(slot, level, focus)
        return sorted(set(map(abs, focus.literals)))

    def _tell(self, slot: int, level: int, only: Focus | None = None) -> None:
        for focus, index in self._uses[slot]:
            if only is None or focus is only:
                focus.assign(index, self._values[slot] * focus.literals[index] > 0, level)

    def on_assignment(self, lit: int, fixed: bool = False) -> None:
        slot = self._slots.get(abs(lit))
        if slot is None:
            return
        if fixed:  # for good, though it may be announced at any level
            self._fixed.add(slot)
        if self._values[slot] * lit <= 0:
            self._clock += 1
            self._values[slot] = 1 if lit > 0 else -1
            self._times[slot] = self._clock
            self._trail[-1].append(slot)
            self._tell(slot, len(self._trail) - 1)

    def on_new_level(self) -> None:
        self._trail.append([])

    def on_backtrack(self, to: int) -> None:
        undone = [slot for level in self._trail[to + 1 :] for slot in level]
        del self._trail[to + 1 :]
        for focus in self._constraints:
            focus.backtrack(to)
        for slot in undone:
            if slot in self._fixed:
                self._trail[-1].append(slot)
                self._tell(slot, len(self._trail) - 1)
            else:
                self._values[slot] = 0

    def _truth(self, focus: Focus, time: int) -> Truth:
        known = np.frombuffer(self._times, np.int64)[focus.slots] <= time
        return np.frombuffer(self._values, np.int8)[focus.slots] * focus.signs * known

    def propagate(self) -> list[int]:
        for focus in self._constraints:
            if focus.is_settled:
                continue
            implied = focus.implied(len(self._trail) - 1)
            if implied is None:
                self._clause = focus.nogood(self._truth(focus, self._clock)) or []
                return []
            focus.is_settled = True
            literals = []
            for index, truth in implied:
                literal = focus.literals[index] * truth
                if not self._values[self._slots[abs(literal)]]:
                    self._causes[literal] = focus, index, truth, self._clock
                    literals.append(literal)
            if literals:
                return literals
        return []

    def provide_reason(self, lit: int) -> list[int]:
        focus, index, truth, time = self._causes[lit]
        denied = self._truth(focus, time)
        denied[index] = -truth
        reason = focus.nogood(denied)
        assert reason is not None
        return list(dict.fromkeys([lit, *reason]))

    def check_model(self, model: list[int]) -> bool:
        values = np.zeros(len(self._values), np.int8)
        for lit in model:
            if abs(lit) in self._slots:
                values[self._slots[abs(lit)]] = 1 if lit > 0 else -1
        for focus in self._constraints:
            if (clause := focus.nogood(values[focus.slots] * focus.signs)) is not None:
                self._clause = clause
                return False
        return True

    def add_clause(self) -> list[int]:
        if self.stopping and self._slots and not (self.refuted and self._unit < 0):
            self._unit = -self._unit or next(iter(self._slots))
            self.refuted = True
            return [self._unit]
        clause = self._clause
        self._clause = []
        return clause
