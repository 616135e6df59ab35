"""People's rules as the labelling kernel reads them. shifts/labels.pxd says what each array is."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from math import gcd, inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from focus_core.shifts.calls import MOST_TOTALS, LabelRules, Layers
from focusgen._constraints.parameters import Flags
from focusgen._support.checks import Floats
from focusgen.limits import MAX_STATES
from focusgen.rosters._one_person import automata
from focusgen.rosters._one_person.automata import WEEK, Automaton, Explored, TooManyStates
from focusgen.rosters._problem import Member
from focusgen.rosters._rules.period import Period
from focusgen.rosters._rules.rule import Machine, Rule
from focusgen.rosters._rules.totals import Tally, TotalLimits, WeekendMarks
from focusgen.rosters._rules.weekends import weekends_among
from focusgen.rosters._rules.windows import WindowLimit

GROUP = 8
MOST_MARKS = 8
# A window joins the automaton only within so many states a day: of its own, and of the product.
WINDOW_STATES = 1000
STATES_WITH_WINDOWS = 1500
MOST_ARCS = 1 << 20  # of one day, in all its variants
MOST_BYTES = 1 << 30  # of the totals that one search may keep, by day and state
Watch = Callable[[], None]


class TooLarge(ValueError):
    """One person's rules are past a stated limit."""


class Layer(NamedTuple):
    next: NDArray[np.uint16]
    cost: NDArray[np.float32]
    marks: NDArray[np.uint8]


class Path(NamedTuple):
    layer_of: Sequence[int]
    start: int
    final: Floats
    day_off: Floats
    past: Sequence[int]


class Totals(NamedTuple):
    least: Floats
    most: Floats
    linear: Floats
    square: Floats
    lowest: Floats
    highest: Floats
    scale: Floats
    kind_of: NDArray[Any]
    adds: Floats
    marked: Floats
    reach: Floats


class WideWindow(NamedTuple):
    length: int
    limit: int
    relaxed_limit: int
    cost: float
    amount: Sequence[int]
    relaxed: Sequence[int]
    charged: Flags


class LabelTable(NamedTuple):
    rules: LabelRules
    bundles: float  # of one day, on average
    symbols: float  # that one state allows, on average
    windows: int  # that the labels keep themselves
    reach: Floats  # by total


class _Shared(NamedTuple):
    """What the people with the same automaton have in common."""

    layers: Layers
    layer_of: Sequence[int]
    starts: dict[bytes, int]  # by past
    final: Floats
    marks: list[Tally]  # by bit
    windows: list[tuple[WindowLimit, WindowLimit | None]]  # with the relaxation that it has
    bundles: float
    symbols: float


def _machines_of(member: Member) -> tuple[Machine, ...]:
    """A name is no part of an automaton."""
    found: list[Machine] = [replace(x, name="") for x in member.rules if isinstance(x, Machine)]
    tallies = (rule.tally for rule in member.rules if isinstance(rule, TotalLimits))
    return *found, *(WeekendMarks(x) for x in dict.fromkeys(tallies) if x.unit == "weekends")


def _name_of(member: Member, machine: Machine) -> str:
    for rule in member.rules:
        if isinstance(rule, TotalLimits) and machine == WeekendMarks(rule.tally):
            return rule.name
        if isinstance(rule, Machine) and machine == replace(rule, name=""):
            return rule.name
    raise AssertionError("each machine comes from a rule")


