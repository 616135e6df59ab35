"""A roster that someone has saved or edited, as rows of a ward."""

import datetime
import os
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise, repeat
from numbers import Integral
from typing import Any, NamedTuple

from focusgen._support import checks
from focusgen.files import cells
from focusgen.files.layout import Layout
from focusgen.files.sources import read_bytes, read_text
from focusgen.files.workbooks import WORKBOOK, sheets_of
from focusgen.rosters._files.cells import Cell, at, filled_rows, folded, read_days
from focusgen.rosters._rules.period import as_date
from focusgen.rosters._ward_data import Names, WardData


class _Entry(Cell):
    """Of a frame, whose place is in `sheet`."""

    def error(self, cause: str) -> ValueError:
        return ValueError(f"{self.sheet}: {cause}")


class Grid(NamedTuple):
    days: list[Any]  # numbers or dates
    people: list[tuple[Cell, list[Cell]]]  # a name, and an entry for each of those days


@contextmanager
def naming(source: Any) -> Iterator[None]:
    """An error says which file it is about."""
    try:
        yield
    except ValueError as error:
        name = os.fspath(source) if isinstance(source, str | os.PathLike) else "roster"
        raise ValueError(f"{name}: {error}") from None


def _of_file(path: str) -> Grid:
    if (data := read_bytes(path)).startswith(WORKBOOK):
        pages = sheets_of(data)
        sheet = next((name for name in pages if folded(name) == "roster"), next(iter(pages), ""))
        lines = list(filled_rows(sheet, pages[sheet].rows(), pages[sheet].serial_zero))
    else:
        text = read_text(data, Layout(), lambda _: None)
        lines = list(filled_rows("", [[]] * text.skipped + list(text.rows_on(repeat(True)))))

    def days_in(line: list[Cell]) -> list[Cell]:
        return [x for x in line[1:] if cells.is_time(x.text) or cells.tidy(x.text).isdecimal()]

    top = max(range(min(len(lines), 9)), key=lambda i: len(days_in(lines[i])), default=None)
    if top is None or not (heads := days_in(lines[top])):
        raise ValueError("it has no row of days, with a row for each person below it")
    for line in lines[top + 1 :]:
        if dated := [x for x in line[1:] if cells.is_time(x.text) and not cells.is_clock(x.text)]:
            raise dated[0].error("a second row of days starts here; put the days side by side")
    dates = read_days([heads[0], heads[-1], *heads])
    named = [x.column for x in lines[top] if re.fullmatch("name|person|staff", folded(x.text))]
    column = named[0] if named else heads[0].column - 1
    people = [(at(line, column), [at(line, x.column) for x in heads]) for line in lines[top + 1 :]]
    return Grid([dates[x.text] for x in heads], people)


def grid_of(roster: Any) -> Grid:
    if isinstance(roster, str | os.PathLike):
        return _of_file(os.fspath(roster))
    frame = roster if hasattr(roster, "columns") else getattr(roster, "to_frame", lambda: None)()
    if frame is None:
        raise TypeError(
            f"roster must be a DataFrame, a Roster or a path, not {type(roster).__name__}"
        )
    people: list[Any] = []
    for name, row in zip(frame.index, frame.to_numpy(object).tolist(), strict=True):
        texts = ("" if checks.is_missing(x) else str(x) for x in row)
        entries = [
            _Entry(f"{name!r} on {day}", 0, 0, x)
            for day, x in zip(frame.columns, texts, strict=True)
        ]
        people.append((_Entry("its index", 0, 0, str(name)), entries))
    return Grid([as_date(day) or day for day in frame.columns], people)


def _shifts(ward: WardData, entries: list[Cell]) -> Names:
    names = [shift.name for shift in ward.shifts]
    return [(x.text or None) if x.text in ward.codes else x.shift(names) for x in entries]


def rows_of(ward: WardData, roster: Any) -> list[Names]:
    """It must have each of the ward's people and days once."""
    with naming(roster):
        grid, names = grid_of(roster), dict.fromkeys(person.name for person in ward.staff)
        days = [ward.number_of("its days", day) for day in grid.days]
        times, rows = Counter(days), {}
        for day in (day for day in range(len(ward.days)) if times[day] != 1):
            raise ValueError(f"it must have {ward.name_of(day)} once, not {times[day]} times")
        order = sorted(range(len(days)), key=days.__getitem__)
        for name, entries in grid.people:
            if any(entries) or folded(name.text) in map(folded, names):  # else it is a remark
                if (person := name.one_of("person", names)) in rows:
                    raise name.error(f"{person!r} comes twice")
                rows[person] = _shifts(ward, [entries[i] for i in order])
        for person in (x for x in names if x not in rows):
            raise ValueError(f"it has no row for {person!r}")
        return [rows[person] for person in names]


def _days_before(first: Any, days: list[Any]) -> list[int]:
    """The places of the days that lead up to `first`. A numbered day follows all of them."""
    ((commonest, times),) = Counter(days).most_common(1) or [(None, 0)]
    if times > 1:
        raise ValueError(f"it has the day {commonest} {times} times")
    if not isinstance(first, int):
        places, order = {day: i for i, day in enumerate(days)}, list[int]()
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


def pasts_in(ward: WardData, roster: Any) -> dict[str, Names]:
    """Of those who were in the last roster, its days before the ward's first."""
    with naming(roster):
        grid, names = grid_of(roster), [person.name for person in ward.staff]
        order, known = _days_before(ward.days[0], grid.days), set(map(folded, names))
        found, strangers = {}, []
        for name, entries in grid.people:
            if folded(name.text) not in known:
                strangers += [name] if name else []
            elif (person := name.one_of("person", names)) in found:
                raise name.error(f"{person!r} comes twice")
            else:
                found[person] = _shifts(ward, [entries[i] for i in order])
        if not found:
            raise ValueError("it has none of this ward's staff")
        # Staff come and go. But where both happen at once, a name may only be spelt otherwise.
        newcomers = [x.name for x in ward.staff if x.name not in found and not x.past]
        if strangers and newcomers:
            raise strangers[0].error(
                f"{strangers[0].text.strip()!r} is no person, and {newcomers[0]!r} has no row; if "
                "they are one, spell them alike, and if not, give the newcomer a past, such as off"
            )
        return found
