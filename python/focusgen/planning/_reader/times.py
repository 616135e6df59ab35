"""Which columns give the time of a row, and what those times are."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from focusgen._checks import Ints
from focusgen.planning._messages import Unclear
from focusgen.planning._reader.cells import is_clock
from focusgen.planning._reader.header import bare_key
from focusgen.planning._reader.layout import Layout
from focusgen.planning._reader.moments import in_seconds, read_moments
from focusgen.planning._reader.numbers import real_numbers
from focusgen.planning._reader.table import Table
from focusgen.planning._reader.text import SAMPLE
from focusgen.planning._steps import DAY, HOUR, NIGHT, Seconds, examine, usual_step

_NAMES = re.compile(
    r"|t|ts|(unix|epoch)?(date|time|datetime|timestamp)(utc|ms|s)?|epoch|year|month|week|day|hour"
    r"|minute|second|slot|period|step|row|index|id|unnamed0"
)
_PERIOD_NAMES = re.compile(r".*(hour|period|stunde|heure|hora|interval).*|he|hr|slot")
_PERIODS_A_DAY = 24, 48, 96, 144, 288, 1440
_PARTS = "year", "month", "day", "hour", "minute", "second"
_EXCEL_DAYS = 25_569  # before 1970


@dataclass(frozen=True)
class Times:
    seconds: Seconds
    scale: str  # "date" from 1970, "clock" from some midnight, or "index" in no known unit
    night: float | None = None  # as in `examine`
    has_offset: bool = False  # whether the file's times were moved to UTC
    is_ambiguous: bool = False  # whether day and month could as well be the other way round
    offsets: Seconds | None = None  # from UTC, by row, where the file or a time zone gives them

    def take(self, rows: Ints) -> "Times":
        offsets = None if self.offsets is None else self.offsets[rows]
        return replace(self, seconds=self.seconds[rows], offsets=offsets)


def counts_slots(table: Table, column: int) -> bool:
    """Whether its name says so. Only the first column is an index by having no name."""
    if column >= len(table.names) or table.kinds[column] == "empty":
        return False
    key = bare_key(table.names[column])
    return bool(_NAMES.fullmatch(key)) and (column == 0 or bool(key))


def time_columns(table: Table, taken: Collection[int], has_values: bool) -> list[int]:
    """Times, or a date beside a clock time or a period's number, or what is named as an index."""
    others = [column for column in range(table.width) if column not in taken]
    dated = [column for column in others if table.kinds[column] == "time"]
    parts = {bare_key(table.name(column)): column for column in others}
    if not dated and parts.keys() >= set(_PARTS[:3]):
        return [parts[name] for name in _PARTS if name in parts]
    if not (dated or table.names) and others[:1] == [0] and table.width > 1:
        return [0] * all(re.fullmatch(r"[1-3]\d{9}(\d{3})?", x) for x in table.column(0, SAMPLE))
    dated = dated or [column for column in others if counts_slots(table, column)][:1]
    clocks = [c for c in dated if any(map(is_clock, table.column(c, SAMPLE)))]
    if not (dates := [c for c in dated if c not in clocks]):
        return dated[:1]
    days = table.column(dates[0], SAMPLE)
    moments = read_moments(days)
    if np.nan_to_num(moments.clock).any() or not moments.days:
        return dated[:1]
    if clocks:
        return [dates[0], clocks[0]]
    numeric = [c for c in others if table.kinds[c] == "number" and c != dates[0]]
    named = [c for c in numeric if _PERIOD_NAMES.fullmatch(bare_key(table.name(c)))]
    if not has_values and len(numeric) == 1:  # the only numbers must be the values
        numeric = named
    periods = (c for c in named + numeric if _is_period(days, table.column(c, SAMPLE), c in named))
    return [dates[0], *list(periods)[:1]]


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


def _counted(table: Table, column: int, layout: Layout) -> Iterator[Times]:
    """Seconds or milliseconds from 1970, Excel's days, or else an index."""
    with suppress(ValueError):
        numbers = real_numbers(table, column, allow_missing=True)
        middle, name = np.nanmedian(numbers), bare_key(table.name(column))
        if units := [unit for unit in (1, 1e3) if 1e9 <= middle / unit < 4e9]:
            yield Times(numbers / units[0], "date", has_offset=layout.time_zone is not None)
        elif 2e4 < middle < 8e4 and ("dat" in name or ("time" in name and (numbers % 1 > 0).any())):
            layout.guesses.append("the times are Excel's serial dates")
            seconds = (numbers - _EXCEL_DAYS) * DAY
            unit = 60 if usual_step(seconds) > 240 else 1  # few decimals are kept
            yield Times((seconds / unit).round() * unit, "date", NIGHT)
        else:
            yield Times(numbers, "index")


