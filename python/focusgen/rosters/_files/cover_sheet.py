"""The sheet Cover: how many people each shift or group needs, by skill and day."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from focusgen._support.checks import Floats
from focusgen.files import cells
from focusgen.limits import MAX_STAFF
from focusgen.rosters._files.book import Book, kind_of_day
from focusgen.rosters._files.cells import Cell, Record, folded
from focusgen.rosters._files.headings import EVERY_DAY, HOLIDAY, WEEKEND
from focusgen.rosters._rules.cover import UNDER, Cover
from focusgen.rosters._ward_data import OVER

LEAST, WANTED, SHORT, EXTRA = range(4)  # the rows of a need's table, whose columns are the days


class Need(NamedTuple):
    column: str  # a shift or a group
    skill: str | None


def _people(cell: Cell) -> tuple[int, int]:
    """The least, and the number wanted."""
    if re.match(r"\d{4}-\d\d-\d\d", cells.tidy(cell.text)):
        raise cell.error("the spreadsheet has turned it into a date; write it as 3 to 4")
    parts = re.split(r"(?<=\d) ?(?:[-\u2013\u2014]|to|\.\.) ?(?=\d)", folded(cell.text), maxsplit=1)
    *least, wanted = (cell._replace(text=part).whole() or 0 for part in parts)
    if wanted > MAX_STAFF:
        raise cell.error("it is too many")
    if least and least[0] > wanted:
        raise cell.error("the least must come first, as in 3-4")
    return least[0] if least else 0, wanted


def _days(book: Book, cell: Cell) -> tuple[int, tuple[int, ...]]:
    """How narrow the cell is, and its days."""
    days = range(book.days)
    kind = kind_of_day(cell)
    if kind == EVERY_DAY:
        return 0, tuple(days)
    if kind == HOLIDAY:
        return 3, tuple(day for day in days if day in book.holidays)
    if kind:
        return 1, tuple(
            day for day in days if (book.weekday(day) in book.weekend) == (kind == WEEKEND)
        )
    if (weekday := cell.weekday()) is not None:
        return 2, tuple(day for day in days if book.weekday(day) == weekday)
    return 4, tuple(book.days_between(cell, cell))


class _Reader:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._columns = [*book.shifts, *book.groups]
        self.tables: dict[Need, Floats] = {}
        self.cells: dict[Need, list[Cell]] = {}
        by_days: dict[tuple[int, tuple[int, ...], str | None], list[Record]] = {}
        for row in book.rows["Cover"]:
            skill = row["Skill"].one_of("skill", book.skills) if row["Skill"] else None
            by_days.setdefault((*_days(book, row[book.when]), skill), []).append(row)
            for column in filter(row.get, self._columns):
                _people(row[column])
                self.cells.setdefault(Need(column, skill), []).append(row[column])
        counted = {shift for need in self.cells for shift in self.shifts_of(need)}
        for need in *self.cells, *(Need(x, None) for x in book.shifts if x not in counted):
            self.tables[need] = np.repeat([[0], [0], [np.nan], [np.nan]], book.days, 1)
        for (_, days, skill), rows in sorted(by_days.items(), key=lambda item: item[0][0]):
            if days:
                self._fill(list(days), skill, rows)

    def shifts_of(self, need: Need) -> list[str]:
        return self._book.groups.get(need.column, [need.column])

    def _fill(self, days: list[int], skill: str | None, rows: list[Record]) -> None:
        """An empty cell leaves what the tables have.

        A row's costs are those of each column, unless another row gives that column's need.
        """
        general = [x for x in rows if len(rows) == 1 or not any(map(x.get, self._columns))]
        for need, table in self.tables.items():
            if need.skill != skill:
                continue
            own = [row for row in rows if row[need.column]]
            if len(own) > 1:
                raise own[1][need.column].error("an earlier row has this day and shift")
            if own:
                table[LEAST, days], table[WANTED, days] = _people(own[0][need.column])
            for figure, column in (SHORT, "Cost if short"), (EXTRA, "Cost if extra"):
                for row in general + own:
                    if row[column]:
                        table[figure, days] = row[column].cost(0)

    def is_part_of_another(self, need: Need) -> bool:
        """As the seniors are of the nurses. More of them are then no extra people."""

        def counted(x: Need) -> set[tuple[str, str]]:
            people = self._book.skills[x.skill] if x.skill else self._book.staff
            return {(name, shift) for name in people for shift in self.shifts_of(x)}

        own = counted(need)
        return any(own < counted(other) for other in self.cells if self.tables[other][WANTED].any())


def _needs(book: Book, reader: _Reader) -> Iterator[tuple[Need, Floats]]:
    short = book.settings["Cost if short"].cost(UNDER)
    extra = book.settings["Cost if extra"].cost(OVER)
    for need, table in reader.tables.items():
        table[SHORT, np.isnan(table[SHORT])] = short
        table[EXTRA, np.isnan(table[EXTRA])] = 0 if reader.is_part_of_another(need) else extra
        yield need, table


def read_cover(book: Book) -> dict[str, Any]:
    """`need`, `under`, `over` and `cover` of a ward."""
    reader = _Reader(book)
    shifts = list(book.shifts)
    cover = []
    plain = np.zeros((4, len(shifts), book.days))
    plain[SHORT] = UNDER
    for need, table in _needs(book, reader):
        if need.column in shifts and not need.skill and not table[LEAST].any():
            plain[:, shifts.index(need.column)] = table
            continue
        name = need.column + (f" ({need.skill})" if need.skill else "")
        cells = ", ".join(x.address.rpartition(" ")[2] for x in reader.cells[need][:4])
        book.wording[None, name] = f"{name} in sheet Cover, cell {cells}"
        cover.append(
            Cover(
                reader.shifts_of(need), need.skill, table[LEAST], table[WANTED],
                under=table[SHORT], over=table[EXTRA], name=name,
            )
        )  # fmt: skip
    book.wording |= {(None, "under"): "'Cost if short'", (None, "over"): "'Cost if extra'"}
    return {"need": plain[WANTED], "under": plain[SHORT], "over": plain[EXTRA], "cover": cover}