class _Builder:
    def __init__(self, members: Sequence[Member], unit: float, watch: Watch) -> None:
        self._period = members[0].period
        self._unit = unit
        self._watch = watch
        self.groups: dict[tuple[Machine, ...], list[Member]] = {}
        for member in members:
            self.groups.setdefault(_machines_of(member), []).append(member)
        self._pasts: dict[Machine, set[bytes]] = {}
        for machines, group in self.groups.items():
            for machine in machines:
                self._pasts.setdefault(machine, set()).update(member.past for member in group)
        self._day_kinds = cache(partial(automata.day_kinds, period=self._period))
        self._explored: dict[tuple[Machine, Machine], Explored | None] = {}

    def _explore(self, machine: Machine, source: Machine, most: int) -> Explored:
        """`source` is the machine itself, or the window that it relaxes."""
        self._watch()
        if (key := (machine, source)) not in self._explored:
            self._explored[key] = None
            pasts = sorted(self._pasts[source])
            kinds = self._day_kinds(source)  # a relaxation has the same
            self._explored[key] = Explored(machine, self._period, kinds, pasts, most)
        if (explored := self._explored[key]) is None:
            raise TooManyStates
        return explored

    def shared(self, machines: tuple[Machine, ...]) -> _Shared:
        period = self._period
        group = self.groups[machines]
        pasts = list(dict.fromkeys(member.past for member in group))
        kinds = [self._day_kinds(machine) for machine in machines]
        variants, variant_of = automata.variants_of(kinds, len(period.days))
        letters = variants.shape[1] * len(period.names)
        most = min(MAX_STATES, MOST_ARCS // letters)
        whole = automata.free_automaton(letters, len(pasts))
        marks = [machine.tally for machine in machines if isinstance(machine, WeekendMarks)]
        # Hard rules come first, as they cut the others' states.
        for machine in sorted(machines, key=lambda x: not (isinstance(x, Rule) and x.is_hard)):
            bit = marks.index(machine.tally) if isinstance(machine, WeekendMarks) else None
            if bit == MOST_MARKS:
                raise _too_large(group[0], machine, f"{MOST_MARKS} different totals of weekends")
            if not isinstance(machine, WindowLimit):
                try:
                    explored = self._explore(machine, machine, most)
                    own = explored.automaton(variants, pasts, 0 if bit is None else 1 << bit)
                    whole = automata.both(whole, own, most)
                except TooManyStates:
                    raise _too_large(group[0], machine, f"{most:,} states a day") from None
        whole = automata.merged(whole)
        wide = []
        windows = [machine for machine in machines if isinstance(machine, WindowLimit)]
        for window in windows:
            taken = None
            for tried in window, *window.relaxations():
                with suppress(TooManyStates):
                    own = self._explore(tried, window, WINDOW_STATES).automaton(variants, pasts, 0)
                    whole = automata.both(whole, own, min(most, STATES_WITH_WINDOWS))
                    taken = tried
                    break
            if taken is not window:
                wide.append((window, taken))
        whole = automata.merged(whole) if windows else whole
        return self._in_layers(whole, variant_of, pasts)._replace(marks=marks, windows=wide)

    def _in_layers(self, whole: Automaton, variant_of: list[int], pasts: list[bytes]) -> _Shared:
        symbols = len(self._period.names)
        if np.bincount(whole.weekday).max() > GROUP:
            order = automata.colexicographic_order(whole, symbols)
        else:  # within one group, any order gives the same bundles
            order = np.argsort(whole.weekday, kind="stable")
        states = np.split(order, np.searchsorted(whole.weekday[order], np.arange(1, WEEK)))
        place = np.zeros(len(order) + 1, np.uint16)  # the last is for a forbidden arc
        for own in states:
            place[own] = np.arange(len(own))
        widths = [max(-(-len(own) // GROUP), 1) * GROUP for own in states]

        def layer(weekday: int, variant: int) -> Layer:
            own = states[weekday]
            letters = slice(variant * symbols, (variant + 1) * symbols)
            shape = (symbols, widths[weekday])
            following = whole.next[own, letters].T
            found = Layer(
                np.zeros(shape, np.uint16),
                np.full(shape, inf, np.float32),
                np.zeros(shape, np.uint8),
            )
            costs = np.where(following < 0, inf, whole.cost[own, letters].T / self._unit)
            found.next[:, : len(own)] = place[following]
            found.cost[:, : len(own)] = costs
            found.marks[:, : len(own)] = whole.marks[own, letters].T
            return found

        keys = [(day % WEEK, variant) for day, variant in enumerate(variant_of)]
        numbers = {key: i for i, key in enumerate(dict.fromkeys(keys))}
        last = states[len(keys) % WEEK]
        final = np.full(max(widths), inf)
        final[: len(last)] = whole.final[last] / self._unit
        allowed = float((whole.next[:, :symbols] >= 0).sum())
        layers = Layers([layer(*key) for key in numbers])
        return _Shared(
            layers, [numbers[key] for key in keys],
            dict(zip(pasts, place[whole.starts].tolist(), strict=True)), final, [], [],
            layers.bundles / len(numbers), allowed / len(order),
        )  # fmt: skip


def _too_large(member: Member, machine: Machine, limit: str) -> TooLarge:
    return TooLarge(
        f"with the rule {_name_of(member, machine)!r}, those of {member.name!r} need more than "
        f"{limit}; leave it out, or make it simpler"
    )


def _wide_windows(member: Member, shared: _Shared, unit: float) -> Iterator[WideWindow]:
    """A limit is the same on all its days, so each allowance makes one of its own."""
    period = member.period
    days = range(len(member.period.days))
    for window, relaxation in shared.windows:
        is_charged = np.array([window.is_charged(period, day, len(member.past)) for day in days])
        allowances = np.array([window.allowance(period, day) for day in days], int)
        relaxed = relaxation.amounts if relaxation else [0] * len(window.amounts)
        for allowance in np.unique(allowances).tolist():
            limit = window.limit + allowance
            yield WideWindow(
                window.length, limit, limit if relaxation else 0, window.cost / unit,
                [*window.amounts, 0], [*relaxed, 0], is_charged & (allowances == allowance),
            )  # fmt: skip


def _merged(member: Member) -> list[tuple[TotalLimits | None, Tally, float, float]]:
    """Each total that a label counts: its soft rule, its tally, and its hard limits."""
    rules = [rule for rule in member.rules if isinstance(rule, TotalLimits)]
    found: list[tuple[TotalLimits | None, Tally, float, float]] = []
    for tally in dict.fromkeys(rule.tally for rule in rules):
        own = [rule for rule in rules if rule.tally == tally]
        lowest = max((rule.least for rule in own if rule.is_hard), default=0)
        highest = min((rule.most for rule in own if rule.is_hard), default=inf)
        soft: list[TotalLimits | None] = [rule for rule in own if not rule.is_hard]
        if soft or lowest or highest or tally.unit == "weekends":  # else its cells are forbidden
            found += [(rule, tally, lowest, highest) for rule in soft or [None]]
    return found


def _most_added(period: Period, tally: Tally, forbidden: Flags) -> Floats:
    """By day. A weekend is added on the last day that may yet add it."""
    days = tally.days_in(period)
    most = np.zeros(len(period.days))
    if tally.unit == "weekends":
        most[[weekend[-1] for weekend in weekends_among(period, days)]] = 1
    else:
        most[days] = (np.array(tally.amounts)[:, None] * ~forbidden[:, days]).max(0)
    return most


def _totals(member: Member, marks: list[Tally], forbidden: Flags, unit: float) -> Totals:
    period = member.period
    merged = _merged(member)
    if len(merged) > MOST_TOTALS:
        raise TooLarge(f"{member.name!r} has {len(merged):,} totals; the most is {MOST_TOTALS}")
    width = max(-(-len(merged) // GROUP), 1) * GROUP
    days = len(period.days)
    least, most, linear, square, lowest, highest = np.zeros((6, width))
    scale = np.ones(width)
    amounts = np.zeros((len(period.names), width))
    counted = np.zeros((days, width), bool)
    reach = np.zeros((days + 1, width))
    marked = np.zeros((1 << len(marks), width))
    for k, (soft, tally, hard_least, hard_most) in enumerate(merged):
        reach[:days, k] = _most_added(period, tally, forbidden)[::-1].cumsum()[::-1]
        step = gcd(*tally.amounts) or 1  # no other totals can occur
        lowest[k] = -(-hard_least // step) * step
        highest[k] = min(hard_most, reach[0, k]) // step * step
        scale[k] = tally.scale
        most[k] = reach[0, k]
        if soft:
            least[k] = soft.least
            most[k] = max(min(soft.most, reach[0, k]), soft.least)
            (square if soft.squared else linear)[k] = soft.cost / unit
        if tally.unit == "weekends":
            marked[:, k] = np.arange(len(marked)) >> marks.index(tally) & 1
        else:
            amounts[:, k] = tally.amounts
            counted[tally.days_in(period), k] = True
    numbers: dict[bytes, int] = {}
    kind_of = np.array([numbers.setdefault(x.tobytes(), len(numbers)) for x in counted])
    adds = np.frombuffer(b"".join(numbers), bool).reshape(-1, 1, width) * amounts
    return Totals(least, most, linear, square, lowest, highest, scale, kind_of, adds, marked, reach)


def _table(member: Member, shared: _Shared, unit: float) -> LabelTable:
    forbidden = member.cell_costs()[1]
    totals = _totals(member, shared.marks, forbidden, unit)
    if 4 * totals.reach.size * len(shared.final) > MOST_BYTES:
        raise TooLarge(
            f"the rules of {member.name!r} have {len(shared.final):,} states a day, which is too "
            f"many for their totals over so long a period; leave some out, or shorten the period"
        )
    windows = list(_wide_windows(member, shared, unit))
    memory = max((window.length - 1 for window in windows), default=0)
    past = [len(member.period.names)] * memory + list(member.past)
    path = Path(
        shared.layer_of, shared.starts[member.past], shared.final, np.where(forbidden[0], inf, 0),
        past[len(past) - memory :],
    )  # fmt: skip
    rules = LabelRules(shared.layers, path, totals, windows)
    return LabelTable(rules, shared.bundles, shared.symbols, len(windows), totals.reach[0])


def label_tables(members: Sequence[Member], unit: float, watch: Watch) -> list[LabelTable]:
    """Their costs are in this unit."""
    if not members:
        return []
    builder = _Builder(members, unit, watch)
    tables = {}
    for machines, group in builder.groups.items():
        shared = builder.shared(machines)
        for member in group:
            tables[member] = _table(member, shared, unit)
            watch()
    return [tables[member] for member in members]