def _in_zone(seconds: Seconds, zone: str) -> Seconds:
    """The offset of each time on the wall. One that comes twice is first in summer time."""
    import pandas as pd

    wall = pd.to_datetime((seconds * 1e3).round(), unit="ms")
    is_first = ~wall.duplicated("last" if np.nanmedian(np.diff(seconds)) < 0 else "first")
    utc = wall.tz_localize(zone, ambiguous=is_first, nonexistent="shift_backward")
    return (in_seconds(wall) - in_seconds(utc)).round(-1)


def _readings(
    table: Table, columns: list[int], labels: list[str], layout: Layout
) -> Iterator[Times]:
    import pandas as pd

    if form := layout.time_format:
        has_offset = "%z" in form
        seconds = in_seconds(pd.to_datetime(labels, format=form, errors="coerce", utc=True))
        if 2 * np.isnan(seconds).sum() > len(labels):
            raise Unclear(f"{table.where(0)}: {labels[0][:40]!r} does not fit ", "time_format")
        yield Times(seconds, "date", None if has_offset else NIGHT, has_offset)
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
        yield from _counted(table, columns[0], layout)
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
        seconds, known = within.clock, ~np.isnan(within.clock)
        seconds[known] = np.unwrap(seconds[known], period=DAY)
        yield Times(seconds, "clock")
    for days in moments.days:
        seconds = days + (_periods(table, columns[1], days) if has_periods else within.clock)
        offsets = within.offsets
        if has_periods and layout.time_zone:  # a day on which the clocks change has more or fewer
            offsets = _in_zone(days, layout.time_zone)
            seconds -= offsets
        night = None if is_utc or offsets is not None else DAY + HOUR if has_periods else NIGHT
        yield Times(seconds, "date", night, offsets is not None, offsets=offsets)


def read_times(table: Table, columns: list[int], labels: list[str], layout: Layout) -> Times | None:
    """None if most rows have no time."""
    times = _most_regular(list(_readings(table, columns, labels, layout)), layout)
    if times and layout.time_zone and times.night:
        offsets = _in_zone(times.seconds, layout.time_zone)
        return replace(
            times, seconds=times.seconds - offsets, night=None, has_offset=True, offsets=offsets
        )
    return times


def _most_regular(readings: list[Times], layout: Layout) -> Times | None:
    """01/02/2024 may be either day."""
    unread = [int(np.isnan(times.seconds).sum()) for times in readings]
    if not readings or 2 * min(unread) > len(readings[0].seconds):
        return None
    readings = [times for times, n in zip(readings, unread, strict=True) if n == min(unread)]
    if len(readings) == 1:
        return readings[0]

    def faults(times: Times) -> tuple[int, int]:
        both = examine(np.sort(times.seconds), times.night), examine(times.seconds, times.night)
        in_order, as_given = (sum(map(len, steps.faults.values())) for steps in both)
        return in_order, as_given

    scores = list(map(faults, readings))
    best = [times for times, score in zip(readings, scores, strict=True) if score == min(scores)]
    best.sort(key=lambda t: (t.scale != "date", np.nanmax(t.seconds) - np.nanmin(t.seconds)))
    steps = [np.diff(times.seconds) for times in best if times.scale == best[0].scale]
    is_ambiguous = not all(np.array_equal(steps[0], other, equal_nan=True) for other in steps)
    if all(times.scale == "date" for times in readings):
        first = np.datetime64(int(best[0].seconds[~np.isnan(best[0].seconds)][0]), "s")
        layout.guesses.append(f"the first date is {first.astype('M8[D]')}")
    return replace(best[0], is_ambiguous=is_ambiguous)


def time_labels(table: Table, columns: list[int]) -> list[str]:
    first, *rest = (list(map(str.strip, table.column(column))) for column in columns)
    if not rest:
        return first
    # A spreadsheet gives a date with its midnight.
    days = (day.removesuffix(" 00:00:00") for day in first)
    return [" ".join(cells).strip() for cells in zip(days, *rest, strict=True)]
