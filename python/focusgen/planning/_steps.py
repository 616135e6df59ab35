"""Rows are planned as consecutive slots. This finds where their times say otherwise."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from focusgen._checks import Ints
from focusgen.planning._messages import Message

Seconds = NDArray[np.float64]  # from 1970; NaN where a row has no time

HOUR, DAY = 3600, 86_400
NIGHT = 4 * HOUR  # clocks change before this time of day
# The weeks, by their first days, on whose Sunday clocks change in North America, Europe, Australia
# or New Zealand.
FORWARD = "03-08", "03-25", "04-01", "09-24", "10-01"
BACK = "04-01", "10-25", "11-01"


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
    usual: float  # seconds from one row to the next
    faults: dict[str, Ints]  # by kind, the rows that do not follow the one before
    clock_changes: dict[str, Ints]  # likewise, where daylight saving time may explain it
    uneven: Ints  # the rows that follow by anything but the usual step, faults included

    def messages(
        self, place: Callable[[int], str], label: Callable[[int], str], option: str = ""
    ) -> Iterator[Message]:
        """`option` is the reader's that would help, if the times are from a file."""

        def span(rows: Ints) -> str:
            more = f", and in {len(rows) - 1:,} more places" * (len(rows) > 1)
            return f"from {label(rows[0] - 1)} to {label(rows[0])}{more}"

        for kind, rows in self.clock_changes.items():
            fault = "has a gap" if kind == "starts" else "repeats"
            text = f"{place(rows[0])}: time {fault}, {span(rows)}; "
            text += f"if daylight saving time {kind} there, "
            remedy = (
                ("say so with ", "time_zone") if option else ("give the index its time zone", "")
            )
            yield Message("warning", text + remedy[0], remedy[1])
        for kind, rows in self.faults.items():
            effect = "rows are still planned as consecutive slots"
            text = f"{place(rows[0])}: time {kind}, {span(rows)}; {effect}"
            if option and kind == "runs backwards":
                effect = (
                    " plans them in time order" if option == "sort" else " says that this is right"
                )
                yield Message("warning", f"{text}; ", option, effect)
            else:
                yield Message("warning", text)


def usual_step(times: Seconds) -> float:
    known = np.flatnonzero(~np.isnan(times))
    sizes = np.abs(np.diff(times[known]) / np.diff(known))
    sizes = sizes[sizes > 0]
    return float(np.quantile(sizes, 0.5, method="lower")) if len(sizes) else 0


def is_irregular(times: Seconds, usual: float) -> bool:
    """Whether few rows follow by anything like the usual step, though all are in order."""
    steps = np.diff(times[~np.isnan(times)])
    is_usual = np.abs(steps - usual) <= usual / 5
    return len(steps) > 5 and bool(
        (steps >= 0).all() and is_usual.mean() < 0.3 < (steps > 0).mean()
    )


def examine(times: Seconds, night: float | None) -> Steps:
    """`night` is how late in a day a change of the clocks may show, or None if none can."""
    known, usual = np.flatnonzero(~np.isnan(times)), usual_step(times)
    steps = np.diff(times[known])
    excess = steps - usual * np.diff(known)
    # Days differ by an hour in a time zone. Large times are rounded to about a microsecond.
    odd = np.flatnonzero((np.abs(excess) > (HOUR if usual >= DAY else 1e-5)) | (steps <= 0))
    rows, steps, excess, before = known[odd + 1], steps[odd], excess[odd], times[known[odd]]
    starts = ends = np.zeros(len(rows), bool)
    if night is not None and 0 < usual <= HOUR:
        is_like = (np.abs(excess) == HOUR) | (steps == 0)
        _, which = np.unique(_week(before, night), return_inverse=True)
        in_night = np.bincount(which, is_like)[which]
        starts = _is_in_night(before, FORWARD, night) & (excess == HOUR) & (in_night == 1)
        # The hour comes twice, or each of its times does.
        is_doubled = (steps == 0) & (in_night * usual == HOUR)
        is_repeated = (excess == -HOUR) & (in_night == 1)
        ends = _is_in_night(before, BACK, night) & (is_doubled | is_repeated)
    is_fault = ~(starts | ends)
    kinds = {"has a gap": excess > usual / 2, "repeats": steps == 0, "runs backwards": steps < 0}
    return Steps(
        usual,
        {kind: rows[mask & is_fault] for kind, mask in kinds.items() if (mask & is_fault).any()},
        {kind: rows[mask] for kind, mask in (("starts", starts), ("ends", ends)) if mask.any()},
        rows[is_fault],
    )


def _week(times: Seconds, night: float) -> Seconds:
    """The midnight that begins each time's Sunday, or NaN unless it is in that night."""
    since = (times - 3 * DAY) % (7 * DAY)  # 1970 began on a Thursday
    return np.where(since <= night, times - since, np.nan)


def _is_in_night(times: Seconds, weeks: tuple[str, ...], night: float) -> NDArray[np.bool_]:
    sundays = _week(times, night)
    days = (np.nan_to_num(sundays) // DAY).astype(np.int64).astype("M8[D]")
    months = days.astype("M8[M]")
    month, day = months.astype(np.int64) % 12 + 1, (days - months).astype(np.int64) + 1
    found = np.zeros(len(times), bool)
    for week in weeks:
        in_month, first = map(int, week.split("-"))
        found |= (month == in_month) & (day >= first) & (day < first + 7)
    return found & ~np.isnan(sundays)


def time_order(times: Seconds, night: float | None) -> Ints:
    """The rows by time, in which the hour that the clocks repeat comes twice over."""
    steps = np.diff(times)
    rows = np.arange(len(times))[:: -1 if (steps < 0).sum() > (steps > 0).sum() else 1]
    rows = rows[np.argsort(times[rows], kind="stable")]
    again = examine(times[rows], night).clock_changes.get("ends", rows[:0])
    keys = times[rows]
    for run in np.split(again, np.flatnonzero(np.diff(again) > 2) + 1) if len(again) else []:
        keys[run] = keys[run[-1]] + np.linspace(0.1, 0.2, len(run))
    return rows[np.argsort(keys, kind="stable")]
