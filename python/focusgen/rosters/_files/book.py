"""The rows of a ward's workbook, and what all its sheets refer to: days, shifts and people."""

import datetime
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches
from typing import Any
from zoneinfo import available_timezones

from focusgen._support.messages import Message, Tell
from focusgen.files.cells import name_key
from focusgen.files.workbooks import Sheet
from focusgen.limits import MAX_DAYS
from focusgen.rosters._files import headings, rests
from focusgen.rosters._files.cells import Cell, Record, folded, read_days, records
from focusgen.rosters._files.headings import EVERYONE, KINDS_OF_DAY, SETTINGS, SHEETS
from focusgen.rosters._rules.period import WEEKEND, weekend_of
from focusgen.rosters._staff import MINUTES_A_DAY

NEEDED = {
    "Period": ["Setting", "Value"],
    "Shifts": ["Shift"],
    "Staff": ["Name"],
    "Cover": ["Day"],
    "Rules": ["Rule", "Importance"],
    "Requests": ["Name", "Request", "From"],
    "Holidays": ["Date"],
    "Codes": ["Code", "Means"],
}
OPTIONAL = "Rules", "Requests", "Holidays", "Codes"
SUMS = "total", "totals", "sum"


def _by_name(rows: list[Record], column: str, sheet: str) -> dict[str, Record]:
    found: dict[str, Record] = {}
    for row in rows:
        if found.setdefault(name := row[column].name(), row) is not row:
            raise row[column].error(f"{name!r} comes twice")
    if not found:
        raise ValueError(f"sheet {sheet} has no rows below its header")
    return found


def _by_label(rows: Mapping[str, Record], column: str) -> dict[str, list[str]]:
    """The rows of each skill or group, which is spelt as where it first comes."""
    found: dict[str, tuple[str, list[str]]] = {}
    for name, row in rows.items():
        for part in row[column].parts():
            if folded(part.text) in (*map(folded, rows), EVERYONE):
                raise part.error(f"{part.name()!r} is already the name of something else")
            own = found.setdefault(folded(part.text), (part.name(), []))[1]
            if name not in own:
                own.append(name)
    return dict(found.values())


def _with_first_day_renamed(page: Sheet, heading: str) -> Sheet:
    """In the header, unless it has that heading already."""
    rows = [list(row) for row in page.cells]
    for row in rows:
        if "day" in (keys := list(map(name_key, row))):
            if name_key(heading) not in keys:
                row[keys.index("day")] = heading
            break
    return replace(page, cells=rows)


def kind_of_day(cell: Cell) -> str | None:
    kinds = {name_key(kind).rstrip("s"): kind for kind in KINDS_OF_DAY}
    return kinds.get(name_key(cell.text).rstrip("s"))


