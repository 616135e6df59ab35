"""FOCUS as linear inequalities, for solvers that take no propagator.

It is written with Python's operators, so the terms may be any solver's, or plain integers.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from focusgen._constraints import Constraint

# A longer window is a difference of running sums, which keeps the model linear in n.
LONGEST_WINDOW = 64


@dataclass(frozen=True)
class Encoding:
    """Whatever the sequence, `rules` can be met. Only limits on count and total restrict it."""

    start: list[Any]
    covered: list[Any]
    count: Any
    total: Any
    rules: list[Any]


def encode(
    constraint: Constraint,
    high: Sequence[Any],
    new_variable: Callable[[int], Any],
    add_up: Callable[[list[Any]], Any],
    *,
    tally: bool = False,
) -> Encoding:
    """`high` holds 0/1 terms, or the integers 0 and 1. new_variable(m) has the domain 0..m.

    `tally` adds O(n^2) Booleans, which a solver that learns can use to speak of prefixes.
    """
    n, (length, max_lows) = len(high), constraint._within(len(high))
    start = [0 if _is(x, 0) else new_variable(1) for x in high]
    covered = [x if _is(x, 1) or max_lows <= 0 else new_variable(1) for x in high]
    # joined[i]: variables i - 1 and i are in one interval.
    joined = [inside - first for inside, first in zip(covered, start, strict=True)] + [0]
    rules = []
    for i in range(n):
        rules += [start[i] <= high[i], joined[i] <= (covered[i - 1] if i else 0)]
        if max_lows > 0:
            rules += [high[i] <= covered[i], covered[i] - high[i] <= joined[i + 1]]

    if length <= LONGEST_WINDOW:
        rules += [covered[i] <= add_up(start[i - length + 1 : i + 1]) for i in range(length, n)]
    elif length < n:
        started = [new_variable(i + 1) for i in range(n)]
        rules += [started[i] == start[i] + (started[i - 1] if i else 0) for i in range(n)]
        rules += [covered[i] <= started[i] - started[i - length] for i in range(length, n)]

    if 0 < max_lows < length - 2:
        # lows[i] is at least the lows in the latest interval. Only a start resets it, so that the
        # linear relaxation also knows that all intervals hold at most max_lows * count lows.
        lows = [0, *(new_variable(max_lows) for _ in range(1, n))]
        rules += [
            lows[i] >= lows[i - 1] + covered[i] - high[i] - max_lows * start[i] for i in range(1, n)
        ]

    count, total = add_up(start), add_up(covered)
    rules += _cuts(constraint, high, count, total)
    if tally:
        idle = [inside - x for inside, x in zip(covered, high, strict=True) if max_lows > 0]
        tallies = [add_up(_tally(terms, new_variable, rules)) for terms in (start, idle)]
        rules += [count == tallies[0], total == add_up(list(high)) + tallies[1]]
        count, total = tallies[0], add_up(list(high)) + tallies[1]
    return Encoding(start, covered, count, total, [rule for rule in rules if rule is not True])


def _is(term: Any, value: int) -> bool:
    return isinstance(term, int) and term == value


def _tally(terms: list[Any], new_variable: Callable[[int], Any], rules: list[Any]) -> list[Any]:
    """The sum in unary, by a running count: digit k says that more than k terms so far are 1."""
    digits: list[Any] = []
    for term in (term for term in terms if not isinstance(term, int)):
        steps = [(fewer, same, new_variable(1)) for fewer, same in pairwise([1, *digits, 0])]
        for fewer, same, digit in steps:
            rules += [
                same <= digit,
                digit <= fewer,
                fewer + term - 1 <= digit,
                digit <= same + term,
            ]
        digits = [digit for _, _, digit in steps]
    return digits


def _cuts(constraint: Constraint, high: Sequence[Any], count: Any, total: Any) -> Iterator[Any]:
    """The frontier is convex, so each of its edges is a valid inequality."""
    lo, hi = [_is(x, 1) for x in high], [not _is(x, 0) for x in high]
    frontier = replace(constraint, threshold=0).frontier(lo, hi)
    if any(lo):
        yield count >= int(frontier[0, 0])
    slopes, corners = np.unique(-np.diff(frontier[:, 1]), return_index=True)
    for slope, (q, least) in zip(slopes.tolist(), frontier[corners].tolist(), strict=True):
        yield total + slope * count >= least + slope * q
