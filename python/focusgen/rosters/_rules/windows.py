"""Limits on the shifts or the minutes in any so many days."""

from collections.abc import Collection, Iterator
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from itertools import accumulate, combinations
from math import inf
from typing import Self

from focusgen._support import checks
from focusgen.limits import MAX_DAYS
from focusgen.rosters._rules import arguments
from focusgen.rosters._rules.linear import Cells
from focusgen.rosters._rules.period import WEEKDAYS, Period
from focusgen.rosters._rules.rule import (
    FIRMNESS_OF_A_LEAST_TOTAL,
    FIRMNESS_OF_A_MOST,
    Fault,
    History,
    Rule,
    SequenceRule,
    count,
    days_after,
    resolve,
)
from focusgen.rosters._rules.totals import Tally, tally_of


@dataclass(frozen=True)
class Window:
    """How much of some shifts a person has in any so many consecutive days.

    A window may begin in the person's past, and counts if it ends in the roster. One that begins
    before the past does never has too little.

    Parameters
    ----------
    of : str, None or a list of those
        The shifts that count. None is a day off.
    length : int
        In days.
    least, most : int
    unit : {"shifts", "minutes"}
    starts_on : int, optional
        The only weekday on which a window begins, from 0 for Monday. That gives calendar weeks.
    cost : float
        Of each unit too few or too many, in each window. By default the rule is hard.
    name : str, optional
        For reports.

    Examples
    --------
    >>> from focusgen.rosters import Window
    >>> hours_in_any_week = Window(["E", "L", "N"], length=7, most=48 * 60, unit="minutes")
    """

    of: arguments.Shifts
    length: int = 7
    least: int = 0
    most: int | None = None
    _: KW_ONLY
    unit: str = "shifts"
    starts_on: int | None = None
    cost: float = inf
    name: str | None = None

    def __post_init__(self) -> None:
        arguments.choice("unit of Window", self.unit, ("shifts", "minutes"))
        vars(self).update(
            arguments.name_and_cost(self),
            **arguments.limits("Window", self.least, self.most),
            of=arguments.shifts("Window's `of`", self.of),
            length=checks.integer("length of Window", self.length, 1, MAX_DAYS),
            starts_on=arguments.weekday("starts_on of Window", self.starts_on),
        )


@resolve.register
def _(rule: Window, period: Period, where: str) -> list[Rule]:
    tally = tally_of(period, period.symbols_of(where, rule.of or ()), rule.unit)
    sides = []
    if rule.least:
        sides.append((-1, rule.least))
    if rule.most is not None and rule.most < rule.length * tally.scale:
        sides.append((1, rule.most))
    return [
        WindowLimit(
            tally, sign, tuple(sign * x for x in tally.amounts), sign * limit, rule.length,
            rule.starts_on, name=str(rule.name), cost=rule.cost,
        )
        for sign, limit in sides
    ]  # fmt: skip


State = tuple[tuple[int, int], ...]  # for each window that is open, its days left and its sum


@dataclass(frozen=True)
class WindowLimit(SequenceRule):
    """The sum of `amounts` is at most `limit`. For a least, both are negative, and so is `sign`."""

    tally: Tally  # for the words
    sign: int
    amounts: tuple[int, ...]  # by symbol
    limit: int
    length: int
    starts_on: int | None

    def is_charged(self, period: Period, last: int, past: int) -> bool:
        """Of the window that ends on this day."""
        first = last + 1 - self.length
        return self.starts_on in (None, period.weekday(first)) and (self.sign > 0 or first >= -past)

    def faults(self, history: History) -> Iterator[Fault]:
        period = history.period
        sums = [0, *accumulate(self.amounts[x] for x in history.symbols)]
        for day in range(history.days):
            stop = history.past + day + 1
            total = sums[stop] - sums[max(stop - self.length, 0)]
            if total > self.limit and self.is_charged(period, day, history.past):
                text = (
                    f"{self.tally.has(period, abs(total))} in the {count(self.length, 'day')} up "
                    f"to this one; the {'most' if self.sign > 0 else 'fewest'} is "
                    f"{self.tally.figure(abs(self.limit))}"
                )
                yield Fault(day, [day], total - self.limit, text)

    def first_state(self, period: Period, past: int) -> State:
        state: State = ()
        if self.sign > 0:  # the days before the past count as nothing
            for day in range(1 - self.length - past, -past):
                state = self.step(state, 0, self.phase(period, day))[0]
        return state

    def letter(self, period: Period, symbol: int) -> int:
        return self.amounts[symbol]

    def phase(self, period: Period, day: int) -> bool:
        """Whether a window opens."""
        return self.starts_on in (None, period.weekday(day))

    @cached_property
    def _greatest(self) -> int:
        return max(self.amounts)

    def step(self, state: State, letter: int, phase: bool) -> tuple[State, float]:
        """A window that can no longer pass the limit is dropped, so that equal states meet."""
        following = []
        amount = 0
        for left, total in (*state, (self.length, 0)) if phase else state:
            if left == 1:
                amount = max(total + letter - self.limit, 0)
            elif total + letter + (left - 1) * self._greatest > self.limit:
                following.append((left - 1, total + letter))
        return tuple(following), amount

    def relaxations(self) -> Iterator["WindowLimit"]:
        """With its amounts rounded down to fewer different ones, the tightest first."""
        sizes = sorted(set(self.amounts))
        for number in 3, 2:
            if number < len(sizes):
                choices = ((sizes[0], *others) for others in combinations(sizes[1:], number - 1))
                rounded = (
                    tuple(max(size for size in own if size <= x) for x in self.amounts)
                    for own in choices
                )
                yield replace(self, amounts=max(rounded, key=sum))

    def add_rows(self, cells: Cells) -> None:
        for last in range(cells.days):
            if self.is_charged(cells.period, last, cells.past):
                days = range(last + 1 - self.length, last + 1)
                terms = [term for day in days for term in cells.amount(day, self.amounts)]
                cells.charge(terms, self.limit + self.allowance(cells.period, last), self.cost)

    def around(self, absent: Collection[int], days: int) -> Self:
        """A window with an absence has neither too little work nor too many days off."""
        if (self.sign > 0) != (0 in self.tally.of):
            return self
        amount = self.worst(1)
        return replace(
            self, excused=tuple((day, amount) for day in days_after(absent, self.length, days))
        )

    def demand(self, period: Period) -> str:
        days = f"any {count(self.length, 'day')}"
        if self.starts_on is not None:
            days = f"the {count(self.length, 'day')} from a {WEEKDAYS[self.starts_on]}"
        side = "most" if self.sign > 0 else "least"
        return f"at {side} {self.tally.words(period, abs(self.limit))} in {days}"

    def worst(self, days: int) -> float:
        return days * max(self.length * self._greatest - self.limit, 0)

    @property
    def shift_amount(self) -> float:
        return self.tally.scale

    @property
    def firmness(self) -> float:
        return (
            FIRMNESS_OF_A_MOST if self.sign > 0 or 0 in self.tally.of else FIRMNESS_OF_A_LEAST_TOTAL
        )
