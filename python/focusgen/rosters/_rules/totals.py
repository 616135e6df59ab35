"""Limits on the shifts, the minutes or the weekends of a whole roster."""

from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from math import gcd, inf
from typing import Self

import numpy as np
from numpy.typing import NDArray

from focusgen.rosters._rules import arguments, weekends
from focusgen.rosters._rules.linear import Cells, Sum, times
from focusgen.rosters._rules.period import OFF, Day, Period, Symbols
from focusgen.rosters._rules.rule import (
    FIRMNESS_OF_A_LEAST_TOTAL,
    FIRMNESS_OF_A_MOST,
    Fault,
    History,
    Machine,
    Rule,
    count,
    resolve,
)

UNITS = "shifts", "minutes", "weekends"
MOST_SECANTS = 100  # on each side of a squared cost, in a MIP


@dataclass(frozen=True)
class Total:
    """How much of some shifts a person has in the whole roster. The past does not count.

    Parameters
    ----------
    of : str, None or a list of those
        The shifts that count. None is a day off.
    least, most : int
    unit : {"shifts", "minutes", "weekends"}
        A weekend counts once if any of its days has one of the shifts.
    days : list of int or date, optional
        The only days that count, such as public holidays. They may lie outside the roster.
    cost : float
        Of each unit too few or too many. By default the rule is hard.
    squared : bool
        Whether the units too few or too many are squared first. That spreads a burden evenly.
    name : str, optional
        For reports.

    Examples
    --------
    >>> from focusgen.rosters import Total
    >>> about_four_nights = Total("N", least=4, most=4, cost=3, squared=True)
    """

    of: arguments.Shifts
    least: int = 0
    most: int | None = None
    _: KW_ONLY
    unit: str = "shifts"
    days: Iterable[Day] | None = None
    cost: float = inf
    squared: bool = False
    name: str | None = None

    def __post_init__(self) -> None:
        arguments.choice("unit of Total", self.unit, UNITS)
        if not isinstance(self.squared, bool | np.bool_):
            raise TypeError(f"squared of Total must be True or False, not {self.squared!r}")
        vars(self).update(
            arguments.name_and_cost(self),
            **arguments.limits("Total", self.least, self.most),
            of=arguments.shifts("Total's `of`", self.of),
            days=arguments.days("days of Total", self.days),
            squared=bool(self.squared),
        )


@resolve.register
def _(rule: Total, period: Period, where: str) -> list[Rule]:
    days = None if rule.days is None else [period.offset_of(where, day) for day in rule.days]
    tally = tally_of(period, period.symbols_of(where, rule.of or ()), rule.unit, days)
    most = inf if rule.most is None else rule.most
    return [TotalLimits(tally, rule.least, most, rule.squared, name=str(rule.name), cost=rule.cost)]


@dataclass(frozen=True)
class Tally:
    """What is counted."""

    of: Symbols
    unit: str
    amounts: tuple[int, ...]  # by symbol
    days: frozenset[int] | None  # None for all

    @cached_property
    def scale(self) -> int:
        """The most that one day adds, or 1."""
        return max(*self.amounts, 1)

    def days_in(self, period: Period) -> range | list[int]:
        return range(len(period.days)) if self.days is None else sorted(self.days)

    def gains(self, history: History) -> list[tuple[int, int]]:
        """Each day that adds to it, with the amount."""
        days = self.days_in(history.period)
        row = history.row
        if self.unit != "weekends":
            return [(day, self.amounts[row[day]]) for day in days if row[day] in self.of]
        among = weekends.weekends_among(history.period, days)
        firsts = (weekends.first_worked(history, self.of, weekend) for weekend in among)
        return [(day, 1) for day in firsts if day is not None]

    def total(self, history: History) -> int:
        if self.unit == "weekends" or self.days is not None:
            return sum(amount for _, amount in self.gains(history))
        row = history.row
        return sum(self.amounts[symbol] * row.count(symbol) for symbol in self.of)

    def terms(self, cells: Cells) -> Sum:
        days = self.days_in(cells.period)
        if self.unit != "weekends":
            return [term for day in days for term in cells.amount(day, self.amounts)]
        among = weekends.weekends_among(cells.period, days)
        return [term for weekend in among for term in weekends.is_worked(cells, self.of, weekend)]

    def figure(self, amount: float) -> str:
        return f"{round(amount / 60, 2) if self.unit == 'minutes' else amount:,g}"

    def words(self, period: Period, amount: float) -> str:
        """Such as "3 weekends", or "N 4 times"."""
        shifts = period.words_for(self.of)
        if self.unit != "shifts":
            number = round(amount / 60, 2) if self.unit == "minutes" else amount
            text = count(number, "hour" if self.unit == "minutes" else "weekend")
            text += "" if self.of == period.work else f" of {shifts}"
        elif self.of == OFF:
            text = f"{count(amount, 'day')} off"
        elif self.of == period.work and len(self.of) > 1:
            text = count(amount, "shift")
        else:
            text = f"{shifts} {count(amount, 'time')}"
        return text if self.days is None else f"{text} on {count(len(self.days), 'chosen day')}"

    def has(self, period: Period, amount: float) -> str:
        return f"{'has' if 0 in self.of else 'works'} {self.words(period, amount)}"


