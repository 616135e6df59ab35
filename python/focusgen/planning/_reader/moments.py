"""A column of text as times, in seconds from 1970. NaN stands for a cell that is no time.

Cells that differ only in their digits have their fields in the same places. So each such shape is
parsed once, and NumPy reads the digits of all its cells.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from focusgen._checks import Ints
from focusgen.planning._reader.cells import JOINT, tidy
from focusgen.planning._steps import DAY, Seconds

LONGEST_CELL = 100
_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_RANGE = re.compile(r" (?:-|to|bis) | ?\u2013 ?|(?<=[0Z])/(?=0000-00-00)")
_CLOCK = re.compile(
    r"(?:(?:^|[T, _]+)(?P<hour>00?):(?P<minute>00)(?::(?P<second>00)(?:[.,](?P<part>0+))?)?"
    r"|T(?P<short_hour>00)(?P<short_minute>00)?(?P<short_second>00)?)"
    r" ?(?:(?P<half>[AaPp])\.?[Mm]\.?|Uhr)? ?(?P<utc>Z|UTC|GMT)?"
    r" ?(?:(?P<sign>[-+])(?P<zone_hour>00?):?(?P<zone_minute>00)?)?"
    r" ?(?:[A-Z]{2,4}[TZ]|\*|[(\[][\w/ ]+[)\]])?$"
)
_WEEKDAY = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*|st|nd|rd|th|of", re.I)
_MONTHS = {
    "jan": 1, "feb": 2, "mar": 3, "m\u00e4r": 3, "mrz": 3, "apr": 4, "may": 5, "mai": 5, "jun": 6,
    "jul": 7, "aug": 8, "sep": 9, "oct": 10, "okt": 10, "nov": 11, "dec": 12, "dez": 12,
}  # fmt: skip
_FIRST_DAYS = np.arange("0000-01", "10000-02", dtype="M8[M]").astype("M8[D]").astype(np.int64)
ORDERS = "dmy", "mdy", "ymd"

Field = Callable[[int, int], Ints]  # the number that each cell has between two places


@dataclass(frozen=True)
class Moments:
    days: list[Seconds]  # the midnight of each row under each order that differs; 0 with no date
    clock: Seconds  # from that midnight, less any offset from UTC
    has_date: bool
    has_zone: bool


def read_moments(cells: list[str]) -> Moments:
    text = JOINT.join(cells)
    if not text.isascii() or any(mark in text for mark in "=\"'\t"):
        text = JOINT.join(map(tidy, cells))
    data = np.frombuffer(text.encode() + b"\0", np.uint8)
    starts = np.append(0, np.flatnonzero(data == 0)[:-1] + 1)
    days, clock = np.full((len(ORDERS), len(cells)), np.nan), np.full(len(cells), np.nan)
    zone, dated, zoned = np.zeros(len(cells)), 0, 0
    for shape, rows in _by_shape(data.tobytes()[:-1]):
        at = starts[rows]

        def field(start: int, stop: int, shape: str = shape, at: Ints = at) -> Ints:
            number, first = np.zeros(len(at), np.int64), len(shape[:start].encode())
            for place in range(first, first + min(stop - start, 9)):
                number = number * 10 + (data[place:][at] - 48)
            return number

        start = _RANGE.split(shape)[0].rstrip()  # a range stands for its start
        match = _CLOCK.search(start)
        date = start[: match.start()] if match else start
        if "W00" in date:
            clock[rows], days[:, rows] = 0, [_by_iso_week(cells[row]) for row in rows]
        elif match or date.strip():
            clock[rows], zone[rows] = _clock(match, field) if match else (0, 0)
            days[:, rows] = _midnights(date, field) if date.strip() else 0
        dated += len(rows) * bool(date.strip())
        zoned += len(rows) * bool(match and (match["utc"] or match["sign"]))
    # In 09:00-10:00 what looks like an offset is the end of a range.
    if len(np.unique(zone[zone < 0])) > 1 and np.ptp((-zone - clock)[zone < 0] % DAY) < 60:
        zone[:], zoned = 0, 0
    has_date = 2 * dated > len(cells)
    distinct: list[Seconds] = []
    for reading in days:
        if not any(np.array_equal(reading, other, equal_nan=True) for other in distinct):
            distinct.append(reading)
    return Moments(distinct, clock - zone, has_date, zoned > 0)


def _by_shape(data: bytes) -> Iterator[tuple[str, Ints]]:
    shapes = data.translate(_ZEROS).split(b"\0")
    numbers = {shape: i for i, shape in enumerate(dict.fromkeys(shapes))}
    if len(numbers) == 1:
        groups = [np.arange(len(shapes))]
    else:
        ids = np.fromiter(map(numbers.__getitem__, shapes), np.int32, len(shapes))
        groups = np.split(np.argsort(ids, kind="stable"), np.cumsum(np.bincount(ids))[:-1])
    del shapes
    for shape, rows in zip(numbers, groups, strict=True):
        if len(shape) <= LONGEST_CELL and b"0" in shape:
            yield shape.decode(), rows


def _clock(match: re.Match[str], field: Field) -> tuple[Seconds, Ints]:
    """The seconds from midnight, and the offset from UTC."""
    hour, minute, second = (
        field(*match.span(name if match[name] else f"short_{name}"))
        for name in ("hour", "minute", "second")
    )
    is_valid = (hour <= (12 if match["half"] else 25)) & (minute < 60) & (second <= 60)
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] in "Pp")
    part = field(*match.span("part")) / 10 ** min(len(match["part"] or ""), 9)
    zone = field(*match.span("zone_hour")) * 3600 + field(*match.span("zone_minute")) * 60
    seconds = np.where(is_valid, hour * 3600 + minute * 60 + second + part, np.nan)
    return seconds, -zone if match["sign"] == "-" else zone


def _midnights(date: str, field: Field) -> list[Seconds] | float:
    """Under each of ORDERS. Where the shape allows just one order, that stands for all."""
    tokens = [t for t in re.finditer(r"0+|[^\W\d_]+", date) if not _WEEKDAY.fullmatch(t[0])]
    spans = [token.span() for token in tokens if token[0][0] == "0"]
    words = [_MONTHS.get(token[0][:3].lower(), 0) for token in tokens if token[0][0] != "0"]
    if len(spans) == 1 and not words and spans[0][1] - spans[0][0] == 8:
        spans = [(spans[0][0] + a, spans[0][0] + b) for a, b in ((0, 4), (4, 6), (6, 8))]
    sizes = [stop - start for start, stop in spans]
    if len(words) > 1 or 0 in words or len(spans) + len(words) not in (2, 3) or max(sizes) > 4:
        return np.nan
    if len(spans) + len(words) == 2:
        orders = ["y"] if words else ["ym"] * (sizes[0] == 4) + ["my"] * (sizes[1] == 4)
    elif words:
        orders = ["yd" if sizes[0] == 4 else "dy"]
    else:
        orders = ["ymd"] if sizes[0] == 4 else list(ORDERS[: 2 if sizes[2] == 4 else 3])
    numbers, found = [field(*span) for span in spans], []
    for order in orders:
        parts = {"m": np.array(words), "d": np.array(1)} | dict(zip(order, numbers, strict=True))
        year, month, day = (parts[name] for name in "ymd")
        if sizes[order.index("y")] <= 2:
            year = year + np.where(year < 69, 2000, 1900)
        months = np.clip(year * 12 + month - 1, 0, len(_FIRST_DAYS) - 2)
        days = _FIRST_DAYS[months] + day - 1
        is_valid = (month > 0) & (month <= 12) & (day > 0) & (days < _FIRST_DAYS[months + 1])
        found.append(np.where(is_valid & (year > 0), days * DAY, np.nan))
    return (found + found[-1:] * 2)[: len(ORDERS)] or np.nan


def _by_iso_week(cell: str) -> float:
    with suppress(ValueError):
        return datetime.fromisoformat(cell.strip()).replace(tzinfo=UTC).timestamp()
    return np.nan
