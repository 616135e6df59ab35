"""Which columns give the time of a row, and what those times are."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from focusgen._checks import Ints
from focusgen.planning._reader.cells import is_clock
from focusgen.planning._reader.header import bare_key
from focusgen.planning._reader.moments import Moments, read_moments
from focusgen.planning._reader.numbers import real_numbers
from focusgen.planning._reader.table import Table
from focusgen.planning._steps import DAY, HOUR, NIGHT, Seconds, examine

_NAMES = re.compile(
    r"|t|ts|(unix|epoch)?(date|time|datetime|timestamp)(utc|ms|s)?|epoch|year|month|week|day|hour"
    r"|minute|second|slot|period|step|row|index|id|unnamed0"
)
_PERIOD_NAMES = re.compile(r".*(hour|period|stunde|heure|hora|interval).*|he|hr|slot")
_COMPACT = re.compile(r"((?:19|20)\d{6})(\d\d|\d{4}|\d{6})?")  # 20240131 or 202401310915
_PERIODS_A_DAY = 24, 48, 96, 144, 288, 1440


@dataclass(frozen=True)
class Times:
    seconds: Seconds
    scale: str  # "date" from 1970, "clock" from some midnight, or "index" in no known unit
    night: float | None = None  # as in `examine`
    has_offset: bool = False  # whether the file's times were moved to UTC
    is_ambiguous: bool = False  # whether day and month could as well be the other way round

    def take(self, rows: Ints) -> "Times":
        return replace(self, seconds=self.seconds[rows])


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
    dated = dated or [column for column in others if counts_slots(table, column)][:1]
    clocks = [c for c in dated if any(map(is_clock, table.head(c)))]
    if not (dates := [c for c in dated if c not in clocks]):
        return dated[:1]
    days = table.head(dates[0])
    moments = _moments(days)
    if np.nan_to_num(moments.clock).any() or np.isnan(moments.days).all():
        return dated[:1]
    if clocks:
        return [dates[0], clocks[0]]
    numeric = [c for c in others if table.kinds[c] == "number" and c != dates[0]]
    named = [c for c in numeric if _PERIOD_NAMES.fullmatch(bare_key(table.name(c)))]
    if not has_values and len(numeric) == 1:  # the only numbers must be the values
        numeric = named
    periods = (c for c in named + numeric if _is_period(days, table.head(c), c in named))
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


def _moments(cells: list[str]) -> Moments:
    if (match := _COMPACT.fullmatch(cells[0])) and match[2]:
        cells = [f"{cell[:8]}T{cell[8:]}" for cell in cells]
    return read_moments(cells)


def _within_day(table: Table, column: int, days: Seconds) -> tuple[Seconds, float | None]:
    """The seconds from midnight, and the `night`. A day of numbered periods is just longer."""
    if table.kinds[column] != "number":
        moments = read_moments(table.column(column))
        return moments.clock, None if moments.has_zone else NIGHT
    cells = table.column(column)
    known = {c: re.fullmatch(r"(\d{1,4})(\.0+|\*)?", c.strip()) for c in set(cells)}
    values = {cell: float(match[1]) if match else np.nan for cell, match in known.items()}
    numbers = np.fromiter(map(values.__getitem__, cells), float, len(cells))
    if not (is_known := ~np.isnan(numbers + days)).any():
        return numbers, None
    numbers -= min(numbers[is_known].min(), 1)
    _, day = np.unique(days[is_known], return_inverse=True)
    lengths = np.zeros(day.max() + 1)
    np.maximum.at(lengths, day, numbers[is_known] + 1)
    usual = np.sort(lengths)[len(lengths) // 2]
    fitting = [n for n in _PERIODS_A_DAY if abs(usual - n) <= n // 24]
    is_hour = re.search("hour|stunde|heure|hora|^h[er]$", bare_key(table.name(column)))
    periods = fitting[0] if fitting else 24 if is_hour and usual <= 25 else lengths.max()
    return numbers * (DAY / periods), DAY + HOUR


def _readings(table: Table, columns: list[int]) -> Iterator[Times]:
    cells = table.column(columns[0])
    if len(columns) == 1 and table.kinds[columns[0]] == "number":
        with suppress(ValueError):
            numbers = real_numbers(table, columns[0], allow_missing=True)
            units = [unit for unit in (1, 1e3) if 1e9 <= np.nanmedian(numbers) / unit < 4e9]
            yield Times(numbers / units[0], "date") if units else Times(numbers, "index")
        if not _COMPACT.fullmatch(cells[0]):
            return
    if len(columns) > 1 and 2 * cells.count("") > len(cells):  # a date stands once, for its day
        for row in range(1, len(cells)):
            cells[row] = cells[row] or cells[row - 1]
    moments = _moments(cells)
    is_utc = moments.has_zone or re.search("utc|gmt", table.name(columns[-1]), re.I)
    clock = moments.clock
    night: float | None = NIGHT
    for days in moments.days:
        if len(columns) > 1:
            clock, night = _within_day(table, columns[1], days)
        if moments.has_date:
            yield Times(days + clock, "date", None if is_utc else night, moments.has_zone)
        else:
            seconds, known = days + clock, ~np.isnan(days + clock)
            seconds[known] = np.unwrap(seconds[known], period=DAY)
            yield Times(seconds, "clock")


def read_times(table: Table, columns: list[int]) -> Times | None:
    """The most regular reading, as 01/02/2024 may be either day. None if most rows have no time."""
    readings = list(_readings(table, columns))
    unread = [int(np.isnan(times.seconds).sum()) for times in readings]
    if not readings or 2 * min(unread) > len(table):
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
    return replace(best[0], is_ambiguous=is_ambiguous)


def time_labels(table: Table, columns: list[int]) -> list[str]:
    first, *rest = (list(map(str.strip, table.column(column))) for column in columns)
    if not rest:
        return first
    # A spreadsheet gives a date with its midnight.
    pairs = zip(first, rest[0], strict=True)
    return [f"{day.removesuffix(' 00:00:00')} {within}".strip() for day, within in pairs]
