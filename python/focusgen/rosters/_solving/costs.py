"""A ward's costs as arrays, in a unit that is about its smallest weight."""

from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from focusgen._support.checks import Floats
from focusgen.rosters._one_person.label_tables import Watch
from focusgen.rosters._problem import Problem
from focusgen.rosters._rules.cover import post_groups
from focusgen.rosters._rules.wishes import Wishes

HARD = 1000  # what stands for hard cover, in large weights
LEAST_SPREAD = 30  # a large weight has at least so many units


def padded(table: NDArray[Any], value: float = 0) -> NDArray[Any]:
    """Days come 32 at a time in the kernels."""
    return np.pad(table, [(0, 0), (0, -table.shape[1] % 32)], constant_values=value)


def _weights_of(problem: Problem, per_shift: bool) -> list[Floats]:
    """Of the wishes, the other rules, `under` and `over`: those that a roster can pay."""
    wishes = list[float]()
    rules = list[float]()
    for rule in (rule for member in problem.members for rule in member.rules if not rule.is_hard):
        size = rule.shift_amount if per_shift else 1
        (wishes if isinstance(rule, Wishes) else rules).extend(size * x for x in rule.weights)
    under = [x.under for x in problem.rows]
    over = [x.over for x in problem.rows]
    kinds: list[Floats] = [np.ravel(wishes), np.ravel(rules), np.ravel(under), np.ravel(over)]
    return [x[(x > 0) & (x < inf)] for x in kinds]


def scale_of(problem: Problem) -> tuple[float, float]:
    """A small weight and a large one. One that is far from the others of its kind sets neither."""
    kinds = _weights_of(problem, per_shift=True)
    ends = [np.quantile(x, [0.2, 0.9]) for x in kinds if len(x)] or [np.ones(2)]
    return float(np.min(ends)), float(np.max(ends))


class Rows(NamedTuple):
    """By row and day. focus_core/shifts/rounds.pxd says what each is."""

    wanted: Floats
    under: Floats
    over: Floats
    gap: Floats
    lowest: Floats
    is_hard: NDArray[Any]
    hard: float

    def padded(self) -> "Rows":
        tables: Any = map(padded, self[:-1])
        return Rows._make([*tables, self.hard])


class Duties(NamedTuple):
    """What the shifts of people with the same skills add to the rows, as in rounds.pxd."""

    first_group: list[int]
    first_entry: list[int]
    row: list[int]
    sign: list[int]
    most_groups: int

    def groups(self, shift: int) -> list[slice]:
        """Of the entries."""
        firsts = self.first_entry[self.first_group[shift] : self.first_group[shift + 1] + 1]
        return list(map(slice, firsts, firsts[1:]))


def _duties(problem: Problem, signs: list[int]) -> Duties:
    rows = problem.rows
    first_group = [0]
    first_entry = [0]
    entries = []
    groups = [[i] for i, row in enumerate(rows) if not row.is_post] + post_groups(rows)
    by_symbol: list[list[list[int]]] = [[] for _ in problem.period.names]
    for group in groups:
        if own := [i for i in group if signs[i]]:
            for symbol in rows[own[0]].of:
                by_symbol[symbol].append(own)
    for own_groups in by_symbol[1:]:
        for own in own_groups:
            entries += own
            first_entry.append(len(entries))
        first_group.append(len(first_entry) - 1)
    most = max(map(len, by_symbol))
    return Duties(first_group, first_entry, entries, [signs[i] for i in entries], most)


class Costs:
    """A roster costs `unit` times: `base`, the `own` costs of its shifts, its rules and rows."""

    def __init__(self, problem: Problem, watch: Watch) -> None:
        self.problem = problem
        self.days = len(problem.period.days)
        self.staff = len(problem.members)
        self._weights = np.unique(np.concatenate(_weights_of(problem, per_shift=False)))
        small, large = scale_of(problem)
        self.unit = min(small, large / LEAST_SPREAD)
        self.large = large / self.unit
        shape = self.staff, len(problem.period.work), self.days + -self.days % 32
        self.own = np.full(shape, inf, np.float32)
        self.base = 0.0
        self.must_work = np.zeros((self.staff, self.days), bool)
        for i, member in enumerate(problem.members):
            costs, forbidden = member.cell_costs()
            own = np.where(forbidden[1:], inf, costs[1:] - costs[0])
            self.own[i, :, : self.days] = own / self.unit
            self.must_work[i] = forbidden[0]
            self.base += costs[0].sum() / self.unit
            watch()
        self.rows = self._rows()
        signs = np.reshape([row.signs for row in problem.rows], (-1, self.staff)).T.tolist()
        kinds: dict[tuple[int, ...], int] = {}
        self.kind_of = [kinds.setdefault(tuple(own), len(kinds)) for own in signs]  # by person
        self.duties = [_duties(problem, list(own)) for own in kinds]  # by kind

    def _rows(self) -> Rows:
        hard = HARD * max(self.large, self._weights.max(initial=0) / self.unit)
        least, wanted, under, over = (
            np.reshape([getattr(row, name) for row in self.problem.rows], (-1, self.days))
            for name in ("least", "wanted", "under", "over")
        )
        has_least = least > -inf
        gap = np.where(has_least, wanted - least, 0)
        under = np.where(has_least & (gap == 0), hard, under / self.unit)
        lowest = np.where(has_least, -hard, -under)
        is_hard = has_least + 2 * (over == inf)
        return Rows(wanted, under, np.minimum(over / self.unit, hard), gap, lowest, is_hard, hard)

    @cached_property
    def dearest(self) -> float:
        """No roster costs more, in the ward's own unit."""
        soft = (x for member in self.problem.members for x in member.rules if not x.is_hard)
        total = sum(rule.cost * rule.worst(self.days) for rule in soft)
        for row in self.problem.rows:
            is_soft = row.over < inf
            most = ((row.signs > 0).sum() - row.wanted).clip(0)
            total += row.under @ row.wanted + row.over[is_soft] @ most[is_soft]
        return float(total)

    @cached_property
    def span(self) -> float:
        return float(self._weights[-1] / self._weights[0]) if len(self._weights) else 1

    @cached_property
    def resolution(self) -> float:
        """The least weight, or difference between two."""
        return float(np.diff(self._weights, prepend=0).min(initial=self.large * self.unit))

    @cached_property
    def grain(self) -> float:
        """What every roster's cost is a multiple of, in the ward's own unit; or 0."""
        for digits in range(10):
            scaled = self._weights * 10**digits
            if (np.abs(scaled - scaled.round()) <= 1e-14 * scaled).all() and (scaled < 2**40).all():
                return int(np.gcd.reduce(scaled.round().astype(np.int64))) / 10.0**digits or 1
        return 0