class Book:
    """`wording` gathers what the sheets call each rule, as they are read."""

    def __init__(self, pages: Mapping[str, Sheet], tell: Tell) -> None:
        self._pages = pages
        self._tell = tell
        self.wording: dict[tuple[str | None, str], str] = {}
        for title, page in pages.items():
            if name_key(title) not in map(name_key, [*SHEETS, headings.LISTS]) and page.cells:
                tell(Message("note", f"the sheet {title!r} is left out"))
        self.shifts: dict[str, Record] = {}
        self.groups: dict[str, list[str]] = {}
        self.rows = {sheet: self._records(sheet) for sheet in ("Period", "Shifts")}
        self.settings = dict.fromkeys(SETTINGS, Cell("Period", 0, 1, ""))
        for row in self.rows["Period"]:
            if row["Value"]:
                if self.settings[name := row["Setting"].one_of("setting", SETTINGS)]:
                    raise row["Setting"].error(f"{name!r} comes twice")
                self.settings[name] = row["Value"]
        self.shifts = _by_name(self.rows["Shifts"], "Shift", "Shifts")
        self.groups = _by_label(self.shifts, "Groups")
        for row in self.shifts.values():
            for cell in row["Shift"], *row["Groups"].parts():
                if name_key(cell.text) in ("skill", "costifshort", "costifextra"):
                    raise cell.error(f"{cell.name()!r} is a heading of the sheet Cover; rename it")
        self.when = headings.day_heading([*self.shifts, *self.groups])
        self.spans = {name: span for name in self.shifts if (span := self._span(name))}
        self.nights = [name for name, span in self.spans.items() if span.end > MINUTES_A_DAY]
        self.rows |= {sheet: self._records(sheet) for sheet in SHEETS if sheet not in self.rows}
        if self.rows["Staff"] and name_key(self.rows["Staff"][-1]["Name"].text) in SUMS:
            cell = self.rows["Staff"].pop()["Name"]
            tell(Message("note", str(cell.error("the row of sums is left out"))))
        self.staff = _by_name(self.rows["Staff"], "Name", "Staff")
        self.skills = _by_label(self.staff, "Skills")
        self._refuse_misspelt_skills()
        self._read_days()
        self.holidays = {
            self.day(x["Date"]): x["Holiday"].text.strip() for x in self.rows["Holidays"]
        }
        self.weekend = self._weekend()
        self.eve = self._eve()

    def _refuse_misspelt_skills(self) -> None:
        """Nothing asks for such a skill, but for one that is much like it. Grades may differ."""
        cells = [row["Skill"] for row in self.rows["Cover"]]
        cells += [row[x] for row in self.rows["Rules"] for x in ("For", "Except", "Others")]
        asked = {folded(part.text) for cell in cells for part in cell.parts()}
        asked &= set(map(folded, self.skills))
        for part in (part for row in self.staff.values() for part in row["Skills"].parts()):
            own = folded(part.text)
            for near in [] if own in asked else get_close_matches(own, asked, 1, 0.8):
                if re.findall(r"\d+|\b\w\b", own) == re.findall(r"\d+|\b\w\b", near):
                    raise part.error(
                        f"nothing asks for {part.name()!r}, but for {near!r}; correct or delete it"
                    )

    def _read_days(self) -> None:
        ends = [self.settings["First day"], self.settings["Last day"]]
        if not all(ends):
            raise ValueError("sheet Period needs a value for 'First day' and for 'Last day'")
        dated = [
            x[self.when]
            for x in self.rows["Cover"]
            if x[self.when].weekday() is None and not kind_of_day(x[self.when])
        ]
        dated += [
            x for row in self.rows["Requests"] for x in (row["From"], row["To"] or row["From"])
        ]
        self.dated = read_days(ends + dated + [row["Date"] for row in self.rows["Holidays"]])
        self._first: Any = self.dated[ends[0].text]
        if isinstance(self._first, int) and self._first:
            raise ends[0].error("the first day must be a date, or 0")
        if not 0 < (days := self.day(ends[1]) + 1) <= MAX_DAYS:
            raise ends[1].error(f"the period must have 1 to {MAX_DAYS:,} days, not {days:,}")
        self.days = days

    def _records(self, sheet: str) -> list[Record]:
        titles = {name_key(title): title for title in self._pages}
        if (title := titles.get(name_key(sheet))) is None:
            if sheet in OPTIONAL and not self._may_be_renamed(sheet):
                return []
            raise ValueError(f"it has no sheet {sheet!r}, but only {', '.join(self._pages)}")
        columns = headings.columns_of(sheet, self.shifts, self.groups)
        page = self._pages[title]
        if sheet in OPTIONAL and not page.cells:
            return []
        needed = NEEDED[sheet]
        if sheet == "Cover" and self.when != "Day":
            page = _with_first_day_renamed(page, self.when)
            needed = [self.when]
        found = records(page, columns, needed, self.shifts, lambda _: None)
        # Only now are the names known, one of which another column may give as a mentor.
        names = [
            *self.shifts,
            *(row[x].text for row in found for x in ("Name", "Shift") if x in row),
        ]
        return records(page, columns, needed, [x for x in names if x], self._tell)

    def _may_be_renamed(self, sheet: str) -> bool:
        """Whether a sheet that is left out has a like name, or this one's headings."""
        needed = set(map(name_key, NEEDED[sheet]))
        others = {
            x: page for x, page in self._pages.items() if name_key(x) not in map(name_key, SHEETS)
        }
        rows = (row for page in others.values() for row in page.cells[:20])
        is_alike = get_close_matches(name_key(sheet), list(map(name_key, others)), 1, 0.75)
        return bool(is_alike) or (
            len(needed) > 1 and any(needed <= set(map(name_key, row)) for row in rows)
        )

    def _span(self, name: str) -> rests.Span | None:
        row = self.shifts[name]
        start = row["Start"].clock()
        end = row["End"].clock()
        if start is not None and end is not None:
            return rests.Span(start, start + ((end - start) % MINUTES_A_DAY or MINUTES_A_DAY))
        between = self.settings["Least hours between shifts"].minutes()
        if between or not row["Hours"] or row["Start"] or row["End"]:
            raise row["End" if row["Start"] else "Start"].error(
                f"{name!r} needs a start and an end"
            )
        return None

    def day(self, cell: Cell) -> int:
        day: Any = self.dated[cell.text]
        if type(day) is not type(self._first):
            kind = "number" if self._first == 0 else "date"
            raise cell.error(f"{cell.text.strip()!r} must be a {kind}, as the first day is")
        return day if isinstance(day, int) else int((day - self._first).days)

    def days_between(self, first: Cell, last: Cell) -> range:
        """Those within the period."""
        start = self.day(first)
        stop = self.day(last) + 1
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
        start: Any = self.dated[first.text]
        end: Any = self.dated[last.text]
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

    def weekday(self, day: int) -> int:
        return (day + (0 if isinstance(self._first, int) else int(self._first.weekday()))) % 7

    def zone(self) -> str | None:
        cell = self.settings["Time zone"]
        name = cell._replace(text="_".join(cell.text.split()))
        return name.one_of("time zone", available_timezones()) if cell else None

    def weekdays_in(self, cell: Cell) -> Iterator[int]:
        """A list, in which two may stand for all from one to the other."""
        for part in cell._replace(text=re.sub(r"\band\b|&|/", ",", folded(cell.text))).parts():
            ends = [
                part._replace(text=x).weekday() for x in re.split(r"[-\u2013]|\bto\b", part.text)
            ]
            first = ends[0]
            last = ends[-1]
            if first is None or last is None or len(ends) > 2:
                raise part.error(f"{part.text.strip()!r} is no weekday")
            yield from ((first + k) % 7 for k in range((last - first) % 7 + 1))

    def _weekend(self) -> tuple[int, ...]:
        cell = self.settings["Weekend"]
        days = list(self.weekdays_in(cell)) or WEEKEND
        with cell.blamed():
            return weekend_of(days)

    def _eve(self) -> list[str]:
        cell = self.settings["Night before the weekend counts"]
        if cell.is_yes(False) and not self.nights:
            raise cell.error("no shift is a night, as none ends on the next day")
        return self.nights if cell.is_yes(False) else []

    def shifts_in(self, cell: Cell) -> list[str]:
        """A list of shifts and groups."""
        return _members(cell, "shift or group", {x: [x] for x in self.shifts} | self.groups)

    def people_in(self, cell: Cell) -> list[str]:
        """A list of names and skills. Agency staff are in it only by their names."""
        own = [name for name, row in self.staff.items() if not row["Agency cost"]]
        labels = {x: [name for name in names if name in own] for x, names in self.skills.items()}
        return _members(
            cell, "person or skill", {EVERYONE: own} | labels | {x: [x] for x in self.staff}
        )


def _members(cell: Cell, what: str, known: Mapping[str, list[str]]) -> list[str]:
    """A name may have a comma."""
    parts = [cell] if folded(cell.text) in map(folded, known) else cell.parts()
    return list(dict.fromkeys(x for part in parts for x in known[part.one_of(what, known)]))
