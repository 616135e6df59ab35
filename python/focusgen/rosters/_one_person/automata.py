"""The product of the automata of some rules, with equivalent states merged.

Its states know the day's place in the week, counted from day 0. Days at the same place may still
differ, as where a fault is excused. Each such *variant* of a day has letters of its own: a letter
is the variant times the number of symbols, plus the symbol.
"""

from collections.abc import Hashable, Sequence
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from focus_core.shifts.automata import minimised, product
from focusgen._support.checks import Floats
from focusgen.rosters._rules.period import Period
from focusgen.rosters._rules.rule import Machine, Rule

WEEK = 7
ORDERED_DAYS = 10  # looking further back hardly changes the order of the states


class Automaton(NamedTuple):
    """focus_core/shifts/automata.pyx says what each array is."""

    weekday: NDArray[np.int32]
    next: NDArray[np.int32]
    cost: Floats
    marks: NDArray[np.uint8]
    final: Floats
    starts: NDArray[np.int32]


class DayKind(NamedTuple):
    phase: Hashable
    allowance: float


def day_kinds(machine: Machine, period: Period) -> list[DayKind]:
    """By day, for at least a week."""
    return [
        DayKind(
            machine.phase(period, day),
            machine.allowance(period, day) if isinstance(machine, Rule) else 0,
        )
        for day in range(max(len(period.days), WEEK))
    ]


class TooManyStates(Exception):
    pass


class Explored:
    """The states that one machine can reach from some pasts, and its arcs in each kind of day."""

    def __init__(
        self,
        machine: Machine,
        period: Period,
        kinds: list[DayKind],
        pasts: Sequence[bytes],
        most: int,
    ) -> None:
        self._machine = machine
        self._period = period
        self._kinds = kinds
        self._cost = machine.cost if isinstance(machine, Rule) else 0
        self._phases = list(dict.fromkeys(kind.phase for kind in self._kinds))
        self._cycle = 1 if len(self._phases) == 1 else WEEK
        self._by_symbol = [machine.letter(period, x) for x in range(len(period.names))]
        self._letters = list(dict.fromkeys(self._by_symbol))
        self._numbers: dict[tuple[int, Hashable], int] = {}  # by a place in the cycle and a state
        self._starts = {past: self._number(0, self._state_after(past)) for past in pasts}
        self._explore(most * self._cycle + len(self._numbers))

    def _number(self, place: int, state: Hashable) -> int:
        return self._numbers.setdefault((place % self._cycle, state), len(self._numbers))

    def _state_after(self, past: bytes) -> Hashable:
        machine = self._machine
        period = self._period
        state = machine.first_state(period, len(past))
        for day, symbol in enumerate(past, -len(past)):
            state = machine.step(state, self._by_symbol[symbol], machine.phase(period, day))[0]
        return state

    def _explore(self, most: int) -> None:
        """Breadth first, and no deeper than the days go."""
        allowed: list[dict[Hashable, float]] = [{} for _ in range(self._cycle)]
        for day, (phase, allowance) in enumerate(self._kinds):
            own = allowed[day % self._cycle]
            own[phase] = max(own.get(phase, 0), allowance) if self._cost == inf else inf
        arcs: list[tuple[int, float]] = []
        step = self._machine.step
        done = 0
        no_arcs = [(-1, 0.0)] * len(self._letters)
        for _ in self._period.days:
            if not (nodes := list(self._numbers)[done:]):
                break
            for place, state in nodes:
                for phase in self._phases:
                    if phase not in allowed[place]:
                        arcs += no_arcs
                        continue
                    allowance = allowed[place][phase]
                    for letter in self._letters:
                        after, amount = step(state, letter, phase)
                        following = self._number(place + 1, after) if amount <= allowance else -1
                        arcs.append((following, amount))
                if len(self._numbers) > most:
                    raise TooManyStates
            done += len(nodes)
        arcs += no_arcs * len(self._phases) * (len(self._numbers) - done)
        table = np.array(arcs, float).reshape(len(self._numbers), len(self._phases), -1, 2)
        table = table[:, :, [self._letters.index(letter) for letter in self._by_symbol]]
        self._next = table[..., 0].astype(np.int32)
        self._amount = table[..., 1]
        self._last = np.array([self._machine.last_amount(x) for _, x in self._numbers], float)
        self._places = np.array([place for place, _ in self._numbers], np.int32)

    def __len__(self) -> int:
        return len(self._numbers)

    def automaton(
        self, variants: NDArray[np.int64], pasts: Sequence[bytes], mark: int
    ) -> Automaton:
        """`variants` has a day of each, by place. With a `mark`, an amount sets that bit."""
        copies = WEEK // self._cycle
        node = np.tile(np.arange(len(self)), copies)
        weekday = self._places[node] + np.repeat(np.arange(copies, dtype=np.int32), len(self))
        phases = np.array([self._phases.index(kind.phase) for kind in self._kinds])
        allowances = np.array([kind.allowance for kind in self._kinds], float)
        days = variants[weekday]
        following = self._next[node[:, None], phases[days]]
        amount = (self._amount[node[:, None], phases[days]] - allowances[days][..., None]).clip(0)
        cost = self._priced(amount)
        is_allowed = (following >= 0) & (cost < inf)
        following += ((weekday + 1) % copies * len(self))[:, None, None]
        excused = 0.0
        if isinstance(self._machine, Rule):
            excused = self._machine.allowance(self._period, len(self._period.days))
        return Automaton(
            weekday,
            np.where(is_allowed, following, -1).reshape(len(node), -1),
            np.where(is_allowed, cost, 0).reshape(len(node), -1),
            (mark * (is_allowed & (amount > 0))).astype(np.uint8).reshape(len(node), -1),
            self._priced((self._last[node] - excused).clip(0)),
            np.array([self._starts[past] for past in pasts], np.int32),
        )

    def _priced(self, amount: Floats) -> Floats:
        return np.where(amount > 0, inf, 0) if self._cost == inf else self._cost * amount


