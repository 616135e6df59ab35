"""The arguments of `Shift`, `Person` and `Ward` that stand for rules. Each keeps its name."""

from collections.abc import Iterator, Mapping, Sequence
from math import inf
from typing import Any

import numpy as np

from focusgen._support.checks import Floats
from focusgen.rosters._rules.arguments import MOST_AMOUNT
from focusgen.rosters._rules.cover import Row, cover_row
from focusgen.rosters._rules.patterns import Unwanted
from focusgen.rosters._rules.period import OFF, Period
from focusgen.rosters._rules.rule import Rule
from focusgen.rosters._rules.runs import LongestRun, ShortestRun
from focusgen.rosters._rules.totals import Tally, TotalLimits, tally_of
from focusgen.rosters._rules.wishes import Wish, Wishes
from focusgen.rosters._staff import ABSENCES, Person, Shift


class Shorthand:
    """What many people have in common is made once."""

    def __init__(self, period: Period, shifts: Sequence[Shift]) -> None:
        self._period = period
        self._only = [frozenset([symbol]) for symbol in range(len(period.names))]
        self._of_shifts = [rule for shift in shifts for rule in self._rules_of_shift(shift)]
        self._minutes = tally_of(period, period.work, "minutes")
        self._weekends = tally_of(period, period.work, "weekends")
        self._times = [tally_of(period, of, "shifts") for of in self._only]

    def _rules_of_shift(self, shift: Shift) -> Iterator[Rule]:
        own = self._only[self._period.codes[shift.name]]
        where = f"not_followed_by of shift {shift.name!r}"
        if banned := self._period.symbols_of(where, shift.not_followed_by, may_be_off=False):
            yield Unwanted((own, banned), name="not_followed_by", cost=inf)
        if shift.max_in_a_row is not None:
            yield LongestRun(own, shift.max_in_a_row, name="max_in_a_row", cost=inf)

    def rules_of(self, person: Person) -> list[Rule]:
        """Its days are numbers."""
        return [*self._blocks(person), *self._of_shifts, *self._totals(person), *self._days(person)]

    def _blocks(self, person: Person) -> Iterator[Rule]:
        rule = person.blocks
        work = self._period.work
        if rule.max_length is not None:
            yield LongestRun(work, rule.max_length, name="max_length", cost=inf)
        if rule.min_length > 1:
            yield ShortestRun(
                work, rule.min_length, rule.ends != "open", name="min_length", cost=inf
            )
        if rule.rest > 1:
            yield ShortestRun(OFF, rule.rest, name="rest", cost=inf)
        if rule.max_rest is not None:
            yield LongestRun(OFF, rule.max_rest, name="max_rest", cost=inf)

    def _totals(self, person: Person) -> Iterator[Rule]:
        if person.min_minutes:
            least = min(person.min_minutes, MOST_AMOUNT)
            yield TotalLimits(self._minutes, least, inf, name="min_minutes", cost=inf)
        limits: list[tuple[Tally, int | None, str]] = [
            (self._minutes, person.max_minutes, "max_minutes"),
            (self._weekends, person.max_weekends, "max_weekends"),
        ]
        for shift, times in person.max_shifts.items():
            symbol = self._period.symbol_of(f"max_shifts of {person.name!r}", shift, False)
            limits.append((self._times[symbol], times, "max_shifts"))
        for tally, most, name in limits:
            if most is not None:
                yield TotalLimits(tally, 0, most, name=name, cost=inf)

    def _days(self, person: Person) -> Iterator[Rule]:
        def wishes(weights: Mapping[Any, float]) -> tuple[Wish, ...]:
            only = self._only
            codes = self._period.codes
            return tuple(Wish(day, only[codes[name]], x) for (day, name), x in weights.items())

        yield Wishes(wishes(dict.fromkeys(person.fixed.items(), 1)), True, name="fixed", cost=inf)
        for kind in ABSENCES:
            days = (
                day for absence in person.absences if absence.kind == kind for day in absence.days
            )
            cells = [(day, None) for day in days if person.fixed.get(day, "") is not None]
            yield Wishes(wishes(dict.fromkeys(cells, 1)), True, name=kind, cost=inf)
        for name, given in ("wants", person.wants), ("avoids", person.avoids):
            hard = {cell: 1 for cell, cost in given.items() if cost == inf}
            soft = {cell: cost for cell, cost in given.items() if cost < inf}
            yield Wishes(wishes(hard), name == "wants", name=name, cost=inf)
            yield Wishes(wishes(soft), name == "wants", name=name, cost=1, part=name)

    def rows(self, staff: int, need: Floats, under: Floats, over: Floats) -> Iterator[Row]:
        everyone = np.ones(staff, np.int8)
        for i, name in enumerate(self._period.names[1:]):
            if need[i].any() or over[i].any():
                yield cover_row(
                    0 * need[i], need[i], under[i], of=self._only[i + 1], signs=everyone,
                    over=over[i], label=name, under_name="under", over_name="over",
                )  # fmt: skip
