"""A linear model for HiGHS, and two ways to build one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.integer[Any]]
Terms = Iterable[tuple[int, float]]  # columns and their factors


@dataclass(frozen=True, kw_only=True)
class Job:
    """Minimise offset + cost . x, with lower <= x <= upper and row_lower <= A x <= row_upper.

    A is in compressed sparse rows: `indptr`, `indices` and `data`, as in SciPy.
    """

    cost: Floats
    lower: Floats
    upper: Floats
    integrality: NDArray[np.uint8]  # 1 for an integer column
    row_lower: Floats
    row_upper: Floats
    indptr: Indices
    indices: Indices
    data: Floats
    offset: float = 0
    options: Mapping[str, float | str] = field(default_factory=dict)  # HiGHS's own
    hint: tuple[Indices, Floats] | None = None  # some columns, and their values in a solution


def job_of_entries(
    entries: tuple[Indices, Indices, Floats],
    row_bounds: tuple[Floats, Floats],
    cost: Floats,
    upper: Floats,
    integers: int = 0,
) -> Job:
    """From each entry's row, column and factor. Columns start at 0; the first are `integers`."""
    rows, columns, factors = entries
    order = np.flatnonzero(factors)[np.argsort(rows[factors != 0], kind="stable")]
    return Job(
        cost=cost,
        lower=np.zeros(len(cost)),
        upper=upper,
        integrality=(np.arange(len(cost)) < integers).astype(np.uint8),
        row_lower=row_bounds[0],
        row_upper=row_bounds[1],
        indptr=np.searchsorted(rows[order], np.arange(len(row_bounds[0]) + 1)),
        indices=columns[order],
        data=factors[order],
    )


class JobBuilder:
    """For a small model, a row at a time."""

    def __init__(self) -> None:
        self._costs: list[float] = []
        self._upper: list[float] = []
        self._bounds: list[tuple[float, float]] = []
        self._entries: list[tuple[int, int, float]] = []

    @property
    def width(self) -> int:
        return len(self._costs)

    def add_columns(self, costs: Sequence[float], upper: float = 1) -> list[int]:
        self._costs += costs
        self._upper += [upper] * len(costs)
        return list(range(self.width - len(costs), self.width))

    def add_row(self, terms: Terms, least: float = -inf, most: float = inf) -> None:
        """A column may come twice. The column -1 stands for the number 0."""
        factors: dict[int, float] = {}
        for column, factor in terms:
            if column >= 0:
                factors[column] = factors.get(column, 0) + factor
        self._entries += [(len(self._bounds), *term) for term in factors.items()]
        self._bounds.append((least, most))

    def job(self, integers: int) -> Job:
        rows, columns, factors = np.array(self._entries, float).reshape(-1, 3).T
        least, most = np.array(self._bounds, float).reshape(-1, 2).T.copy()
        entries = rows.astype(int), columns.astype(int), factors
        costs = np.array(self._costs, float)
        upper = np.array(self._upper, float)
        return job_of_entries(entries, (least, most), costs, upper, integers)
