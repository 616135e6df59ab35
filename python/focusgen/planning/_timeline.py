"""The times of the rows that `plan` is given, and lengths in terms of them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any

import numpy as np

from focusgen._support import checks
from focusgen._support.checks import BadArgument, Ints
from focusgen._support.messages import Unclear
from focusgen.files.cells import is_time
from focusgen.files.layout import Layout
from focusgen.files.series.steps import NIGHT, Naming, Steps, seconds_in, slots_of
from focusgen.files.series.times import Times, read_times
from focusgen.files.table import Table
from focusgen.files.text import SAMPLE, Text
from focusgen.planning._load import Load, series_of

Length = int | str | timedelta | np.timedelta64
_SWAPPED = "day and month could be swapped"
_HOW = "; give a number of rows, or read the file with --step (`step` in read_load)"
# What does for a Series what these options do for a file.
_FOR_AN_INDEX = {
    "time_zone": "tz_localize",
    "time_format": "pandas.to_datetime",
    "sort": "sort_index",
}


@dataclass(frozen=True)
class Timeline:
    index: Any = None  # what names the rows
    steps: Steps | None = None  # in seconds
    label: Callable[[int], str] = str
    doubt: str = ""  # why the steps cannot be trusted
    given: Any = None  # the index as it was given
    order: Ints | None = None  # the row of each slot, or -1; None if each row is the next slot

    def rows(self, name: str, length: Length, least: int) -> int:
        if not isinstance(length, str | timedelta | np.timedelta64):
            return checks.integer(name, length, least)
        rows = _seconds(name, length) / self.step(name)
        if abs(rows - round(rows)) > 1e-12 * abs(rows):
            step = timedelta(seconds=self.step(name))
            raise BadArgument(name, f"must be a whole number of rows of {step}, not {rows:.6g}")
        return checks.integer(name, min(round(rows), 2**62), least)

    def step(self, name: str, need: str = "is a duration") -> float:
        """The seconds of a row, for an argument that has this need of them."""
        if self.steps is None or not self.steps.usual:
            raise BadArgument(name, f"{need}, but the rows have no times that give a step{_HOW}")
        if uneven := len(self.steps.uneven):
            ends = f"{self.label(self.steps.uneven[0] - 1)} to {self.label(self.steps.uneven[0])}"
            raise BadArgument(
                name,
                f"{need}, but the times are not regular in {uneven:,} places, "
                f"first from {ends}{_HOW}",
            )
        if self.doubt:
            raise BadArgument(name, f"{need}, but {self.doubt}{_HOW}")
        return round(self.steps.usual, 5)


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
        return _of_load(values)
    if not hasattr(values, "iloc"):
        return Timeline()
    try:
        times = _times_of(values.index)
        return (
            Timeline(values.index, given=values.index)
            if times is None
            else _in_slots(values.index, times)
        )
    except Unclear as error:
        said = error.message
        if said.option == "time_column":
            raise ValueError(f"{said.text}to_numpy") from None
        raise ValueError(said.spelled(_FOR_AN_INDEX.__getitem__)) from None


def _of_load(load: Load) -> Timeline:
    series = series_of(load)
    times = series.times
    labels = series.labels
    if times is None or labels is None or times.scale == "index":
        # Steps of an index are in no known unit, unless the user has given them.
        return Timeline(labels, series.steps if series.has_step else None)
    index = load.times if times.scale == "date" and not times.has_offset else labels
    doubt = _SWAPPED if times.is_ambiguous and not series.has_step else ""
    if series.steps is None:  # its rows have yet to be put in slots
        import pandas as pd

        return _in_slots(pd.Index(index), times)
    return Timeline(index, series.steps, labels.__getitem__, doubt)


def _times_of(index: Any) -> Times | None:
    if len(index) < 2:
        return None
    if index.inferred_type == "string":
        labels = [str(label).strip() for label in index]
        if 2 * sum(map(is_time, labels[:SAMPLE])) <= len(labels[:SAMPLE]):
            return None
        cells = {0: np.array(labels, object)}
        table = Table("values", [], ("time",), ",", None, Text(b""), cells, np.arange(len(index)))
        return read_times(table, [0], labels, Layout(), lambda _: None)
    times = index.to_timestamp() if index.inferred_type == "period" else index
    has_zone = getattr(times, "tz", None) is not None
    times = times.tz_convert(None) if has_zone else times
    stamps = np.array(index, "M8[D]") if index.inferred_type == "date" else times.to_numpy()
    if stamps.dtype.kind not in "mM":
        return None
    is_local = stamps.dtype.kind == "M" and not has_zone
    origin = np.zeros((), stamps.dtype) if is_local else np.sort(stamps)[0]
    return Times((stamps - origin) / np.timedelta64(1, "s"), "date", NIGHT if is_local else None)


def _in_slots(index: Any, times: Times) -> Timeline:
    name = Naming(lambda row: f"values[{row}]", lambda row: str(index[row]))
    if (row := checks.first_true(np.isnan(times.seconds))) is not None:
        raise ValueError(f"{name.place(row)} has no time, but {index[row]!r}")
    rows, seconds, steps = slots_of(times.seconds, times.night, name)
    doubt = _SWAPPED if times.is_ambiguous else ""
    if np.array_equal(rows, np.arange(len(index))):
        return Timeline(index, steps, name.label, doubt, index)
    slotted = index[rows].to_series(index=range(len(rows)))
    is_new = rows < 0
    if is_new.any() and index.inferred_type == "string":
        slotted[is_new] = replace(times, seconds=seconds[is_new], offsets=None).written()
    elif is_new.any():
        slotted[is_new] = _later(
            index[rows[0]], np.flatnonzero(is_new), seconds[is_new] - seconds[0]
        )
    slots = type(index)(slotted, name=index.name)
    return Timeline(slots, steps, lambda row: str(slots[row]), doubt, index, rows)


def _later(first: Any, slots: Ints, seconds: Any) -> list[Any]:
    """The entries of an index, so many slots and seconds after its first."""
    if hasattr(first, "asfreq"):  # a Period
        return [first + slot for slot in slots.tolist()]
    return [first + timedelta(seconds=x) for x in seconds.round(6).tolist()]
