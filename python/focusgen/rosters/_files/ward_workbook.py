"""A ward from its workbook."""

import datetime
from collections import Counter
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from focusgen._constraints.families import Focus
from focusgen._support.messages import Message, Tell
from focusgen.files.cells import name_key
from focusgen.files.workbooks import Sheet
from focusgen.limits import MAX_DAYS, MAX_STAFF
from focusgen.rosters._files import headings as _columns
from focusgen.rosters._files import rests
from focusgen.rosters._files.cells import Cell, read_days, records
from focusgen.rosters._files.headings import SETTINGS, SHEETS, WEEKDAYS, limit_on
from focusgen.rosters._rules.cover import UNDER
from focusgen.rosters._rules.patterns import Pattern
from focusgen.rosters._staff import MINUTES_A_DAY, Person, Shift
from focusgen.rosters._ward_data import OVER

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
    def __init__(self, pages: Mapping[str, Sheet], tell: Tell) -> None:
        self._pages, self._tell = pages, tell
        for title, page in pages.items():
            if name_key(title) not in map(name_key, SHEETS) and page.cells:
                tell(Message("note", f"the sheet {title!r} is left out"))
        self.settings: Record = dict.fromkeys(SETTINGS, Cell("Period", 0, 1, ""))
        for row in self._records("Period", []):
            if row["Value"]:
                if self.settings[name := row["Setting"].one_of("setting", SETTINGS)]:
                    raise row["Setting"].error(f"{name!r} comes twice")
                self.settings[name] = row["Value"]
        self.shifts = _by_name(self._records("Shifts", []), "Shift", "Shifts")
        self.spans = {name: self._span(name) for name in self.shifts}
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
        page = self._pages[title]
        found = records(page, headings, NEEDED[sheet], shifts, lambda _: None)
        # Only now are the names known, one of which another column may give as a mentor.
        names = [*shifts, *(row[x].text for row in found for x in ("Name", "Shift") if x in row)]
        return records(page, headings, NEEDED[sheet], [x for x in names if x], self._tell)

    def _span(self, name: str) -> rests.Span | None:
        row = self.shifts[name]
        start, end = row["Start"].clock(), row["End"].clock()
        if start is not None and end is not None:
            return rests.Span(start, start + ((end - start) % MINUTES_A_DAY or MINUTES_A_DAY))
        between = self.settings["Least hours between shifts"].minutes()
        if between or not row["Hours"] or row["Start"] or row["End"]:
            raise row["End" if row["Start"] else "Start"].error(
                f"{name!r} needs a start and an end"
            )
        return None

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
            self._refuse_wrong_year(first, last)
            self._tell(Message("note", str(first.error("it is outside the period, and left out"))))
        return range(max(start, 0), min(stop, self.days))

    def _refuse_wrong_year(self, first: Cell, last: Cell) -> None:
        """Of days outside the period."""
        if isinstance(self._first, int):
            return
        dates = self.dates()
        start: Any = self._dates[first.text]
        end: Any = self._dates[last.text]
        for years in range(dates[0].year - end.year, dates[-1].year - start.year + 1):
            moved = [(x.year + years, x.month, x.day) for x in (start, end)]
            if moved[0] <= dates[-1].timetuple()[:3] and moved[1] >= dates[0].timetuple()[:3]:
                raise first.error(
                    f"{start} misses the period only by its year; correct it, or delete the row"
                )

    def dates(self) -> Any:
        first = self._first
        return (
            self.days
            if isinstance(first, int)
            else [first + datetime.timedelta(i) for i in range(self.days)]
        )

    def _zone(self) -> ZoneInfo | None:
        cell = self.settings["Time zone"]
        if not cell:
            return None
        name = cell._replace(text="_".join(cell.text.split()))
        return ZoneInfo(name.one_of("time zone", available_timezones()))

    @cached_property
    def _clashes(self) -> list[rests.Clash]:
        between = self.settings["Least hours between shifts"]
        if (least := between.minutes() or 0) > rests.LONGEST:
            raise between.error(f"it must be at most {rests.LONGEST // 60} hours")
        spans = {name: span for name, span in self.spans.items() if span}
        dates = None if isinstance(self._first, int) else self.dates()
        return list(rests.clashes(spans, least, dates, self._zone()))

    @cached_property
    def _rests(self) -> list[Pattern]:
        return list(rests.patterns(self._clashes, [*self.shifts], "Least hours between shifts"))

    def read_shifts(self) -> Iterator[Shift]:
        spans = {name: span for name, span in self.spans.items() if span}
        clashes = [clash for clash in self._clashes if clash.is_of_any_next_day]
        for name, row in self.shifts.items():
            banned = [cell.one_of("shift", self.shifts) for cell in row["Not followed by"].parts()]
            banned += [clash.second for clash in clashes if clash.first == name]
            minutes = row["Hours"].minutes()
            if minutes is None:
                minutes = spans[name].end - spans[name].start
            if minutes > 2 * MINUTES_A_DAY:
                raise row["Hours"].error(f"{name!r} is longer than two days")
            yield Shift(
                name, minutes, not_followed_by=banned, max_in_a_row=row["Most in a row"].whole(1)
            )

    def read_requests(self) -> dict[str, dict[str, Any]]:
        found: dict[str, Any] = {
            x: {"fixed": {}, "wants": Counter(), "avoids": Counter()} for x in self.staff
        }
        usual = self.settings["Cost of a wish"].cost(_columns.WISH)
        overnight = [x for x, span in self.spans.items() if span and span.end > MINUTES_A_DAY]
        self.leave: dict[str, set[int]] = {name: set() for name in self.staff}
        for row in self.requests:
            own = found[name := row["Name"].one_of("person", self.staff)]
            kind, shift = (
                row["Request"].one_of("request", _columns.REQUESTS),
                row["Shift"].shift(self.shifts),
            )
            if (kind == _columns.LEAVE and shift) or (kind != _columns.LEAVE and not row["Shift"]):
                raise row["Shift"].error(
                    f"{kind!r} takes {'no shift' if shift else 'a shift, or off'}"
                )
            cost, days = row["Cost"].cost(usual), self._days(row["From"], row["To"] or row["From"])
            if kind == _columns.LEAVE:
                self.leave[name].update(days)
                if 0 <= (eve := self._day(row["From"]) - 1) < self.days:
                    own["avoids"].update({(eve, x): np.inf for x in overnight})
            for day in days:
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
        is_open = (
            not (ends := row["Short blocks at the ends"])
            or ends.one_of("answer", ["yes", "no"]) == "yes"
        )
        rest = row["Least days off in a row"].whole() or 0
        if (max_rest := row["Most days off in a row"].whole()) is not None and rest > max_rest:
            raise row["Least days off in a row"].error(
                f"it is above the most days off in a row, {max_rest}"
            )
        at_work = self.days - len(self.leave[name])
        least = max(
            row["Least hours"].minutes() or 0,
            (row["Least hours a week"].minutes() or 0) * at_work // 7,
        )
        weekly = row["Most hours a week"].minutes()
        most = row["Most hours"].minutes(), None if weekly is None else -(-weekly * at_work // 7)
        return Person(
            name,
            rules=self._rests,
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
        monday = 0 if isinstance(self._first, int) else self._first.weekday()
        by_weekday: dict[range, list[Record]] = {}
        by_date: dict[range, list[Record]] = {}
        for row in self.cover:
            if (weekday := _weekday(row["Day"])) is None:
                by_date.setdefault(self._days(row["Day"], row["Day"]), []).append(row)
            else:
                by_weekday.setdefault(range((weekday - monday) % 7, self.days, 7), []).append(row)
        for days, rows in *by_weekday.items(), *by_date.items():
            if days:
                self._fill_cover(tables[:, :, days.start : days.stop : days.step], rows)
        return tables

    def _fill_cover(self, tables: Any, rows: list[Record]) -> None:
        """Of one weekday or date. An empty cell leaves what the tables have.

        A row's costs are those of each shift, unless another row gives that shift's need.
        """
        for i, name in enumerate(self.shifts):
            own = [row for row in rows if row[name]]
            if len(own) > 1:
                raise own[1][name].error("an earlier row has this day and shift")
            if own:
                tables[0, i] = need = own[0][name].whole() or 0
                if need > MAX_STAFF:
                    raise own[0][name].error("it is too many")
            for table, column in (tables[1], "Cost if short"), (tables[2], "Cost if extra"):
                general = [
                    row for row in rows if len(rows) == 1 or not any(map(row.get, self.shifts))
                ]
                for row in general + own:
                    if row[column]:
                        table[i] = row[column].cost(0)


def arguments_in(pages: Mapping[str, Sheet], tell: Tell) -> list[Any]:
    """Of a Ward."""
    book = _Book(pages, tell)
    staff = [book.read_person(name, requests) for name, requests in book.read_requests().items()]
    return [list(book.read_shifts()), staff, book.dates(), *book.read_cover()]
