"""The shared rows in the form that HiGHS gets, or a refusal if it could not solve them exactly.

HiGHS takes a value within 1e-6 of 0 for 0, so beside a factor of a million it cannot see one of 1.
"""

from typing import Any, NamedTuple

import numpy as np

from focusgen._support.checks import Floats, first_true
from focusgen.coupled._arrays import Arrays, sparse
from focusgen.limits import MAX_ROW_SPAN

WIDEST_PRESOLVED = 1e3  # span of a row; HiGHS's presolve loses solutions of wider ones
STRAYS = 1e-3  # of a row's factors may be too small to see, as among thousands some are by chance


class Scaled(NamedTuple):
    """As in `Arrays`. They keep every solution, at `paid` less of penalties."""

    shared: Any
    lower: Floats
    upper: Floats
    penalty: Floats
    paid: float
    is_delicate: bool  # whether a row is too wide for HiGHS's presolve


class _Rows:
    def __init__(self, data: Arrays) -> None:
        entries = data.shared.tocoo()
        self.data = data
        self.row = entries.row
        self.column = entries.col
        self.factors = entries.data
        slack = np.where(data.is_whole | (data.penalty < np.inf), 0, data.slack)
        self.lower = data.lower - slack
        self.upper = data.upper + slack

    def sums(self, values: Any) -> Floats:
        return np.bincount(self.row, values, len(self.lower)).astype(float)

    def reach(self) -> tuple[Floats, Floats]:
        least = self.sums(self.factors.clip(None, 0))
        most = self.sums(self.factors.clip(0))
        own = slice(self.data.shared.shape[0], None)  # the limits of each sequence
        most[own] = self.data.sizes[own]
        return least, most

    def extremes(self) -> tuple[Floats, Floats]:
        """The sizes of each row's smallest and largest factor; 1 if it has none."""
        sizes = np.abs(self.factors)
        smallest = np.full(len(self.lower), np.inf)
        largest = np.zeros(len(self.lower))
        np.minimum.at(smallest, self.row, np.where(sizes > 0, sizes, np.inf))
        np.maximum.at(largest, self.row, sizes)
        return np.where(largest > 0, smallest, 1), np.where(largest > 0, largest, 1)

    def bring_bounds_within_reach(self) -> float:
        """Gives the penalties that every solution pays for what lies beyond."""
        least, most = self.reach()
        is_soft = self.data.penalty < np.inf
        beyond = (self.lower - most).clip(0) + (least - self.upper).clip(0)
        self.lower = np.where(self.lower > least, np.minimum(self.lower, most), -np.inf)
        self.upper = np.where(self.upper < most, np.maximum(self.upper, least), np.inf)
        return float(self.data.penalty[is_soft] @ beyond[is_soft])

    def cut_down_big_factors(self) -> None:
        """Under one bound, a factor that meets it whatever the others are need be no larger."""
        least, most = self.reach()
        enough = np.where(self.upper == np.inf, self.lower - least, np.inf)
        enough = np.where(self.lower == -np.inf, most - self.upper, enough).clip(0)[self.row]
        self.factors = self.factors.clip(-enough, enough)
        new_least, new_most = self.reach()
        self.lower = self.lower + (new_least - least)
        self.upper = self.upper + (new_most - most)

    def drop_small_factors(self) -> None:
        """The bounds make room for them. It refuses a row that would lose more than strays."""
        smallest, largest = self.extremes()
        sizes = np.abs(self.factors)
        is_small = sizes * MAX_ROW_SPAN < largest[self.row]
        lengths = self.sums(None)
        is_noise = sizes * lengths[self.row] <= self.data.slack[self.row]
        if (row := first_true(self.sums(is_small & ~is_noise) > STRAYS * lengths)) is not None:
            raise ValueError(
                f"{self.data.name_of(row)} has factors from {smallest[row]:g} to {largest[row]:g}, "
                f"but HiGHS is exact only within a span of {MAX_ROW_SPAN:,}; split the row, or "
                f"round its small factors away"
            )
        dropped = self.factors * is_small
        self.lower = self.lower - self.sums(dropped.clip(0))
        self.upper = self.upper - self.sums(dropped.clip(None, 0))
        self.factors = self.factors - dropped


def scaled_rows(data: Arrays) -> Scaled:
    rows = _Rows(data)
    paid = rows.bring_bounds_within_reach()
    rows.cut_down_big_factors()
    rows.drop_small_factors()
    smallest, largest = rows.extremes()
    scales = 2 ** np.floor(np.log2(smallest))
    places = rows.row, rows.column
    shared = sparse.csr_array((rows.factors / scales[rows.row], places), data.shared.shape)
    shared.eliminate_zeros()
    is_delicate = bool((largest > WIDEST_PRESOLVED * smallest).any())
    lower = rows.lower / scales
    upper = rows.upper / scales
    return Scaled(shared, lower, upper, data.penalty * scales, paid, is_delicate)
