"""Times that say when a slot ends. Everywhere else, a slot's time is its start."""

import re
from dataclasses import replace
from datetime import timedelta

import numpy as np

from focusgen._support.checks import Ints
from focusgen._support.messages import Unclear
from focusgen.files.series.moments import read_moments
from focusgen.files.series.steps import DAY, JITTER, Seconds
from focusgen.files.series.times import Times, counted_times, names_an_end
from focusgen.files.table import Table

_RANGE = re.compile(
    r"(?:\d:\d\d.*?(?: - | to | bis | ?\u2013 ?|/)|^(?:\S+ )?\d\d?:\d\d-)(.*\d:\d\d.*)"
)


def _end_of_range(label: str, times: Times) -> str | None:
    """In a file with offsets, 01:00-05:00 is no range."""
    found = _RANGE.search(label)
    is_offset = found and times.has_offset and label[found.start(1) - 1] == "-"
    return found[1] if found and not is_offset else None


def are_ends(table: Table, clock: list[int], labels: list[str], times: Times, step: float) -> bool:
    """As the column's name says, or a day whose last time is 24:00."""
    is_period = len(clock) == 2 and table.kinds[clock[1]] == "number"  # counted from its start
    if is_period or times.scale == "index" or not 0 < step < DAY or _end_of_range(labels[0], times):
        return False
    midnights = np.flatnonzero(times.wall % DAY == 0)[:9].tolist()
    has_late_midnight = any(re.search(r"(?<![\d:])24:00", labels[row]) for row in midnights)
    return has_late_midnight or names_an_end(table.name(clock[-1]))


def as_starts(times: Times, step: float) -> Times:
    """A slot starts at the offset from UTC at which the one before it ends."""
    offsets = None if times.offsets is None else np.append(times.offsets[0], times.offsets[:-1])
    return replace(times, seconds=times.seconds - step, offsets=offsets)


def _times_of_day(table: Table, column: int) -> Seconds:
    if table.kinds[column] == "number":
        counted = [x.seconds for x in counted_times(table, column) if x.scale == "date"]
        return counted[0] if counted else np.full(len(table), np.nan)
    return read_moments(table.column(column)).clock


def refuse_long_rows(
    table: Table, clock: list[int], labels: list[str], times: Times, rows: Ints, step: float
) -> None:
    """Of rows that have no slot after them, and so may be several slots long themselves."""
    if not 0 < step < DAY or times.scale == "index":
        return
    whole = table
    table = table.take(rows)
    labels = [labels[row] for row in rows.tolist()]
    others = [column for column in range(len(table.names)) if column not in clock]
    named = [x for x in others if names_an_end(table.name(x))]
    timed = [x for x in named if table.kinds[x] == "number" or ":" in table.column(x, 1)[0]]
    if timed:
        ends = _times_of_day(table, timed[0])
    else:
        ends = read_moments([_end_of_range(label, times) or "" for label in labels]).clock
    if np.isnan(ends).all():
        return
    lengths = (ends - _times_of_day(table, clock[-1])) % DAY
    is_long = lengths > (2 - JITTER) * step
    if is_long.any():
        row = int(is_long.argmax())
        own = timedelta(seconds=lengths[row])
        usual = timedelta(seconds=step)
        raise Unclear(
            f"{whole.where(rows[row])}: the rows differ in length, as this one lasts {own} and "
            f"others {usual}; resample the series, so that its slots have one length"
        )
