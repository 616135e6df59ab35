"""What the constraints return."""

from dataclasses import dataclass
from typing import Literal

from focusgen._checks import Ints


@dataclass(frozen=True, eq=False)
class Result:
    """The filtered bounds. If there is no solution it is false, and holds the bounds as given."""

    feasible: bool
    lo: Ints
    hi: Ints
    count: tuple[int, int]
    total: tuple[int, int] | None  # None for the unweighted constraints

    def __bool__(self) -> bool:
        return bool(self.feasible)


@dataclass(frozen=True, eq=False)
class Explanation:
    """These labels and the maxima of count and total imply the claim, whatever the others are.

    The claim is that there is no solution, that the variable asked about is "high" or "low", or
    that "count" or "total" is at least `bound`.
    """

    claim: Literal["no solution", "high", "low", "count", "total"]
    high: Ints  # positions that must be high
    low: Ints  # positions that must be low
    bound: int | None = None
