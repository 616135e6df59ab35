"""A load series from a file."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from focusgen._stored import restore
from focusgen._support.messages import Message, Unclear
from focusgen.files import numbers
from focusgen.files.layout import Layout
from focusgen.files.series.reading import Choice, Series, read_series
from focusgen.files.series.steps import Steps, seconds_in
from focusgen.files.series.times import Times
from focusgen.files.table import Table


@dataclass(frozen=True, eq=False)
class Load:
    """A series that was read from a file. Pass it to `plan` as the values.

    Attributes
    ----------
    name : str
        The column of the values.
    values : ndarray of float
        One for each slot, in time order.
    labels : list of str or None
        The time of each slot, if the file has times: as it writes them, unless they are numbers.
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

    __setstate__ = restore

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
    """Reads a series from CSV, TSV, JSON or .xlsx, as `focusgen plan` does.

    Parameters
    ----------
    path : str or path
    column : str or int, optional
        The values, by name or by number from 1. It is needed if several columns hold numbers.
    time_column : str or int, or a pair of them, optional
        A pair is a date and a time of day, or a date and the number of a period. 0 is for none.
    where : mapping, optional
        Keeps the rows in which each of these columns has the given text.
    sort : bool
        Trusts the times even where the order of the rows casts doubt on them.
    allow_missing : bool
        Gives NaN for a value that is no number, and for a time that has no row.
    decimal : {".", ","}, optional
    sheet, encoding, separator : str, optional
    header_line : int, optional
        From 1, or 0 if there is no header.
    time_format : str, optional
        As for `strptime`.
    time_zone : str, optional
        Of the times on the wall, such as "Europe/Berlin".
    step : str or timedelta, optional
        Says that the rows are consecutive slots of this length, whatever gaps they have.

    Returns
    -------
    Load

    Raises
    ------
    ValueError
        If the file is unclear or has a bad value. The message names the line and the remedy.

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
    choice = Choice(
        None if column is None else str(column),
        [str(name) for name in clock if name is not None],
        {str(name): str(value) for name, value in (where or {}).items()},
        sort=bool(sort), allow_missing=bool(allow_missing), step=read_step(step),
    )  # fmt: skip
    try:
        series = read_series(os.fspath(path), choice, layout, said.append)
    except ValueError as error:  # a wrong guess may be its cause
        for message in said:
            error.add_note(message.spelled())
        raise
    return load_of(series, [message.spelled() for message in said])


def _check(name: str, value: Any, *kinds: type) -> None:
    if isinstance(value, bool) or not isinstance(value, kinds):
        raise TypeError(f"{name} must be a {kinds[0].__name__}, not {type(value).__name__}")


def read_step(step: str | timedelta | None) -> float | None:
    seconds = step.total_seconds() if isinstance(step, timedelta) else seconds_in(step or "")
    if step is not None and not (seconds and seconds > 0):
        raise Unclear("", "step", f" must be a duration such as 15min, not {step!r}")
    return seconds


def load_of(series: Series, notes: list[str]) -> Load:
    table, column, values, labels, times, steps, has_step = series
    return Load(table.name(column), values, labels, notes, table, times, steps, column, has_step)


def series_of(load: Load) -> Series:
    """All that the reader knows of it."""
    return Series(
        load._table,
        load._column,
        load.values,
        load.labels,
        load._times,
        load._steps,
        load._has_step,
    )
