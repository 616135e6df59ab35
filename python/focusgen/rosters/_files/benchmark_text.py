"""The text of Curtois and Qu's shift scheduling benchmark."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from focusgen._constraints.families import Focus
from focusgen._support import checks
from focusgen.limits import MAX_DAYS
from focusgen.rosters._rules.period import unknown
from focusgen.rosters._staff import Person, Shift

# The cells of a line: t for text, and n for a whole number. A last * repeats the one before.
CELLS = {"HORIZON": "n", "SHIFTS": "tnt", "STAFF": "ttnnnnnn", "DAYS_OFF": "tn*", "COVER": "ntnnn"}
CELLS |= {"SHIFT_ON_REQUESTS": "tntn", "SHIFT_OFF_REQUESTS": "tntn"}


def _lines(text: str) -> Iterator[tuple[int, str, list[str]]]:
    section = ""
    for number, line in enumerate(text.splitlines(), 1):
        cells = [cell.strip() for cell in line.split(",")]
        while cells and not cells[-1]:
            cells.pop()
        if cells and cells[0].upper().startswith("SECTION_"):
            section = cells[0].upper().removeprefix("SECTION_")
        elif cells and not cells[0].startswith("#") and section:
            yield number, section, cells


def _typed(section: str, cells: list[str]) -> list[Any]:
    if section not in CELLS:
        raise ValueError(unknown("section", section, CELLS))
    kinds = CELLS[section].replace("n*", "n" * (len(cells) - 1))
    if section == "SHIFTS" and len(cells) == 2:
        cells = [*cells, ""]
    if len(cells) != len(kinds):
        raise ValueError(f"a line of SECTION_{section} has {len(kinds)} cells, not {len(cells)}")
    return [_whole(x) if kind == "n" else x for kind, x in zip(kinds, cells, strict=True)]


def _whole(cell: str) -> int:
    if not cell.strip().removeprefix("-").isdecimal():  # the benchmark has a "-0"
        raise ValueError(f"{cell!r} is no whole number")
    return int(cell)


def _names(cell: str) -> list[str]:
    return [name.strip() for name in cell.split("|") if name.strip()]


class _Reader:
    def __init__(self) -> None:
        self.days = 0
        self.shifts: list[Shift] = []
        self.staff: dict[str, dict[str, Any]] = {}
        self.cover: dict[str, dict[str, list[int]]] = {"need": {}, "under": {}, "over": {}}

    def person(self, name: str) -> dict[str, Any]:
        if name not in self.staff:
            raise ValueError(unknown("person", name, self.staff))
        return self.staff[name]

    def take(self, section: str, row: list[Any]) -> None:
        if section == "HORIZON":
            self.days = checks.integer("the horizon", row[0], 1, MAX_DAYS)
        elif section == "SHIFTS":
            self.shifts.append(Shift(row[0], row[1], not_followed_by=_names(row[2])))
        elif section == "STAFF":
            name, limits, most, least, longest, shortest, rest, weekends = row
            if name in self.staff:
                raise ValueError(f"{name!r} comes twice")
            pairs = (pair.partition("=") for pair in _names(limits))
            blocks = Focus(min_length=max(shortest, 1), max_length=longest, rest=rest, ends="open")
            self.staff[name] = {
                "blocks": blocks,
                "min_minutes": least, "max_minutes": most, "max_weekends": weekends,
                "max_shifts": {shift.strip(): _whole(limit) for shift, _, limit in pairs},
                "fixed": {}, "wants": Counter(), "avoids": Counter(),
            }  # fmt: skip
        elif section == "DAYS_OFF":
            self.person(row[0])["fixed"] |= dict.fromkeys(row[1:])
        elif section == "COVER":
            day = checks.integer("the day", row[0], 0, self.days - 1)
            for table, value in zip(self.cover.values(), row[2:], strict=True):
                table.setdefault(row[1], [0] * self.days)[day] = value
        else:
            wishes = "wants" if section == "SHIFT_ON_REQUESTS" else "avoids"
            self.person(row[0])[wishes][row[1], row[2]] += row[3]


def arguments_in(text: str) -> dict[str, Any]:
    """Of a Ward. A day and shift with no line of cover costs nothing either way."""
    reader = _Reader()
    for number, section, cells in _lines(text):
        try:
            reader.take(section, _typed(section, cells))
        except ValueError as error:
            raise ValueError(f"line {number}: {error}") from None
    if not reader.days:
        raise ValueError("it is neither a workbook nor a text with a SECTION_HORIZON")
    nothing = dict.fromkeys((shift.name for shift in reader.shifts), 0)
    staff = [Person(name, **rules) for name, rules in reader.staff.items()]
    cover = {name: nothing | table for name, table in reader.cover.items()}
    return {"shifts": reader.shifts, "staff": staff, "days": reader.days, **cover}
