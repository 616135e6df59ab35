"""Sequences of shifts that a person should not have."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from math import inf

from focusgen._support import checks
from focusgen.limits import MAX_DAYS
from focusgen.rosters._rules import arguments
from focusgen.rosters._rules.linear import Cells
from focusgen.rosters._rules.period import WEEKDAYS, Day, Period, Symbols
from focusgen.rosters._rules.rule import Fault, History, Rule, SequenceRule, any_of, resolve
from focusgen.rosters._rules.wishes import Wish, Wishes


@dataclass(frozen=True)
class Pattern:
    """Shifts that a person should not have on consecutive days.

    It may begin in the person's past, and counts if it ends in the roster.

    Parameters
    ----------
    sequence : list
        For each day a shift, None for a day off, or a list of those.
    starts_on : int, optional
        The only weekday on which it counts as beginning, from 0 for Monday.
    days : list of int or date, optional
        The only days on which it counts as beginning. They may lie outside the roster.
    cost : float
        Of each time that it occurs. By default the rule is hard.
    name : str, optional
        For reports.

    Examples
    --------
    >>> from focusgen.rosters import Pattern
    >>> two_days_off_after_nights = Pattern(["N", None, ["E", "L", "N"]])
    """

    sequence: Iterable[arguments.Shifts]
    _: KW_ONLY
    starts_on: int | None = None
    days: Iterable[Day] | None = None
    cost: float = inf
    name: str | None = None

    def __post_init__(self) -> None:
        steps = arguments.listed("sequence of Pattern", self.sequence, "days' shifts")
        checks.integer("the length of sequence of Pattern", len(steps), 1, MAX_DAYS)
        vars(self).update(
            arguments.name_and_cost(self),
            sequence=tuple(
                arguments.shifts(f"sequence[{i}] of Pattern", x) for i, x in enumerate(steps)
            ),
            starts_on=arguments.weekday("starts_on of Pattern", self.starts_on),
            days=arguments.days("days of Pattern", self.days),
        )


@resolve.register
def _(rule: Pattern, period: Period, where: str) -> list[Rule]:
    steps = tuple(period.symbols_of(where, step or ()) for step in rule.sequence)
    days = None if rule.days is None else frozenset(period.offset_of(where, x) for x in rule.days)
    found = Unwanted(steps, rule.starts_on, days, name=str(rule.name), cost=rule.cost)
    if len(steps) > 1:
        return [found]
    days_meant = (day for day in range(len(period.days)) if found.may_begin(period, day))
    wishes = tuple(Wish(day, steps[0], 1) for day in days_meant)
    return [Wishes(wishes, is_wanted=False, name=found.name, cost=found.cost)]


@dataclass(frozen=True)
class Unwanted(SequenceRule):
    """It is charged on its last day. Bit k of its state is set if the last k + 1 days begin it."""

    steps: tuple[Symbols, ...]
    starts_on: int | None = None
    days: frozenset[int] | None = None

    def may_begin(self, period: Period, day: int) -> bool:
        is_its_weekday = self.starts_on in (None, period.weekday(day))
        return is_its_weekday and (self.days is None or day in self.days)

    @cached_property
    def _expression(self) -> re.Pattern[bytes]:
        return re.compile(b"(?=(" + b"".join(map(any_of, self.steps)) + b"))")

    def faults(self, history: History) -> Iterator[Fault]:
        period = history.period
        length = len(self.steps)
        for found in self._expression.finditer(history.symbols, max(history.past + 1 - length, 0)):
            if self.may_begin(period, first := found.start() - history.past):
                names = [period.names[symbol] or "off" for symbol in found[1]]
                text = f"has {', '.join(names)} in a row"
                if length == 2 and all(found[1]):
                    text = f"works {names[1]} the day after {names[0]}"
                yield Fault(first + length - 1, [first + length - 1], 1, text)

    def first_state(self, period: Period, past: int) -> int:
        return 0

    def letter(self, period: Period, symbol: int) -> int:
        return sum(1 << k for k, step in enumerate(self.steps) if symbol in step)

    def phase(self, period: Period, day: int) -> bool:
        return self.may_begin(period, day)

    def step(self, state: int, letter: int, phase: bool) -> tuple[int, float]:
        is_whole, begun = divmod((state << 1 | phase) & letter, 1 << len(self.steps) - 1)
        return begun, is_whole

    def add_rows(self, cells: Cells) -> None:
        length = len(self.steps)
        for first in range(max(1 - length, -cells.past), cells.days + 1 - length):
            if self.may_begin(cells.period, first):
                days = enumerate(self.steps, first)
                matched = [term for day, step in days for term in cells.has(day, step)]
                allowance = self.allowance(cells.period, first + length - 1)
                cells.charge(matched, length - 1 + allowance, self.cost)

    def demand(self, period: Period) -> str:
        when = "" if self.starts_on is None else f", from a {WEEKDAYS[self.starts_on]}"
        return f"never {', then '.join(map(period.words_for, self.steps))}{when}"

    def worst(self, days: int) -> float:
        return days
