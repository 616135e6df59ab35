"""The sequence or the single row that leaves a problem without a solution."""

from contextlib import suppress
from typing import Any

import numpy as np

from focus_core.costs.rows import Alternatives
from focusgen._support.checks import first_true
from focusgen._support.clock import Clock, OutOfTime
from focusgen.coupled._arrays import Arrays

SECONDS_FOR_A_CAUSE = 2


def _row_cause(data: Arrays, row: int, least: float, most: float) -> str | None:
    slack = data.slack[row]
    name = data.name_of(row)
    if data.lower[row] > data.upper[row] + 2 * slack:
        return f"{name} can have no value between its bounds"
    if most < data.lower[row] - slack:
        return f"{name} needs at least {data.lower[row]:.12g}, but can reach only {most:.12g}"
    if least > data.upper[row] + slack:
        return f"{name} allows at most {data.upper[row]:.12g}, but is at least {least:.12g}"
    return None


def quick_cause(data: Arrays) -> str | None:
    """From a few passes with no table. It is complete for a row with one high of each sequence,
    if the sequences have no limits."""
    fewest, _, _, _, if_high, if_low = data.cheapest((0.0, 1.0, 0.0), Alternatives.VALUES)
    if (i := first_true(fewest == np.inf)) is not None:
        return f"sequence {i} cannot keep its rule within its bounds"
    shortest, longest = (sign * data.cheapest((0.0, 0.0, sign))[0] for sign in (1.0, -1.0))
    (_, _, min_total, _), (_, max_count, max_total, _) = map(data.by_kind, (data.lower, data.upper))
    for is_broken, limit in (
        (fewest > max_count, "max_count"),
        ((shortest > max_total) | (min_total > max_total), "max_total"),
        (longest < min_total, "min_total"),
    ):
        if (i := first_true(is_broken)) is not None:
            return f"sequence {i} cannot keep its {limit}"
    must = (if_low == np.inf).ravel() * 1.0
    may = (if_high < np.inf).ravel() * 1.0
    up = data.shared.maximum(0)
    down = data.shared.minimum(0)
    least = up @ must + down @ may
    most = up @ may + down @ must
    lower, upper, penalty = (data.by_kind(x)[0] for x in (data.lower, data.upper, data.penalty))
    is_doubtful = np.maximum(least, lower) > np.minimum(most, upper)
    for row in np.flatnonzero(is_doubtful & (penalty == np.inf)).tolist():
        if cause := _row_cause(data, row, least[row], most[row]):
            return cause
    return None


def slow_cause(data: Arrays) -> str:
    """Of a problem that is known to have no solution."""
    (_, _, min_total, _), (_, max_count, max_total, _) = map(data.by_kind, (data.lower, data.upper))
    given = {"max_count": max_count, "min_total": min_total, "max_total": max_total}

    clock = Clock(SECONDS_FOR_A_CAUSE)

    def least_cost(members: list[int], high_cost: Any, start_cost: float) -> float:
        clock.check()
        limits: Any = {
            name: x[members].clip(-1, 2**62).astype(np.int64) for name, x in given.items()
        }
        if data.quotas is not None:
            limits["quotas"] = data.quotas[members]
        return float(data.only(members).cheapest((high_cost, start_cost, 0.0), **limits)[0].sum())

    with suppress(OutOfTime, ValueError):  # a table may be past its limit
        for i in range(len(data.lo)):
            if least_cost([i], 0.0, 1.0) == np.inf:
                return f"sequence {i} cannot keep its rule and its limits together"
        for row in np.flatnonzero(data.penalty[: data.shared.shape[0]] == np.inf).tolist():
            entries = data.shared[[row]].tocoo()
            sequences, positions = np.divmod(entries.col, data.lo.shape[1])
            members, places = np.unique(sequences, return_inverse=True)
            factors = np.zeros((len(members), data.lo.shape[1]))
            factors[places, positions] = entries.data
            least = least_cost(members.tolist(), factors, 0.0)
            most = -least_cost(members.tolist(), -factors, 0.0)
            if cause := _row_cause(data, row, least, most):
                return cause
    return "the shared rows cannot all be met"
