"""A linear model as arrays, and a way to build one a family of rows at a time."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from focusgen._support.checks import Ints

Floats = NDArray[np.float64]
ENTRIES_AT_ONCE = 1 << 16  # so that the temporary arrays stay small beside the model


@dataclass(frozen=True, eq=False)
class Linear:
    """row_lower <= A x <= row_upper and lower <= x <= upper, in the terms of `scipy.optimize.milp`.

    Attributes
    ----------
    indptr, indices, data : ndarray
        A in CSR form. Its coefficients are integers, and no row has a column twice.
    row_lower, row_upper : ndarray of float
        Infinite where a row has no such bound.
    lower, upper, integrality : ndarray
        The columns: their finite bounds, and 1 where they must be integers.
    high, start, covered : ndarray of int
        For each variable, the columns that say that it is high, starts an interval, and lies in
        one. Where an interval can hold no low value, `covered` is `high`.
    count, total : int
        The columns that equal the number of intervals and their summed length.
    idle : ndarray of int
        With the encoding "running", columns that sum to the number of low values in intervals.
        Otherwise it is empty.
    """

    indptr: Ints
    indices: Ints
    data: Floats
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integrality: NDArray[np.uint8]
    high: Ints
    start: Ints
    covered: Ints
    count: int
    total: int
    idle: Ints


class Builder:
    """Columns are numbers. Those that are fixed are worked into the rows' bounds as rows come."""

    def __init__(self, is_cyclic: bool = False, is_running: bool = False) -> None:
        self.is_cyclic = is_cyclic
        self._is_running = is_running
        self._lower, self._upper, self._integer = (
            np.empty(0, x) for x in (np.int32, np.int32, bool)
        )
        # Of the rows that are kept, in pieces: their entries, and their widths and bounds.
        self._entries: list[tuple[NDArray[np.int32], NDArray[np.int32]]] = []
        self._rows: list[tuple[NDArray[Any], Floats, Floats]] = []
        self.zero, self.one = self.columns(2, [0, 1], [0, 1]).tolist()

    def columns(
        self,
        shape: int | tuple[int, ...],
        upper: ArrayLike,
        lower: ArrayLike = 0,
        integer: bool = True,
    ) -> Ints:
        first = len(self._lower)
        self._lower, self._upper, self._integer = (
            np.append(old, np.broadcast_to(new, shape).astype(old.dtype))
            for old, new in ((self._lower, lower), (self._upper, upper), (self._integer, integer))
        )
        return np.arange(first, len(self._lower)).reshape(shape)

    def shifted(self, columns: Ints, by: int = 1, axis: int = 0, fill: int | None = None) -> Ints:
        """Entry i is columns[i - by], or `fill`, by default 0, outside."""
        moved = np.roll(columns, by, axis)
        outside = slice(by) if by >= 0 else slice(by, None)
        moved.swapaxes(0, axis)[outside] = self.zero if fill is None else fill
        return moved

    def previous(self, columns: Ints, if_running: ArrayLike | None = None) -> Ints:
        """By position. Before the first is the last of a cycle, a running interval, or 0."""
        moved = np.roll(columns, 1, 0) if self.is_cyclic else self.shifted(columns)
        if self._is_running and if_running is not None:
            moved[:1] = if_running
        return moved

    def following(self, columns: Ints) -> Ints:
        return np.roll(columns, -1, 0) if self.is_cyclic else self.shifted(columns, -1)

    def add(self, lower: ArrayLike, upper: ArrayLike, *terms: tuple[ArrayLike, ArrayLike]) -> None:
        """Each term is (coefficients, columns): an entry for each row, or a 2-D row of them."""
        factors = []
        columns = []
        for factor, column in terms:
            factor, column = np.broadcast_arrays(factor, column)
            factors.append(factor if factor.ndim == 2 else factor[:, None])
            columns.append(column if column.ndim == 2 else column[:, None])
        rows = len(columns[0])
        width = sum(block.shape[1] for block in columns)
        least = np.broadcast_to(lower, rows)
        most = np.broadcast_to(upper, rows)
        step = ENTRIES_AT_ONCE // max(width, 1) + 1
        for part in (slice(first, first + step) for first in range(0, rows, step)):
            factor, column = (np.hstack([x[part] for x in side]) for side in (factors, columns))
            self._keep(factor, column, least[part], most[part])

    def _keep(self, factors: Ints, columns: Ints, least: Floats, most: Floats) -> None:
        """Drops the entries of fixed columns, and the rows that always hold."""
        lower = self._lower[columns]
        upper = self._upper[columns]
        ends = (factors * lower, factors * upper)
        is_open = (lower < upper) & (factors != 0)
        binds = (np.minimum(*ends).sum(1) < least) | (np.maximum(*ends).sum(1) > most)
        constant = (ends[0] * ~is_open).sum(1)[binds]
        kept = is_open & binds[:, None]
        self._entries.append((columns[kept].astype(np.int32), factors[kept].astype(np.int32)))
        widths = kept.sum(1, np.int32)[binds]
        self._rows.append((widths, least[binds] - constant, most[binds] - constant))

    def at_most(self, lesser: list[Ints], greater: list[Ints]) -> None:
        """The one sum is at most the other, entry by entry."""
        signed = [(sign, x.ravel()) for sign, side in ((1, lesser), (-1, greater)) for x in side]
        self.add(-np.inf, 0, *signed)

    def finish(self, high: Ints, start: Ints, covered: Ints, costs: Ints, idle: Ints) -> Linear:
        """Drops the fixed columns that are not named here. `costs` is count and total, or empty."""
        is_kept = self._lower < self._upper
        for named in high, start, covered, costs, idle:
            is_kept[named] = True
        number = np.cumsum(is_kept) - 1
        widths, least, most = (np.concatenate(x) for x in zip(*self._rows, strict=True))
        self._rows.clear()
        count, total = number[costs].tolist() or (-1, -1)
        indptr = np.append(0, np.cumsum(widths, dtype=np.int64))
        indices = np.empty(indptr[-1], np.int64)
        data = np.empty(indptr[-1])
        stop = indptr[-1]
        while self._entries:  # each piece is freed as it is copied
            columns, factors = self._entries.pop()
            part = slice(stop - len(columns), stop)
            indices[part] = number[columns]
            data[part] = factors
            stop = part.start
        return Linear(
            indptr, indices, data, least.astype(float, copy=False), most.astype(float, copy=False),
            self._lower[is_kept].astype(float), self._upper[is_kept].astype(float),
            self._integer[is_kept].astype(np.uint8),
            number[high], number[start], number[covered], count, total,
            number[idle],
        )  # fmt: skip
