"""The Pareto frontier of a whole model, from a solver's answers to questions with limits."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from numbers import Real
from time import monotonic
from typing import Any

from focusgen._support.clock import OutOfTime


@dataclass(frozen=True, eq=False)
class Point:
    """One best trade, and a solution that has it, in the solver's own form."""

    count: int
    total: int
    solution: Any


@dataclass(frozen=True)
class Frontier:
    """Points by rising count. Unless `complete`, more may follow and the last may be beaten."""

    points: list[Point]
    complete: bool
    failures: int  # backtracks, or conflicts in a solver that learns


def deadline_after(time_limit: float | None) -> float:
    if time_limit is None:
        return inf
    if isinstance(time_limit, bool) or not isinstance(time_limit, Real) or not time_limit >= 0:
        raise ValueError(f"time_limit must be a number of seconds or None, not {time_limit!r}")
    return monotonic() + min(time_limit, 1e18)


def walk(
    find: Callable[[int, int], Point | None], counts: range, totals: range
) -> tuple[list[Point], bool]:
    """The points, and whether they are complete.

    find(max_count, max_total) gives any solution within both limits, or None, or raises OutOfTime.
    """
    points: list[Point] = []
    least_count = counts[0]
    max_total = totals[-1]
    try:
        while (
            least_count in counts and max_total in totals and (best := find(counts[-1], max_total))
        ):
            points.append(best)
            while best.count > least_count and (better := find(best.count - 1, max_total)):
                points[-1] = best = better
            while best.total > totals[0] and (better := find(best.count, best.total - 1)):
                points[-1] = best = better
            least_count = best.count + 1
            max_total = best.total - 1
    except OutOfTime:
        return points, False
    return points, True
