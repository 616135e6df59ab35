"""The sheets Staff and Requests: each person, but for the rules of the sheet Rules."""

from collections import Counter
from dataclasses import dataclass, field
from math import inf
from typing import Any

from focusgen._constraints.families import Focus
from focusgen.rosters._files import headings
from focusgen.rosters._files.book import Book
from focusgen.rosters._files.cells import DAY_OFF, Cell, Record
from focusgen.rosters._files.headings import AVOIDS, WANTS, limit_on
from focusgen.rosters._rules.shares import CONTRACT
from focusgen.rosters._rules.totals import Total
from focusgen.rosters._staff import ABSENCES, SICK, Absence, Person, PersonalRule

AGENCY = "agency shifts"
# The columns that state each shorthand of a Person.
COLUMNS = {
    "min_minutes": ("Least hours", "Least hours a week"),
    "max_minutes": ("Most hours", "Most hours a week"),
    "min_length": ("Least days in a row",),
    "max_length": ("Most days in a row",),
    "rest": ("Least days off in a row",),
    "max_rest": ("Most days off in a row",),
    "max_weekends": ("Most weekends",),
    CONTRACT: ("Hours a week",),
}


@dataclass
class Requests:
    """Of one person."""

    fixed: dict[int, str | None] = field(default_factory=dict)
    wishes: dict[str, Any] = field(default_factory=lambda: {WANTS: Counter(), AVOIDS: Counter()})
    absences: dict[int, tuple[str, int | None]] = field(default_factory=dict)  # a kind and minutes
    hard_rows: dict[str, list[int]] = field(default_factory=dict)  # by the rule that they become


def _take_request(book: Book, row: Record, own: Requests) -> None:
    kind = row["Request"].one_of("request", headings.REQUESTS)
    shift = row["Shift"].shift(book.shifts)
    is_absence = kind in ABSENCES
    is_wish = kind in (WANTS, AVOIDS)
    if (is_absence and shift) or (not is_absence and not row["Shift"]):
        raise row["Shift"].error(f"{kind!r} takes {'no shift' if shift else 'a shift, or off'}")
    if row["Hours a day"] and not is_absence:
        raise row["Hours a day"].error(f"{kind!r} takes no hours")
    cost = row["Cost"].cost(book.settings["Cost of a wish"].cost(headings.WISH))
    days = book.days_between(row["From"], row["To"] or row["From"])
    rules = []
    if is_absence:
        with row["Hours a day"].blamed():
            minutes = Absence((), kind, row["Hours a day"].minutes()).minutes
        own.absences |= dict.fromkeys(days, (kind, minutes))
        # Nobody knows the night before that they will be ill.
        if kind != SICK and book.nights and 0 <= (eve := book.day(row["From"]) - 1) < book.days:
            own.wishes[AVOIDS].update({(eve, night): inf for night in book.nights})
            rules.append(AVOIDS)
    for day in days:
        if is_wish:
            own.wishes[kind][day, shift] += cost
        elif own.fixed.setdefault(day, shift) != shift:
            raise row["From"].error("an earlier row fixes one of these days otherwise")
    if days and (cost == inf or not is_wish):
        rules.append(kind if is_wish else "fixed")
    for rule in rules:
        own.hard_rows.setdefault(rule, []).append(row["From"].row + 1)


def read_requests(book: Book) -> dict[str, Requests]:
    found = {name: Requests() for name in book.staff}
    for row in book.rows["Requests"]:
        _take_request(book, row, found[row["Name"].one_of("person", book.staff)])
    return found


def _blocks(row: Record) -> Focus:
    longest = row["Most days in a row"].whole(1)
    shortest = row["Least days in a row"].whole() or 1
    if longest is not None and shortest > longest:
        raise row["Least days in a row"].error(f"it is above the most days in a row, {longest}")
    rest = row["Least days off in a row"].whole() or 0
    max_rest = row["Most days off in a row"].whole()
    if max_rest is not None and rest > max_rest:
        raise row["Least days off in a row"].error(
            f"it is above the most days off in a row, {max_rest}"
        )
    ends: Any = "open" if row["Short blocks at the ends"].is_yes(True) else "closed"
    return Focus(min_length=shortest, max_length=longest, rest=rest, max_rest=max_rest, ends=ends)


