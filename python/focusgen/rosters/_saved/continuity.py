"""A ward with what a saved roster adds to it: that of its own days, or the one before them."""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, takewhile
from numbers import Integral
from typing import Any

from focusgen.rosters._files.cells import Cell, folded, naming
from focusgen.rosters._saved.grids import Codes, Grid, Meaning, grid_of
from focusgen.rosters._saved.ledger import MOST_PAST, Entry, Ledger, fingerprint
from focusgen.rosters._staff import Absence, Person
from focusgen.rosters._ward_data import Names, WardData, absences_of

Row = list[Meaning]


def _entries(
    ward: WardData, grid: Grid, strangers: list[Cell] | None = None
) -> dict[str, dict[int, Cell]]:
    """By person and place. Any other name is an error, unless there is a list for it."""
    names = dict.fromkeys(person.name for person in ward.staff)
    known = set(map(folded, names))
    found = dict[str, dict[int, Cell]]()
    for name, entries in grid.people:
        if folded(name.text) not in known and (strangers is not None or not any(entries.values())):
            if strangers is not None and name:
                strangers.append(name)
            continue
        own = found.setdefault(person := name.one_of("person", names), {})
        if own.keys() & entries.keys():
            raise name.error(f"{person!r} comes twice")
        own |= entries
    return found


def _own_days(ward: WardData, grid: Grid) -> list[int]:
    """The place of each of the ward's days."""
    if not grid.is_file:
        days = [ward.number_of("its days", day) for day in grid.days]
    elif isinstance(ward.days, range) and grid.days == [day + 1 for day in ward.days]:
        days = list(ward.days)
    else:
        days = [ward.offset_of("its days", day) for day in grid.days]
    times = Counter(days)
    places = {day: place for place, day in enumerate(days)}
    for day in range(len(ward.days)):
        if times[day] != 1:
            raise ValueError(f"it must have {ward.name_of(day)} once, not {times[day]} times")
    return [places[day] for day in range(len(ward.days))]


def _known_past(ward: WardData, past: Names) -> Names:
    """Back to the last shift that the ward no longer has."""
    return list(takewhile(ward.codes.__contains__, reversed(past)))[::-1]


def _carried(ward: WardData, balances: dict[str, float]) -> dict[str, float]:
    names = {folded(account.name): account.name for account in ward.problem.accounts}
    return {names[folded(x)]: figure for x, figure in balances.items() if folded(x) in names}


def _absences(
    ward: WardData, person: Person, row: Row, entry: Entry | None, start: int | None
) -> Iterator[Absence]:
    """With those that only the roster shows, and with the credits of a revision from `start`."""
    known = absences_of(person)
    shown = [
        Absence([day], x.absence) for day, x in enumerate(row) if x.absence and day not in known
    ]
    for absence in *person.absences, *shown:
        planned = {day: ward.minutes[ward.codes[row[day].shift]] for day in absence.days}
        is_new = start is not None and (entry is not None or any(planned.values()))
        credits = {day: minutes if is_new else None for day, minutes in planned.items()}
        if absence in shown:  # the shift that it replaced is no longer known
            credits = dict.fromkeys(planned)
        if entry:
            credits = {day: entry.credits.get(day, minutes) for day, minutes in credits.items()}
        if absence.minutes is not None or set(credits.values()) <= {None}:
            yield absence
        else:
            yield from (Absence([day], absence.kind, minutes) for day, minutes in credits.items())


