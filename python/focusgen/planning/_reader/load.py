"""A load series from a file."""

import os
import shlex
import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from focusgen.planning._messages import Message, Tell, Unclear
from focusgen.planning._reader import numbers, slots
from focusgen.planning._reader.header import clock_columns
from focusgen.planning._reader.layout import Layout
from focusgen.planning._reader.table import Table, by_slot, read_table, tell_skipped
from focusgen.planning._reader.times import Times, read_times, time_columns, time_labels
from focusgen.planning._steps import Steps, examine, is_irregular, seconds_in, time_order


@dataclass(frozen=True, eq=False)
class Load:
    """A series that was read from a file. Pass it to `plan` as the values.

    Attributes
    ----------
    name : str
        The column of the values.
    values : ndarray of float
    labels : list of str or None
        The time of each row as the file writes it, if it has any.
    times : ndarray of datetime64 or None
        The same as dates, if they are. A time with an offset is given in UTC.
    notes : list of str
        What was skipped or picked.
    """

    name: str
    values: NDArray[np.float64] = field(repr=False)
    labels: list[str] | None = field(repr=False)
    notes: list[str]
    _table: Table = field(repr=False)
    _times: Times | None = field(repr=False)
    _steps: Steps | None = field(repr=False)
    _column: int = field(repr=False)
    _has_step: bool = field(default=False, repr=False)

    @property
    def times(self) -> NDArray[np.datetime64] | None:
        if self._times is None or self._times.scale != "date":
            return None
        return (self._times.seconds * 1e3).round().astype("M8[ms]")

    def numbers(self, column: str | int) -> NDArray[np.float64]:
        """Another column of the same rows, such as a tariff.

        Parameters
        ----------
        column : str or int
            Its name, or its number from 1.

        Returns
        -------
        ndarray of float

        Raises
        ------
        ValueError
            At a cell that is no number.

        Examples
        --------
        >>> from focusgen.planning import read_load
        >>> read_load("examples/site.csv", "load").numbers("rate")[6:8].tolist()
        [11.25, 18.5]
        """
        return numbers.real_numbers(self._table, self._table.find(str(column)), False)

    def flags(self, column: str | int) -> NDArray[np.bool_]:
        """A column of 1/0, yes/no or TRUE/FALSE, in which an empty cell is false.

        Parameters
        ----------
        column : str or int
            Its name, or its number from 1.

        Returns
        -------
        ndarray of bool

        Raises
        ------
        ValueError
            At any other cell.

        Examples
        --------
        >>> from focusgen.planning import read_load
        >>> int(read_load("examples/site.csv", "load").flags("closed").sum())
        48
        """
        return numbers.flags(self._table, self._table.find(str(column)))


def read_load(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    time_column: str | int | Sequence[str | int] | None = None,
    where: Mapping[str, object] | None = None,
    sort: bool = False,
    allow_missing: bool = False,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header_line: int | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
    step: str | timedelta | None = None,
) -> Load:
    """Reads a series from CSV, TSV or .xlsx, as `focusgen plan` does.

    Parameters
    ----------
    path : str or path
    column : str or int, optional
        The values, by name or by number from 1. It is needed if several columns hold numbers.
    time_column : str or int, or a pair of them, optional
        A pair is a date and a time of day, or a date and the number of a period.
    where : mapping, optional
        Keeps the rows in which each of these columns has the given text.
    sort : bool
        Puts the rows in time order.
    allow_missing : bool
        Reads a value that is no number as NaN.
    decimal : {".", ","}, optional
    sheet, encoding, separator : str, optional
    header_line : int, optional
        From 1, or 0 if there is no header.
    time_format : str, optional
        As for `strptime`.
    time_zone : str, optional
        Of the times on the wall, such as "Europe/Berlin".
    step : str or timedelta, optional
        Says that the rows are consecutive slots of this length, whatever their times.

    Returns
    -------
    Load

    Raises
    ------
    ValueError
        If the file is unclear or has a bad value. The message names the line and the remedy.

    Warns
    -----
    UserWarning
        If the times have gaps or repeats, run backwards or cannot be read.

    Examples
    --------
    >>> from focusgen.planning import read_load
    >>> load = read_load("examples/load.csv")
    >>> len(load.values), load.labels[0]
    (168, '2025-03-03 00:00')
    """
    clock = time_column if isinstance(time_column, list | tuple) else [time_column]
    _check("path", path, str, os.PathLike)
    for name, value in ("column", column), *(("time_column", entry) for entry in clock):
        _check(name, value, str, int, type(None))
    _check("where", where, Mapping, type(None))
    _check("step", step, str, timedelta, type(None))
    layout = Layout(decimal, sheet, encoding, separator, header_line, time_format, time_zone)
    said: list[Message] = []
    load = load_from(
        os.fspath(path),
        None if column is None else str(column),
        [str(name) for name in clock if name is not None],
        {str(name): str(value) for name, value in (where or {}).items()},
        bool(sort), bool(allow_missing), layout, step, said.append,
    )  # fmt: skip
    for message in said:
        if message.kind == "note":
            load.notes.append(message.spelled())
        else:
            warnings.warn(message.spelled(), stacklevel=2)
    return load


def _check(name: str, value: Any, *kinds: type) -> None:
    if isinstance(value, bool) or not isinstance(value, kinds):
        raise TypeError(f"{name} must be a {kinds[0].__name__}, not {type(value).__name__}")


