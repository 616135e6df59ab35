"""A column of text as dates and times of day. NaN stands for a cell that is neither.

Each cell is cut into its date, time of day and offset. pandas parses the few that are distinct.
"""

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from focusgen._support.checks import Ints
from focusgen.files.cells import JOINT, WRAPPING, in_blocks, plain
from focusgen.files.series.steps import DAY, HOUR, Seconds

Pieces = NDArray[np.bytes_]  # of a width that is a multiple of 8

LONGEST = 96  # bytes of a cell that are read
_SHAPE = bytes.maketrans(b"123456789\t\n", b"000000000  ")
# Of a cell with every digit as 0. A range stands for its start.
_CUT = re.compile(
    r""" *=?["' ]*(?P<date>0{8}(?=00(?:00){0,2}$)|.*?)[T, _]*"""
    r"(?:(?P<clock>(?<![0:])00?:00.*?|(?<=0T)00.*?|(?<=\b0{8})0+)"
    r"(?P<offset> ?(?:Z|UTC|GMT|(?:UTC|GMT)?[-+]00?(?::?00)?))?"
    r"(?: ?(?:Uhr|\b[A-Z]{2,4}[TZ]|\*|[(\[][\w/ ]+[)\]]))?"  # a remark, such as CET
    r"(?:[-/]00?:00.*)?)?"  # an end with no date, which is not an offset
    r"(?:(?: - | to | bis | ?\u2013 ?|(?<=[0Z])/(?=0000-00-00)).*)?"
)
_HALF_DAY_RANGE = re.compile(
    r"(?<![\d:])(\d\d?)(:\d\d(?::\d\d)?)(?= ?(?:-|/|to|\u2013) ?(\d\d?):[\d:]+ ?([ap])\.?m)", re.I
)
_NEXT_DAY = {"24": "00", "25": "01"}
_WEEKDAY = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun|of)[a-z]*|(?<=\d)(st|nd|rd|th)", re.I)
_GERMAN = {"m\u00e4r": "mar", "mrz": "mar", "mai": "may", "okt": "oct", "dez": "dec"}
_PLAIN = "%Y %m %d|%d %b %Y|%d %b %y|%b %d %Y|%b %d %y|%Y %b %d|%Y %m|%m %Y|%b %Y|%b %y|%G w %V %u"
_ORDERS = "%d %m %Y|%d %m %y", "%m %d %Y|%m %d %y", "%y %m %d"


class Moments(NamedTuple):
    days: list[Seconds]  # the midnight of each row, under each order that reads any; or no list
    clock: Seconds  # from that midnight, less any offset from UTC
    offsets: Seconds | None


def in_seconds(index: Any) -> Seconds:
    """From 1970."""
    times = index.tz_convert(None) if index.tz else index
    seconds: Seconds = (times.to_numpy("M8[us]") - np.datetime64(0, "us")) / np.timedelta64(1, "s")
    return seconds


def _pieces(text: bytes, starts: Ints, lengths: Ints) -> Pieces:
    """text[start : start + length] for each, padded with zeros. Row k of `tri` has k ones."""
    width = lengths.max() // 8 * 8 + 8
    from_each_place = np.ndarray(len(text), f"S{width}", text + bytes(width), strides=(1,))
    pieces: Pieces = from_each_place[starts]
    pieces.view(np.uint8)[:] *= np.tri(width, k=-1, dtype=np.uint8).take(lengths, axis=0).ravel()
    return pieces


def _distinct(pieces: Pieces) -> tuple[Ints, NDArray[np.object_]]:
    """A code for each piece, and the text of each code. They are compared 8 bytes at a time."""
    import pandas as pd

    codes = np.zeros(n := len(pieces), np.int64)
    for word in pieces.view(np.uint64).reshape(n, -1).T:
        if (word != word[0]).any():
            own = pd.factorize(word)[0]
            codes = pd.factorize(codes * n + own)[0] if codes.any() else own
    examples = np.zeros(codes.max() + 1, np.int64)
    examples[codes] = np.arange(n)
    return codes, np.array([x.decode(errors="ignore") for x in pieces[examples].tolist()], object)


def _with_its_half(start: re.Match[str]) -> str:
    """In 9:00-10:00 PM the start is PM too, and in 11:00-12:00 PM it is not."""
    is_late = (start[4] in "pP") != (int(start[1]) % 12 > int(start[3]) % 12)
    return f"{int(start[1]) % 12 + 12 * is_late:02}{start[2]} - "


