"""Limits on days in a row."""

from collections.abc import Collection, Iterator
from dataclasses import KW_ONLY, dataclass, replace
from math import inf
from typing import Self

from focusgen.rosters._rules import arguments
from focusgen.rosters._rules.linear import Cells, Sum, times
from focusgen.rosters._rules.period import OFF, Period, Symbols
from focusgen.rosters._rules.rule import (
    FIRMNESS_OF_A_LEAST,
    FIRMNESS_OF_A_MOST,
    Fault,
    History,
    Rule,
    SequenceRule,
    count,
    days_after,
    resolve,
)
from focusgen.rosters._rules.weekends import FewestWeekends, MostWeekends


@dataclass(frozen=True)
class Runs:
    """How many days in a row, or weekends in a row, a person has some shifts.

    A run reaches back into the person's past. One that reaches the last day is never too short, nor
    is one that begins on the first day with no past.

    Parameters
    ----------
    of : str, None or a list of those
        The shifts of the run. None is a day off.
    least, most : int
        Its length.
    unit : {"days", "weekends"}
        A weekend is in the run if any of its days is.
    cost : float
        Of each day or weekend too few or too many. By default the rule is hard.
    name : str, optional
        For reports.

    Examples
    --------
    >>> from focusgen.rosters import Runs
    >>> nights_in_blocks = Runs("N", least=2, most=4, cost=20)
    """

    of: arguments.Shifts
    least: int = 1
    most: int | None = None
    _: KW_ONLY
    unit: str = "days"
    cost: float = inf
    name: str | None = None

    def __post_init__(self) -> None:
        arguments.choice("unit of Runs", self.unit, ("days", "weekends"))
        is_never = self.most == 0 and self.least == 1  # every run has at least one day
        vars(self).update(
            arguments.name_and_cost(self),
            **arguments.limits("Runs", 0 if is_never else self.least, self.most),
            of=arguments.shifts("Runs's `of`", self.of),
        )


@resolve.register
def _(rule: Runs, period: Period, where: str) -> list[Rule]:
    of = period.symbols_of(where, rule.of or ())
    name = str(rule.name)
    shortest, longest = (
        (ShortestRun, LongestRun) if rule.unit == "days" else (FewestWeekends, MostWeekends)
    )
    found: list[Rule] = []
    if rule.least > 1:
        found.append(shortest(of, rule.least, name=name, cost=rule.cost))
    if rule.most is not None:
        found.append(longest(of, rule.most, name=name, cost=rule.cost))
    return found


def _in_a_row(period: Period, of: Symbols, days: int) -> str:
    if of == OFF:
        return f"{count(days, 'day')} off in a row"
    if of == period.work:
        return f"{count(days, 'day')} in a row"
    return f"{period.words_for(of)} {count(days, 'day')} in a row"


def _has(period: Period, of: Symbols, days: int) -> str:
    return f"{'has' if 0 in of else 'works'} {_in_a_row(period, of, days)}"


@dataclass(frozen=True)
class LongestRun(SequenceRule):
    """Each day beyond `most` is a fault. Its state is the run so far, up to `most`."""

    of: Symbols
    most: int

    def faults(self, history: History) -> Iterator[Fault]:
        for start, stop in history.runs(self.of):
            if beyond := range(max(start + self.most, 0), stop):
                text = f"{_has(history.period, self.of, stop - start)}; the most is {self.most}"
                yield Fault(beyond[0], beyond, 1, text)

    def first_state(self, period: Period, past: int) -> int:
        return 0

    def letter(self, period: Period, symbol: int) -> bool:
        return symbol in self.of

    def step(self, state: int, letter: bool, phase: None) -> tuple[int, float]:
        return (min(state + 1, self.most), state == self.most) if letter else (0, 0)

    def add_rows(self, cells: Cells) -> None:
        for last in range(max(self.most - cells.past, 0), cells.days):
            days = range(last - self.most, last + 1)
            run = [term for day in days for term in cells.has(day, self.of)]
            cells.charge(run, self.most + self.allowance(cells.period, last), self.cost)

    def around(self, absent: Collection[int], days: int) -> Self:
        """An absence ends a run of days off."""
        if 0 not in self.of:
            return self
        return replace(
            self, excused=tuple((day, 1) for day in days_after(absent, self.most + 1, days))
        )

    def demand(self, period: Period) -> str:
        return f"at most {_in_a_row(period, self.of, self.most)}"

    def worst(self, days: int) -> float:
        return days

    def can_bind(self, days: int) -> bool:
        return self.cost > 0 and self.most < days

    @property
    def firmness(self) -> float:
        return FIRMNESS_OF_A_LEAST if 0 in self.of else FIRMNESS_OF_A_MOST


