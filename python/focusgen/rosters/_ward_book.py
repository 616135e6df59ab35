"""A ward from its workbook."""

import datetime
from collections import Counter
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np

from focusgen._constraints import Focus
from focusgen._messages import Message, Tell
from focusgen.files.cells import name_key
from focusgen.limits import MAX_BLOCK, MAX_DAYS, MAX_STAFF
from focusgen.rosters import _columns
from focusgen.rosters._columns import SETTINGS, SHEETS, WEEKDAYS, limit_on
from focusgen.rosters._sheets import Cell, Rows, read_days, records
from focusgen.rosters._staff import MINUTES_A_DAY, Person, Shift
from focusgen.rosters._statement import OVER, UNDER

Record = dict[str, Cell]
NEEDED = {"Period": ["Setting", "Value"], "Requests": ["Name", "Request", "From"]}
NEEDED |= {"Shifts": ["Shift"], "Staff": ["Name"], "Cover": ["Day"]}


def _weekday(cell: Cell) -> int | None:
    key = name_key(cell.text)
    names = (i for i, name in enumerate(WEEKDAYS) if f"{name.lower()}s".startswith(key))
    return next(names, None) if len(key) > 1 else None


def _by_name(rows: list[Record], column: str, sheet: str) -> dict[str, Record]:
    found: dict[str, Record] = {}
    for row in rows:
        if found.setdefault(name := row[column].name(), row) is not row:
            raise row[column].error(f"{name!r} comes twice")
    if not found:
        raise ValueError(f"sheet {sheet} has no rows below its header")
    return found


