"""What `Problem.solve` gives."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from focusgen._constraints.parameters import Flags
from focusgen._schedules.cheapest import Rule, Schedule
from focusgen._support.checks import Floats, Ints
from focusgen._support.extras import require
from focusgen._support.text import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLORS = {"": "white", "low in an interval": "#f5b942", "high": "#1f4e79"}
MOST_NAMES = 40  # of sequences, beside the picture
LETTERS_ACROSS = 90  # so many fit under it


@dataclass(frozen=True, eq=False)
class Solution:
    """The best schedules that were found.

    Attributes
    ----------
    high, start, covered : ndarray of bool
        By sequence and position. They are all false if `cost` is infinite.
    cost : float
        With any penalties. It is infinite if no solution was found.
    bound : float
        No solution costs less. It is infinite if there is none.
    proved : bool
        Whether the gap was reached, or there is no solution.
    cause : str or None
        If `cost` is infinite, why. It begins with "none was found" unless there is no solution.
    missed : ndarray of float
        For each shared row, how far it is below its lower bound, or if negative, above its upper.
    """

    high: Flags = field(repr=False)
    start: Flags = field(repr=False)
    covered: Flags = field(repr=False)
    cost: float
    bound: float
    proved: bool
    cause: str | None
    missed: Floats = field(repr=False)
    _demand: Floats | None = field(repr=False)
    _axes: list[Any] = field(repr=False)
    _rule: Rule | None = field(default=None, repr=False)

    @property
    def intervals(self) -> list[Ints]:
        """For each sequence, rows of [start, stop), as in a `Schedule`."""
        if self._rule is None:
            raise ValueError("this Solution was stored without its rules; solve its Problem again")
        found = np.full(len(self.high), self.cost), self.high, self.start, self.covered, None, None
        return list(Schedule(self._rule, found).intervals)

    def _check(self) -> None:
        if self.cost == np.inf:
            raise ValueError(
                f"there is no solution to show: {self.cause or 'none was found in time'}"
            )

    def to_frame(self) -> Any:
        """A row of 0 and 1 for each sequence, and under them any demand.

        Returns
        -------
        pandas.DataFrame
            It has the labels of the bounds, the costs and the demand, if any of them had some.

        Raises
        ------
        ValueError
            If there is no solution.

        Examples
        --------
        >>> import focusgen as fg
        >>> from focusgen.coupled import Problem
        >>> lo, hi, wages = [[0, 0], [0, 0]], [[1, 1], [1, 1]], [[1, 9], [5, 2]]
        >>> Problem(fg.Focus(), lo, hi, high_cost=wages, demand=[1, 2]).solve().to_frame()
                0  1
        0       1  1
        1       0  1
        demand  1  2
        """
        import pandas

        self._check()
        rows = self.high.astype(np.int64)
        names = self._axes[0]
        if self._demand is not None:
            demand = self._demand if (self._demand % 1).any() else self._demand.astype(np.int64)
            rows = np.vstack([rows, demand])
            names = [*names, "demand"]
        return pandas.DataFrame(rows, names, self._axes[1])

    def plot(self) -> "Figure":
        """A row for each sequence, and under them the highs beside the demand. It needs Matplotlib.

        Returns
        -------
        matplotlib.figure.Figure

        Raises
        ------
        ValueError
            If there is no solution.

        Examples
        --------
        >>> import focusgen as fg
        >>> from focusgen.coupled import Problem
        >>> found = Problem(fg.Focus(), [[0, 0]], [[1, 1]], high_cost=1, demand=[1, 0]).solve()
        >>> found.plot().savefig("roster.svg")
        """
        self._check()
        m, n = self.high.shape
        plain = {"parse_math": False, "usetex": False}
        height = min(1 + 0.22 * m, 7)
        figure: Figure = require("matplotlib.figure", "plot").Figure(
            (11, height + 2), layout="constrained"
        )
        grid, sums = figure.subplots(2, sharex=True, height_ratios=[height, 1.3])
        colors = require("matplotlib.colors", "plot").ListedColormap(list(COLORS.values()))
        if m and n:
            grid.imshow(
                self.high * 1 + self.covered,
                colors,
                vmin=0,
                vmax=2,
                aspect="auto",
                interpolation_stage="rgba",
            )
        if m <= MOST_NAMES:
            grid.set_yticks(range(m), [printable(str(x))[:30] for x in self._axes[0]], **plain)
            grid.hlines(np.arange(m - 1) + 0.5, -0.5, n - 0.5, color="white", lw=3)
        grid.set_title(f"Cost {self.cost:,.10g}, bound {self.bound:,.10g}", loc="left")
        edges = np.arange(n + 1) - 0.5
        sums.stairs(
            self.high.sum(0), edges, fill=True, color=COLORS["high"], alpha=0.8, label="high"
        )
        if self._demand is not None:
            sums.stairs(self._demand, edges, baseline=None, color="#c0392b", lw=1.5, label="demand")
        if (self.covered & ~self.high).any():
            sums.fill([], [], color=COLORS["low in an interval"], label="low in an interval")

        def name_at(position: int) -> str:
            return printable(str(self._axes[1][position])).removesuffix(" 00:00:00")[:20]

        widest = max(map(len, map(name_at, range(0, n, n // 50 + 1))), default=0)
        step = n * (widest + 3) // LETTERS_ACROSS + 1
        ticks = range(0, n, step if step < 5 else -(-step // 7) * 7)
        sums.set_xticks(ticks, list(map(name_at, ticks)), **plain)
        sums.locator_params(axis="y", integer=True)
        figure.legend(loc="outside lower left", ncols=3, frameon=False)
        return figure