def load_from(
    path: str,
    column_name: str | None,
    time_names: Sequence[str],
    where: Mapping[str, str],
    sort: bool,
    allow_missing: bool,
    layout: Layout,
    step: str | timedelta | None,
    tell: Tell,
    other_names: Collection[str] = (),
) -> Load:
    """`other_names` are columns that have another use, and so are not the values."""
    wanted = [*filter(None, [column_name]), *time_names, *where, *other_names]
    seconds = step.total_seconds() if isinstance(step, timedelta) else seconds_in(step or "")
    if step is not None and not (seconds and seconds > 0):
        raise Unclear("", "step", f" must be a duration such as 15min, not {step!r}")
    table = read_table(path, wanted, layout, tell, only=column_name is not None)
    table = slots.rows_where(table, {table.find(name): value for name, value in where.items()})
    if column_name is None and (clocks := clock_columns(table.names, table.kinds)):
        layout.guesses.append(f"each line is a day of {len(clocks)} slots")
        table = by_slot(table, clocks)
        column_name = str(table.width)
    taken = [table.find(name) for name in (*filter(None, [column_name]), *where, *other_names)]
    clock = _named_columns(table, time_names) or time_columns(table, taken, bool(column_name))
    column = taken[0] if column_name else slots.value_column(table, taken + clock, tell)
    clock = clock if time_names or column not in clock else []

    labels = time_labels(table, clock) if clock else None
    times = read_times(table, clock, labels, layout) if labels else None
    layout.tell_guesses(table.source, tell)
    if times is not None and labels is not None:
        rows = _slots_in_order(table, times, labels, column, sort, tell)
        if rows is not None:
            table, times = table.take(rows), times.take(rows)
            labels = list(map(labels.__getitem__, rows.tolist()))
    elif sort:
        raise Unclear(f"{table.source} has no times to sort by; name them with ", "time_column")
    table.check_widths()
    values = numbers.real_numbers(table, column, allow_missing, could_allow=True)

    steps = None
    if seconds:
        steps = Steps(seconds, {}, {}, np.zeros(0, np.int64))
    elif times is not None and labels is not None:
        steps = examine(times.seconds, times.night)
        _report(table, times, steps, labels, [column, *clock], tell)
    elif clock:
        name = table.name(clock[0])
        tell(Message("warning", f"{name} cannot be read as times, so gaps in it are not checked"))
    return Load(table.name(column), values, labels, [], table, times, steps, column, bool(seconds))


def _named_columns(table: Table, names: Sequence[str]) -> list[int]:
    if len(names) == 1 and names[0] not in table.names:
        names = [name.strip() for name in names[0].replace("+", ",").split(",")]
    if len(names) > 2 and list(map(str.lower, names[:3])) != ["year", "month", "day"]:
        raise Unclear("name one or two columns with ", "time_column", ", or year, month and day")
    return list(map(table.find, names))


def _slots_in_order(
    table: Table, times: Times, labels: list[str], column: int, sort: bool, tell: Tell
) -> NDArray[np.int64] | None:
    """None if they are all the rows, as they stand."""
    extra = slots.rows_without_slot(table, times.seconds, labels, column)
    lines = np.unique(table.lines[extra]).tolist()
    tell_skipped(tell, table.source, lines, "a row with no time")
    rows = np.delete(np.arange(len(table)), extra)
    if not sort:
        return rows if len(extra) else None
    for row in rows[np.isnan(times.seconds[rows])][:1]:
        raise ValueError(f"{table.where(row)}: cannot sort, as {labels[row][:40]!r} is no time")
    if times.is_ambiguous:
        tell(Message("warning", f"{table.source}: day and month could be swapped; check the order"))
    return rows[time_order(times.seconds[rows], times.night)]


def _report(
    table: Table, times: Times, steps: Steps, labels: list[str], taken: list[int], tell: Tell
) -> None:
    if times.scale == "date" and is_irregular(times.seconds, steps.usual):
        text = "its times have no regular step, as in a log with a row at each change; resample it"
        raise Unclear(
            f"{table.source}: {text}, or if each row is a slot, give its length with ", "step"
        )
    if times.offsets is not None:
        known = np.flatnonzero(~np.isnan(times.seconds))
        for row in known[1:][np.diff(times.offsets[known]) != 0][:1]:
            text = f"daylight saving time starts or ends, at {labels[row]}"
            tell(Message("note", f"{table.where(row)}: {text}"))
    if len(unread := np.flatnonzero(np.isnan(times.seconds))):
        more = f", nor can {len(unread) - 1:,} more" * (len(unread) > 1)
        cell = f"{labels[unread[0]][:40]!r} cannot be read as a time{more}"
        tell(Message("warning", f"{table.where(unread[0])}: {cell}; it is still planned as a slot"))
    is_mixed = steps.faults.keys() & {"repeats", "runs backwards"}
    if is_mixed and (apart := slots.series_column(table, times.seconds, taken)) is not None:
        choice = shlex.quote(f"{table.name(apart)}={table.column(apart, 1)[0].strip()}")
        text = (
            f"{table.source}: time repeats, as it holds several series, which "
            f"{table.name(apart)} tells apart; pick one with "
        )
        tell(Message("warning", text, "where", f" {choice}"))
        return
    # Sorting helps if the file is newest first, or if it leaves no fault.
    can_sort = "runs backwards" in steps.faults and (
        len(steps.faults["runs backwards"]) > 0.9 * (len(table) - 1)
        or not examine(times.seconds[time_order(times.seconds, times.night)], times.night).faults
    )
    for message in steps.messages(table.where, labels.__getitem__, "sort" if can_sort else "step"):
        tell(message)
