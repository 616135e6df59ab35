"""The clock of a series of slots: a window in it, its days, and the times between two slots."""

import re
import time
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from focusgen._support.checks import BadArgument
from focusgen.files.series.moments import Moments, read_moments
from focusgen.files.series.steps import DAY, Seconds
from focusgen.files.series.times import Times
from focusgen.planning._load import Load, series_of
from focusgen.planning._timeline import timeline_of

NEAR = 1e-3  # seconds; times so near are the same


def _read_moment(text: str) -> Moments:
    return read_moments([re.sub(r"^(\d\d?)(?= ?[ap]\.?m)", r"\1:00", text, flags=re.I)])


class Day(NamedTuple):
    name: str
    start: int  # its slots within the window
    stop: int
    is_whole: bool  # whether it has a price for each of 24 hours
    is_cut: bool  # whether the file has slots of it before the window


class SlotTimes:
    def __init__(self, load: Load, zone: str | None) -> None:
        self._series = series_of(load)
        self._zone = zone
        self.timeline = timeline_of(load)
        times = self._series.times
        self._times = times if times and not np.isnan(times.wall).any() else None

    def _clock(self, option: str) -> tuple[Times, float]:
        """The times, and the seconds of a slot."""
        if self._times is None or self._times.scale == "index":
            raise BadArgument(option, "needs the time of each slot; name it with --time-column")
        return self._times, self.timeline.step(option, "needs the length of a slot")

    def _check_wall(self, option: str) -> None:
        """The option means the user's own clock, which times in UTC do not show."""
        times = self._clock(option)[0]
        if self._zone or times.offsets is None or times.offsets.any():
            return
        ends = np.clip(times.seconds[[0, -1]], DAY, 4e9).tolist()
        if times.is_epoch or any(time.localtime(x).tm_gmtoff for x in ends):
            raise BadArgument(
                option,
                "goes by the clock on the wall, but the file's times are in UTC; "
                "name your zone with --time-zone, which may be UTC",
            )

    def _moment(self, option: str, text: str, earliest: float) -> tuple[Seconds, float]:
        """The slots' starts and that moment, both on the wall or both in UTC.

        A time of day is the first that comes no earlier than `earliest` on the wall.
        """
        times = self._clock(option)[0]
        found = _read_moment(text)
        clock = float(found.clock[0])
        has_offset = found.offsets is not None
        if np.isnan(clock):
            raise BadArgument(option, f"must be such as 07:00 or 2027-01-31 07:00, not {text!r}")
        if has_offset and (times.offsets is None or not found.days):
            raise BadArgument(option, "has an offset, so it needs a date and the file a time zone")
        if not has_offset:
            self._check_wall(option)
        if not found.days:
            return times.wall, earliest + (clock - earliest) % DAY
        if times.scale != "date":
            raise BadArgument(option, "has a date, but the file has only times of day")
        moments = [float(days[0]) + clock for days in found.days]
        near = [x for x in moments if times.wall[0] - DAY <= x <= times.wall[-1] + 2 * DAY]
        if len(moments) > 1 and len(near) != 1:
            raise BadArgument(option, f"{text} could be several days; write it as 2027-01-31")
        return times.seconds if has_offset else times.wall, (near or moments)[0]

    def window(self, start: str | None, until: str | None) -> range:
        """The slots that lie wholly between the two."""
        first = 0
        stop = len(self._series.values)
        if start is not None:
            starts, moment = self._moment("from", start, self._clock("from")[0].wall[0])
            first = int(np.append(starts >= moment - NEAR, True).argmax())
        if until is not None and first < stop:
            times, step = self._clock("until")
            starts, moment = self._moment("until", until, times.wall[first] + NEAR)
            stop = first + int(np.append(starts[first:] + step > moment + NEAR, True).argmax())
        if first == stop:
            given = (f"--{name} {x}" for name, x in (("from", start), ("until", until)) if x)
            ends = f"{self.start_of(0)} to {self.end_of(len(self._series.values) - 1)}"
            raise ValueError(f"{' '.join(given)} leaves no slot of the file, which is from {ends}")
        return range(first, stop)

    def days(self, window: range, day_starts: str | None) -> list[Day]:
        """By the clock on the wall, so that a day on which it changes has more or fewer slots."""
        times, step = self._clock("per_day")
        if step > DAY:
            raise BadArgument("per_day", "needs slots of at most a day")
        self._check_wall("per_day")
        morning = _read_moment(day_starts or "00:00")
        if morning.days or morning.offsets is not None or not 0 <= morning.clock[0] < DAY:
            raise BadArgument("day_starts", f"must be such as 12:00, not {day_starts!r}")
        every = times.wall - morning.clock[0] + NEAR
        wall = every[window.start : window.stop]
        days = np.maximum.accumulate(wall // DAY).astype(np.int64)
        ends = [0, *(np.flatnonzero(np.diff(days)) + 1).tolist(), len(wall)]
        has_price = ~np.isnan(self._series.values[window.start : window.stop])
        found: list[Day] = []
        for start, stop in pairwise(ends):
            is_whole = bool(has_price[start:stop].all()) and stop - start >= (DAY + NEAR) // step
            is_whole &= start > 0 or wall[0] % DAY < step
            is_whole &= stop < len(wall) or wall[-1] % DAY + step >= DAY
            date = np.datetime64(int(days[start]), "D")
            name = str(date) if times.scale == "date" else f"day {len(found) + 1}"
            is_cut = start == 0 < window.start and every[window.start - 1] // DAY >= days[0]
            found.append(Day(name, start, stop, is_whole, bool(is_cut)))
        return found

    def start_of(self, slot: int) -> str | int:
        if self._times is not None:
            return self._times.take(np.array([slot])).written()[0]
        return slot if self._series.labels is None else self._series.labels[slot]

    def end_of(self, slot: int) -> str | int:
        series = self._series
        step = series.steps.usual if series.steps else 0
        is_last = slot + 1 == len(series.values)
        if self._times is not None and step and (is_last or series.has_step):
            last = self._times.take(np.array([slot]))
            step = 1 if last.scale == "index" and series.has_step else step
            return replace(last, seconds=last.seconds + step).written()[0]
        return "the end" if is_last and series.labels is not None else self.start_of(slot + 1)
