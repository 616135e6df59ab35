"""Which columns give the time of a row, and what those times are."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta, timezone
from itertools import pairwise
from typing import Any

import numpy as np

from focusgen._support.checks import Ints, first_true
from focusgen._support.messages import Tell, Unclear, tell_guess
from focusgen.files.cells import is_clock
from focusgen.files.header import bare_key
from focusgen.files.layout import Layout
from focusgen.files.numbers import real_numbers
from focusgen.files.series.moments import in_seconds, read_moments
from focusgen.files.series.steps import (
    DAY,
    HOUR,
    NIGHT,
    Naming,
    Seconds,
    refuse_clock_change,
    slots_of,
)
from focusgen.files.table import Table
from focusgen.files.text import SAMPLE

_NAMES = re.compile(
    r"|t|ts|(unix|epoch|start|end)?(date|time|datetime|timestamp)(utc|ms|s)?|epoch|year|month|week"
    r"|day|hour|minute|second|slot|period|step|row|index|id|unnamed0"
)
_PERIOD_NAMES = re.compile(r".*(hour|period|stunde|heure|hora|interval).*|he|hr|slot")
_PERIODS_A_DAY = 24, 48, 96, 144, 288, 1440
_PARTS = "year", "month", "day", "hour", "minute", "second"
_END_NAMES = re.compile(
    r"(?:valid|hour|period|interval|delivery|slot|time|date|datetime|timestamp|local|utc)*"
    r"(?:end|ends|ending|ended|ende|to|till|until|bis|stop)"
    r"(?:at|zeit|time|date|datetime|timestamp|local|utc|gmt)*|he"
)


@dataclass(frozen=True)
class Times:
    seconds: Seconds
    scale: str  # "date" from 1970, "clock" from some midnight, or "index" in no known unit
    night: float | None = None  # as in `slots_of`
    has_offset: bool = False  # whether the file's times were moved to UTC
    is_ambiguous: bool = False  # whether day and month could as well be the other way round
    offsets: Seconds | None = None  # from UTC, by row, where the file or a time zone gives them
    is_epoch: bool = False  # whether they were counted from 1970, and so show no wall's clock

    def take(self, rows: Ints) -> "Times":
        offsets = None if self.offsets is None else self.offsets[rows]
        return replace(self, seconds=self.seconds[rows], offsets=offsets)

    @property
    def wall(self) -> Seconds:
        return self.seconds if self.offsets is None else self.seconds + self.offsets

    def written(self) -> list[str]:
        """For a time that the file does not have, or gives as a number or in another zone."""
        if self.scale == "index":
            return [f"{number:.15g}" for number in self.seconds.tolist()]
        unit = "ms" if (self.wall % 1).any() else "s" if (self.wall % 60).any() else "m"
        stamps = np.datetime_as_string((self.wall * 1e3).round().astype("M8[ms]"), unit)  # type: ignore[call-overload]
        texts = [x.replace("T", " ")[11 * (self.scale == "clock") :] for x in stamps.tolist()]
        if self.offsets is None:
            return texts
        zones = {x: str(timezone(timedelta(seconds=x)))[3:] or " UTC" for x in set(self.offsets)}
        return [text + zones[x] for text, x in zip(texts, self.offsets, strict=True)]


def counts_slots(table: Table, column: int) -> bool:
    """Whether its name says so. Only the first column is an index by having no name."""
    if column >= len(table.names) or table.kinds[column] == "empty":
        return False
    key = bare_key(table.names[column])
    return bool(_NAMES.fullmatch(key)) and (column == 0 or bool(key))


def names_an_end(name: str) -> bool:
    return bool(_END_NAMES.fullmatch(bare_key(name)))


def time_columns(table: Table, taken: Collection[int], has_values: bool) -> list[int]:
    """Times, or a date beside a clock time or a period's number, or what is named as an index."""
    others = [column for column in range(table.width) if column not in taken]
    starts_first = sorted(others, key=lambda column: names_an_end(table.name(column)))
    dated = [column for column in starts_first if table.kinds[column] == "time"]
    parts = {bare_key(table.name(column)): column for column in others}
    if not dated and parts.keys() >= set(_PARTS[:3]):
        return [parts[name] for name in _PARTS if name in parts]
    if not (dated or table.names) and others[:1] == [0] and table.width > 1:
        is_unix_time = (re.fullmatch(r"[1-3]\d{9}(\d{3})?", x) for x in table.column(0, SAMPLE))
        return [0] if all(is_unix_time) else []
    dated = dated or [column for column in starts_first if counts_slots(table, column)][:1]
    clocks = [c for c in dated if any(map(is_clock, table.column(c, SAMPLE)))]
    if not (dates := [c for c in dated if c not in clocks]):
        return dated[:1]
    days = table.column(dates[0], SAMPLE)
    numeric = [c for c in others if table.kinds[c] == "number" and c != dates[0]]
    named = [c for c in numeric if _PERIOD_NAMES.fullmatch(bare_key(table.name(c)))]
    if not has_values and len(numeric) == 1:  # the only numbers must be the values
        numeric = named
    periods = (c for c in named + numeric if _is_period(days, table.column(c, SAMPLE), c in named))
    if (within := clocks[0] if clocks else next(periods, None)) is None:
        return dated[:1]
    moments = read_moments(days)
    if np.nan_to_num(moments.clock).any() or not moments.days:
        return dated[:1]
    return [dates[0], within]


