"""Which weekends a person works, and limits on how many come in a row."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from focusgen.rosters._rules.linear import Cells, Sum, times
from focusgen.rosters._rules.period import Period, Symbols
from focusgen.rosters._rules.rule import FIRMNESS_OF_A_LEAST, Fault, History, SequenceRule, count


def weekends_among(period: Period, days: range | list[int]) -> list[list[int]]:
    """The days of each weekend that has any of these."""
    counted = (day for day in days if period.weekend_symbols(day))
    return [list(weekend) for _, weekend in groupby(counted, period.week_of)]


def first_worked(history: History, of: Symbols, weekend: list[int]) -> int | None:
    for day in weekend:
        if history.symbols[history.past + day] in of & history.period.weekend_symbols(day):
            return day
    return None


def is_worked(cells: Cells, of: Symbols, weekend: list[int]) -> Sum:
    return cells.either([cells.has(day, of & cells.period.weekend_symbols(day)) for day in weekend])


class Phase(NamedTuple):
    is_weekend: bool
    is_eve: bool
    is_last: bool  # of its weekend


class Letter(NamedTuple):
    counts: bool
    counts_on_the_eve: bool


def phase_of(period: Period, day: int) -> Phase:
    is_weekend = period.weekday(day) in period.weekend
    is_eve = not is_weekend and bool(period.weekend_symbols(day))
    return Phase(is_weekend, is_eve, period.ends_weekend(day))


def letter_of(period: Period, of: Symbols, symbol: int) -> Letter:
    return Letter(symbol in of, symbol in of & period.eve)


def counts(letter: Letter, phase: Phase) -> bool:
    return (letter.counts and phase.is_weekend) or (letter.counts_on_the_eve and phase.is_eve)


State = tuple[int, bool]  # the weekends in a row so far, and whether the present one is among them


@dataclass(frozen=True)
class _WeekendRuns(SequenceRule):
    of: Symbols
    limit: int

    def letter(self, period: Period, symbol: int) -> Letter:
        return letter_of(period, self.of, symbol)

    def phase(self, period: Period, day: int) -> Phase:
        return phase_of(period, day)

    def _words(self, period: Period, weekends: int) -> str:
        shifts = "" if self.of == period.work else f"{period.words_for(self.of)} on "
        return f"{shifts}{count(weekends, 'weekend')} in a row"


@dataclass(frozen=True)
class MostWeekends(_WeekendRuns):
    """A weekend too many is charged on the first of its days that is worked."""

    def faults(self, history: History) -> Iterator[Fault]:
        weekends = weekends_among(history.period, range(-history.past, history.days))
        run = 0
        for day in (first_worked(history, self.of, weekend) for weekend in weekends):
            run = 0 if day is None else run + 1
            if day is not None and day >= 0 and run > self.limit:
                text = f"works {self._words(history.period, run)}; the most is {self.limit}"
                yield Fault(day, [day], 1, text)

    def first_state(self, period: Period, past: int) -> State:
        return 0, False

    def step(self, state: State, letter: Letter, phase: Phase) -> tuple[State, float]:
        run, is_in = state
        amount = False
        if counts(letter, phase) and not is_in:
            amount = run == self.limit
            run = min(run + 1, self.limit)
            is_in = True
        if phase.is_last:
            return (run if is_in else 0, False), amount
        return (run, is_in), amount

    def add_rows(self, cells: Cells) -> None:
        period = cells.period
        weekends = weekends_among(cells.period, range(-cells.past, cells.days))
        worked = [is_worked(cells, self.of, weekend) for weekend in weekends]
        for last in range(self.limit, len(weekends)):
            run = [term for terms in worked[last - self.limit : last] for term in terms]
            earlier: Sum = []
            for day in weekends[last]:
                today = cells.has(day, self.of & period.weekend_symbols(day))
                if day >= 0:
                    limit = self.limit + self.allowance(period, day)
                    cells.charge(run + today + times(-1, earlier), limit, self.cost)
                earlier = earlier + today

    def demand(self, period: Period) -> str:
        return f"at most {self._words(period, self.limit)}"

    def worst(self, days: int) -> float:
        return days // 7 + 2

    def can_bind(self, days: int) -> bool:
        return self.cost > 0 and self.limit < days // 7 + 2


@dataclass(frozen=True)
class FewestWeekends(_WeekendRuns):
    """A short run is charged on the last day of the weekend after it.

    The run of the first weekend is free, unless the past has a day of a weekend.
    """

    def faults(self, history: History) -> Iterator[Fault]:
        period = history.period
        weekends = weekends_among(period, range(-history.past, history.days))
        run = 0
        is_free = not weekends_among(period, range(-history.past, 0))
        for weekend in weekends:
            if first_worked(history, self.of, weekend) is not None:
                run += 1
                continue
            day = weekend[-1]
            if 0 < run < self.limit and not is_free and day >= 0 and period.ends_weekend(day):
                text = f"works {self._words(period, run)}; the fewest is {self.limit}"
                yield Fault(day, [day], self.limit - run, text)
            run = 0
            is_free = False

    def first_state(self, period: Period, past: int) -> State:
        return 0 if weekends_among(period, range(-past, 0)) else self.limit, False

    def step(self, state: State, letter: Letter, phase: Phase) -> tuple[State, float]:
        run, is_in = state
        if counts(letter, phase) and not is_in:
            run = min(run + 1, self.limit)
            is_in = True
        if not phase.is_last:
            return (run, is_in), 0
        return ((run, False), 0) if is_in else ((0, False), self.limit - run if run else 0)

    def add_rows(self, cells: Cells) -> None:
        period = cells.period
        weekends = weekends_among(cells.period, range(-cells.past, cells.days))
        worked = [is_worked(cells, self.of, weekend) for weekend in weekends]
        first = 0 if weekends_among(period, range(-cells.past, 0)) else 1
        for stop, (*_, day) in enumerate(weekends):
            if day < 0 or not period.ends_weekend(day):
                continue
            for start in range(max(stop - self.limit + 1, first), stop):
                lacking = self.limit - (stop - start) - self.allowance(period, day)
                if lacking > 0:
                    run = [term for terms in worked[start:stop] for term in terms]
                    ends = times(-1, worked[stop] + (worked[start - 1] if start else []))
                    cells.charge(run + ends, stop - start - 1, self.cost * lacking)

    def demand(self, period: Period) -> str:
        return f"at least {self._words(period, self.limit)}"

    def worst(self, days: int) -> float:
        return (days // 7 + 1) * (self.limit - 1)

    @property
    def firmness(self) -> float:
        return FIRMNESS_OF_A_LEAST
