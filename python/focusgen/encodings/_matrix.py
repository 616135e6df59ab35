"""A linear model as arrays, and a way to build one a family of rows at a time."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from focusgen._checks import Ints

Floats = NDArray[np.float64]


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
    """Columns are numbers. Those that are fixed are worked into the rows' bounds at the end."""

    def __init__(self) -> None:
        self._columns: list[tuple[NDArray[Any], ...]] = []
        self._rows: list[tuple[NDArray[Any], ...]] = []
        self._width = 0
        self.zero, self.one = self.columns(2, [0, 1], [0, 1]).tolist()

    def columns(
        self,
        shape: int | tuple[int, ...],
        upper: ArrayLike,
        lower: ArrayLike = 0,
        integer: bool = True,
    ) -> Ints:
        size = int(np.prod(shape))
        self._columns.append(
            tuple(np.broadcast_to(x, shape).ravel() for x in (lower, upper, integer))
        )
        self._width += size
        return np.arange(self._width - size, self._width).reshape(shape)

    def shifted(self, columns: Ints, by: int = 1, axis: int = 0, fill: int | None = None) -> Ints:
        """Entry i is columns[i - by], or `fill`, by default 0, outside."""
        moved = np.roll(columns, by, axis)
        outside = slice(by) if by >= 0 else slice(by, None)
        moved.swapaxes(0, axis)[outside] = self.zero if fill is None else fill
        return moved

    def add(self, lower: ArrayLike, upper: ArrayLike, *terms: tuple[ArrayLike, ArrayLike]) -> None:
        """Each term is (coefficients, columns): an entry for each row, or a 2-D row of them."""
        factors, columns = [], []
        for factor, column in terms:
            factor, column = np.broadcast_arrays(factor, column)
            factors.append(factor if factor.ndim == 2 else factor[:, None])
            columns.append(column if column.ndim == 2 else column[:, None])
        rows, width = len(columns[0]), sum(block.shape[1] for block in columns)
        ends = (np.broadcast_to(x, rows) for x in (lower, upper, width))
        self._rows.append((np.hstack(columns).ravel(), np.hstack(factors).ravel(), *ends))

    def at_most(self, lesser: list[Ints], greater: list[Ints]) -> None:
        """The one sum is at most the other, entry by entry."""
        signed = [(sign, x.ravel()) for sign, side in ((1, lesser), (-1, greater)) for x in side]
        self.add(-np.inf, 0, *signed)

    def finish(
        self, high: Ints, start: Ints, covered: Ints, count: int, total: int, idle: Ints
    ) -> Linear:
        """Drops the fixed columns that are not named here, and the rows that always hold."""
        lower, upper, integer = (
            np.concatenate(x).astype(float) for x in zip(*self._columns, strict=True)
        )
        columns, factors, least, most, widths = map(np.concatenate, zip(*self._rows, strict=True))
        rows = np.repeat(np.arange(len(widths)), widths)

        def sums(values: NDArray[Any]) -> Floats:
            return np.bincount(rows, values, len(widths)).astype(float)

        ends = factors * lower[columns], factors * upper[columns]
        can_fall, can_rise = sums(np.minimum(*ends)) < least, sums(np.maximum(*ends)) > most
        is_open = lower < upper
        constant, binds = sums(ends[0] * ~is_open[columns]), can_fall | can_rise
        entries = is_open[columns] & binds[rows]
        is_open[np.concatenate([high, start, covered, [count, total], idle])] = True
        number = np.cumsum(is_open) - 1
        return Linear(
            np.concatenate([[0], np.cumsum(sums(entries)[binds])]).astype(np.int64),
            number[columns[entries]], factors[entries].astype(float),
            (least - constant)[binds], (most - constant)[binds],
            lower[is_open], upper[is_open], integer[is_open].astype(np.uint8),
            number[high], number[start], number[covered], int(number[count]), int(number[total]),
            number[idle],
        )  # fmt: skip
