"""The cells of a manager's sheets: where each is, and what it says."""

import datetime
import os
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from focusgen._support.checks import first_true
from focusgen._support.messages import Message, Tell
from focusgen._support.text import JOINERS, printable
from focusgen.files import cells
from focusgen.files.series.moments import read_moments
from focusgen.files.series.steps import DAY
from focusgen.files.workbooks import SERIAL_ZERO, Sheet
from focusgen.limits import MAX_COST, MAX_DAYS
from focusgen.rosters._rules.period import WEEKDAYS, unknown

Rows = Sequence[Sequence[str]]
DAY_OFF = "off"
HARD = "never"
IMPORTANCES = {"high": 60, "medium": 15, "low": 3}
_DAYS_OFF = {DAY_OFF, "dayoff", "-", "leave", "free", ""}
_LIMIT_WORDS = re.compile(
    r"\b(most|least|fewest|m(ax|in)(imum)?|limit|cost|hours|weekends)\b", re.I
)
_WEEKDAY = r"(mon|tue|tues|wed|wednes|thu|thur|thurs|fri|sat|satur|sun)(days?)?"
_RULE_WORDS = re.compile(
    rf"\b(yes|no|true|false|never|only|always|nights?|weekends?|weekdays?|{_WEEKDAY})\b"
    r"|^[xyn\u2713\u2714]$"
)
_REMARK = re.compile(r"\s*(note|comment|remark)", re.I)
_TIME_OF_DAY = re.compile(r"[T ,]*\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m|z|[-+]\d\d:\d\d)?$", re.I)
FIRST_SERIAL = 20_000  # a greater number is a date


@contextmanager
def naming(source: Any) -> Iterator[None]:
    """An error says which file it is about."""
    try:
        yield
    except ValueError as error:
        name = os.fspath(source) if isinstance(source, str | os.PathLike) else "roster"
        raise ValueError(f"{name}: {error}") from None


@lru_cache(4096)
def folded(text: str) -> str:
    """Without case and spacing, nor what saving adds to a text so that it is no formula."""
    text = re.sub(f"[{JOINERS}]", "", printable(cells.plain(text))).replace(";'", ";")
    return " ".join(cells.tidy(text.strip().removeprefix("'")).casefold().split())


def read_number(text: str, what: str = "a number") -> float:
    found, unit = cells.readings(text)
    values = {float(x) for x in (found.values() if "," in text else [*found.values()][:1])}
    if len(values) > 1:
        raise ValueError(f"{text.strip()!r} could be {min(values):g} or {max(values):g}")
    if not values or unit or not 0 <= min(values) <= MAX_COST:
        raise ValueError(f"{text.strip()!r} is not {what} from 0")
    return min(values)