def tally_of(period: Period, of: Symbols, unit: str, days: Iterable[int] | None = None) -> Tally:
    sizes = period.minutes if unit == "minutes" else [1] * len(period.minutes)
    amounts = tuple(size if symbol in of else 0 for symbol, size in enumerate(sizes))
    within = None if days is None else frozenset(x for x in days if 0 <= x < len(period.days))
    return Tally(of, unit, amounts, within)


@dataclass(frozen=True)
class TotalLimits(Rule):
    """It is charged at the end. A label counts it, so it needs no automaton."""

    tally: Tally
    least: int
    most: float
    squared: bool = False
    aim: str = ""  # in words, where the limits lie around a contract or a share

    def faults(self, history: History) -> Iterator[Fault]:
        total = self.tally.total(history)
        day = None
        if total < self.least:
            beyond = float(self.least - total)
            limit = f"fewest is {self.tally.figure(self.least)}"
        elif total > self.most:
            beyond = total - self.most
            limit = f"most is {self.tally.figure(self.most)}"
            days, amounts = zip(*self.tally.gains(history), strict=True)
            day = days[np.argmax(np.cumsum(amounts) > self.most)]
        else:
            return
        text = f"{self.tally.has(history.period, total)}; {self.aim or f'the {limit}'}"
        yield Fault(day, [history.days], beyond**2 if self.squared else beyond, text)

    def add_cell_costs(self, costs: NDArray[np.float64], forbidden: NDArray[np.bool_]) -> None:
        """A shift that is too much by itself."""
        if self.is_hard and self.most < self.tally.scale and self.tally.unit != "weekends":
            days = slice(None) if self.tally.days is None else sorted(self.tally.days)
            for symbol in self.tally.of:
                if self.tally.amounts[symbol] > self.most:
                    forbidden[symbol, days] = True

    def add_rows(self, cells: Cells) -> None:
        total = self.tally.terms(cells)
        reach = cells.days * self.tally.scale
        sides = [(times(-1, total), -self.least, self.least)]
        if self.most < reach:
            sides.append((total, int(self.most), reach - int(self.most)))
        for terms, limit, farthest in sides:
            if self.squared and not self.is_hard:
                cells.above(self._secants(cells, terms, limit, farthest), self.cost)
            else:
                cells.charge(terms, limit, self.cost)

    def _secants(self, cells: Cells, terms: Sum, limit: int, farthest: int) -> Iterator[Sum]:
        """Each goes through two neighbouring totals that can occur, so none is above the cost."""
        step = gcd(*self.tally.amounts) or 1
        places = np.arange(farthest // step + 1)
        if len(places) > MOST_SECANTS:
            places = np.unique(np.geomspace(1, len(places), MOST_SECANTS).astype(int) - 1)
        for place in places.tolist():
            near = (limit // step + place) * step
            low, high = (max(total - limit, 0) ** 2 for total in (near, near + step))
            slope = (high - low) / step
            yield times(slope, terms) + cells.constant(low - slope * near)

    def demand(self, period: Period) -> str:
        if self.most == inf:
            return f"at least {self.tally.words(period, self.least)}"
        most = self.tally.words(period, self.most)
        return (
            f"at least {self.tally.figure(self.least)} and at most {most}"
            if self.least
            else (f"at most {most}")
        )

    def worst(self, days: int) -> float:
        beyond = max(self.least, days * self.tally.scale - self.most)
        return beyond**2 if self.squared else beyond

    def can_bind(self, days: int) -> bool:
        return self.cost > 0 and self.worst(days) > 0

    def given_way(self, history: History) -> Self:
        total = self.tally.total(history)
        return replace(self, least=min(self.least, total), most=max(self.most, total))

    def sides(self) -> list[Self]:
        """Its least and its most as rules of their own."""
        if self.least and self.most < inf:
            return [replace(self, most=inf), replace(self, least=0)]
        return [self]

    @property
    def shift_amount(self) -> float:
        return self.tally.scale**2 if self.squared else self.tally.scale

    @property
    def firmness(self) -> float:
        return FIRMNESS_OF_A_LEAST_TOTAL if self.most == inf else FIRMNESS_OF_A_MOST


@dataclass(frozen=True)
class WeekendMarks(Machine):
    """Its amount is 1 on the first day that counts in each weekend, which only a state can tell."""

    tally: Tally

    def first_state(self, period: Period, past: int) -> bool:
        return False

    def letter(self, period: Period, symbol: int) -> weekends.Letter:
        return weekends.letter_of(period, self.tally.of, symbol)

    def phase(self, period: Period, day: int) -> weekends.Phase:
        if day >= 0 and (self.tally.days is None or day in self.tally.days):
            return weekends.phase_of(period, day)
        return weekends.Phase(False, False, period.ends_weekend(day))

    def step(
        self, state: bool, letter: weekends.Letter, phase: weekends.Phase
    ) -> tuple[bool, float]:
        counts = weekends.counts(letter, phase)
        return (state or counts) and not phase.is_last, counts and not state
