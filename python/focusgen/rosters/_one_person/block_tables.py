"""One person's rules as the block table reads them. shifts/person.pxd says what each array is."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import groupby
from math import gcd, inf, prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from focus_core.shifts.calls import BlockRules
from focusgen._constraints.parameters import Flags
from focusgen.rosters._one_person.block_limits import NO_LIMIT, BlockLimits
from focusgen.rosters._problem import Member

Ints = NDArray[Any]
MOST_SHAPES = 20_000
MOST_TALLIES = 1024
MOST_BYTES = 200 << 20  # of one person's two steps
MOST_UNITS = 12  # in a shift, in the band; finer lengths are rounded
BAND_ROWS = 3  # the numbers of weekends that the band holds
BAND_SHIFTS = 5  # its width, in shifts of the greatest length


class TooLarge(Exception):
    pass


class States(NamedTuple):
    shift_of: Ints
    follows: Flags
    may_begin: Flags
    restarts: Flags
    added_from: Ints
    added: Ints


class Shapes(NamedTuple):
    length: Ints
    units: Ints
    tally: Ints
    longer: Ints
    shorter: Ints
    holds: Any


class Calendar(NamedTuple):
    lengths: tuple[int, ...]  # these three are a least and a most
    first_lengths: tuple[int, ...]
    first_starts: tuple[int, ...]
    rest: int
    is_open: bool
    earliest_stop: Any


class Totals(NamedTuple):
    minutes: Sequence[int]
    limit: Sequence[int]
    units_of: Sequence[int]
    step_of: Sequence[int]
    unit: float
    minutes_range: tuple[float, float]
    weekends_begun: Any
    weekends_over: Any
    weekend_limit: int
    rows: int
    lanes: int
    pad: int


class Compiled(NamedTuple):
    rules: BlockRules
    work: float  # about the nanoseconds of a call
    counted: Sequence[int]  # the shifts whose limits it keeps
    counts_minutes: bool


@lru_cache(256)
def _shapes(steps: tuple[tuple[int, int], ...], limits: tuple[int, ...], longest: int) -> Shapes:
    """A step is a shift's units, and which of the `limits` counts it, or -1."""
    places = np.cumprod([1, *(limit + 1 for limit in limits)]).tolist()
    shapes = [(0, 0, 0)]
    numbers = {(0, 0, 0): 0}
    longer = []
    for length, units, tally in shapes:  # it grows meanwhile
        if len(shapes) > MOST_SHAPES:
            raise TooLarge
        for more, digit in steps:
            is_full = digit >= 0 and tally % places[digit + 1] // places[digit] == limits[digit]
            shape = length + 1, units + more, tally + places[digit] * (digit >= 0)
            longer.append(
                -1 if is_full or length == longest else numbers.setdefault(shape, len(shapes))
            )
            if longer[-1] == len(shapes):
                shapes.append(shape)
    forward = np.array(longer, np.int32).reshape(len(shapes), len(steps))
    backward = np.full_like(forward, -1)
    sources, columns = np.nonzero(forward >= 0)
    backward[forward[sources, columns], columns] = sources
    digits = (
        np.arange(places[-1])[:, None] % places[1:] // places[:-1] if limits else np.zeros((1, 0))
    )
    length, units, tally = np.array(shapes, np.int32).T.copy()
    return Shapes(
        length, units, tally, forward, backward, (digits[:, None] <= digits).all(2).view(np.uint8)
    )


@lru_cache(256)
def _rounded_unit(lengths: frozenset[int]) -> float:
    """The largest of those that come nearest to dividing them all."""
    units = max(lengths) / np.arange(2, MOST_UNITS + 1)[:, None]
    errors = np.abs((np.array([*lengths]) + units / 2) % units - units / 2).max(1)
    return float(units[np.argmin(errors + 2 * np.arange(len(errors))), 0])


def _last_run(past: Sequence[Any]) -> int:
    return next((len(list(run)) for _, run in groupby(reversed(past))), 0)


