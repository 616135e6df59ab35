"""What a manager wants to know of a roster, as tables with a header."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np

from focusgen.rosters._check import Report, check
from focusgen.rosters._files.cells import DAY_OFF
from focusgen.rosters._rules.cover import Row, Schedules, counts_in
from focusgen.rosters._rules.shares import CONTRACT
from focusgen.rosters._rules.totals import tally_of
from focusgen.rosters._saved.grids import Codes
from focusgen.rosters._staff import ABSENCES, MINUTES_A_DAY
from focusgen.rosters._ward_data import Names, WardData, absences_of

Table = list[list[Any]]


class Verdict(NamedTuple):
    """As in a `Roster`."""

    cost: float
    bound: float
    proved: bool
    changes: Sequence[tuple[str, Any, str | None, str | None]]
    cause: str | None = None  # if the roster is only the nearest one


def _clock(minutes: int) -> str:
    return f"{minutes % MINUTES_A_DAY // 60}:{minutes % 60:02}"


@dataclass(frozen=True)
class Facts:
    ward: WardData
    rows: Sequence[Names]
    found: Verdict | None = None  # if it was solved, and not only read

    @cached_property
    def schedules(self) -> Schedules:
        return self.ward.schedules_of(self.rows)

    @cached_property
    def report(self) -> Report:
        return check(self.ward.problem, self.schedules)

    @cached_property
    def there(self) -> Any:
        """By shift and day."""
        return (self.schedules[:, None] == np.arange(1, len(self.ward.names))[:, None]).sum(0)

    @cached_property
    def cover(self) -> list[tuple[Row, Any]]:
        """Each row of the cover, with its counts by day."""
        rows = [row for row in self.ward.problem.rows if row.is_cover]
        return list(zip(rows, counts_in(rows, self.schedules), strict=True))

    @property
    def title(self) -> str:
        first = self.ward.days[0]
        last = self.ward.days[-1]
        period = f"Days {first} to {last}"
        if not isinstance(first, int):
            period = f"{first.day} {first:%B %Y} to {last.day} {last:%B %Y}"
        return ", ".join(filter(None, [self.ward.particulars.title, period]))

    @cached_property
    def codes(self) -> dict[str, str]:
        """Of the kinds of absence that anyone has."""
        used = {x.kind for person in self.ward.staff for x in person.absences if x.days}
        return {kind: Codes(self.ward).code_for(kind) for kind in ABSENCES if kind in used}

    @cached_property
    def absences(self) -> list[dict[int, str]]:
        """By person and day, the kind of each that is not worked."""
        people = zip(map(absences_of, self.ward.staff), self.rows, strict=True)
        return [{day: x.kind for day, x in own.items() if not row[day]} for own, row in people]

    @cached_property
    def entries(self) -> list[list[str]]:
        """By person and day: a shift, the code of an absence, or nothing."""
        return [
            [name or self.codes.get(absent.get(day, ""), "") for day, name in enumerate(row)]
            for row, absent in zip(self.rows, self.absences, strict=True)
        ]

    @cached_property
    def changed(self) -> list[tuple[int, int]]:
        """The person and the day of each cell that a revision changed."""
        places = {person.name: i for i, person in enumerate(self.ward.staff)}
        changes = self.found.changes if self.found else []
        return [(places[name], self.ward.days.index(day)) for name, day, *_ in changes]

    def key(self) -> dict[str, str]:
        """What each entry means."""
        found = {}
        for shift in self.ward.shifts:
            span = self.ward.particulars.spans.get(shift.name)
            times = f"{_clock(span[0])} to {_clock(span[1])}, " if span else ""
            found[shift.name] = f"{times}{round(shift.minutes / 60, 2):g} h"
        return found | {code: kind for kind, code in self.codes.items() if code}

    def title_of(self, person: str | None, rule: str) -> str:
        return self.ward.problem.title_of(person, rule)

    def people(self) -> Table:
        ward = self.ward
        weekends = tally_of(self.ward, self.ward.work, "weekends")
        table: Table = [["Name", "Hours", "Weekends", *(shift.name for shift in ward.shifts)]]
        for member, schedule, row in zip(
            ward.problem.members, self.schedules, self.rows, strict=True
        ):
            times = Counter(row)
            hours = round(sum(x.minutes * times[x.name] for x in ward.shifts) / 60, 2)
            worked = weekends.total(member.history(schedule.tobytes()))
            table.append([member.name, hours, worked, *(times[x.name] for x in ward.shifts)])
        return table

    def standings(self) -> Table:
        """Each person against their contract and shares. Shares of one burden have one column."""
        own: dict[str, dict[str, float]] = {person.name: {} for person in self.ward.staff}
        for x in self.report.balances:
            due = x.due - x.credited - x.brought_forward
            if x.name == CONTRACT:
                own[x.person] |= {
                    "Hours": x.worked / 60,
                    "Hours due": due / 60,
                    "Balance": x.carried_forward / 60,
                }
            else:
                name = x.name.partition(",")[0].capitalize()
                name = x.name if name in own[x.person] else name
                own[x.person] |= {name: x.worked, f"{name} due": due}
        columns = list(dict.fromkeys(column for figures in own.values() for column in figures))
        rows = (
            [name, *(round(figures[x], 1) + 0.0 if x in figures else None for x in columns)]
            for name, figures in own.items()
        )
        return [["Name", *columns], *rows] if columns else []

    def short(self) -> Table:
        """The gaps that matter most come first."""
        gaps = []
        for row, there in self.cover:
            for day in np.flatnonzero(there < row.wanted).tolist():
                wanted = int(row.wanted[day])
                cost = (
                    inf if there[day] < row.least[day] else row.under[day] * (wanted - there[day])
                )
                gaps.append((-cost, day, [self.ward.days[day], row.label, int(there[day]), wanted]))
        return [
            ["Day", "Shift", "There", "Needed"],
            *(x[2] for x in sorted(gaps, key=lambda x: x[:2])),
        ]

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
        rows = (
            [x.person, x.day, x.rule, x.text, self.title_of(x.person, x.rule)]
            for x in self.report.breaches
        )
        return [["Name", "Day", "Rule", "Text", "Source"], *rows]

    def bent(self) -> Table:
        """The rules with a cost, other than the cover and the wishes."""
        others = {
            "wants",
            "avoids",
            *(x for row, _ in self.cover for x in (row.under_name, row.over_name)),
        }
        rows = (
            [x.person, x.day, self.title_of(x.person, x.rule), x.text, round(x.cost, 2)]
            for x in self.report.penalties
            if x.rule not in others
        )
        return [["Name", "Day", "Rule", "Text", "Cost"], *rows]

    def changes(self) -> Table:
        changes = self.found.changes if self.found else []
        rows = ([name, day, was or DAY_OFF, now or DAY_OFF] for name, day, was, now in changes)
        return [["Name", "Day", "Was", "Now"], *rows]
