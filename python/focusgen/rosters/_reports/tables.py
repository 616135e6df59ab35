"""The rows of a ward's workbook, from another workbook or from a benchmark's text."""

import datetime
import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from math import inf
from typing import Any

import numpy as np

from focusgen.rosters._files import staff_sheet
from focusgen.rosters._files.book import Book
from focusgen.rosters._files.cells import DAY_OFF, HARD, Cell
from focusgen.rosters._files.headings import AVOIDS, MUST, SETTINGS, WANTS, day_heading
from focusgen.rosters._rules.period import WEEKDAYS
from focusgen.rosters._staff import LEAVE, Person
from focusgen.rosters._ward_data import WardData

Tables = dict[str, list[dict[str, Any]]]  # by sheet, each row by its columns
DATED = {"Value", "Day", "When", "From", "To", "Date"}
NAMING = {"Name", "Shift", "Code"}


def period_rows(settings: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [{"Setting": x, "Value": settings.get(x), "Note": note} for x, note in SETTINGS.items()]


def _value(book: Book, column: str, cell: Cell) -> Any:
    """Dates, times and plain numbers get their type back. All else stays as it was written."""
    is_a_need = column == "Day" and book.when != "Day"
    if column in DATED and cell.text in book.dated and not is_a_need:
        return book.dated[cell.text]
    if column not in NAMING and re.fullmatch(r"(0|[1-9]\d{0,8})(\.\d+)?", cell.text):
        return float(cell.text)
    if column not in NAMING and re.fullmatch(r"([01]\d|2[0-3]):[0-5]\d:00", cell.text):
        return datetime.time.fromisoformat(cell.text)
    return cell.text or None


def tables_in(book: Book, ward: WardData) -> Tables:
    """`ward` is that of the book, or continues a roster."""
    tables = {
        sheet: [
            {column: cell.text or None for column, cell in row.remarks.items()}
            | {column: _value(book, column, cell) for column, cell in row.items()}
            for row in rows
        ]
        for sheet, rows in book.rows.items()
    }
    tables["Period"] = period_rows(
        {x: _value(book, "Value", cell) for x, cell in book.settings.items()}
    )
    if ward.continues:
        for row, person in zip(tables["Staff"], ward.staff, strict=True):
            row |= staff_sheet.continuation_of(person)
    return tables


def _cost(weight: float) -> float | str:
    return HARD if weight == inf else float(weight)


def _requests(ward: WardData, person: Person) -> Iterator[dict[str, Any]]:
    """Days that follow one another with the same request share a row."""
    found: list[Any] = [(MUST if x else LEAVE, x or "", 0, day) for day, x in person.fixed.items()]
    for kind, wishes in (WANTS, person.wants), (AVOIDS, person.avoids):
        found += [(kind, x or DAY_OFF, cost, day) for (day, x), cost in wishes.items()]
    for (kind, shift, cost, _), run in groupby(
        enumerate(sorted(found)), lambda x: (*x[1][:3], x[1][3] - x[0])
    ):
        days = [ward.days[entry[3]] for _, entry in run]
        yield {
            "Name": person.name,
            "Request": kind,
            "Shift": shift or None,
            "From": days[0],
            "To": days[-1] if len(days) > 1 else None,
            "Cost": _cost(cost) if kind in (WANTS, AVOIDS) else None,
        }


def _cover(ward: WardData, when: str) -> Iterator[dict[str, Any]]:
    """The first week, and then the days that differ from it. Shifts of equal costs share a row."""
    entries = np.stack([ward.need, ward.under, ward.over], 2)
    for day, name in enumerate(ward.days):
        if day >= 7 and (entries[:, day] == entries[:, day % 7]).all():
            continue
        rows: dict[tuple[float, ...], dict[str, Any]] = {}
        for shift, own in zip(ward.shifts, entries, strict=True):
            rows.setdefault(tuple(own[day, 1:]), {})[shift.name] = int(own[day, 0])
        label = WEEKDAYS[ward.weekday(day)] if day < 7 else name
        for (short, extra), needs in rows.items():
            yield needs | {
                when: label,
                "Cost if short": _cost(short),
                "Cost if extra": _cost(extra),
            }


def tables_of(ward: WardData) -> Tables:
    """Of a ward that has only the shorthand."""
    under, over = (float(np.quantile(x, 0.5, method="lower")) for x in (ward.under, ward.over))
    settings = {"First day": ward.days[0], "Last day": ward.days[-1]}
    return {
        "Period": period_rows(
            settings | {"Cost if short": _cost(under), "Cost if extra": _cost(over)}
        ),
        "Shifts": [
            {
                "Shift": shift.name,
                "Hours": shift.minutes / 60,
                "Most in a row": shift.max_in_a_row,
                "Not followed by": ", ".join(shift.not_followed_by) or None,
            }
            for shift in ward.shifts
        ],
        "Staff": list(map(staff_sheet.row_of, ward.staff)),
        "Cover": list(_cover(ward, day_heading(shift.name for shift in ward.shifts))),
        "Requests": [row for person in ward.staff for row in _requests(ward, person)],
    }