class Blocks:
    """The tables of one person."""

    def __init__(self, member: Member, limits: BlockLimits, must_work: Flags) -> None:
        self._period = member.period
        self._past = member.past
        self._limits = limits
        self._must_work = must_work
        self.days = len(member.period.days)
        self.minutes = list(member.period.minutes[1:])
        self.limit = limits.most_times
        self.longest = min(limits.longest, self.days)

    @cached_property
    def states(self) -> States:
        limits = self._limits
        past = self._past
        states = []  # a shift, and its place in its run from 1, or 0 if that does not matter
        reach = min(limits.longest, self.days + len(past))
        for i, run in enumerate(limits.most_in_a_row):
            places = [0] if run >= reach else range(1, run + 1)
            states += [(i, place) for place in places if self.limit[i]]
        last = (past[-1] if past else 0) - 1
        shift_of, place = np.array([*states, (last, _last_run(past))]).T
        goes_on = place[:, None] == np.where(shift_of[:, None] == shift_of, place + 1, 1)
        is_allowed = ~limits.bans[np.ix_(shift_of, shift_of)]
        follows = (is_allowed & (goes_on | (place[:, None] == 0)))[:-1]
        # In this order, most states may follow all that the one before may.
        order = np.argsort(follows[:, :-1].sum(1), kind="stable")
        may_begin = place[order] <= 1
        on_day_0 = may_begin if last < 0 else follows[order, -1]
        follows = follows[np.ix_(order, order)]
        previous = np.roll(follows, 1, 0)
        restarts = (previous & ~follows).any(1) | (np.arange(len(order)) == 0)
        is_added = follows & (restarts[:, None] | ~previous)
        added_from = np.append(0, is_added.sum(1).cumsum())
        begins = np.append(may_begin, on_day_0)
        return States(shift_of[order], follows, begins, restarts, added_from, is_added.nonzero()[1])

    @cached_property
    def calendar(self) -> Calendar:
        rule = self._limits
        past = self._past
        n = self.days
        rest = rule.shortest_pause
        shortest = rule.shortest
        is_open = rule.is_open
        run = _last_run([symbol > 0 for symbol in past])
        must_work = np.flatnonzero(self._must_work).tolist()
        earliest_stop = np.zeros(n + 1, int)
        earliest_stop[[day + 1 for day in must_work]] = [day + 1 for day in must_work]
        last_first_start = min(must_work, default=n)
        if rule.longest_pause < NO_LIMIT:
            pause = min(rule.longest_pause, n)
            lead = max(rule.longest_pause - (0 if past and past[-1] else run), 0)
            last_first_start = min(last_first_start, lead)
            # From there on, some block must have stopped.
            earliest_stop[last_first_start + 1 :] = earliest_stop[last_first_start + 1 :].clip(1)
            earliest_stop = np.maximum(earliest_stop, np.arange(n + 1) - pause)
        if past and past[-1]:
            first_lengths = (shortest - run, rule.longest - run)
            first_start = rest
            last_first_start = last_first_start if run >= shortest else -1
        else:
            first_start = max(rest - run, 0) if past else 0
            first_lengths = 1 if is_open and not past else shortest, 0 if first_start else n
        lengths, first, starts = (
            tuple(min(max(x, -1), n + 1) for x in pair)
            for pair in ((shortest, self.longest), first_lengths, (first_start, last_first_start))
        )
        return Calendar(
            lengths, first, starts, min(rest, n + 1), is_open, np.maximum.accumulate(earliest_stop)
        )

    @cached_property
    def weekends(self) -> tuple[Ints, Ints, int]:
        """How many begin and end before each day, and the limit; all nothing if none can bind."""
        counts = np.array([bool(self._period.weekend_symbols(day)) for day in range(self.days)])
        begun = np.append(0, np.cumsum(counts & ~np.append(False, counts[:-1])))
        over = np.append(0, np.cumsum(counts & ~np.append(counts[1:], False)))
        most = self._limits.most_weekends
        return (begun, over, int(most)) if most < begun[-1] else (0 * begun, 0 * over, -1)

    @cached_property
    def minutes_range(self) -> tuple[float, float]:
        most = self._limits.most_minutes
        reach = max(self.minutes) * self.days
        return min(self._limits.least_minutes, reach + 1), inf if most >= reach else most

    @cached_property
    def limited(self) -> list[int]:
        """The shifts whose limits could bind, the tightest first."""
        most = [
            min(self.days, self.minutes_range[1] // x)
            if x and self.minutes_range[1] < inf
            else self.days
            for x in self.minutes
        ]
        return sorted(
            (i for i, limit in enumerate(self.limit) if 0 < limit < most[i]),
            key=self.limit.__getitem__,
        )

    def fullest(self, most_work: float = inf) -> Compiled:
        """A whole table. Within this work it counts the minutes, and then the tightest limits."""
        rows = max(self.weekends[2], 0) + 1
        lengths = [self.minutes[i] for i in self.states.shift_of]
        found = self._compiled(0, (), rows, 1)
        least, most = self.minutes_range
        unit = (gcd(*lengths) or 1) if least or most < inf else 0
        lanes = int(min(most, max(lengths, default=0) * self.days) // unit) + 1 if unit else 1
        for size in range(len(self.limited) + 1):
            try:
                found = self._compiled(unit, self.limited[:size], rows, lanes, most_work=most_work)
            except TooLarge:
                if size or not self.limited:
                    break
                unit = 0
                lanes = 1
        return found

    @cached_property
    def band(self) -> Compiled | None:
        """The table of the rounds, or None if labels do better."""
        least, most = self.minutes_range
        lengths = frozenset(self.minutes[i] for i in self.states.shift_of) or frozenset([0])
        unit: float = (gcd(*lengths) or 1) if least or most < inf else 0
        if unit and max(lengths) > MOST_UNITS * unit:
            unit = _rounded_unit(lengths)
            if most - least < unit:  # rounded units could miss so narrow a range every time
                return None
        rows = min(max(self.weekends[2], 0) + 1, BAND_ROWS)
        with suppress(TooLarge):
            lanes = round(BAND_SHIFTS * max(lengths) / unit) if unit else 1
            return self._compiled(unit, (), rows, lanes, is_band=True)
        return None

    def _compiled(
        self,
        unit: float,
        counted: Sequence[int],
        rows: int,
        lanes: int,
        *,
        is_band: bool = False,
        most_work: float = inf,
    ) -> Compiled:
        """With a `unit` of 0 it does not count the minutes."""
        minutes = self.minutes_range if unit else (0, inf)
        limits = tuple(self.limit[i] for i in counted)
        shift_of = self.states.shift_of.tolist()
        if (
            prod(limit + 1 for limit in limits) > MOST_TALLIES
            or self.days * rows * lanes > 24 * most_work
        ):
            raise TooLarge
        units_of = [round(length / unit) if unit else 0 for length in self.minutes]
        own = [(units_of[i], counted.index(i) if i in counted else -1) for i in shift_of]
        steps = tuple(sorted(set(own)))
        shapes = _shapes(steps, limits, self.longest)
        group = 8 if lanes <= 8 else 16 if lanes <= 16 else 32
        lanes = max(-(-lanes // group), 1) * group
        pad = lanes if is_band else min(lanes, -(-int(shapes.units.max()) // 8) * 8)
        cells = rows * len(shapes.holds) * lanes
        endings = len(shapes.length) * len(shift_of)
        work = self.days * (40 + endings / 8 + (len(shapes.length) + 2) * (2 + cells / 24))
        if (
            4 * (self.days + 32) * (2 * cells * (1 + pad / lanes) + endings) > MOST_BYTES
            or work > most_work
        ):
            raise TooLarge
        step_of = list(map(steps.index, own))
        totals = Totals(
            self.minutes,
            self.limit,
            units_of,
            step_of,
            unit,
            minutes,
            *self.weekends,
            rows,
            lanes,
            pad,
        )
        return Compiled(
            BlockRules(self.states, shapes, self.calendar, totals), work, counted, bool(unit)
        )