def with_own_roster(
    ward: WardData, roster: Any, ledger: Ledger, start: int | None = None
) -> tuple[WardData, list[Names]]:
    """The roster must have each of the ward's people and days. It is revised from `start`."""
    with naming(roster):
        grid = grid_of(ward, roster, ward.days, ledger)
        codes = Codes(ward)
        places = _own_days(ward, grid)
        entries = _entries(ward, grid)
        staff = []
        rows = list[Names]()
        continues = ward.continues
        for person in ward.staff:
            own = entries.get(person.name, {})
            if missing := [day for day, place in enumerate(places) if place not in own]:
                when = f" on {ward.name_of(missing[0])}" if own else ""
                raise ValueError(f"it has no row for {person.name!r}{when}")
            row = [codes.read(own[place]) for place in places]
            entry = grid.ledger.get(folded(person.name))
            entry = entry if entry and entry.first_day == str(ward.days[0]) else None
            changes: dict[str, Any] = {"absences": list(_absences(ward, person, row, entry, start))}
            if entry and entry.past is not None and not ward.continues:
                changes |= {
                    "past": _known_past(ward, entry.past),
                    "carried": _carried(ward, entry.brought_forward),
                }
                continues = True
            staff.append(replace(person, **changes))
            rows.append([x.shift for x in row])
        if tuple(staff) != ward.staff or continues != ward.continues:
            ward = ward.replacing(staff=staff, continues=continues)
        return ward, rows


def _days_before(first: Any, days: list[Any]) -> list[int]:
    """The places of the days that lead up to `first`. A numbered day follows all of them."""
    ((commonest, times),) = Counter(days).most_common(1) or [(None, 0)]
    if times > 1:
        raise ValueError(f"it has the day {commonest} {times} times")
    if not isinstance(first, int):
        places = {day: i for i, day in enumerate(days)}
        order = list[int]()
        while (day := first - datetime.timedelta(len(order) + 1)) in places:
            order.insert(0, places[day])
        if not order:
            raise ValueError(f"it must have {day}, the day before this ward's first")
        return order
    numbers = [day.toordinal() if isinstance(day, datetime.date) else day for day in days]
    if not all(isinstance(number, Integral) for number in numbers):
        raise ValueError("its days must be numbers or dates")
    order = list(range(len(days)))[:: 1 if numbers[:1] <= numbers[1:2] else -1]
    for i, j in pairwise(order):
        if numbers[j] != numbers[i] + 1:
            raise ValueError(f"its days must be in order, but {days[j]} stands beside {days[i]}")
    return order


def _continued(ward: WardData, person: Person, row: Row, entry: Entry | None) -> Person:
    past: Sequence[str | None] = [x.shift for x in row]
    if entry is None:
        return replace(person, past=past)
    carried = _carried(ward, entry.carried_forward)
    if carried and fingerprint(past) != entry.fingerprint:
        raise ValueError(
            f"the balances of {person.name!r} are not those of the days before this ward's first; "
            "if the roster was edited, renew them by --check with --output"
        )
    earlier = _known_past(ward, entry.past or [])
    past = [*earlier, *past][-max(len(past), MOST_PAST) :]
    return replace(person, past=past, carried=dict(person.carried) | carried)


def with_last_roster(ward: WardData, roster: Any, ledger: Ledger) -> tuple[WardData, bool]:
    """Whoever is not in it keeps their past. It also gives whether it had balances."""
    with naming(roster):
        first = ward.days[0]
        codes = Codes(ward)
        strangers = list[Cell]()
        wanted = [0 if isinstance(first, int) else first - datetime.timedelta(1)]
        grid = grid_of(ward, roster, wanted, ledger)
        places = _days_before(first, grid.days)
        entries = _entries(ward, grid, strangers)
        if not entries:
            raise ValueError("it has none of this ward's staff")
        # Staff come and go. But where both happen at once, a name may only be spelt otherwise.
        newcomers = [x.name for x in ward.staff if x.name not in entries and not x.past]
        if strangers and newcomers:
            raise strangers[0].error(
                f"{strangers[0].text.strip()!r} is no person, and {newcomers[0]!r} has no row; if "
                "they are one, spell them alike, and if not, give the newcomer a past, such as off"
            )
        staff = []
        for person in ward.staff:
            if own := entries.get(person.name):
                row = [codes.read(own[place]) if place in own else Meaning() for place in places]
                entry = grid.ledger.get(folded(person.name))
                person = _continued(ward, person, row, entry)
            staff.append(person)
        return ward.replacing(staff=staff, continues=True), bool(grid.ledger)
