"""The time column: rows are slots, so say where it has gaps, repeats or runs backwards."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import cache

import numpy as np
from numpy.typing import NDArray

from focusgen.planning._reader.cells import name_key, tidy
from focusgen.planning._reader.numbers import real_numbers
from focusgen.planning._reader.table import Table

Seconds = NDArray[np.float64]

DAY = 86_400
_EPOCH = datetime(1970, 1, 1)
_NAMES = re.compile(
    r"|t|ts|(unix|epoch)?(date|time|datetime|timestamp)(utc|ms|s)?|epoch|year|month|week|day|hour"
    r"|minute|second|slot|period|step|row|index|id|unnamed0"
)
_CLOCK = re.compile(
    r"(?:^|[T, ]+)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([AP])\.?M\.?)?"
    r" ?(?:Z|UTC|GMT)? ?(?:([-+])(\d\d):?(\d\d)?)?$",
    re.I,
)
_DATE_FORMATS = [
    *(form.replace("Y", year) for year in "Yy" for form in ("%d %m %Y", "%m %d %Y", "%Y %m %d")),
    *(
        form.replace("b", month)
        for month in "bB"
        for form in ("%d %b %Y", "%b %d %Y", "%d %b %y", "%b %Y", "%b %y", "%Y %b %d")
    ),
    "%Y %m",
    "%m %Y",
]
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*", re.I)


def time_columns(table: Table, value_column: int | None = None) -> list[int]:
    """A column of times, a date beside a clock time, or a column named as a time or an index."""
    others = [column for column in range(table.width) if column != value_column]
    dated = [column for column in others if table.kinds[column] == "time"]
    if len(dated) > 1:
        first, second = (
            tidy(table.rows[0][c]) if c < len(table.rows[0]) else "" for c in dated[:2]
        )
        if ":" not in first and _CLOCK.match(second):
            return dated[:2]
    return dated[:1] or [column for column in others if counts_slots(table, column)][:1]


def counts_slots(table: Table, column: int) -> bool:
    """Whether its name says so. Only the first column is an index by having no name."""
    if column >= len(table.names) or table.kinds[column] == "empty":
        return False
    key = name_key(re.split(r"[(\[]", table.names[column])[0])
    return bool(_NAMES.fullmatch(key)) and (column == 0 or bool(key))


def time_labels(table: Table, columns: list[int]) -> list[str]:
    if len(columns) == 1:
        return [cell.strip() for cell in table.column(columns[0])]
    return [" ".join(map(str.strip, row)) for row in zip(*map(table.column, columns), strict=True)]


@cache
def _clock_seconds(*parts: str | None) -> float:
    hour, minute, second, half, sign, zone_hours, zone_minutes = (part or "0" for part in parts)
    hours = int(hour) if half == "0" else int(hour) % 12 + 12 * (half in "pP")
    zone = (int(zone_hours) * 60 + int(zone_minutes)) * (-1 if sign == "-" else 1)
    return (hours * 60 + int(minute) - zone) * 60 + float(second.replace(",", "."))


def _readings(labels: list[str]) -> Iterator[Seconds]:
    """The times under each format that reads them all, as 01/02/2024 may be either of two days."""
    with suppress(ValueError, TypeError):
        moments = list(map(datetime.fromisoformat, labels))
        yield np.array([(moment - moments[0]).total_seconds() for moment in moments])
        return
    dates, clocks = [], np.zeros(len(labels))
    for row, label in enumerate(map(tidy, labels)):
        if clock := _CLOCK.search(label):
            label, clocks[row] = label[: clock.start()], _clock_seconds(*clock.groups())
        dates.append(label)
    if not any(dates):
        yield np.unwrap(clocks, period=DAY)
    words = {date: " ".join(re.findall(r"\w+", _WEEKDAY.sub("", date))) for date in set(dates)}
    for form in _DATE_FORMATS:
        with suppress(ValueError):
            days = {date: datetime.strptime(text, form) - _EPOCH for date, text in words.items()}
            yield clocks + np.array([days[date].days for date in dates]) * DAY


def _faults(times: Seconds) -> dict[str, NDArray[np.intp]]:
    """The rows that do not follow the one before by about the usual step."""
    steps = np.diff(times)
    sizes = np.abs(steps[steps != 0])
    usual = np.quantile(sizes, 0.5, method="lower") if len(sizes) else 0
    kinds = {"has a gap": steps > 1.5 * usual, "repeats": steps == 0, "runs backwards": steps < 0}
    return {kind: np.flatnonzero(rows) + 1 for kind, rows in kinds.items() if rows.any()}


def time_warnings(table: Table, columns: list[int], labels: list[str]) -> Iterator[str]:
    readings: list[Seconds] = []
    if table.kinds[columns[0]] == "number":
        with suppress(ValueError):
            readings = [real_numbers(table, columns[0], allow_missing=False)]
    if not readings or re.fullmatch(r"(19|20)\d{6}", labels[0]):  # 20240131 is a date
        readings += _readings(labels)
    if not readings:
        yield f"{table.name(columns[0])} cannot be read as times, so gaps in it are not checked"
        return
    faults = min(map(_faults, readings), key=lambda found: sum(map(len, found.values())))
    for kind, rows in faults.items():
        more = f", and in {len(rows) - 1:,} more places" if len(rows) > 1 else ""
        yield (
            f"{table.where(rows[0])}: time {kind}, from {labels[rows[0] - 1]} to {labels[rows[0]]}"
            f"{more}; rows are still planned as consecutive slots"
        )