class Cell(NamedTuple):
    sheet: str
    row: int
    column: int
    text: str
    serial_zero: datetime.date = SERIAL_ZERO

    def __bool__(self) -> bool:
        return bool(cells.tidy(self.text))

    @property
    def address(self) -> str:
        from openpyxl.utils import get_column_letter

        sheet = f"sheet {self.sheet}, " if self.sheet else ""
        return f"{sheet}cell {get_column_letter(self.column + 1)}{self.row + 1}"

    def error(self, cause: str) -> ValueError:
        return ValueError(f"{self.address}: {cause}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """For an error from what is made of it."""
        try:
            yield
        except ValueError as error:
            raise self.error(str(error)) from None

    def name(self) -> str:
        if not self:
            raise self.error("a name is needed here")
        return " ".join(self.text.split())

    def one_of(self, what: str, known: Collection[str]) -> str:
        """Whatever its case and spaces, unless those tell two apart."""
        if self.text in known:
            return self.text
        found = [name for name in known if folded(name) == folded(self.text)]
        if len(found) != 1:
            raise self.error(
                unknown(what, self.text.strip(), known) if self else f"a {what} is needed here"
            )
        return found[0]

    def shift(self, known: Collection[str]) -> str | None:
        """None for a day off."""
        is_off = cells.name_key(self.text) in _DAYS_OFF and folded(self.text) not in map(
            folded, known
        )
        return None if is_off else self.one_of("shift", known)

    def is_yes(self, default: bool) -> bool:
        return (
            self.one_of("answer", ["yes", "no", "true", "false"]) in ("yes", "true")
            if self
            else default
        )

    def weekday(self) -> int | None:
        key = cells.name_key(self.text)
        names = (i for i, name in enumerate(WEEKDAYS) if f"{name.lower()}s".startswith(key))
        return next(names, None) if len(key) > 1 else None

    def parts(self) -> list["Cell"]:
        return [self._replace(text=x) for x in re.split("[,;|]", self.text) if x.strip()]

    def number(self, what: str = "a number") -> float:
        with self.blamed():
            return read_number(self.text, what)

    def signed(self, read: Callable[["Cell"], float | None] | None = None) -> float:
        """A number, or what `read` gives, after a sign. An empty cell is 0."""
        text = folded(self.text)
        size = (read or Cell.number)(self._replace(text=text.lstrip("+- "))) if self else 0
        return -(size or 0) if text.startswith("-") else size or 0

    def whole(self, least: int = 0) -> int | None:
        if self and ((number := self.number("a whole number")) % 1 or number < least):
            raise self.error(f"{self.text.strip()!r} is not a whole number from {least}")
        return int(number) if self else None

    def cost(self, default: float) -> float:
        if folded(self.text) in (HARD, "hard", "must", "inf"):
            return np.inf
        if folded(self.text) in IMPORTANCES:
            return IMPORTANCES[folded(self.text)]
        return self.number(f"{HARD}, {', '.join(IMPORTANCES)} or a number") if self else default

    def minutes(self) -> int | None:
        """From hours, such as 7:30, 7.5 or 7,5 h."""
        text = re.sub(r" ?(h|hrs?|hours?)$", "", folded(self.text))
        if span := re.fullmatch(r"(\d{1,5}):([0-5]\d)(?::00)?", text):
            return 60 * int(span[1]) + int(span[2])
        return round(60 * self._replace(text=text).number("a number of hours")) if self else None

    def clock(self) -> int | None:
        """Minutes from the midnight that begins its day, so 24:00 is the end of that day."""
        if not self:
            return None
        hours = re.fullmatch(r"(\d{2,5}):00", self.text)
        if hours and int(hours[1]) > 24 and not int(hours[1]) % 24:  # Excel's reading of a bare 7
            raise self.error("it is a number of days; write a time of day such as 7:00")
        text = re.sub(
            r"^(\d\d?)(?:[.h](\d\d))?(?= ?[ap]m$|$)",
            lambda x: f"{x[1]}:{x[2] or '00'}",
            folded(self.text),
        )
        if np.isnan(seconds := read_moments([text.upper()]).clock[0]) or ":" not in text:
            raise self.error(f"{self.text.strip()!r} is no time of day, such as 7:30")
        return round(float(seconds) / 60)


def is_one_whole_date(text: str) -> bool:
    """Without its year, March 25 would pass for a month of 2025, and a range for its first day."""
    text = _TIME_OF_DAY.sub("", cells.tidy(text).lower())
    text = re.sub(rf"\b({_WEEKDAY}|of)\b\W*|(?<=\d)(st|nd|rd|th)\b", "", text)
    parts = re.findall(r"\d+|[^\W\d_]+", text)
    has_dash_of_range = len(re.findall("[-\u2013]", text)) == 1
    return (len(parts) == 3 and not has_dash_of_range) or bool(re.fullmatch(r"\d{8}", text))


def read_days(given: Sequence[Cell]) -> dict[str, int | datetime.date]:
    """Each text as a date or a day's number. The first two cells are the first day and the last.

    One order of day and month holds for all: that which reads them all and gives a fitting period.
    """
    found: dict[str, int | datetime.date] = {}
    for cell in given:
        if (digits := cells.tidy(cell.text)).isdecimal() and len(digits) < 6:
            number = int(digits)
            date = cell.serial_zero + datetime.timedelta(number)
            found[cell.text] = date if number > FIRST_SERIAL else number
        elif not is_one_whole_date(cell.text):
            raise cell.error(
                f"{cell.text.strip()!r} is no date; write one day with its year, such as 2027-03-01"
            )
    if not (written := [cell for cell in given if cell.text not in found]):
        return found
    orders = read_moments([cell.text for cell in written]).days or [np.full(len(written), np.nan)]
    fullest = min(orders, key=lambda days: np.isnan(days).sum())
    if (row := first_true(np.isnan(fullest))) is not None:
        raise written[row].error(f"{written[row].text.strip()!r} is no date, such as 2027-03-01")
    dated = ((days // DAY).astype("M8[D]").tolist() for days in orders if not np.isnan(days).any())
    readings = [
        found | dict(zip((cell.text for cell in written), days, strict=True)) for days in dated
    ]

    def fits(reading: dict[str, int | datetime.date]) -> bool:
        first, last = (reading[cell.text] for cell in (given[0], given[min(1, len(given) - 1)]))
        return (
            isinstance(first, datetime.date)
            and isinstance(last, datetime.date)
            and 0 <= (last - first).days < MAX_DAYS
        )

    first, *others = list(filter(fits, readings)) or readings[:1]
    for cell in written:  # with points, the day comes first everywhere
        if any(other[cell.text] != first[cell.text] for other in others) and "." not in cell.text:
            raise cell.error(
                f"day and month could be swapped in {cell.text.strip()!r}; write such as 2027-03-01"
            )
    return first


def read_day(text: str, period: Sequence[object]) -> int | datetime.date:
    """One that stands in no sheet, such as an option's."""
    return read_days([Cell("", 0, 0, str(x)) for x in (period[0], period[-1], text)])[text]


def filled_rows(
    sheet: str, rows: Rows, serial_zero: datetime.date = SERIAL_ZERO
) -> Iterator[list[Cell]]:
    for i, row in enumerate(rows):
        if "".join(row).strip():
            yield [Cell(sheet, i, j, text, serial_zero) for j, text in enumerate(row)]


def at(row: Sequence[Cell], column: int) -> Cell:
    return (
        row[column] if 0 <= column < len(row) else row[0]._replace(column=max(column, 0), text="")
    )


def _heading(cell: Cell, headings: Collection[str]) -> str | None:
    """A remark in brackets may follow it."""
    for key in folded, cells.name_key, lambda text: cells.name_key(re.split(r"[(\[]", text)[0]):
        if found := [x for x in headings if key(x) == key(cell.text) and cell]:
            return cell.text if cell.text in found else found[0]
    return None


def _could_be_a_rule(cell: Cell, names: Collection[str]) -> bool:
    """Such as yes, a weekday, a small number, or one of the ward's `names`; not a phone number."""
    text = folded(cell.text)
    if re.fullmatch(r"(0|[1-9]\d{0,2})([.,]\d\d?|\.\d{4,})? ?(%|h|days?|hours?)?", text):
        return True
    if cells.is_clock(text) or _RULE_WORDS.search(text):
        return True
    return any(folded(part.text) in names for part in cell.parts())


def _leave_out(
    heading: Cell, below: list[Cell], headings: Collection[str], names: Collection[str], tell: Tell
) -> None:
    """An unknown column. If it could state a rule, a roster without it would be wrong."""
    if _REMARK.match(heading.text):
        return
    is_near = get_close_matches(folded(heading.text), list(map(folded, headings)), 1, 0.78)
    is_limit = _LIMIT_WORDS.search(heading.text) and below
    if is_near or is_limit or any(_could_be_a_rule(cell, names) for cell in below):
        if not heading:
            raise below[0].error("its column has no heading; head it 'Note' to have it ignored")
        cause = unknown("column here", heading.text.strip(), headings)
        raise heading.error(f"{cause}; correct it, or begin it with 'Note' to have it ignored")
    if below:
        column = f"the column {heading.text.strip()!r}" if heading else "a column with no heading"
        tell(Message("note", str(heading.error(f"{column} is left out"))))


class Record(dict[str, Cell]):
    """A row, by heading."""

    remarks: dict[str, Cell]  # its cells in the columns that are left out


def records(
    sheet: Sheet,
    headings: Collection[str],
    needed: Iterable[str],
    names: Collection[str],
    tell: Tell,
) -> list[Record]:
    """The rows below the header. `names` are those of the shifts and the staff."""
    lines = list(filled_rows(sheet.title, sheet.rows(), sheet.serial_zero))
    lines = lines or [[Cell(sheet.title, 0, 0, "")]]
    top = max(
        range(min(len(lines), 20)),
        key=lambda i: len({_heading(x, headings) for x in lines[i]} - {None}),
    )
    columns: dict[str, int] = {}
    others: list[tuple[Cell, list[Cell]]] = []
    below: dict[int, list[Cell]] = {cell.column: [] for cell in lines[top]}
    for cell in (cell for line in lines[top + 1 :] for cell in line if cell.text and cell):
        below.setdefault(cell.column, []).append(cell)
    for column, entries in below.items():
        heading = at(lines[top], column)
        if (name := _heading(heading, headings)) is None:
            others.append((heading, entries))
        elif columns.setdefault(name, column) != column:
            first = {(cell.row, cell.text) for cell in below[columns[name]]}
            if any((cell.row, cell.text) not in first for cell in entries):  # else they are merged
                raise heading.error(f"the column {name!r} comes twice")
    for heading, entries in others:
        _leave_out(heading, entries, headings, set(map(folded, names)), tell)
    for name in needed:
        if name not in columns:
            raise lines[top][0].error(f"the header has no column {name!r}")
    found = []
    for line in lines[top + 1 :]:
        record = Record({name: at(line, columns.get(name, -1)) for name in headings})
        record.remarks = {
            x.text.strip() or f"Note {x.column + 1}": at(line, x.column) for x, own in others if own
        }
        if any(record.values()):
            found.append(record)
    return found
