"""From a table to one series of consecutive slots."""

import shlex
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from focusgen._support.checks import Floats, Ints, first_true
from focusgen._support.messages import Tell, Unclear, tell_guess
from focusgen.files.header import clock_columns
from focusgen.files.layout import Layout
from focusgen.files.numbers import real_numbers
from focusgen.files.series import slot_ends, slots
from focusgen.files.series.steps import IGNORE_TIMES, Naming, Steps, refuse_clock_change, slots_of
from focusgen.files.series.times import (
    Times,
    in_zone,
    is_skipped,
    read_times,
    time_columns,
    time_labels,
)
from focusgen.files.table import Table, by_slot, down_the_page, read_table, tell_skipped

IF_CONSECUTIVE = "if the rows are consecutive slots, give their length with "


@dataclass(frozen=True)
class Choice:
    """Which series, as in `read_load`. `others` are columns that have another use."""

    column: str | None = None
    time_columns: Sequence[str] = ()
    where: Mapping[str, str] = field(default_factory=dict)
    others: Collection[str] = ()
    sort: bool = False
    allow_missing: bool = False
    step: float | None = None  # seconds


class Series(NamedTuple):
    table: Table
    column: int
    values: Floats
    labels: list[str] | None = None
    times: Times | None = None
    steps: Steps | None = None
    has_step: bool = False  # whether the user gave the length of a slot

    @property
    def naming(self) -> Naming:
        return Naming(self.table.where, (self.labels or []).__getitem__)

    def take(self, rows: Ints) -> "Series":
        if np.array_equal(rows, np.arange(len(self.table))):
            return self
        labels = self.labels and list(map(self.labels.__getitem__, rows.tolist()))
        values = np.where(rows < 0, np.nan, self.values[rows])
        times = self.times and self.times.take(rows)
        return self._replace(table=self.table.take(rows), values=values, labels=labels, times=times)


def read_series(path: str, choice: Choice, layout: Layout, tell: Tell) -> Series:
    table, column, clock = _columns(path, choice, layout, tell)
    labels = time_labels(table, clock) if clock else None
    times = read_times(table, clock, labels, layout, tell) if labels else None
    found = Series(table, column, np.zeros(len(table)), labels, times)
    if times and labels:
        extra = slots.rows_without_slot(table, times.seconds, labels, column)
        tell_skipped(tell, np.unique(table.lines[extra]), "a row with no time")
        found = found.take(np.delete(np.arange(len(table)), extra))
    elif choice.sort:
        raise Unclear(f"{table.source} has no times to sort by; name them with ", "time_column")
    elif labels and not choice.step:
        cause = f"{table.where(0)}: {labels[0][:40]!r} cannot be read as a time"
        raise Unclear(f"{cause}; give their format, or {IF_CONSECUTIVE}", "step")
    found.table.check_widths()
    found = found._replace(values=real_numbers(found.table, column, allow_missing=True))
    if times:
        found = _in_slots(_with_offsets(found, layout.time_zone), choice, clock)
        is_counted = len(clock) == 1 and table.kinds[clock[0]] == "number" and times.scale == "date"
        found = _labelled(found, is_counted, layout.time_zone if not times.night else None)
        found = _from_starts(found, clock, choice.step, tell)
    if not choice.allow_missing and np.isnan(found.values).any():
        real_numbers(
            found.table, column, allow_missing=False, could_allow=True
        )  # it names the cell
    if choice.step:
        return found._replace(steps=Steps(choice.step, np.zeros(0, int)), has_step=True)
    return found


def _columns(path: str, choice: Choice, layout: Layout, tell: Tell) -> tuple[Table, int, list[int]]:
    """The rows that were asked for, the column of the values, and those of the times."""
    name = choice.column
    timing = [x for x in choice.time_columns if x != "0"]
    wanted = [*filter(None, [name]), *timing, *choice.where, *choice.others]
    table = read_table(path, wanted, layout, tell, only=name is not None)
    table = slots.rows_where(table, {table.find(x): value for x, value in choice.where.items()})
    if name is None and not table.names and len(table) == 1:
        table = down_the_page(table)
    if name is None and (clocks := clock_columns(table.names, table.kinds)):
        tell_guess(tell, f"each line is a day of {len(clocks)} slots", "column")
        table = by_slot(table, clocks)
        name = str(table.width)
    taken = [table.find(x) for x in (*filter(None, [name]), *choice.where, *choice.others)]
    if len(timing) == 1 and timing[0] not in table.names:
        timing = [x.strip() for x in timing[0].replace("+", ",").split(",")]
    if len(timing) > 2 and list(map(str.lower, timing[:3])) != ["year", "month", "day"]:
        raise Unclear("name one or two columns with ", "time_column", ", or year, month and day")
    clock = list(map(table.find, timing)) or time_columns(table, taken, bool(name))
    column = taken[0] if name else slots.value_column(table, taken + clock, tell)
    if not timing and (choice.time_columns or column in clock):
        return table, column, []
    if not timing and clock and table.kinds.count("time") > len(clock):
        tell_guess(tell, f"the times are those of {table.name(clock[0])}", "time_column")
    return table, column, clock


