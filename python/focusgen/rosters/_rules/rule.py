"""What every rule on one person has: a definition, an automaton, rows for HiGHS, and words.

Users state rules with the public classes. `resolve` turns each into one or more `Rule`s, which
speak of symbols and numbered days, and which are all that the check and the solver know.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, lru_cache, singledispatch
from math import inf
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from focusgen.rosters._rules.linear import Cells
from focusgen.rosters._rules.period import Period, Symbols

# Where hard rules conflict, the least firm one gives way.
FIRMNESS_OF_A_LEAST_TOTAL = 1
FIRMNESS_OF_A_LEAST = 20
FIRMNESS_OF_A_MOST = 400
FIRMNESS_OF_A_DAY = 8000


class History(NamedTuple):
    """One person's symbols. Day 0 is at the place `past`."""

    period: Period
    symbols: bytes
    past: int

    @property
    def days(self) -> int:
        return len(self.symbols) - self.past

    @property
    def row(self) -> bytes:
        return self.symbols[self.past :]

    def runs(self, of: Symbols) -> Iterator[tuple[int, int]]:
        """The day on which each begins, and the day after it."""
        for run in re.finditer(any_of(of) + b"+", self.symbols):
            yield run.start() - self.past, run.end() - self.past


@lru_cache(4096)
def any_of(symbols: Symbols) -> bytes:
    """A regular expression."""
    return b"[" + re.escape(bytes(sorted(symbols))) + b"]"


class Fault(NamedTuple):
    day: int | None  # where a report shows it
    charged: Sequence[int]  # the days by which it is certain; the end counts as one more day
    amount: float  # by how much the rule is missed on each of those
    text: str


@dataclass(frozen=True)
class Rule(ABC):
    """It costs `cost` for each unit of its faults, beyond what is `excused` on their days."""

    _: KW_ONLY
    name: str
    cost: float
    excused: tuple[tuple[int, float], ...] = ()
    part: str = field(default="rules", compare=False)  # the figure of a `Report` that has its cost

    @abstractmethod
    def faults(self, history: History) -> Iterator[Fault]:
        """The definition. It shares no code with the automaton or the rows."""

    @abstractmethod
    def add_rows(self, cells: Cells) -> None: ...

    @abstractmethod
    def demand(self, period: Period) -> str:
        """What it asks for, with its figures."""

    @abstractmethod
    def worst(self, days: int) -> float:
        """No schedule's faults add up to more."""

    @property
    def firmness(self) -> float:
        return FIRMNESS_OF_A_MOST

    @property
    def shift_amount(self) -> float:
        """The size of a fault of about one shift."""
        return 1

    @property
    def weights(self) -> Sequence[float]:
        """What it costs is a sum of these, each taken any number of times."""
        return [self.cost]

    @property
    def is_hard(self) -> bool:
        return self.cost == inf

    @cached_property
    def _excused(self) -> dict[int, float]:
        return dict(self.excused)

    def allowance(self, period: Period, day: int) -> float:
        """How much of a fault that is charged on this day is free."""
        return self._excused.get(day, 0)

    def charge(self, fault: Fault) -> float:
        if not self.excused:
            return self.cost * fault.amount * len(fault.charged)
        amount = sum(max(fault.amount - self._excused.get(day, 0), 0) for day in fault.charged)
        return self.cost * amount if amount else 0

    def can_bind(self, days: int) -> bool:
        """Within so many days, with those of the past."""
        return self.cost > 0

    def add_cell_costs(self, costs: NDArray[np.float64], forbidden: NDArray[np.bool_]) -> None:
        """Whatever it says of single days, by symbol and day."""
        return None

    def around(self, absent: Collection[int], days: int) -> Self:
        """For someone who is absent on these of so many days, which is not held against them."""
        return self

    def excusing(self, faults: Iterable[Fault], before: float = inf) -> Self:
        """With these faults free, as far as they are charged before that day."""
        excused = dict(self.excused)
        for fault in faults:
            for day in fault.charged:
                if day < before:
                    excused[day] = max(excused.get(day, 0), fault.amount)
        return replace(self, excused=tuple(sorted(excused.items())))

    def given_way(self, history: History) -> Self:
        """Loosened just so far that this history keeps it."""
        return self.excusing(self.faults(history))


class Machine(ABC):
    """A weighted automaton. It reads the past, and then a symbol a day."""

    @abstractmethod
    def first_state(self, period: Period, past: int) -> Hashable:
        """Before a past of so many days."""

    @abstractmethod
    def letter(self, period: Period, symbol: int) -> Hashable:
        """All that it needs to know of a symbol."""

    def phase(self, period: Period, day: int) -> Hashable:
        """All that it needs to know of a day."""
        return None

    @abstractmethod
    def step(self, state: Any, letter: Any, phase: Any) -> tuple[Hashable, float]:
        """The next state, and the amount of the fault that is charged on this day."""

    def last_amount(self, state: Any) -> float:
        """That of ending in this state."""
        return 0


@dataclass(frozen=True)
class SequenceRule(Rule, Machine):
    """One that an automaton can state."""


@singledispatch
def resolve(rule: object, period: Period, where: str) -> list[Rule]:
    """Each public rule's file registers it here. `where` begins a message about it."""
    raise TypeError(f"{where} must be a rule such as Runs or Total, not {type(rule).__name__}")


def count(number: float, noun: str) -> str:
    return f"{number:,g} {noun}{'' if number == 1 else 's'}"


def days_after(firsts: Collection[int], length: int, days: int) -> list[int]:
    """Those on which a stretch of this length ends that has any of the `firsts`."""
    return sorted({day for first in firsts for day in range(first, min(first + length, days))})