def _is_period(days: list[str], cells: list[str], is_named: bool) -> bool:
    """Whether the cells number the rows of each day."""
    pairs = zip(days, (cell.strip().rstrip("*") for cell in cells), strict=False)
    rows = [(day, int(cell)) for day, cell in pairs if cell.isdecimal() and len(cell) < 5]
    if 2 * len(rows) <= len(days):
        return False
    is_same = np.array([a[0] == b[0] for a, b in pairwise(rows)], bool)
    numbers = [number for _, number in rows]
    steps = np.abs(np.diff(numbers))
    if is_named:
        return bool(is_same.any()) and max(numbers) <= 1500
    return bool(2 * (steps[is_same] == 1).sum() > is_same.sum() and (steps[~is_same] != 1).all())


def _periods(table: Table, column: int, days: Seconds) -> Seconds:
    """The seconds from midnight of each numbered period."""
    cells, cell_of_row = table.distinct(column)
    matches = (re.fullmatch(r"(\d{1,4})(\.0+|\*)?", cell.strip()) for cell in cells)
    numbers = np.array([float(match[1]) if match else np.nan for match in matches])[cell_of_row]
    if not (is_known := ~np.isnan(numbers + days)).any():
        return numbers
    numbers -= min(numbers[is_known].min(), 1)
    _, day = np.unique(days[is_known], return_inverse=True)
    lengths = np.zeros(day.max() + 1)
    np.maximum.at(lengths, day, numbers[is_known] + 1)
    usual = np.sort(lengths)[len(lengths) // 2]
    fitting = [n for n in _PERIODS_A_DAY if abs(usual - n) <= n // 24]
    is_hour = re.search("hour|stunde|heure|hora|^h[er]$", bare_key(table.name(column)))
    periods = fitting[0] if fitting else 24 if is_hour and usual <= 25 else lengths.max()
    return np.asarray(numbers * (DAY / periods))


def counted_times(table: Table, column: int) -> Iterator[Times]:
    """Seconds or milliseconds from 1970, Excel's days, or else an index."""
    with suppress(ValueError):
        numbers = real_numbers(table, column, allow_missing=True)
        middle = np.nanmedian(numbers)
        name = bare_key(table.name(column))
        if units := [unit for unit in (1, 1e3) if 1e9 <= middle / unit < 4e9]:
            yield Times(numbers / units[0], "date", offsets=0 * numbers, is_epoch=True)
        elif 2e4 < middle < 8e4 and ("dat" in name or ("time" in name and (numbers % 1 > 0).any())):
            seconds = (numbers + (table.body.serial_zero - date(1970, 1, 1)).days) * DAY
            unit = (
                60 if np.nanmedian(np.diff(np.sort(seconds), append=np.inf)) > 240 else 1
            )  # few decimals are kept
            yield Times((seconds / unit).round() * unit, "date", NIGHT)
        else:
            yield Times(numbers, "index")


def _over_midnight(clocks: Seconds) -> Seconds:
    """Times of day run on through midnight, forward or backward, unless they are shuffled."""
    known = clocks[is_known := ~np.isnan(clocks)]
    ways = [
        way * np.append(0, np.cumsum(way * np.diff(known) % DAY)) + known[:1] for way in (1, -1)
    ]
    if len(known) > 1:
        if len(set(known)) == len(known):
            ways.append(known)
        clocks[is_known] = min(ways, key=np.ptp)
    return clocks


def _offsets_in(
    zone: str, wall: Seconds, is_first: Any, skipped: str = "shift_backward"
) -> Seconds:
    """Of times on the wall. One that comes twice `is_first` in summer time."""
    import pandas as pd

    naive = pd.to_datetime((wall * 1e3).round(), unit="ms")
    utc = naive.tz_localize(zone, ambiguous=is_first, nonexistent=skipped)
    return (in_seconds(naive) - in_seconds(utc)).round(-1)


def in_zone(times: Times, zone: str, name: Naming) -> Times:
    """From times on the wall of that zone, or from those in UTC."""
    import pandas as pd

    if not times.night:
        shown = pd.to_datetime(times.seconds.round(), unit="s", utc=True).tz_convert(zone)
        offsets = in_seconds(shown.tz_localize(None)) - times.seconds.round()
        return replace(times, has_offset=True, offsets=offsets)
    wall = times.seconds
    gaps = np.diff(times.seconds, prepend=times.seconds[0], append=times.seconds[-1])
    is_first = ~pd.Index(wall).duplicated(
        "last" if (gaps < 0).sum() > (gaps > 0).sum() else "first"
    )
    offsets = _offsets_in(zone, wall, is_first)
    if not pd.Index(wall - offsets).is_unique:  # if times end their slots, a later one comes twice
        offsets = _offsets_in(zone, wall - 1, is_first)
    is_twice = pd.Index(wall).duplicated(False) & ~pd.Index(wall - offsets).duplicated(False)
    is_apart = np.maximum(abs(gaps[1:]), abs(gaps[:-1])) > HOUR
    if (row := first_true(is_twice & is_apart)) is not None:
        raise Unclear(
            f"{name.place(row)}: {name.label(row)} comes twice as the clocks go back, and rows "
            f"out of order do not show which is first; sort them, or add their offsets"
        )
    return replace(times, seconds=wall - offsets, night=None, has_offset=True, offsets=offsets)


def is_skipped(times: Times, zone: str) -> Any:
    """For each time on the wall, whether the clocks jump over it."""
    return np.isnan(_offsets_in(zone, times.seconds, np.ones(len(times.seconds), bool), "NaT"))


def _readings(
    table: Table, columns: list[int], labels: list[str], layout: Layout
) -> Iterator[Times]:
    import pandas as pd

    if form := layout.time_format:
        has_offset = "%z" in form
        seconds = in_seconds(pd.to_datetime(labels, format=form, errors="coerce", utc=True))
        if 2 * np.isnan(seconds).sum() > len(labels):
            raise Unclear(f"{table.where(0)}: {labels[0][:40]!r} does not fit ", "time_format")
        offsets = None
        if has_offset:  # the same without the offset is the time on the wall
            wall = pd.to_datetime(
                labels, format=form.replace("%z", ""), exact=False, errors="coerce"
            )
            offsets = np.nan_to_num(in_seconds(wall) - seconds).round()
        yield Times(seconds, "date", None if has_offset else NIGHT, has_offset, offsets=offsets)
        return
    if len(columns) > 2:
        parts: Any = {
            name: real_numbers(table, c, True) for name, c in zip(_PARTS, columns, strict=False)
        }
        yield Times(
            in_seconds(pd.DatetimeIndex(pd.to_datetime(parts, errors="coerce"))), "date", NIGHT
        )
        return
    if len(columns) == 1 and table.kinds[columns[0]] == "number":
        yield from counted_times(table, columns[0])
        if not re.fullmatch(r"(19|20)\d{6}(\d\d){0,3}", labels[0]):
            return
    cells = labels if len(columns) == 1 else table.column(columns[0])
    is_utc = re.search("utc|gmt", table.name(columns[-1]), re.I)
    if len(columns) > 1 and 2 * cells.count("") > len(cells):  # a date stands once, for its day
        cells = pd.Series(cells).mask(lambda day: day == "").ffill().fillna("").tolist()
    moments = within = read_moments(cells)
    has_periods = len(columns) > 1 and table.kinds[columns[1]] == "number"
    if len(columns) > 1 and not has_periods:
        within = read_moments(table.column(columns[1]))
    if not moments.days:
        yield Times(_over_midnight(within.clock), "clock")
    for days in moments.days:
        seconds = days + (_periods(table, columns[1], days) if has_periods else within.clock)
        offsets = within.offsets
        if has_periods and layout.time_zone:  # a day on which the clocks change has more or fewer
            offsets = _offsets_in(layout.time_zone, days, np.ones(len(days), bool))
            seconds -= offsets
        has_offset = offsets is not None
        offsets = 0 * seconds if is_utc and offsets is None else offsets
        night = None if offsets is not None else DAY + HOUR if has_periods else NIGHT
        yield Times(seconds, "date", night, has_offset, offsets=offsets)


def read_times(
    table: Table, columns: list[int], labels: list[str], layout: Layout, tell: Tell
) -> Times | None:
    """None if most rows have no time. 01/02/2024 is the day that leaves the fewest gaps."""
    readings = list(_readings(table, columns, labels, layout))
    unread = [int(np.isnan(times.seconds).sum()) for times in readings]
    if not readings or 2 * min(unread) > len(labels):
        return None
    readings = [times for times, n in zip(readings, unread, strict=True) if n == min(unread)]
    if len(readings) == 1:
        return readings[0]

    def size(times: Times) -> float:
        """In slots. A gap or a repeat that the clocks explain speaks for this reading."""
        try:
            refuse_clock_change(times.seconds, times.seconds.argsort(), times.night, Naming())
        except Unclear:
            return 0
        with suppress(Unclear):
            return len(
                slots_of(np.unique(times.seconds[~np.isnan(times.seconds)]), None, Naming()).rows
            )
        return np.inf

    sizes = list(map(size, readings))
    best = [times for times, n in zip(readings, sizes, strict=True) if n == min(sizes)]
    best.sort(key=lambda t: (t.scale != "date", np.nanmax(t.seconds) - np.nanmin(t.seconds)))
    first, *others = (times.seconds for times in best if times.scale == best[0].scale)
    if min(sizes) < np.inf and any((first.argsort() != x.argsort()).any() for x in others):
        raise Unclear(
            f"{table.source}: day and month could be swapped; settle it with ", "time_format"
        )
    if all(times.scale == "date" for times in readings):
        tell_guess(
            tell,
            f"the first date is {np.datetime64(int(np.nanmin(first) // DAY), 'D')}",
            "time_format",
        )
    is_ambiguous = not all(np.array_equal(np.diff(first), np.diff(x), True) for x in others)
    return replace(best[0], is_ambiguous=is_ambiguous)


def time_labels(table: Table, columns: list[int]) -> list[str]:
    first, *rest = (list(map(str.strip, table.column(column))) for column in columns)
    if not rest:
        return first
    # A spreadsheet gives a date with its midnight.
    days = (day.removesuffix(" 00:00:00") for day in first)
    return [" ".join(cells).strip() for cells in zip(days, *rest, strict=True)]