class _Book:
    def __init__(self, pages: Mapping[str, Rows], tell: Tell) -> None:
        self._pages, self._tell = pages, tell
        self.settings: Record = dict.fromkeys(SETTINGS, Cell("Period", 0, 1, ""))
        for row in self._records("Period", []):
            if row["Value"]:
                if self.settings[name := row["Setting"].one_of("setting", SETTINGS)]:
                    raise row["Setting"].error(f"{name!r} comes twice")
                self.settings[name] = row["Value"]
        self.shifts = _by_name(self._records("Shifts", []), "Shift", "Shifts")
        self.staff = _by_name(self._records("Staff", [*self.shifts]), "Name", "Staff")
        self.cover, self.requests = (
            self._records(x, [*self.shifts]) for x in ("Cover", "Requests")
        )
        ends = [self.settings["First day"], self.settings["Last day"]]
        if not all(ends):
            raise ValueError("sheet Period needs a value for 'First day' and for 'Last day'")
        dated = [row["Day"] for row in self.cover if _weekday(row["Day"]) is None]
        dated += [cell for row in self.requests for cell in (row["From"], row["To"] or row["From"])]
        self._dates = read_days(ends + dated)
        self._first: Any = self._dates[ends[0].text]
        if isinstance(self._first, int) and self._first:
            raise ends[0].error("the first day must be a date, or 0")
        if not 0 < (days := self._day(ends[1]) + 1) <= MAX_DAYS:
            raise ends[1].error(f"the period must have 1 to {MAX_DAYS:,} days, not {days:,}")
        self.days = days

    def _records(self, sheet: str, shifts: list[str]) -> list[Record]:
        titles = {name_key(title): title for title in self._pages}
        if (title := titles.get(name_key(sheet))) is None:
            nearest = get_close_matches(name_key(sheet), titles, 1, 0.6)
            if sheet == "Requests" and not nearest and len(titles) < len(SHEETS):
                return []
            raise ValueError(f"it has no sheet {sheet!r}, but only {', '.join(self._pages)}")
        headings = _columns.columns_of(sheet, shifts)
        return records(title, self._pages[title], headings, NEEDED[sheet], sheet == "Cover")

    def _day(self, cell: Cell) -> int:
        day: Any = self._dates[cell.text]
        if type(day) is not type(self._first):
            kind = "number" if self._first == 0 else "date"
            raise cell.error(f"{cell.text.strip()!r} must be a {kind}, as the first day is")
        return day if isinstance(day, int) else int((day - self._first).days)

    def _days(self, first: Cell, last: Cell) -> range:
        """Those within the period."""
        start, stop = self._day(first), self._day(last) + 1
        if stop <= start:
            raise last.error(f"{last.text.strip()!r} is before the first day of this row")
        if stop <= 0 or start >= self.days:
            self._tell(Message("note", str(first.error("it is outside the period, and left out"))))
        return range(max(start, 0), min(stop, self.days))

    def dates(self) -> Any:
        first = self._first
        return (
            self.days
            if isinstance(first, int)
            else [first + datetime.timedelta(i) for i in range(self.days)]
        )

    def read_shifts(self) -> Iterator[Shift]:
        between = self.settings["Least hours between shifts"].minutes()
        starts = {name: row["Start"].clock() for name, row in self.shifts.items()}
        for name, row in self.shifts.items():
            start, end, minutes = starts[name], row["End"].clock(), row["Hours"].minutes()
            banned = [cell.one_of("shift", self.shifts) for cell in row["Not followed by"].parts()]
            if start is not None and end is not None:
                length = (end - start) % MINUTES_A_DAY or MINUTES_A_DAY
                earliest = start + length + (between or 0) - MINUTES_A_DAY
                banned += [other for other, x in starts.items() if x is not None and x < earliest]
                minutes = length if minutes is None else minutes
            elif between or minutes is None or row["Start"] or row["End"]:
                raise row["End" if row["Start"] else "Start"].error(
                    f"{name!r} needs a start and an end"
                )
            if minutes > 2 * MINUTES_A_DAY:
                raise row["Hours"].error(f"{name!r} is longer than two days")
            yield Shift(
                name, minutes, not_followed_by=banned, max_in_a_row=row["Most in a row"].whole(1)
            )

    def read_requests(self) -> dict[str, dict[str, Any]]:
        found: dict[str, Any] = {
            x: {"fixed": {}, "wants": Counter(), "avoids": Counter()} for x in self.staff
        }
        usual = self.settings["Cost of a wish"]
        for row in self.requests:
            own = found[row["Name"].one_of("person", self.staff)]
            kind, shift = (
                row["Request"].one_of("request", _columns.REQUESTS),
                row["Shift"].shift(self.shifts),
            )
            if (kind == _columns.LEAVE and shift) or (kind != _columns.LEAVE and not row["Shift"]):
                raise row["Shift"].error(
                    f"{kind!r} takes {'no shift' if shift else 'a shift, or off'}"
                )
            cost = (row["Cost"] or usual).number() if row["Cost"] or usual else _columns.WISH
            for day in self._days(row["From"], row["To"] or row["From"]):
                if kind in (_columns.WANTS, _columns.AVOIDS):
                    own[kind][day, shift] += cost
                elif own["fixed"].setdefault(day, shift) != shift:
                    raise row["From"].error("an earlier row fixes one of these days otherwise")
        return found

    def read_person(self, name: str, requests: dict[str, Any]) -> Person:
        row = self.staff[name]
        longest, shortest = (
            row["Most days in a row"].whole(1),
            row["Least days in a row"].whole() or 1,
        )
        if longest is not None and shortest > longest:
            raise row["Least days in a row"].error(f"it is above the most days in a row, {longest}")
        if min(longest or self.days, self.days) > MAX_BLOCK:
            raise row["Name"].error(
                f"in so long a period, 'Most days in a row' must be {MAX_BLOCK} or less"
            )
        is_open = (
            not (ends := row["Short blocks at the ends"])
            or ends.one_of("answer", ["yes", "no"]) == "yes"
        )
        rest = row["Least days off in a row"].whole() or 0
        if (max_rest := row["Most days off in a row"].whole()) is not None and rest > max_rest:
            raise row["Least days off in a row"].error(
                f"it is above the most days off in a row, {max_rest}"
            )
        at_work = self.days - [*requests["fixed"].values()].count(None)
        least = max(
            row["Least hours"].minutes() or 0,
            (row["Least hours a week"].minutes() or 0) * at_work // 7,
        )
        weekly = row["Most hours a week"].minutes()
        most = row["Most hours"].minutes(), None if weekly is None else -(-weekly * self.days // 7)
        return Person(
            name,
            blocks=Focus(
                min_length=shortest,
                max_length=longest,
                rest=rest,
                max_rest=max_rest,
                ends="open" if is_open else "closed",
            ),
            min_minutes=least,
            max_minutes=min((x for x in most if x is not None), default=None),
            max_weekends=row["Most weekends"].whole(),
            max_shifts={x: n for x in self.shifts if (n := row[limit_on(x)].whole()) is not None},
            past=[cell.shift(self.shifts) for cell in row["Last shifts before"].parts()],
            **requests,
        )

    def read_cover(self) -> Any:
        """`need`, `under` and `over`, by shift and day."""
        usual = (
            self.settings["Cost if short"].cost(UNDER),
            self.settings["Cost if extra"].cost(OVER),
        )
        tables = np.zeros((3, len(self.shifts), self.days))
        tables[1], tables[2] = usual
        monday, seen = 0 if isinstance(self._first, int) else self._first.weekday(), set()
        for row in sorted(self.cover, key=lambda row: _weekday(row["Day"]) is None):  # dates last
            weekday, day = _weekday(row["Day"]), row["Day"]
            days = (
                self._days(day, day)
                if weekday is None
                else range((weekday - monday) % 7, self.days, 7)
            )
            costs = row["Cost if short"].cost(usual[0]), row["Cost if extra"].cost(usual[1])
            for i, name in enumerate(self.shifts):
                if (need := row[name].whole()) is not None and days:
                    if need > MAX_STAFF or (i, weekday, days[0]) in seen:
                        raise row[name].error(
                            "it is too many"
                            if need > MAX_STAFF
                            else "an earlier row has this day and shift"
                        )
                    seen.add((i, weekday, days[0]))
                    tables[:, i, days] = np.array([need, *costs])[:, None]
        return tables


def arguments_in(pages: Mapping[str, Rows], tell: Tell) -> list[Any]:
    """Of a Ward."""
    book = _Book(pages, tell)
    staff = [book.read_person(name, requests) for name, requests in book.read_requests().items()]
    return [list(book.read_shifts()), staff, book.dates(), *book.read_cover()]
