"""What a manager wants to know of a roster, as tables with a header, and in words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np

from focusgen.rosters._check import Report, check
from focusgen.rosters._files.cells import DAY_OFF
from focusgen.rosters._rules.rule import History, count
from focusgen.rosters._rules.totals import tally_of
from focusgen.rosters._ward_data import Names, WardData

Table = list[list[Any]]
MOST_LINES = 25  # of one list in the summary


def at_work(ward: WardData, rows: Sequence[Names]) -> Any:
    """By shift and day."""
    return (ward.schedules_of(rows)[:, None] == np.arange(1, len(ward.names))[:, None]).sum(0)


class Verdict(NamedTuple):
    """As in a `Roster`."""

    cost: float
    bound: float
    proved: bool
    changes: Sequence[tuple[str, Any, str | None, str | None]]


@dataclass(frozen=True)
class Facts:
    ward: WardData
    rows: Sequence[Names]
    found: Verdict | None = None  # if it was solved, and not only read

    @cached_property
    def report(self) -> Report:
        return check(self.ward.problem, self.ward.schedules_of(self.rows))

    @cached_property
    def there(self) -> Any:
        return at_work(self.ward, self.rows)

    def people(self) -> Table:
        shifts = self.ward.shifts
        table: Table = [["Name", "Hours", "Weekends", *(shift.name for shift in shifts)]]
        for person, row in zip(self.ward.staff, self.rows, strict=True):
            times = Counter(row)
            hours = round(sum(x.minutes * times[x.name] for x in shifts) / 60, 2)
            table.append(
                [
                    person.name,
                    hours,
                    tally_of(self.ward, self.ward.work, "weekends").total(
                        History(self.ward, bytes(self.ward.codes[x] for x in row), 0)
                    ),
                    *(times[x.name] for x in shifts),
                ]
            )
        return table

    def short(self) -> Table:
        need, there = self.ward.need.astype(int), self.there
        cells = np.argwhere((there < need).T).tolist()
        rows = (
            [self.ward.days[d], self.ward.shifts[s].name, int(there[s, d]), int(need[s, d])]
            for d, s in cells
        )
        return [["Day", "Shift", "There", "Needed"], *rows]

    def unmet(self) -> Table:
        table: Table = [["Name", "Day", "Request", "Shift", "Given", "Cost"]]
        for person, row in zip(self.ward.staff, self.rows, strict=True):
            own = [
                [person.name, self.ward.days[day], kind, name or DAY_OFF, row[day] or DAY_OFF, cost]
                for kind, wishes in (("wants", person.wants), ("avoids", person.avoids))
                for (day, name), cost in wishes.items()
                if (row[day] == name) == (kind == "avoids") and cost < inf
            ]
            table += sorted(own, key=lambda entry: entry[1])
        return table

    def breaches(self) -> Table:
        rows = ([x.person, x.day, x.rule, x.text] for x in self.report.breaches)
        return [["Name", "Day", "Rule", "Text"], *rows]

    def changes(self) -> Table:
        changes = self.found.changes if self.found else []
        rows = ([name, day, was or DAY_OFF, now or DAY_OFF] for name, day, was, now in changes)
        return [["Name", "Day", "Was", "Now"], *rows]

    def _on(self, day: Any) -> str:
        return "the whole period" if day is None else self.ward.name_of(self.ward.days.index(day))

    def summary(self) -> Iterator[str]:
        if broken := self.breaches()[1:]:
            yield f"{count(len(broken), 'rule')} broken:"
            yield from (
                f"  {x or 'cover'}, {self._on(day)}: {text} ({rule})"
                for x, day, rule, text in broken
            )
        else:
            yield "No rule is broken."
        if self.found and self.found.changes:
            changes = self.changes()[1:]
            people = len({name for name, *_ in changes})
            yield f"{count(len(changes), 'change')}, for {people} of {len(self.rows)} people:"
            yield from (
                f"  {name}, {self._on(day)}: {was} becomes {now}" for name, day, was, now in changes
            )
        if short := self.short()[1:]:
            yield f"{count(len(short), 'shift')} short of people:"
            yield from (
                f"  {self._on(day)}: {x} has {n} of {need}"
                for day, x, n, need in short[:MOST_LINES]
            )
            yield from [f"  and {len(short) - MOST_LINES:,} more"] * (len(short) > MOST_LINES)
        else:
            yield "Every shift has the people that it needs."
        costs = [x for p in self.ward.staff for x in (*p.wants.values(), *p.avoids.values())]
        wishes = sum(cost < inf for cost in costs)
        extra = int((self.there - self.ward.need).clip(0).sum())
        met = wishes - len(self.unmet()[1:])
        yield f"Wishes met: {met:,} of {wishes:,}. Shifts worked beyond the need: {extra:,}."
        yield from self._costs()

    def _costs(self) -> Iterator[str]:
        report, found = self.report, self.found
        parts = {
            "people short": report.under,
            "people extra": report.over,
            "wishes": report.wants + report.avoids,
        }
        parts |= {"changes": found.cost - report.cost} if found and found.changes else {}
        shares = ", ".join(f"{cost:,.10g} for {name}" for name, cost in parts.items())
        yield f"Cost {(found or report).cost:,.10g}: {shares}."
        if found and found.proved:
            yield "No roster costs less."
        elif found and found.cost < inf:
            gap = found.cost - found.bound
            yield (
                f"No roster costs less than {found.bound:,.10g}, so more time could save at most "
                f"{gap:,.10g}, or {gap / found.cost:.1%}."
            )
