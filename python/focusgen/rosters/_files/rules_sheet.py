"""The sheet Rules, which has a row for each rule in a manager's words.

`RULES` lists them. Each is a function from its row to the rules of the Python API.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from math import inf
from typing import Any

from focusgen.rosters._files.book import Book
from focusgen.rosters._files.cells import Cell, Record, folded
from focusgen.rosters._files.headings import EVERYONE
from focusgen.rosters._rules.company import Apart, Together
from focusgen.rosters._rules.patterns import Pattern
from focusgen.rosters._rules.runs import Runs
from focusgen.rosters._rules.shares import CONTRACT, Share
from focusgen.rosters._rules.totals import Total
from focusgen.rosters._rules.windows import Window
from focusgen.rosters._staff import PersonalRule

SWITCHED_OFF = "off"
CONTRACTED_HOURS = "contracted hours"
MINUTES_A_COST = 480  # the importance of a rule on hours is that of each eight hours
MOST_DAYS_OFF = 14  # after nights
Stated = Iterator[PersonalRule | Together | Apart | Share]


class _Row:
    """It notes which cells its rule has read, so that no other is dropped in silence."""

    def __init__(self, book: Book, record: Record, kind: str) -> None:
        self.book = book
        self._record = record
        self.kind = kind
        self._read = {"Rule", "For", "Except", "Importance"}
        self.work = list(book.shifts)
        if not record["Importance"]:
            raise record["Importance"].error("a rule needs an importance, such as never or medium")
        self.cost = record["Importance"].cost(0)
        chosen = book.people_in(record["For"] or record["For"]._replace(text=EVERYONE))
        excepted = book.people_in(record["Except"])
        self.people = [name for name in chosen if name not in excepted]

    def __getitem__(self, column: str) -> Cell:
        self._read.add(column)
        return self._record[column]

    def needed(self, column: str) -> Cell:
        if not self[column]:
            raise self[column].error(f"{self.kind!r} needs an entry under {column!r}")
        return self[column]

    def refuse_unread(self) -> None:
        for column, cell in self._record.items():
            if cell and column not in self._read:
                raise cell.error(f"{self.kind!r} takes nothing under {column!r}")

    def shifts(self) -> list[str]:
        return self.book.shifts_in(self["Shifts"]) or self.work

    def nights(self) -> list[str]:
        if not (found := self.book.shifts_in(self["Shifts"]) or self.book.nights):
            raise self["Shifts"].error("name the nights here, as no shift ends on the next day")
        return found

    def limits(self, unit: str = "shifts") -> dict[str, Any]:
        """With the cost of each unit beyond them."""
        read = Cell.minutes if unit == "minutes" else Cell.whole
        least = read(self["Least"])
        most = read(self["Most"])
        if least is None and most is None:
            raise self["Most"].error(f"{self.kind!r} needs a least or a most")
        if least is not None and most is not None and least > most:
            raise self["Least"].error("it is above the most")
        cost = self.cost / MINUTES_A_COST if unit == "minutes" else self.cost
        return {"least": least or 0, "most": most, "cost": cost}

    def others(self) -> list[Any]:
        """The shifts under Others, with None for a day off."""
        cell = self.needed("Others")
        known = map(folded, (*self.book.shifts, *self.book.groups))
        is_off = {folded(SWITCHED_OFF)} - set(known)
        parts = [x.text for x in cell.parts() if folded(x.text) not in is_off]
        found: list[Any] = self.book.shifts_in(cell._replace(text=",".join(parts)))
        return [*found, None] if len(parts) < len(cell.parts()) else found


def _days_in_a_row(row: _Row) -> Stated:
    yield Runs(row.shifts(), **row.limits())


def _nights_in_a_row(row: _Row) -> Stated:
    yield Runs(row.nights(), **row.limits())


def _same_shift_in_a_row(row: _Row) -> Stated:
    return (Runs(shift, **row.limits()) for shift in row.shifts())


def _days_off_in_a_row(row: _Row) -> Stated:
    yield Runs(None, **row.limits())


def _weekends_in_a_row(row: _Row) -> Stated:
    yield Runs(row.shifts(), unit="weekends", **row.limits())


def _days_off_after_nights(row: _Row) -> Stated:
    nights = row.nights()
    least = row.needed("Least").whole(1) or 1
    if least > MOST_DAYS_OFF:
        raise row["Least"].error(f"it must be at most {MOST_DAYS_OFF}")
    if others := [shift for shift in row.work if shift not in nights]:
        yield Pattern([nights, others], cost=row.cost * least)
    for days_off in range(1, least):
        yield Pattern([nights, *[None] * days_off, row.work], cost=row.cost * (least - days_off))


def _not_followed_by(row: _Row) -> Stated:
    yield Pattern([row.book.shifts_in(row.needed("Shifts")), row.others()], cost=row.cost)


def _only_followed_by(row: _Row) -> Stated:
    first = row.book.shifts_in(row.needed("Shifts"))
    allowed = row.others()
    if banned := [shift for shift in row.work if shift not in allowed]:
        yield Pattern([first, banned], cost=row.cost)


def _in_any_days(unit: str, row: _Row) -> Stated:
    yield Window(row.shifts(), row.needed("Days").whole(1) or 1, unit=unit, **row.limits(unit))


def _in_a_calendar_week(unit: str, row: _Row) -> Stated:
    first, *others = list(row.book.weekdays_in(row["Days"])) or [0]
    if others:
        raise row["Days"].error("it must be the one weekday on which a week begins")
    yield Window(row.shifts(), 7, unit=unit, starts_on=first, **row.limits(unit))


def _in_the_period(unit: str, row: _Row) -> Stated:
    yield Total(row.shifts(), unit=unit, **row.limits(unit))


def _whole_weekends(row: _Row) -> Stated:
    weekend = row.book.weekend
    work = row.work
    for day, _ in pairwise(weekend):
        yield Pattern([work, None], starts_on=day, cost=row.cost)
        yield Pattern([None, work], starts_on=day, cost=row.cost)
    if row.book.eve:
        yield Pattern([row.book.eve, None], starts_on=(weekend[0] - 1) % 7, cost=row.cost)


def _never_on(row: _Row) -> Stated:
    """With no weekday, they never work those shifts."""
    days = set(row.book.weekdays_in(row["Days"] if row["Shifts"] else row.needed("Days")))
    return (Pattern([row.shifts()], starts_on=day, cost=row.cost) for day in days or range(7))


def _only_on(row: _Row) -> Stated:
    days = set(row.book.weekdays_in(row.needed("Days")))
    shifts = row.shifts()
    return (Pattern([shifts], starts_on=day, cost=row.cost) for day in range(7) if day not in days)


def _together(row: _Row) -> Stated:
    row.needed("For")
    others = row.book.people_in(row.needed("Others"))
    for name in row.people:
        if not (own := [other for other in others if other != name]):
            raise row["Others"].error(f"it must name someone other than {name!r}")
        yield Together(name, own, cost=row.cost)


def _apart(row: _Row) -> Stated:
    """Each of For from each of Others; with no Others, from each other."""
    row.needed("For")
    if others := row.book.people_in(row["Others"]):
        pairs = {tuple(sorted([a, b])) for a in row.people for b in others if a != b}
        yield from (Apart(pair, cost=row.cost) for pair in sorted(pairs))
    elif len(row.people) > 1:
        yield Apart(row.people, cost=row.cost)
    else:
        raise row["Others"].error("'apart' needs two people or more")


def _fair_share(of: str, row: _Row) -> Stated:
    if row.cost == inf:
        raise row["Importance"].error("a share cannot be hard, as it is rarely whole; use high")
    yield Share(
        row.nights() if of == "nights" else row.shifts(),
        unit="weekends" if of == "weekends" else "shifts",
        days=list(row.book.holidays) if of == "holidays" else None,
        among=row.people,
        cost=row.cost,
    )


RULES: dict[str, Callable[[_Row], Stated]] = {
    CONTRACTED_HOURS: lambda row: iter(()),
    "days in a row": _days_in_a_row,
    "nights in a row": _nights_in_a_row,
    "same shift in a row": _same_shift_in_a_row,
    "days off in a row": _days_off_in_a_row,
    "days off after nights": _days_off_after_nights,
    "not followed by": _not_followed_by,
    "only followed by": _only_followed_by,
    "hours in any days": partial(_in_any_days, "minutes"),
    "shifts in any days": partial(_in_any_days, "shifts"),
    "hours in a calendar week": partial(_in_a_calendar_week, "minutes"),
    "shifts in a calendar week": partial(_in_a_calendar_week, "shifts"),
    "hours in the period": partial(_in_the_period, "minutes"),
    "shifts in the period": partial(_in_the_period, "shifts"),
    "weekends in the period": partial(_in_the_period, "weekends"),
    "whole weekends": _whole_weekends,
    "weekends in a row": _weekends_in_a_row,
    "never on": _never_on,
    "only on": _only_on,
    "together": _together,
    "apart": _apart,
    **{f"fair share of {x}": partial(_fair_share, x) for x in ("nights", "weekends", "holidays")},
}


@dataclass
class Rules:
    personal: dict[str, list[PersonalRule]]
    joint: list[Together | Apart | Share] = field(default_factory=list)
    contract_costs: dict[str, float] = field(default_factory=dict)


def _take_row(book: Book, record: Record, found: Rules) -> None:
    kind = record["Rule"].one_of("rule", RULES)
    place = f"sheet Rules, row {record['Rule'].row + 1}"
    row = _Row(book, record, kind)
    try:
        stated = list(RULES[kind](row))
    except ValueError as error:
        raise (
            error if str(error).startswith("sheet ") else ValueError(f"{place}: {error}")
        ) from None
    row.refuse_unread()
    name = f"{kind} ({place})"
    if kind == CONTRACTED_HOURS:
        found.contract_costs |= dict.fromkeys(row.people, row.cost)
        book.wording |= {(person, CONTRACT): name for person in row.people if row.cost < inf}
    for rule in stated:
        if isinstance(rule, Share):  # its balances go by its name, which must outlast its row
            details = (record[x].name() for x in ("Shifts", "For") if record[x])
            own = ", ".join(
                [
                    kind.removeprefix("fair share of "),
                    *(x for x in details if folded(x) != EVERYONE),
                ]
            )
            if (
                any(folded(str(other.name)) == folded(own) for other in found.joint)
                or own == CONTRACT
            ):
                raise record["Rule"].error("an earlier row has this share")
            found.joint.append(replace(rule, name=own))
            book.wording[None, own] = name
        elif isinstance(rule, Together | Apart):
            found.joint.append(replace(rule, name=name))
        else:
            named = replace(rule, name=name)
            for person in row.people:
                found.personal[person].append(named)


def read_rules(book: Book) -> Rules:
    found = Rules({name: [] for name in book.staff})
    for record in book.rows["Rules"]:
        if folded(record["Importance"].text) != SWITCHED_OFF:
            _take_row(book, record, found)
        elif folded(record["Rule"].text) == CONTRACTED_HOURS:
            _take_row(
                book, Record(record, Importance=record["Importance"]._replace(text="0")), found
            )
    return found
