"""The rows about lengths and rests. Each bounds the number of starts in a window.

Those for min_length and rest are from Rajan and Takriti, "Minimum Up/Down Polytopes of the Unit
Commitment Problem with Start-Up Costs", IBM Research Report RC23628, 2005.
"""

from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from focusgen._support.checks import Ints
from focusgen.encodings import _choice
from focusgen.encodings._matrix import Builder


class _Starts:
    def __init__(self, add: Builder, start: Ints) -> None:
        self._add = add
        self._start = start

    @cached_property
    def _before(self) -> Ints:
        """Entry i is the number of starts before position i."""
        add = self._add
        n = len(self._start)
        sums = np.append(add.zero, add.columns(n, np.arange(1, n + 1), integer=False))
        add.add(0, 0, (1, sums[1:]), (-1, sums[:-1]), (-1, self._start))
        return sums

    def within(
        self, firsts: range, width: int, sign: int, least: int = 0
    ) -> list[tuple[int, Ints]]:
        """Terms for the starts from `least` on in each window. The width is at most n."""
        n = len(self._start)
        is_cyclic = self._add.is_cyclic
        if width <= _choice.LONGEST_WINDOW:
            places = np.arange(firsts.start, firsts.stop + width - 1)
            is_inside = is_cyclic | ((least <= places) & (places < n))
            padded = np.where(is_inside, self._start[places % n], self._add.zero)
            return [(sign, sliding_window_view(padded, width))]
        first = np.arange(firsts.start, firsts.stop)
        sums = self._before
        if not is_cyclic:
            return [
                (sign, sums[np.minimum(first + width, n)]),
                (-sign, sums[np.maximum(first, least)]),
            ]
        first = first % n if width < n else 0 * first
        stops = np.minimum(first + width, n), np.maximum(first + width - n, 0)
        return [(sign, sums[stops[0]]), (-sign, sums[first]), (sign, sums[stops[1]])]


def add_lengths(
    add: Builder, shape: _choice.Shape, start: Ints, covered: Ints, is_short: NDArray[np.bool_]
) -> None:
    """Where a position `is_short`, other rows already keep its interval within max_length."""
    n = len(start)
    starts = _Starts(add, start)
    # A covered variable has a start within the last max_length, unless the running interval has it.
    first = 0 if shape.is_cyclic else shape.longest - shape.running
    width = min(shape.longest, n)
    if first < n:
        windows = starts.within(range(first - width + 1, n - width + 1), width, -1)
        add.add(-np.inf, 0, (1, np.where(is_short, add.zero, covered)[first:]), *windows)
    # A start within the last min_length keeps a variable covered, and no second start can follow.
    first = int(shape.first_may_be_short)
    width = min(shape.shortest, n)
    if shape.shortest > 1 and first < n:
        windows = starts.within(range(first - width + 1, n - width + 1), width, 1, first)
        must_go_on = np.arange(first, n) < (shape.running and shape.shortest - shape.running)
        add.add(-np.inf, -1 * must_go_on, (-1, covered[first:]), *windows)
    # No start follows a covered variable within the rest.
    first = 0 if shape.is_cyclic or shape.running else 1
    width = min(shape.rest, n)
    if width and first < n:
        previous = add.previous(covered, add.one)[first:]
        add.add(-np.inf, 1, (1, previous), *starts.within(range(first, n), width, 1))
    # A variable is covered, or a start follows within the longest pause.
    if (pause := shape.longest_pause) is not None:
        stop = n if shape.is_cyclic else n - pause
        windows = starts.within(range(1, stop + 1), pause, 1) if pause else []
        add.add(1, np.inf, (1, covered[:stop]), *windows)
    if (pause := shape.first_pause) is not None:
        add.add(1, np.inf, (1, covered[:1]), (1, start[None, 1 : pause + 1]))