def _minutes(row: Record, days_at_work: int) -> dict[str, Any]:
    least = (
        row["Least hours"].minutes() or 0,
        (row["Least hours a week"].minutes() or 0) * days_at_work // 7,
    )
    weekly = row["Most hours a week"].minutes()
    most = row["Most hours"].minutes(), None if weekly is None else -(-weekly * days_at_work // 7)
    return {
        "min_minutes": max(least),
        "max_minutes": min((x for x in most if x is not None), default=None),
    }


def _contract(row: Record) -> dict[str, Any]:
    hours = row["Hours a week"]
    brought = row["Hours brought forward"]
    if (minutes := hours.minutes()) is not None and minutes > 7 * 24 * 60:
        raise hours.error("a week has only 168 hours")
    if brought and not hours:
        raise brought.error("it needs a contract under 'Hours a week'")
    if hours and row["Agency cost"]:
        raise hours.error("a row with an agency cost has no contract")
    return {
        "contract": minutes,
        "carried": {CONTRACT: brought.signed(Cell.minutes)} if brought else {},
    }


def _note_wording(book: Book, name: str, requests: Requests) -> None:
    row = book.staff[name]
    for rule, columns in (COLUMNS | {"max_shifts": tuple(map(limit_on, book.shifts))}).items():
        if filled := [f"{column!r} in {row[column].address}" for column in columns if row[column]]:
            book.wording.setdefault((name, rule), " and ".join(filled))
    for rule, rows in requests.hard_rows.items():
        book.wording[name, rule] = (
            f"sheet Requests, row{'s' if rows[1:] else ''} {', '.join(map(str, rows))}"
        )
    book.wording[name, "past"] = "the shifts before the period"


def read_person(
    book: Book, name: str, requests: Requests, rules: list[PersonalRule], contract_cost: float
) -> Person:
    row = book.staff[name]
    absences = dict[tuple[str, int | None], list[int]]()
    for day, key in requests.absences.items():
        absences.setdefault(key, []).append(day)
    if row["Agency cost"]:
        rules = [
            *rules,
            Total([*book.shifts], most=0, cost=row["Agency cost"].cost(0), name=AGENCY),
        ]
    _note_wording(book, name, requests)
    arguments = {
        "skills": [skill for skill, people in book.skills.items() if name in people],
        "absences": [Absence(days, *key) for key, days in absences.items()],
        "blocks": _blocks(row),
        "max_weekends": row["Most weekends"].whole(),
        "max_shifts": {x: row[limit_on(x)].whole() for x in book.shifts},
        "past": [cell.shift(book.shifts) for cell in row["Last shifts before"].parts()],
        **_minutes(row, book.days - len(requests.absences)),
        **_contract(row),
    }
    with row["Name"].blamed():
        return Person(
            name,
            rules=rules,
            contract_cost=contract_cost,
            fixed=requests.fixed,
            **requests.wishes,
            **arguments,
        )


def continuation_of(person: Person) -> dict[str, Any]:
    """The cells that an earlier roster gives."""
    hours = person.carried.get(CONTRACT) if person.contract is not None else None
    return {
        "Last shifts before": ", ".join(name or DAY_OFF for name in person.past) or None,
        "Hours brought forward": None if hours is None else round(hours / 60, 2),
    }


def row_of(person: Person) -> dict[str, Any]:
    """Of someone who has only the shorthand."""
    return {
        "Name": person.name,
        "Least hours": person.min_minutes / 60 or None,
        "Most hours": None if person.max_minutes is None else person.max_minutes / 60,
        "Least days in a row": person.blocks.min_length,
        "Most days in a row": person.blocks.max_length,
        "Least days off in a row": person.blocks.rest,
        "Most days off in a row": person.blocks.max_rest,
        "Most weekends": person.max_weekends,
        "Short blocks at the ends": "no" if person.blocks.ends == "closed" else None,
        **{limit_on(name): most for name, most in person.max_shifts.items()},
        **continuation_of(person),
    }
