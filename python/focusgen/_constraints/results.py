"""What the constraints return."""

from dataclasses import dataclass
from typing import Literal

from focusgen._support.checks import Ints


@dataclass(frozen=True, eq=False)
class Result:
    """The filtered bounds. If there is no solution it is false, and holds the bounds as given.

    Attributes
    ----------
    feasible : bool
    lo, hi : ndarray of int64
    count, total : (int, int)
        Their minima and maxima. `total` is None for an unweighted constraint.
    """

    feasible: bool
    lo: Ints
    hi: Ints
    count: tuple[int, int]
    total: tuple[int, int] | None

    def __bool__(self) -> bool:
        return bool(self.feasible)


@dataclass(frozen=True, eq=False)
class Explanation:
    """These labels and the maxima of count and total imply the claim, whatever the others are.

    Attributes
    ----------
    claim : str
        "no solution"; that the variable asked about is "high" or "low"; or that "count" or "total"
        is at least `bound`.
    high, low : ndarray of int
        The positions that must be high, and those that must be low.
    bound : int or None
    """

    claim: Literal["no solution", "high", "low", "count", "total"]
    high: Ints
    low: Ints
    bound: int | None = None