def variants_of(
    kinds: Sequence[Sequence[DayKind]], days: int
) -> tuple[NDArray[np.int64], list[int]]:
    """From each machine's kinds of day: a day of each variant by place, and each day's variant."""
    firsts: list[dict[tuple[DayKind, ...], int]] = [{} for _ in range(WEEK)]
    variant_of = []
    for day in range(max(days, WEEK)):
        own = firsts[day % WEEK]
        key = tuple(by_day[day] for by_day in kinds)
        own.setdefault(key, day)
        variant_of.append(list(own).index(key))
    width = max(map(len, firsts))
    return np.array([np.resize(list(own.values()), width) for own in firsts]), variant_of[:days]


def free_automaton(letters: int, starts: int) -> Automaton:
    """It allows everything."""
    weekday = np.arange(WEEK, dtype=np.int32)
    following = np.repeat((weekday[:, None] + 1) % WEEK, letters, 1)
    costs = np.zeros(following.shape)
    marks = np.zeros(following.shape, np.uint8)
    return Automaton(weekday, following, costs, marks, np.zeros(WEEK), np.zeros(starts, np.int32))


def both(first: Automaton, second: Automaton, most: int) -> Automaton:
    """`most` is of the states of one day. They are merged only where that is likely to pay."""
    pairs: Automaton | None = product(first, second, 2 * WEEK * most)
    if pairs is None:
        raise TooManyStates
    if len(pairs.weekday) > 2 * len(first.weekday) or np.bincount(pairs.weekday).max() > most:
        pairs = merged(pairs)
    if np.bincount(pairs.weekday).max() > most:
        raise TooManyStates
    return pairs


def merged(automaton: Automaton) -> Automaton:
    """With one state for all those that no later days can tell apart."""
    found: Automaton = minimised(automaton)
    return found


def colexicographic_order(automaton: Automaton, symbols: int) -> NDArray[np.intp]:
    """The states by weekday, then by the last symbol that leads to them, the one before, and so on.

    Neighbouring states then mostly lead to neighbouring states, as they do in a Wheeler graph.
    """
    states = len(automaton.weekday)
    sources, symbol = np.nonzero(automaton.next[:, :symbols] >= 0)
    targets = automaton.next[sources, symbol]
    rank = np.zeros(states, np.int64)
    for _ in range(ORDERED_DAYS):
        keys = np.full(states, symbols * states)
        np.minimum.at(keys, targets, symbol * states + rank[sources])
        earlier = rank
        rank = np.unique(keys, return_inverse=True)[1]
        if np.array_equal(rank, earlier):
            break
    return np.lexsort(np.array([rank, automaton.weekday]))
