"""What a problem gives to the methods that solve it."""

from dataclasses import dataclass
from typing import Any, Protocol

import focusgen as fg


@dataclass(frozen=True)
class Variables:
    sequence: list[Any]  # under the FOCUS constraint
    decisions: list[Any]  # they determine the rest; in the order to branch on them
    guided: bool = False  # whether decisions are the sequence, to be branched toward its best cover
    highs: Any = None  # the model's own count of the high values
    searches: list[Any] | None = None  # the problem's own way to branch, in NuCS


class Problem(Protocol):
    """An instance, with everything but its FOCUS constraint, which each method posts its way."""

    rule: fg.Constraint
    counts: tuple[int, int]
    totals: tuple[int, int]

    def __init__(self, size: int, setting: int, seed: int) -> None: ...

    def in_nucs(self, problem: Any, total: int) -> Variables: ...

    def in_cpsat(self, model: Any, total: Any) -> Variables: ...

    def check(self, decisions: list[int]) -> list[int]:
        """Asserts the side constraints without a solver, and returns the sequence."""
