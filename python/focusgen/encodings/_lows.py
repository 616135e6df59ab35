"""Three ways to keep an interval within max_lows: a flow, a counter, or a row for each stretch."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from focusgen._support.checks import INT64_MAX, Ints
from focusgen.encodings._matrix import Builder

Flags = NDArray[np.bool_]


def add_flow(
    add: Builder,
    high: Ints,
    start: Ints,
    covered: Ints,
    max_lows: int,
    may_be_high: Flags,
    may_be_low: Flags,
) -> None:
    """A unit of flow runs along each interval, through the states (position, lows so far)."""
    shape = (len(high), max_lows + 1)
    lows = np.arange(max_lows + 1)
    keep = add.columns(shape, may_be_high[:, None], integer=False)
    idle = add.columns(shape, may_be_low[:, None] & (lows < max_lows), integer=False)
    add.add(0, 0, (1, start), (1, keep), (-1, high))
    add.add(0, 0, (1, high), (1, idle), (-1, covered))
    arriving = np.column_stack([start, idle[:, :-1]])
    running = np.where(lows, add.zero, add.one)
    add.at_most([keep, idle], [add.previous(keep, running), add.previous(arriving)])
    add.at_most([idle[:, :-1]], [add.following(x)[:, 1:] for x in (keep, idle)])


def add_counter(
    add: Builder, high: Ints, start: Ints, covered: Ints, max_lows: int, no_slack: bool
) -> None:
    # lows[i] is at least the lows in the latest interval. Only a start resets it, so that the
    # relaxation also knows that all intervals hold at most max_lows * count lows.
    lows = add.columns(len(high), max_lows, integer=False)
    terms = (1, lows), (-1, add.previous(lows)), (-1, covered), (1, high), (max_lows, start)
    add.add(0, np.inf, *terms)
    if no_slack:  # else an enumeration would list a cover once for each way to overcount
        add.add(-np.inf, 0, *terms[:-1])
        add.add(-np.inf, max_lows, (1, lows), (max_lows, start))


def reach_of(must_be_low: Flags, max_lows: int) -> Ints:
    """For each position, the longest stretch that ends there and holds only max_lows such lows.

    With max_lows 1, those of 1 0 1 0 1 are unlimited, unlimited, unlimited, 2 and 3, where 0 must
    be low.
    """
    lows = np.append(np.full(max_lows + 1, -1), np.flatnonzero(must_be_low))
    one_too_many = lows[np.cumsum(must_be_low)]
    return np.where(one_too_many < 0, INT64_MAX, np.arange(len(must_be_low)) - one_too_many)


def add_reaches(add: Builder, start: Ints, covered: Ints, places: Ints, reach: Ints) -> None:
    """A covered variable at each of these places has a start within its reach."""
    back = np.arange(reach[places].max(initial=0))
    window = np.where(back < reach[places, None], start[(places[:, None] - back).clip(0)], add.zero)
    add.add(-np.inf, 0, (1, covered[places]), (-1, window))


class Stretches:
    """The stretches that could bring one interval too many lows. They are not for a cycle.

    Each begins and ends on a position that may be low, and has more than max_lows of those. It fits
    between the two ends of an interval, and is within the reach of its last position: a longer one
    is cut by the rows for max_length or by `add_reaches`.

    Their rows need no new column, so an enumeration has nothing to repeat. A high value only ever
    helps in them, so presolve can drop a variable that nothing else needs, and its rows with it.
    """

    def __init__(self, may_be_low: Flags, reach: Ints, max_length: int, max_lows: int) -> None:
        self._max_lows = max_lows
        self._places = np.flatnonzero(may_be_low)
        self._lows_up_to = np.cumsum(may_be_low)
        first = self._places + 1 - np.minimum(reach[self._places], max_length - 2)
        # For each place, how many places the longest stretch that ends there holds.
        self._most = np.arange(1, len(first) + 1) - np.searchsorted(self._places, first)
        # About this many in all rows: one for each start, and up to two for each place.
        self.entries = 2 * max_length * int(np.maximum(self._most - max_lows, 0).sum())

    def add_rows(self, add: Builder, high: Ints, start: Ints, covered: Ints) -> None:
        """A stretch holds max_lows covered lows, and as many more as each start in it allows."""
        for size in range(self._max_lows + 1, self._most.max(initial=0) + 1):
            places = sliding_window_view(self._places, size)[self._most[size - 1 :] >= size]
            first = places[:, :1]
            last = places[:, -1:]
            inner = np.minimum(first + np.arange(1, (last - first).max()), last)
            lows_after: Ints = self._lows_up_to[last] - self._lows_up_to[inner]  # 0 in the padding
            more = np.minimum(lows_after, min(self._max_lows, size - self._max_lows))
            terms = (1, covered[places]), (-1, high[places]), (-more, start[inner])
            add.add(-np.inf, self._max_lows, *terms)
