"""From the times of rows to consecutive slots of one length, or to why they are none."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from focusgen._support.checks import Ints, first_true
from focusgen._support.messages import Unclear

Seconds = NDArray[np.float64]  # from 1970; NaN where a row has no time

HOUR = 3600
DAY = 86_400
NIGHT = 4 * HOUR  # clocks change before this time of day
# The weeks, by their first days, on whose Sunday clocks change in North America, Europe, Australia
# or New Zealand.
FORWARD = "03-08", "03-25", "04-01", "09-24", "10-01"
BACK = "04-01", "10-25", "11-01"
JITTER = 0.15  # of a step: a logger's clock and the length of a month vary by less
IGNORE_TIMES = "if the rows are consecutive slots as they stand, ignore the times with "

_UNITS = {
    "s|secs?|seconds?": 1,
    "m|mins?|minutes?": 60,
    "h|hrs?|hours?": HOUR,
    "d|days?": DAY,
    "w|weeks?": 7 * DAY,
}
_PART = re.compile(r" *(\d{1,15}(?:[.,]\d+)?) ?([a-z]+|[HDW]) *", re.ASCII)


def seconds_in(text: str) -> float | None:
    """Of a duration such as "8h" or "1 day 30min"."""
    parts = _PART.findall(text)
    if not parts or _PART.sub("", text):
        return None
    total = 0.0
    for number, unit in parts:
        sizes = [size for names, size in _UNITS.items() if re.fullmatch(names, unit.lower())]
        if not sizes:
            return None
        total += float(number.replace(",", ".")) * sizes[0]
    return total


@dataclass(frozen=True)
class Steps:
    usual: float  # seconds from one slot to the next
    uneven: Ints  # the slots that follow by not quite that


class Slots(NamedTuple):
    rows: Ints  # for each slot, in time order; -1 where there is none
    seconds: Seconds
    steps: Steps


class Naming(NamedTuple):
    """Of a row, in a message."""

    place: Callable[[int], str] = str
    label: Callable[[int], str] = str

    def step(self, before: int, row: int, what: str) -> str:
        return f"{self.place(row)}: {what} from {self.label(before)} to {self.label(row)}"


def slots_of(times: Seconds, night: float | None, name: Naming, sort: bool = False) -> Slots:
    """`night` is how late in a day a change of the clocks may show, or None if none can.

    `sort` says that the times are right even where their order casts doubt on them.
    """
    if len(times) < 2:
        return Slots(np.arange(len(times)), times, Steps(0, np.zeros(0, np.int64)))
    times = times if sort or not night else _with_midnights_that_end_days(times, name)
    order = np.argsort(times, kind="stable")
    refuse_clock_change(times, order, night, name)
    gaps = np.diff(times[order])
    if (i := first_true(gaps == 0)) is not None:
        raise Unclear(
            f"{name.place(order[i + 1])}: the time {name.label(order[i])} repeats that of "
            f"{name.place(order[i])}; keep one of the two"
        )
    usual, multiples = _one_step(gaps, order, name)
    # A typical year takes each month from another year, and one mistyped year would take gigabytes.
    is_doubtful = not sort and (np.diff(order) > 0).any() and (np.diff(order) < 0).any()
    if multiples.sum() > (5 if is_doubtful else 100) * len(times) + 1000:
        jump = name.step(order[gaps.argmax()], order[gaps.argmax() + 1], "time jumps")
        raise Unclear(f"{jump}; correct it, or {IGNORE_TIMES}", "time_column", " 0")
    places = np.append(0, multiples.cumsum()).astype(np.int64)
    rows = np.full(places[-1] + 1, -1)
    rows[places] = order
    # Days differ by an hour in a time zone. Large times are rounded to about a microsecond.
    is_uneven = np.abs(gaps - usual * multiples) > (HOUR if usual >= DAY else 1e-5)
    seconds = np.interp(np.arange(len(rows)), places, times[order])
    return Slots(rows, seconds, Steps(usual, places[1:][is_uneven]))


def _with_midnights_that_end_days(times: Seconds, name: Naming) -> Seconds:
    """Some meters write 24:00 as 00:00 of the same date. Sorting would move it a day back."""
    gaps = np.diff(times)
    for way in 1, -1:
        back = np.flatnonzero(way * gaps < 0)
        ends = back + (way > 0)
        usual = np.median(way * gaps) if 0 < 4 * len(back) < len(times) else 0
        if usual and (times[ends] % DAY == 0).all() and (way * gaps[back] == usual - DAY).all():
            if ends.tolist() == [len(times) - 1 if way > 0 else 0]:  # no next day shows which
                raise Unclear(
                    f"{name.place(ends[0])}: {name.label(ends[0])} may begin its day or end it; "
                    f"write 24:00 if it ends it, or else say so with ",
                    "sort",
                )
            return times + DAY * np.isin(np.arange(len(times)), ends)
    return times


def _one_step(gaps: Seconds, order: Ints, name: Naming) -> tuple[float, Seconds]:
    """The length of a slot, and how many of them each gap is."""
    is_single = gaps <= gaps.min() * (1 + 2 * JITTER)
    usual = float(np.quantile(gaps[is_single], 0.5, method="lower"))
    multiples = (gaps / usual).round()
    # Lost rows seldom leave one gap again and again, as a longer step does.
    firsts = np.flatnonzero(np.diff(multiples, prepend=0))
    lengths = np.diff(firsts, append=len(gaps))
    lengths[[0, -1]] *= 2  # an end of the file may have cut the run short
    is_odd = np.abs(gaps - usual * multiples) > JITTER * usual
    is_odd[firsts[(multiples[firsts] > 1) & (lengths >= 4)]] = True
    is_odd |= ~is_single & (4 * is_single.sum() < len(gaps))  # as in a log of changes
    if is_odd.any():
        i = int(is_odd.argmax() if is_single[0] else is_single.argmax())
        change = name.step(order[i], order[i + 1], "the step changes,")
        raise Unclear(f"{change}; resample the series, so that its slots have one length")
    return usual, multiples


def refuse_clock_change(times: Seconds, order: Ints, night: float | None, name: Naming) -> None:
    """Of the rows in `order`: an hour that is missing or comes twice when some clocks change."""
    gaps = np.diff(times[order])
    if night is None or (usual := gaps[gaps > 0].min(initial=np.inf)) > HOUR:
        return
    for gap, weeks, change in (usual + HOUR, FORWARD, "starts"), (0, BACK, "ends"):
        found = np.flatnonzero(gaps == gap)
        if len(at_night := found[_is_in_night(times[order[found]], weeks, night)]):
            i = at_night[0]
            step = name.step(order[i], order[i + 1], "time goes")
            raise Unclear(
                f"{step}, as where daylight saving time {change}; name the zone with ",
                "time_zone",
                ", or UTC if its clocks never change",
            )


def _is_in_night(times: Seconds, weeks: tuple[str, ...], night: float) -> NDArray[np.bool_]:
    since = (times - 3 * DAY) % (7 * DAY)  # a Sunday's midnight; 1970 began on a Thursday
    days = ((times - since) // DAY).astype(np.int64).astype("M8[D]")
    months = days.astype("M8[M]")
    month = months.astype(np.int64) % 12 + 1
    day = (days - months).astype(np.int64) + 1
    found = np.zeros(len(times), bool)
    for week in weeks:
        in_month, first = map(int, week.split("-"))
        found |= (month == in_month) & (day >= first) & (day < first + 7)
    return found & (since <= night)
