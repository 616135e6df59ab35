"""A column of text as dates and times of day. NaN stands for a cell that is neither.

Each cell is cut into its date and its time of day. pandas parses the few that are distinct.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from focusgen._checks import Ints
from focusgen.planning._reader.cells import JOINT, tidy
from focusgen.planning._steps import DAY, Seconds

LONGEST = 96  # bytes of a cell that are read
# Of a cell with every digit as 0. A range stands for its start.
_CUT = re.compile(
    r" *(?P<date>0{8}(?=00(?:00){0,2}$)|.*?)[T, _]*"
    r"(?P<clock>(?<![0:])00?:00.*?|(?<=0T)00.*?|(?<=\b0{8})0+|)"
    r"(?:(?: - | to | bis | ?\u2013 ?|(?<=[0Z])/(?=0000-00-00)).*)?"
)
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


def _distinct(words: Iterable[NDArray[np.uint64]], n: int) -> tuple[Ints, Ints]:
    """A code for each of n cells, which are given 8 bytes at a time, and a cell with each code."""
    import pandas as pd

    codes = np.zeros(n, np.int64)
    for word in words:
        if (word != word[0]).any():
            own = pd.factorize(word)[0]
            codes = pd.factorize(codes * n + own)[0] if codes.any() else own
    examples = np.zeros(codes.max() + 1, np.int64)
    examples[codes] = np.arange(n)
    return codes, examples


def _zeroed(word: NDArray[np.uint64]) -> NDArray[np.uint64]:
    digits = word.view(np.uint8) - np.uint8(ord("0"))
    return word - (digits * (digits < 10)).view(np.uint64)


def _cut(cells: list[str]) -> Iterator[tuple[Ints, NDArray[np.object_]]]:
    """For the date and then the time of day: a code for each cell, and the text of each code."""
    text, n = JOINT.join(cells), len(cells)
    if not text.isascii() or any(mark in text for mark in "=\"'\t\n"):
        cells = [tidy(cell).replace("\n", " ").encode() for cell in cells]  # type: ignore[misc]
    width = min(max(map(len, cells)), LONGEST) // 8 * 8 + 8
    rows = np.array(cells, f"S{width}")
    words = rows.view(np.uint64).reshape(n, -1).T.copy()
    shape_of, examples = _distinct(map(_zeroed, words), n)
    zeroed = _zeroed(rows[examples].view(np.uint64)).view(rows.dtype)
    shapes = (row.decode(errors="ignore").rstrip() for row in zeroed.tolist())
    cuts = [cut for shape in shapes if (cut := _CUT.fullmatch(shape))]
    for part in "date", "clock":
        spans = np.array([[len(cut.string[:x].encode()) for x in cut.span(part)] for cut in cuts])
        is_inside = (spans[:, :1] <= np.arange(width)) & (np.arange(width) < spans[:, 1:])
        masks = zip(words, (is_inside * np.uint8(255)).view(np.uint64).T, strict=True)
        codes, examples = _distinct(
            (word & mask[shape_of] for word, mask in masks if mask.any()), n
        )
        pieces = zip(rows[examples].tolist(), spans[shape_of[examples]].tolist(), strict=True)
        yield codes, np.array([row[a:b].decode(errors="ignore") for row, (a, b) in pieces], object)


def read_moments(cells: list[str]) -> Moments:
    (date_of, dates), (clock_of, clocks) = _cut(cells)
    seconds, offsets = _clocks(clocks.tolist())
    clock = np.where((dates == "")[date_of] & (clocks == "")[clock_of], np.nan, seconds[clock_of])
    has_date = 2 * (dates != "")[date_of].sum() > len(cells)
    days = [days[date_of] for days in _days(dates.tolist())] if has_date else []
    clock = clock if days else np.where((dates == "")[date_of], clock, np.nan)
    return Moments(days, clock, None if offsets is None else offsets[clock_of])


def _days(dates: list[str]) -> list[Seconds]:
    import pandas as pd

    def spaced(date: str) -> str:
        date = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", _WEEKDAY.sub("", date).lower())
        words = re.findall(r"\d+|[^\W\d_]+", date)
        return " ".join(x if x.isdecimal() else _GERMAN.get(x[:3], x[:3]) for x in words)

    def filled(days: Seconds, forms: str) -> Seconds:
        days = days.copy()
        for form in forms.split("|"):
            if (left := np.isnan(days) & has_digits).any():
                days[left] = in_seconds(pd.to_datetime(texts[left], format=form, errors="coerce"))
        return days

    texts = np.array(list(map(spaced, dates)), object)
    has_digits = np.array([bool(re.search(r"\d", text)) for text in texts])
    plain = filled(np.full(len(dates), np.nan), _PLAIN)
    found: list[Seconds] = []
    for days in (filled(plain, order) for order in _ORDERS):
        if not any(np.array_equal(days, x, equal_nan=True) for x in [*found, days * np.nan]):
            found.append(days)
    return found


def _clocks(clocks: list[str]) -> tuple[Seconds, Seconds | None]:
    """The seconds from midnight in UTC, and the offsets if any is given."""
    import pandas as pd

    texts = pd.Series(clocks, dtype=object).replace("", "00:00")
    texts = texts.str.replace(
        r" ?(Uhr|(?!UTC|GMT)\b[A-Z]{2,4}[TZ]|\*|[(\[][\w/ ]+[)\]])$", "", regex=True
    )
    if texts.str.extract(r"\d(-\d\d?:\d\d)$")[0].nunique() > 2:  # 09:00-10:00 has no offset
        texts = texts.str.replace(r"-\d\d?:\d\d$", "", regex=True)
    is_next_day = texts.str.match(r"2[45]").to_numpy(bool)
    for old, new in (
        (r"^24", "00"),
        (r"^25", "01"),
        (r"^(\d:)", r"0\1"),
        (",", "."),
        ("(UTC|GMT)(?=[-+])", ""),
    ):
        texts = texts.str.replace(old, new, regex=True)
    walls = texts.str.replace(r" ?(Z|UTC|GMT|[-+]\d\d?(:?\d\d)?)$", "", regex=True)

    def parsed(clocks: Any) -> Seconds:
        stamps = pd.Index("1970-01-01T" + clocks)
        return in_seconds(pd.to_datetime(stamps, format="mixed", errors="coerce", utc=True))

    utc = parsed(texts)
    return utc + DAY * is_next_day, None if texts.equals(walls) else parsed(walls) - utc
