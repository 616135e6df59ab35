"""Turns each question that `explain` takes into a search for a conflict."""

from typing import Final, Literal

from focus_core.propagator import Propagator
from focusgen._constraints.parameters import Parameters, kernel_numbers
from focusgen._constraints.results import Explanation
from focusgen._constraints.sequences import conflict_of
from focusgen._support import checks
from focusgen._support.checks import Ints

_CLAIMS: Final[tuple[Literal["high", "low"], ...]] = "high", "low"


def explain(
    constraint: Parameters,
    least: Ints,
    most: Ints,
    costs: Ints,
    why: int | Literal["count", "total"] | None,
    minimal: bool,
) -> Explanation | None:
    """It may change the arrays."""
    if isinstance(why, str):
        if why not in ("count", "total")[: 1 + constraint.weighted]:
            raise ValueError(f"why must be a position or a cost of this constraint, not {why!r}")
    elif why is not None:
        why = checks.integer("why", why, 0)
        if why >= len(least):
            raise ValueError(f"why is position {why}, but there are {len(least):,} variables")

    def conflict() -> tuple[Ints, Ints] | None:
        found = conflict_of(constraint, least, most, costs, minimal)
        return found and found[:2]

    if found := conflict():
        return Explanation("no solution", *found)
    if why is None:
        return None
    # A reason is the conflict that arises from denying the claim.
    if isinstance(why, str):
        at = 2 * (why == "total")
        filtered = costs.copy()
        numbers = kernel_numbers(constraint)
        Propagator(len(least), *numbers[:4], "auto", numbers[4]).filter(
            least.copy(), most.copy(), filtered
        )
        if filtered[at] == costs[at]:
            return None
        costs[at + 1] = filtered[at] - 1
        return (found := conflict()) and Explanation(why, *found, int(filtered[at]))
    if least[why] <= constraint.threshold < most[why]:
        for claim, value in zip(_CLAIMS, (least[why], most[why]), strict=True):
            least[why] = most[why] = value
            if found := conflict():
                return Explanation(claim, found[0][found[0] != why], found[1][found[1] != why])
    return None