def _with_offsets(found: Series, zone: str | None) -> Series:
    assert found.times
    if not (zone and found.times.night):
        return found
    is_void = is_skipped(found.times, zone) & np.isnan(found.values)  # the hour that spring skips
    found = found.take(np.flatnonzero(~is_void))
    return found._replace(times=found.times and in_zone(found.times, zone, found.naming))


def _in_slots(found: Series, choice: Choice, clock: list[int]) -> Series:
    assert found.times
    table = found.table
    name = found.naming
    seconds = found.times.seconds
    night = found.times.night
    gaps = np.diff(seconds[~np.isnan(seconds)])
    is_forward = (gaps >= 0).all()
    is_backward = (gaps <= 0).all()
    if (
        not (gaps > 0).all()
        and (apart := slots.series_column(table, seconds, [found.column, *clock])) is not None
    ):
        example = shlex.quote(f"{table.name(apart)}={table.column(apart, 1)[0].strip()}")
        row = int(np.argmax(table.array(apart) != table.array(apart)[0]))
        cause = f"{name.place(row)}: it holds several series, which {table.name(apart)} tells apart"
        raise Unclear(f"{cause}; pick one with ", "where", f" {example}")
    if choice.step and (is_forward or is_backward):
        return found.take(np.arange(len(table))[:: 1 if is_forward else -1])
    if (untimed := first_true(np.isnan(seconds))) is not None:
        label = name.label(untimed)[:40]
        cause = f"{label!r} cannot be read as a time" if label else "its value has no time"
        cause = f"{name.place(untimed)}: {cause}; correct it"
        raise (
            Unclear(f"{cause}, or {IF_CONSECUTIVE}", "step")
            if is_forward or is_backward
            else Unclear(cause)
        )
    if found.times.scale == "index" and 2 * len(np.unique(seconds)) <= len(seconds):
        cause = (
            f"{table.source}: {table.name(clock[0])} comes round again, and is no time by itself"
        )
        raise Unclear(f"{cause}; {IGNORE_TIMES}", "time_column", " 0")
    rows, seconds, steps = slots_of(seconds, night, name, choice.sort)
    if np.isnan(found.values).any():  # an export may have an empty row for the hour that is skipped
        filled = rows[(rows >= 0) & ~np.isnan(found.values[rows])]
        refuse_clock_change(found.times.seconds, filled, night, name)
    if not choice.step:
        lasts = rows[(rows >= 0) & np.append(rows[1:] < 0, True)]
        labels = found.labels or []
        slot_ends.refuse_long_rows(table, clock, labels, found.times, lasts, steps.usual)
    if (slot := first_true(rows < 0)) is not None:
        gap = name.step(rows[slot - 1], rows[slot:][rows[slot:] >= 0][0], "time has a gap")
        if choice.step and not choice.sort:
            raise Unclear(
                f"{gap}, and is out of order; sort it, or {IGNORE_TIMES}", "time_column", " 0"
            )
        if not (choice.step or choice.allow_missing):
            raise Unclear(f"{gap}; say how to treat slots with no value with ", "missing")
    is_kept = (rows >= 0) | (not choice.step)
    found = found.take(rows[is_kept])
    assert found.times
    offsets = found.times.offsets  # a slot with no row has that of the one before
    if offsets is not None:
        offsets = offsets[np.maximum.accumulate(np.arange(len(offsets)) * (rows[is_kept] >= 0))]
    return found._replace(
        times=replace(found.times, seconds=seconds[is_kept], offsets=offsets), steps=steps
    )


def _from_starts(found: Series, clock: list[int], step: float | None, tell: Tell) -> Series:
    """Its times are the slots' starts. The labels stay as the file has them."""
    assert found.times and found.labels
    step = step or (found.steps.usual if found.steps else 0)
    if not slot_ends.are_ends(found.table, clock, found.labels, found.times, step):
        return found
    tell_guess(tell, f"each time of {found.table.name(clock[-1])} is the end of its slot")
    return found._replace(times=slot_ends.as_starts(found.times, step))


def _labelled(found: Series, is_counted: bool, zone: str | None) -> Series:
    """The file's own labels stay, unless they are numbers or a `zone` shows them otherwise."""
    times = found.times
    labels = found.labels
    chosen = found.table.chosen
    assert times and labels
    is_new = np.full(len(labels), is_counted) | (chosen is not None and chosen < 0)
    if zone and times.scale == "date":
        before = times
        times = in_zone(times, zone, found.naming)
        is_new |= not np.array_equal(before.offsets, times.offsets)  # type: ignore[arg-type]
    rows = np.flatnonzero(is_new & ~np.isnan(times.seconds))
    labels = list(labels)
    for row, label in zip(rows.tolist(), times.take(rows).written(), strict=True):
        labels[row] = label
    return found._replace(times=times, labels=labels)
