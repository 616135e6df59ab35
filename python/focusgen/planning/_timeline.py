"""The times of the rows that `plan` is given, and lengths in terms of them."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np

from focusgen import _checks
from focusgen._checks import BadArgument
from focusgen.planning._reader.load import Load
from focusgen.planning._steps import NIGHT, Steps, examine, seconds_in

Length = int | str | timedelta | np.timedelta64
_HOW = "; give a number of rows, or read the file with --step (`step` in read_load)"


@dataclass(frozen=True)
class Timeline:
    index: Any = None  # what names the rows
    steps: Steps | None = None  # in seconds
    label: Callable[[int], str] = str
    doubt: str = ""  # why the steps cannot be trusted

    def rows(self, name: str, length: Length, least: int) -> int:
        if not isinstance(length, str | timedelta | np.timedelta64):
            return _checks.integer(name, length, least)
        seconds = _seconds(name, length)
        if self.steps is None or not self.steps.usual:
            raise BadArgument(
                name, f"is a duration, but the rows have no times that give a step{_HOW}"
            )
        if uneven := len(self.steps.uneven):
            ends = f"{self.label(self.steps.uneven[0] - 1)} to {self.label(self.steps.uneven[0])}"
            raise BadArgument(
                name,
                f"is a duration, but the times are not regular in {uneven:,} places, "
                f"first from {ends}{_HOW}",
            )
        if self.doubt:
            raise BadArgument(name, f"is a duration, but {self.doubt}{_HOW}")
        rows = seconds / round(self.steps.usual, 5)
        if abs(rows - round(rows)) > 1e-12 * abs(rows):
            step = timedelta(seconds=round(self.steps.usual, 5))
            raise BadArgument(name, f"must be a whole number of rows of {step}, not {rows:.6g}")
        return _checks.integer(name, min(round(rows), 2**62), least)


def _seconds(name: str, length: str | timedelta | np.timedelta64) -> float:
    if isinstance(length, timedelta):
        return length.total_seconds()
    if isinstance(length, np.timedelta64):
        if np.isnat(length) or np.datetime_data(length.dtype)[0] in ("Y", "M", "generic"):
            raise BadArgument(name, f"must be a fixed duration, not {length!r}")
        return float(length / np.timedelta64(1, "s"))
    if (seconds := seconds_in(length)) is None:
        raise TypeError(f"{name} must be an integer or a duration such as '8h', not {length!r}")
    return seconds


def timeline_of(values: Any) -> Timeline:
    if isinstance(values, Load):
        times, labels = values._times, values.labels
        if times is None or labels is None or times.scale == "index":
            # Steps of an index are in no known unit, unless the user has given them.
            return Timeline(labels, values._steps if values._has_step else None)
        index = values.times if times.scale == "date" and not times.has_offset else labels
        doubt = "day and month could be swapped" * (times.is_ambiguous and not values._has_step)
        return Timeline(index, values._steps, labels.__getitem__, doubt)
    if not hasattr(values, "iloc"):
        return Timeline()
    index = values.index
    times = index.to_timestamp() if index.inferred_type == "period" else index
    has_zone = getattr(times, "tz", None) is not None
    times = times.tz_convert(None) if has_zone else times
    stamps = np.array(index, "M8[D]") if index.inferred_type == "date" else times.to_numpy()
    if stamps.dtype.kind not in "mM" or len(stamps) < 2:
        return Timeline(index)
    ticks = stamps.view(np.int64)
    unit, many = np.datetime_data(stamps.dtype)
    tick = np.timedelta64(many, unit) / np.timedelta64(1, "s")  # type: ignore[call-overload]
    gaps = np.diff(ticks)
    if gaps.min() == gaps.max() > 0:
        steps = Steps(gaps[0] * tick, {}, {}, gaps[:0])
    else:
        is_local = stamps.dtype.kind == "M" and not has_zone
        seconds = np.where(
            np.isnat(stamps), np.nan, ticks / (1 / tick) if tick < 1 else ticks * tick
        )
        steps = examine(seconds, NIGHT if is_local else None)
    return Timeline(index, steps, lambda row: str(index[row]))
