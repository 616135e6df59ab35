"""What `plan` gives: a plan, or why there is none."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from focusgen._constraints.families import Constraint
from focusgen._constraints.parameters import Flags
from focusgen._stored import restore
from focusgen._support import checks
from focusgen._support.checks import Floats, Ints
from focusgen.planning._plot import Picture, draw
from focusgen.planning._tariff import BLOCKED, Tariff

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NO_ROWS = np.zeros(0, np.int64)


class NoPlan(Exception):
    """No plan fits the rules.

    Attributes
    ----------
    remedies : list of dict
        Each is a set of new values for `count` and `total` under which one does.
    rows : list of int
        Under a tariff, high rows that no plan serves together. It is empty if `max_rest` cannot be
        kept whatever the load.
    rules : tuple of str
        The arguments that forbid it. Without any one of them, those rows could be served.
    """

    rows: Sequence[int] = ()
    rules: tuple[str, ...] = ()
    _span = ""  # the rows by their times

    def __init__(self, remedies: list[dict[str, int]]) -> None:
        super().__init__(remedies)
        self.remedies = remedies

    def __str__(self) -> str:
        return self._advice(str)

    def _advice(self, spell: Callable[[str], str]) -> str:
        parts = ["there is no plan"]
        rules = " and ".join(map(spell, self.rules))
        if self.rows:
            first = self.rows[0]
            last = self.rows[-1]
            rows = f"row {first}" if first == last else f"rows from {first} to {last}"
            parts[0] += f": the high {rows}{self._span} cannot be served, given {rules}"
        elif self.rules:
            parts[0] += f": {rules} cannot be kept together"
        ways = [
            " and ".join(f"{spell(name)} to {limit}" for name, limit in remedy.items())
            for remedy in self.remedies
        ]
        if ways:
            parts.append(f"raise {', or '.join(ways)}")
        elif self.rules and not self.rows:
            parts.append("relax one of them")
        else:
            parts.append(f"relax that, or set a {spell('penalty')}")
        return "; ".join(parts)


@dataclass(frozen=True, eq=False)
class Plan:
    """The trade-off and, if one was picked, the rentals.

    Attributes
    ----------
    values, threshold
        As they were given.
    intervals : ndarray or None
        Rows of [start, stop). This, `idle` and `cost` are None if no plan was picked.
    idle : ndarray or None
        How many rows of each rental are not above the threshold.
    cost : float or None
        The rent, the prices and the penalties.
    unserved : ndarray of int
        The high rows that are left out for their penalty.
    index
        The index of a Series, or the times of a `Load`; else None.
    """

    values: NDArray[Any]
    threshold: float
    intervals: Ints | None
    idle: Ints | None
    cost: float | None = None
    unserved: Ints = field(default_factory=NO_ROWS.copy)
    index: Any = field(default=None, repr=False)
    _price: float = field(default=0, init=False, repr=False)
    _tariff: Tariff | None = field(default=None, init=False, repr=False)
    _frontier_of: tuple[Constraint, Flags] = field(init=False, repr=False)  # without a tariff

    __setstate__ = restore

    @cached_property
    def frontier(self) -> Ints:
        """Rows of (count, total): every best trade, or under a tariff just that of this plan."""
        if self._tariff is not None and self.intervals is not None:
            return np.array([[len(self.intervals), np.diff(self.intervals).sum()]])
        rule, high = self._frontier_of
        return rule.frontier(high, high)

    def least_costs(self, points: int | None = 50) -> dict[int, float]:
        """The least cost for each number of rentals.

        Parameters
        ----------
        points : int or None
            Under a tariff each takes a pass or two over the rows, so only about so many are worked
            out. None gives them all.

        Returns
        -------
        dict
            From the fewest rentals up to the cheapest plan.

        Raises
        ------
        TypeError, ValueError
            If an argument is bad. The message names it.

        Examples
        --------
        >>> from focusgen.planning import plan
        >>> found = plan([9, 1, 9, 1, 1, 9], 5, max_length=6, price=1.5)
        >>> found.least_costs()
        {1: 7.5, 2: 7.0}
        """
        points = None if points is None else checks.integer("points", points, 2)
        if self._tariff is not None:
            return self._tariff.least_costs(points)
        counts = self.frontier[:, 0]
        costs = self.frontier @ np.array([self._price, 1], float)
        return dict(zip(counts.tolist(), costs[: costs.argmin() + 1].tolist(), strict=False))

    def _rentals(self, names: Any) -> dict[str, Any]:
        """By column. `names` gives the names of an array of rows."""
        if self.intervals is None:
            raise ValueError("no plan was picked; give plan a count, a total or a price")
        starts, stops = self.intervals.T
        costs: Floats = stops - starts + (np.nan if self.cost is None else float(self._price))
        return {
            "first": names(starts),
            "last": names(stops - 1),
            "length": stops - starts,
            "idle": self.idle,
            "start": starts,
            "stop": stops,
            "cost": costs if self._tariff is None else self._tariff.rental_costs(self.intervals),
        }

    def to_frame(self) -> Any:
        """A table with one row for each rental.

        Returns
        -------
        pandas.DataFrame
            `first` and `last` are its ends by the index, and `start` and `stop` by position.
            `length` and `idle` count rows, and `cost` is its price and rent.

        Raises
        ------
        ValueError
            If no plan was picked.

        Examples
        --------
        >>> from focusgen.planning import plan
        >>> found = plan([9, 1, 9, 1, 1, 9], 5, max_length=6, price=1.5)
        >>> found.to_frame()
           first  last  length  idle  start  stop  cost
        0      0     2       3     1      0     3   4.5
        1      5     5       1     0      5     6   2.5
        """
        import pandas

        index = range(len(self.values)) if self.index is None else self.index
        return pandas.DataFrame(self._rentals(pandas.Index(index).take))

    def plot(self, times: ArrayLike | None = None, label: str = "value") -> "Figure":
        """The series with its rentals, beside the trade-off. It needs Matplotlib.

        Parameters
        ----------
        times : array_like, optional
            Names for the rows, in place of the index.
        label : str
            What the values are.

        Returns
        -------
        matplotlib.figure.Figure

        Raises
        ------
        ValueError
            If `times` has another length than the values.

        Examples
        --------
        >>> from focusgen.planning import plan
        >>> found = plan([9, 1, 9, 1, 1, 9], 5, max_length=6, price=1.5)
        >>> found.plot(label="kW").savefig("plan.svg")
        """
        names: Any = self.index if times is None else times
        if getattr(names, "tz", None) is not None:
            names = names.tz_localize(None)  # the time on the wall
        if names is not None:
            is_dated = getattr(getattr(names, "dtype", None), "kind", "") == "M"
            names = np.asarray(names, None if is_dated else object)
            if names.shape != self.values.shape:
                raise ValueError(f"times must have shape {self.values.shape}, not {names.shape}")
        trade = self.frontier
        blocked = np.zeros(len(self.values), bool)
        if self._tariff is not None:
            trade = np.array([*self.least_costs().items()])
            blocked = self._tariff.kinds >= BLOCKED
        cost = None if self._tariff is None else self.cost
        rows = self.intervals, self.unserved, blocked
        return draw(
            Picture(
                self.values.astype(float), self.threshold, names, str(label), *rows, trade, cost
            )
        )


def rentals_of(plan: Plan, names_of: Callable[[Ints], Any]) -> dict[str, Any]:
    """The columns of `Plan.to_frame`, with other names for the rows."""
    return plan._rentals(names_of)


def has_tariff(plan: Plan) -> bool:
    return plan._tariff is not None


def advice_of(error: NoPlan, spell: Callable[[str], str]) -> str:
    """Its message, for a caller who spells the arguments otherwise."""
    return error._advice(spell)


def blame(error: NoPlan, rows: list[int], rules: tuple[str, ...], times: Sequence[str]) -> None:
    """`times` are those of the first and the last of the rows, if they have any."""
    error.rows = rows
    error.rules = rules
    error._span = f" ({' to '.join(dict.fromkeys(times))})" if times else ""