def _cut(cells: list[str]) -> list[Pieces]:
    """Their dates, times of day and offsets. Cells of one shape are cut at the same places."""
    joined = plain(JOINT.join([*cells, ""]))
    text = (
        _HALF_DAY_RANGE.sub(_with_its_half, joined) if "m" in joined.lower() else joined
    ).encode()
    ends = np.flatnonzero(np.frombuffer(text, np.uint8) == ord(JOINT))
    starts = np.concatenate([[0], ends[:-1] + 1])
    lengths = np.minimum(ends - starts, LONGEST)
    shape_of, shapes = _distinct(_pieces(text.translate(_SHAPE), starts, lengths))
    cuts = [cut for shape in shapes if (cut := _CUT.fullmatch(shape.rstrip(WRAPPING)))]
    parts = []
    for part in "date", "clock", "offset":
        spans = np.array([[len(cut.string[:x].encode()) for x in cut.span(part)] for cut in cuts])
        parts.append(_pieces(text, starts + spans[shape_of, 0], np.diff(spans)[shape_of, 0]))
    return parts


def read_moments(cells: list[str]) -> Moments:
    parts = map(np.concatenate, zip(*map(_cut, in_blocks(cells)), strict=True))
    (date_of, dates), (clock_of, clocks), (zone_of, zones) = map(_distinct, parts)
    starts = _clocks(clocks.tolist())
    clock = starts[clock_of]
    offsets = _offsets(zones.tolist(), starts)
    has_date = (dates != "")[date_of]
    clock[~has_date & (clocks == "")[clock_of]] = np.nan
    is_dated = 2 * has_date.sum() > len(cells)
    days = [days[date_of] for days in _days(dates.tolist())] if is_dated else []
    if not days:
        clock[has_date] = np.nan
    if offsets is None:
        return Moments(days, clock, None)
    return Moments(days, clock - offsets[zone_of], offsets[zone_of])


def _shape_of(date: str) -> str:
    """Which of its words are numbers. A format fits only the dates of its own shape."""
    return "".join("0" if word.isdecimal() else "a" for word in date.split())


def _days(dates: list[str]) -> list[Seconds]:
    import pandas as pd

    def spaced(date: str) -> str:
        date = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", _WEEKDAY.sub("", date).lower())
        words = re.findall(r"\d+|[^\W\d_]+", date)
        return " ".join(x if x.isdecimal() else _GERMAN.get(x[:3], x[:3]) for x in words)

    def filled(days: Seconds, forms: str) -> Seconds:
        days = days.copy()
        for form in forms.split("|"):
            shape = _shape_of(re.sub("%[^b]", "0", form))
            if (left := np.isnan(days) & (shapes == shape)).any():
                days[left] = in_seconds(pd.to_datetime(texts[left], format=form, errors="coerce"))
        return days

    texts = np.array(list(map(spaced, dates)), object)
    shapes = np.array(list(map(_shape_of, texts)))
    sure = filled(np.full(len(dates), np.nan), _PLAIN)
    found: list[Seconds] = []
    for days in (filled(sure, order) for order in _ORDERS):
        if not any(np.array_equal(days, x, equal_nan=True) for x in [*found, days * np.nan]):
            found.append(days)
    return found


def _from_midnight(clocks: list[str]) -> Seconds:
    import pandas as pd

    stamps = [f"1970-01-01T{clock}" for clock in clocks]
    return in_seconds(pd.to_datetime(stamps, format="mixed", errors="coerce", utc=True))


def _clocks(clocks: list[str]) -> Seconds:
    clocks = [(f"0{x}" if x[1:2] == ":" else x).replace(",", ".") or "00:00" for x in clocks]
    seconds = _from_midnight([_NEXT_DAY.get(x[:2], x[:2]) + x[2:] for x in clocks])
    return np.where([x[:2] in _NEXT_DAY for x in clocks], seconds + DAY, seconds)


def _offsets(zones: list[str], clocks: Seconds) -> Seconds | None:
    """From UTC, if any is given. -09:00 may also end a range.

    A place has one or two offsets, an hour apart and within 12 hours, whatever the time of day.
    """
    if not any(zones):
        return None
    ends = [zone for zone in zones if re.fullmatch(r"-\d\d?:\d\d", zone)]
    sizes = np.sort(_clocks([end[1:] for end in ends]))
    clocks = np.sort(clocks[clocks > 0])
    is_offset = len(ends) < 3 and (sizes <= 12 * HOUR).all() and (np.diff(sizes) <= HOUR).all()
    if not is_offset or (len(clocks) == len(ends) and (clocks < sizes).all()):
        zones = ["" if zone in ends else zone for zone in zones]
    midnights = ["00:00" + re.sub("(UTC|GMT)(?=[-+])", "", zone) for zone in zones]
    return -_from_midnight(midnights) if any(zones) else None
