"""A ward's workbook to edit: an invented example, or any ward."""

from collections.abc import Iterator
from datetime import date, time
from itertools import groupby
from math import inf
from typing import Any

import numpy as np
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter

from focusgen.limits import MAX_SHIFTS, MAX_STAFF
from focusgen.rosters._files import headings
from focusgen.rosters._files.cells import DAY_OFF, HARD
from focusgen.rosters._files.headings import (
    AVOIDS,
    LEAVE,
    MUST,
    SETTINGS,
    WANTS,
    WEEKDAYS,
    limit_on,
)
from focusgen.rosters._reports import styles
from focusgen.rosters._staff import Person
from focusgen.rosters._ward_data import WardData

Tables = dict[str, list[dict[str, Any]]]  # by sheet, each row by its columns
FIRST_ROW = 3  # of entries, below the explanations and the header


def example() -> Tables:
    def march(day: int) -> date:
        return date(2027, 3, day)

    def person(number: int) -> dict[str, Any]:
        is_part_time = number > 14
        return {
            "Name": f"Nurse {number}",
            "Least hours a week": 18 if is_part_time else 32,
            "Most hours a week": 24 if is_part_time else 38,
            "Least days in a row": 2,
            "Most days in a row": 3 if is_part_time else 5,
            "Least days off in a row": 2,
            "Most weekends": 2 if is_part_time else 3,
            limit_on("N"): 0 if number in (3, 15) else 6,
        }

    shifts = ("E", 7, 15, 7.5, None), ("L", 14, 22, 7.5, None), ("N", 21, 7, 9.5, 3)
    requests = [
        (1, LEAVE, None, 8, 14), (6, LEAVE, None, 15, 19), (9, LEAVE, None, 22, 31),
        (2, MUST, "E", 3, 3), (4, WANTS, DAY_OFF, 6, 7), (5, WANTS, "N", 10, 12),
        (7, AVOIDS, "L", 1, 31), (11, WANTS, DAY_OFF, 27, 28), (16, AVOIDS, "E", 15, 21),
    ]  # fmt: skip
    needs = [*((day, 4, 3, 2) for day in WEEKDAYS[:5]), *((day, 3, 3, 2) for day in WEEKDAYS[5:])]
    return {
        "Period": _period(march(1), march(31), 11, "Europe/London", 100, 1, headings.WISH),
        "Shifts": [
            {
                "Shift": name,
                "Start": time(start),
                "End": time(end),
                "Hours": hours,
                "Most in a row": run,
            }
            for name, start, end, hours, run in shifts
        ],
        "Staff": list(map(person, range(1, 17))),
        "Cover": [
            dict(zip(("Day", "E", "L", "N"), row, strict=True))
            for row in (*needs, (march(29), 3, None, None))
        ],
        "Requests": [
            {
                "Name": f"Nurse {number}",
                "Request": kind,
                "Shift": shift,
                "From": march(first),
                "To": march(last),
            }
            for number, kind, shift, first, last in requests
        ],
    }


def _period(*values: Any) -> list[dict[str, Any]]:
    rows = zip(SETTINGS.items(), values, strict=True)
    return [{"Setting": name, "Value": value, "Note": text} for (name, text), value in rows]


def _cost(weight: float) -> float | str:
    return HARD if weight == inf else float(weight)


def _person(person: Person) -> dict[str, Any]:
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
        "Last shifts before": ", ".join(name or DAY_OFF for name in person.past) or None,
    } | {limit_on(name): most for name, most in person.max_shifts.items()}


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


def _cover(ward: WardData) -> Iterator[dict[str, Any]]:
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
                "Day": label,
                "Cost if short": _cost(short),
                "Cost if extra": _cost(extra),
            }


def tables_of(ward: WardData) -> Tables:
    under, over = (float(np.quantile(x, 0.5, method="lower")) for x in (ward.under, ward.over))
    return {
        "Period": _period(ward.days[0], ward.days[-1], None, None, _cost(under), _cost(over), None),
        "Shifts": [
            {
                "Shift": shift.name,
                "Hours": shift.minutes / 60,
                "Most in a row": shift.max_in_a_row,
                "Not followed by": ", ".join(shift.not_followed_by) or None,
            }
            for shift in ward.shifts
        ],
        "Staff": list(map(_person, ward.staff)),
        "Cover": list(_cover(ward)),
        "Requests": [row for person in ward.staff for row in _requests(ward, person)],
    }


def workbook(tables: Tables) -> bytes:
    book, shifts = styles.new_book(), [row["Shift"] for row in tables["Shifts"]]
    lists = {
        ("Staff", "Short blocks at the ends"): ('"yes,no"', True),
        ("Cover", "Day"): (f'"{",".join(WEEKDAYS)}"', False),
        ("Requests", "Name"): (f"Staff!$A${FIRST_ROW}:$A${FIRST_ROW + MAX_STAFF}", True),
        ("Requests", "Request"): (f'"{",".join(headings.REQUESTS)}"', True),
        ("Requests", "Shift"): (f"Shifts!$A${FIRST_ROW}:$A${FIRST_ROW + MAX_SHIFTS}", False),
    }
    for sheet, rows in tables.items():
        page, columns = book.create_sheet(sheet), headings.columns_of(sheet, shifts) | {"Note": ""}
        if sheet != "Period":
            page.row_dimensions[1].height = 75
            for cell in styles.add_row(page, (text or None for text in columns.values())):
                cell.font, cell.alignment = (
                    styles.font(size=9, italic=True, color="555555"),
                    Alignment(vertical="bottom", wrap_text=True),
                )
        for row in styles.add_table(
            page, [*columns], [list(map(x.get, columns)) for x in rows], 15
        )[1:]:
            for cell in row:
                cell.alignment = Alignment("left")
        for i, column in enumerate(columns, 1):
            if (sheet, column) in lists:
                letter = get_column_letter(i)
                styles.add_list(
                    page, f"{letter}{FIRST_ROW}:{letter}{len(rows) + 2000}", *lists[sheet, column]
                )
    return styles.as_bytes(book)