@dataclass(frozen=True)
class ShortestRun(SequenceRule):
    """It is charged on the day after the run. Its state is the run so far, up to `least`.

    If it `is_closed`, it also holds for the runs that the first day and the last one cut off.
    """

    of: Symbols
    least: int
    is_closed: bool = False

    def faults(self, history: History) -> Iterator[Fault]:
        for start, stop in history.runs(self.of):
            is_cut_off = stop == history.days or (start == 0 and not history.past)
            if stop < 0 or stop - start >= self.least or (is_cut_off and not self.is_closed):
                continue
            if self.of == OFF:
                day = stop
                text = f"is back after {count(stop - start, 'day')} off"
            else:
                day = max(start, 0)
                text = _has(history.period, self.of, stop - start)
            lacking = self.least - (stop - start)
            yield Fault(day, [stop], lacking, f"{text}; the fewest is {self.least}")

    def first_state(self, period: Period, past: int) -> int:
        return 0 if past or self.is_closed else self.least

    def letter(self, period: Period, symbol: int) -> bool:
        return symbol in self.of

    def step(self, state: int, letter: bool, phase: None) -> tuple[int, float]:
        return (min(state + 1, self.least), 0) if letter else (0, self._lacking(state))

    def last_amount(self, state: int) -> float:
        return self._lacking(state) if self.is_closed else 0

    def _lacking(self, run: int) -> int:
        return self.least - run if run else 0

    def add_rows(self, cells: Cells) -> None:
        # With open ends and no past, the run of day 0 is free.
        first = -cells.past if cells.past or self.is_closed else 1
        stops = range(cells.days + self.is_closed)

        def has(day: int) -> Sum:
            return cells.has(day, self.of) if day < cells.days else []

        if self.is_hard and not self.excused:
            self._add_starts(cells, first, [has(day) for day in stops])
            return
        for stop in stops:
            for start in range(max(stop - self.least + 1, first), stop):
                lacking = self.least - (stop - start) - self.allowance(cells.period, stop)
                if lacking > 0:
                    run = [term for day in range(start, stop) for term in has(day)]
                    ends = times(-1, has(start - 1) + has(stop))
                    cells.charge(run + ends, stop - start - 1, self.cost * lacking)

    def _add_starts(self, cells: Cells, first: int, by_day: list[Sum]) -> None:
        """The tighter rows of Rajan and Takriti: a run that has started lately goes on."""
        starts: dict[int, Sum] = {}
        for day in range(first, cells.days):
            rise = cells.has(day, self.of) + times(-1, cells.has(day - 1, self.of))
            if day < 0:  # it counts only if the run is still going
                later = [x for k in range(day + 1, 0) for x in cells.has(k, self.of)]
                rise += later + cells.constant(day + 1)
            if day > -self.least:
                starts[day] = cells.above([rise])
        for day, has in enumerate(by_day):
            lately = range(max(day - self.least + 1, first), day + 1)
            started = [term for start in lately for term in starts.get(start, [])]
            cells.charge(started + times(-1, has), 0, inf)

    def demand(self, period: Period) -> str:
        return f"at least {_in_a_row(period, self.of, self.least)}"

    def worst(self, days: int) -> float:
        return (days // 2 + 1) * (self.least - 1)

    @property
    def firmness(self) -> float:
        return FIRMNESS_OF_A_MOST if self.of == OFF else FIRMNESS_OF_A_LEAST
