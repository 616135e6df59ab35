"""A roster from a file or a frame, as each person's shifts and absences by day."""

import os
import re
from collections.abc import Sequence
from functools import cache
from itertools import repeat
from typing import Any, NamedTuple

from focusgen._support import checks
from focusgen.files import cells
from focusgen.files.layout import Layout
from focusgen.files.sources import read_bytes, read_text
from focusgen.files.workbooks import WORKBOOK, sheets_of
from focusgen.rosters._files.cells import Cell, filled_rows, folded
from focusgen.rosters._particulars import DAY_OFF
from focusgen.rosters._rules.period import as_date, unknown
from focusgen.rosters._saved.day_headings import days_of
from focusgen.rosters._saved.layouts import layout_of
from focusgen.rosters._saved.ledger import Ledger, ledger_in
from focusgen.rosters._staff import ABSENCES
from focusgen.rosters._ward_data import WardData

OWN_CSV = '\ufeff"Name","'.encode()  # how ours begin, whatever separators the names have


class _Entry(Cell):
    """Of a frame, whose place is in `sheet`."""

    def error(self, cause: str) -> ValueError:
        return ValueError(f"{self.sheet}: {cause}")


class Grid(NamedTuple):
    days: list[Any]  # numbers or dates
    people: list[tuple[Cell, dict[int, Cell]]]  # a name, and entries by the place of their day
    ledger: Ledger
    is_file: bool


class Meaning(NamedTuple):
    shift: str | None = None
    absence: str | None = None  # its kind


class Codes:
    """What the cells of a ward's rosters mean. A shift's name comes before any code."""

    def __init__(self, ward: WardData) -> None:
        self._shifts = [shift.name for shift in ward.shifts]
        self._given = ward.particulars.codes
        codes = {x: x for x in (DAY_OFF, *ABSENCES)} | {"off": DAY_OFF} | dict(self._given)
        self._codes = {cells.name_key(code): meaning for code, meaning in codes.items()}
        self._meaning = cache(self._meaning_of)

    def _meaning_of(self, text: str) -> Meaning | None:
        if text in self._shifts:
            return Meaning(text)
        for key in folded(text), folded(re.sub(r"[(\[].*[)\]]\s*$", "", text) or text):
            if named := [name for name in self._shifts if folded(name) == key]:
                return Meaning(named[0]) if len(named) == 1 and key == folded(text) else None
            if code := self._codes.get(cells.name_key(key)) if key else DAY_OFF:
                return Meaning(None, None if code == DAY_OFF else code)
        return None

    def is_entry(self, cell: Cell) -> bool:
        """A count of 0 is none, though it may be the code for a day off."""
        meaning = self._meaning(cell.text) if cell else None
        return meaning is not None and (bool(meaning.shift) or not cells.is_number(cell.text))

    def read(self, cell: Cell) -> Meaning:
        if (meaning := self._meaning(cell.text)) is None:
            cause = unknown("shift", cell.text.strip(), self._shifts)
            raise cell.error(f"{cause}; a day off is empty or a code on the ward's sheet Codes")
        return meaning

    def code_for(self, kind: str) -> str:
        """Of an absence. It is empty if shifts have taken all its names."""
        codes = [*(code for code, meaning in self._given.items() if meaning == kind), kind]
        return next((code for code in codes if self._meaning(code) == (None, kind)), "")


def _of_file(ward: WardData, path: str, wanted: Sequence[Any]) -> Grid:
    ledger: Ledger = {}
    if (data := read_bytes(path)).startswith(WORKBOOK):
        pages = sheets_of(data)
        sheet = next((name for name in pages if folded(name) == "roster"), next(iter(pages), ""))
        lines = list(filled_rows(sheet, pages[sheet].rows(), pages[sheet].serial_zero))
        ledger = ledger_in(pages)
    else:
        layout = Layout(separator=",") if data.startswith(OWN_CSV) else Layout()
        text = read_text(data, layout, lambda _: None)
        lines = list(filled_rows("", [[]] * text.skipped + list(text.rows_on(repeat(True)))))
    names, shifts = ([x.name for x in own] for own in (ward.staff, ward.shifts))
    headings, people = layout_of(lines, names, shifts, Codes(ward).is_entry)
    return Grid(days_of(headings, wanted), people, ledger, True)


def _of_frame(frame: Any, ledger: Ledger) -> Grid:
    people: list[Any] = []
    for name, row in zip(frame.index, frame.to_numpy(object).tolist(), strict=True):
        texts = ("" if checks.is_missing(x) else str(x) for x in row)
        entries = (
            _Entry(f"{name!r} on {day}", 0, 0, x)
            for day, x in zip(frame.columns, texts, strict=True)
        )
        people.append((_Entry("its index", 0, 0, str(name)), dict(enumerate(entries))))
    return Grid([as_date(day) or day for day in frame.columns], people, ledger, False)


def grid_of(ward: WardData, roster: Any, wanted: Sequence[Any], ledger: Ledger) -> Grid:
    """`wanted` are days that it must have, and `ledger` is that of a frame."""
    if isinstance(roster, str | os.PathLike):
        return _of_file(ward, os.fspath(roster), wanted)
    if not hasattr(roster, "columns"):
        raise TypeError(
            f"roster must be a DataFrame, a Roster or a path, not {type(roster).__name__}"
        )
    return _of_frame(roster, ledger)
