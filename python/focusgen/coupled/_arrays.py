"""A coupled problem as checked arrays, and what a set of schedules costs in it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from focus_core.costs.rows import Alternatives
from focusgen._constraints.families import Constraint
from focusgen._constraints.parameters import Flags
from focusgen._schedules import cheapest as _cheapest
from focusgen._schedules import quotas as _quotas
from focusgen._support import checks
from focusgen._support.checks import Floats, Ints
from focusgen._support.extras import require
from focusgen.coupled._check import are_covers

sparse = require("scipy.sparse", "coupled")

LARGEST = 1e30  # of a cost, a factor or a bound, so that no product of them overflows
# A shared row holds if it is missed by at most this share of its factors' summed sizes.
TOLERANCE = 1e-12
WHOLE_SLACK = 1e-3  # but by no more than this if its factors are whole, as their sums are exact
WIDEST_RANGE = 1e12  # of costs; beyond it a double cannot hold their sum to HiGHS's tolerance
LARGEST_NOISE = 1e-6  # a cost below this, and out of that range, is taken for a rounding error

_NO_QUOTAS = _quotas.read(None, ())


class Marks(NamedTuple):
    """Each has a row for each sequence."""

    high: Flags
    start: Flags
    covered: Flags


@dataclass(frozen=True, eq=False)
class Arrays:
    """The *rows* are the shared ones, then the sequences' counts, their totals and their quotas."""

    rule: _cheapest.Rule
    lo: Ints
    hi: Ints
    costs: tuple[Floats, ...]  # of the three marks; 2-D, and they broadcast to `lo`
    demand: Floats | None
    shared: Any  # CSR, over the highs
    lower: Floats  # of all rows
    upper: Floats
    penalty: Floats  # infinite where a row is hard
    sources: dict[str, int]  # how many shared rows each argument gave, in order
    watch: Callable[[], None] | None = None  # called during long steps; it may raise
    quotas: Ints | None = None  # as `_quotas.read` gives them; None if there are none

    @cached_property
    def rules(self) -> list[Constraint]:
        return [self.rule] * len(self.lo) if isinstance(self.rule, Constraint) else list(self.rule)

    @cached_property
    def thresholds(self) -> Ints:
        return np.array([rule.threshold for rule in self.rules], np.int64)[:, None]

    @cached_property
    def in_quotas(self) -> Any:
        """CSR, by quota and position."""
        ranges = [] if self.quotas is None else self.quotas[0, :, :2].tolist()
        positions = np.concatenate([np.zeros(0, int), *(np.arange(*ends) for ends in ranges)])
        firsts = np.cumsum([0, *(stop - start for start, stop in ranges)])
        shape = len(ranges), self.lo.shape[1]
        return sparse.csr_array((np.ones(len(positions)), positions, firsts), shape)

    @cached_property
    def transposed(self) -> tuple[Any, Any]:
        """`shared` and `in_quotas`. A product from the left would transpose them each time."""
        return self.shared.T, self.in_quotas.T

    @cached_property
    def sizes(self) -> Floats:
        """Of each row's factors, summed."""
        m, n = self.lo.shape
        own = np.full(2 * m, n), np.tile(self.in_quotas.sum(axis=1), m)
        return np.concatenate([abs(self.shared).sum(axis=1), *own])

    @cached_property
    def is_whole(self) -> Flags:
        """For each row, whether its factors are whole, and so its sums exact."""
        entries = self.shared.tocoo()
        found = self.sizes <= 2**53
        found[entries.row[entries.data % 1 != 0]] = False
        return found

    @cached_property
    def slack(self) -> Floats:
        """By how much each row may be missed, and still hold."""
        return np.minimum(TOLERANCE * self.sizes, np.where(self.is_whole, WHOLE_SLACK, np.inf))

    @cached_property
    def largest_factors(self) -> Floats:
        """Of each row; 1 if it is empty."""
        entries = self.shared.tocoo()
        found = np.zeros(len(self.lower))
        np.maximum.at(found, entries.row, np.abs(entries.data))
        return np.where(found > 0, found, 1)

    @cached_property
    def cost_sizes(self) -> Floats:
        """The distinct sizes of the costs and penalties, in order, but for 0 and for noise."""
        penalties = (self.penalty * self.largest_factors)[self.penalty < np.inf]
        sizes = np.unique(np.abs(np.concatenate([*map(np.ravel, self.costs), penalties])))
        return sizes[sizes > min(sizes.max(initial=0) / WIDEST_RANGE, LARGEST_NOISE)]

    @cached_property
    def unit(self) -> float:
        """A small cost, as a power of two. The steps of the prices are set against it."""
        sizes = self.cost_sizes
        return _power_below(sizes[len(sizes) // 10]) if len(sizes) else 1.0

    @cached_property
    def resolution(self) -> float:
        """HiGHS's unit of cost, whose millionth is well below any difference that must be seen."""
        penalties = self.penalty * np.minimum(self.largest_factors, 1)
        finest = self.grain or min(
            x[x > 0].min(initial=np.inf) for x in (self.cost_sizes, penalties)
        )
        least = self.cost_sizes.max(initial=0) / WIDEST_RANGE
        return _power_below(min(self.unit, max(1000 * finest, least)))

    @cached_property
    def is_all_soft(self) -> bool:
        """Then any schedules that keep their rules are a solution."""
        is_free = (self.lower == -np.inf) & (self.upper == np.inf)
        return bool((is_free | (self.penalty < np.inf)).all())

    @cached_property
    def grain(self) -> int:
        """What every solution's cost is a multiple of, or 0."""
        is_soft = self.penalty < np.inf
        bounds = np.append(self.lower[is_soft], self.upper[is_soft])
        missed = np.append(self.shared[np.flatnonzero(is_soft)].data, bounds[np.isfinite(bounds)])
        costs = np.concatenate([*map(np.ravel, self.costs), self.penalty[is_soft]])
        if (missed % 1).any() or (costs % 1).any() or np.abs(costs).max(initial=0) > 2**53:
            return 0
        return int(np.gcd.reduce(costs.astype(np.int64)))

    @cached_property
    def dearest(self) -> float:
        """No solution costs more."""
        is_soft = self.penalty < np.inf
        missed = np.maximum(self.lower, -self.upper)[is_soft] + self.sizes[is_soft]
        paid = sum(np.broadcast_to(cost.clip(0), self.lo.shape).sum() for cost in self.costs)
        return float(paid + self.penalty[is_soft] @ missed.clip(0)) * (1 + 1e-9)

    def by_kind(self, by_row: Floats) -> list[Floats]:
        """The entries of the shared rows, of the counts, of the totals, and of the quotas."""
        m = len(self.lo)
        counts = self.shared.shape[0]
        totals = counts + m
        quotas = by_row[totals + m :].reshape(m, self.in_quotas.shape[0])
        return [by_row[:counts], by_row[counts:totals], by_row[totals : totals + m], quotas]

    def name_of(self, row: int) -> str:
        for name, count in self.sources.items():
            if row < count:
                return f"demand[{row}]" if name == "demand" else f"row {row} of {name}"
            row -= count
        raise IndexError("the limits of a sequence have no name")

    def only(self, members: list[int]) -> "Arrays":
        """For `cheapest` on these sequences."""
        rule = self.rule if isinstance(self.rule, Constraint) else [self.rule[i] for i in members]
        return replace(self, rule=rule, lo=self.lo[members], hi=self.hi[members])

    def cheapest(
        self, costs: Any, alternatives: Alternatives = Alternatives.NONE, **changed: Any
    ) -> tuple[Any, ...]:
        """Of each sequence alone, with the costs of the three marks, and with no limits."""
        given = {"lo": self.lo, "hi": self.hi, "high_cost": costs[0], "covered_cost": costs[2]}
        given |= {"start_cost": costs[1], "max_count": checks.INT64_MAX, "min_total": 0}
        given |= {"max_total": checks.INT64_MAX, "quotas": _NO_QUOTAS, **changed}
        arrays = {name: np.asarray(value) for name, value in given.items()}
        return _cheapest.solve(
            self.rule, arrays, alternatives, 1, watch=self.watch, breaks_ties=False
        )

    def activity(self, marks: Marks) -> Floats:
        sums = (np.einsum("ij->i", flags.view(np.uint8), dtype=np.int32) for flags in marks[1:])
        within = (self.in_quotas @ marks.covered.T).T.ravel() if self.quotas is not None else []
        return np.concatenate([self.shared @ marks.high.ravel().astype(float), *sums, within])

    def missed(self, marks: Marks) -> Floats:
        """By row: how far it is below its lower bound, or negative, above its upper."""
        activity = self.activity(marks)
        missed = activity.clip(self.lower, self.upper) - activity
        return np.where(np.abs(missed) > self.slack, missed, 0)

    def cost_of(self, marks: Marks) -> float:
        """Infinite unless they keep the bounds, the rules and the hard rows."""
        may = np.where(marks.high, self.hi > self.thresholds, self.lo <= self.thresholds)
        groups = _cheapest.rows_by_rule(self.rules).items()
        covers = (are_covers(rule, *(flags[rows] for flags in marks)) for rule, rows in groups)
        if not (may.all() and all(covers)):
            return np.inf
        missed = np.abs(self.missed(marks))
        paid = sum((cost * flags).sum() for cost, flags in zip(self.costs, marks, strict=True))
        return float(paid + self.penalty[missed > 0] @ missed[missed > 0])


def _power_below(size: float) -> float:
    return float(2 ** np.floor(np.log2(size)))


def _numbers(name: str, values: Any, size: int, may_be_infinite: bool = True) -> Floats:
    """One, or one for each of `size` rows."""
    array = checks.floats(name, values)
    if array.shape not in ((), (1,), (size,)):
        raise ValueError(f"{name} must be one number or {size:,}, not of shape {array.shape}")
    is_good = (np.abs(array) <= LARGEST) | (np.isinf(array) & may_be_infinite)
    if not is_good.all():
        _cheapest.refuse_entry(name, array, ~is_good, f"but must be a number within {LARGEST:g}")
    return np.broadcast_to(array, size).copy()


def _read_rows(name: str, rows: Any, width: int) -> tuple[Any, Floats, Floats]:
    if not all(hasattr(rows, part) for part in ("A", "lb", "ub")):
        raise TypeError(f"{name} must be a scipy LinearConstraint, not {type(rows).__name__}")
    given = rows.A if sparse.issparse(rows.A) else np.atleast_2d(checks.floats(name, rows.A))
    if given.ndim != 2 or given.shape[1] != width:
        raise ValueError(
            f"{name} must have a column for each of {width:,} highs, not {given.shape}"
        )
    matrix = sparse.csr_array(given, dtype=float, copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    if not (np.abs(matrix.data) <= LARGEST).all():
        raise ValueError(f"{name} has a factor that is not a number within {LARGEST:g}")
    size = matrix.shape[0]
    lower = _numbers(f"{name}.lb", rows.lb, size)
    upper = _numbers(f"{name}.ub", rows.ub, size)
    if (row := checks.first_true((lower == np.inf) | (upper == -np.inf))) is not None:
        raise ValueError(f"row {row} of {name} has an infinite bound on the wrong side")
    return matrix, lower, upper


def read(rule: Any, arrays: dict[str, Any], demand: Any, constraints: Any, penalty: Any) -> Arrays:
    """`arrays` are from `_cheapest.read`."""
    lo = arrays["lo"].copy()
    if lo.ndim != 2:
        raise ValueError(f"lo must have a row for each sequence, not the shape {lo.shape}")
    checks.check_length("lo", lo.ravel())
    m, n = lo.shape
    none = np.zeros(0)
    for name in _cheapest.COSTS:
        if (is_large := np.abs(arrays[name]) > LARGEST).any():
            _cheapest.refuse_entry(name, arrays[name], is_large, f"which is above {LARGEST:g}")
    parts = {"": (sparse.csr_array((0, m * n)), none, none)}
    if demand is not None:
        demand = _numbers("demand", demand, n, may_be_infinite=False)
        columns = np.arange(m * n).reshape(m, n).T.ravel()
        matrix = sparse.csr_array((np.ones(m * n), columns, m * np.arange(n + 1)), (n, m * n))
        parts["demand"] = matrix, demand, np.full(n, np.inf)
    if isinstance(constraints, list | tuple):
        for i, rows in enumerate(constraints):
            parts[f"constraints[{i}]"] = _read_rows(f"constraints[{i}]", rows, m * n)
    elif constraints is not None:
        parts["constraints"] = _read_rows("constraints", constraints, m * n)
    matrices, lowers, uppers = zip(*parts.values(), strict=True)
    shared = sparse.vstack(matrices, format="csr")
    penalty = _numbers("penalty", np.inf if penalty is None else penalty, shared.shape[0])
    if (penalty < 0).any():
        raise ValueError(f"penalty must not be negative, but has {penalty.min()}")

    count, least, most = (np.broadcast_to(arrays[name], m) for name in _cheapest.LIMITS)
    quotas = np.broadcast_to(arrays["quotas"], (m, *arrays["quotas"].shape[1:]))
    least = np.append(least, quotas[..., _quotas.LEAST])
    most = np.append(most, quotas[..., _quotas.MOST])
    lower = np.concatenate([*lowers, np.full(m, -np.inf), np.where(least > 0, least, -np.inf)])
    upper = np.concatenate([*uppers, *(np.where(x < n, x, np.inf) for x in (count, most))])
    penalty = np.append(penalty, np.full(m + len(least), np.inf))
    data = Arrays(
        _cheapest.read_rule(rule, lo.shape), lo, arrays["hi"].copy(),
        tuple(np.atleast_2d(arrays[f"{mark}_cost"]).copy() for mark in Marks._fields),
        demand, shared, lower, upper, penalty,
        {name: part[0].shape[0] for name, part in parts.items()},
        quotas=quotas if quotas.size else None,
    )  # fmt: skip
    if (row := checks.first_true((lower > upper) & (penalty < np.inf))) is not None:
        raise ValueError(f"{data.name_of(row)} has a penalty, so its bounds must be in order")
    # A penalty times a factor may be larger still, as a good solution seldom pays all of that.
    dearest = max(np.abs(cost).max(initial=0) for cost in data.costs)
    if max(dearest, data.cost_sizes.max(initial=0) / 1000) > WIDEST_RANGE * data.unit:
        raise ValueError(
            f"the costs and the penalty range from about {data.unit:g} to "
            f"{data.cost_sizes[-1]:g}, which is too wide for HiGHS; forbid a value by lo or hi"
        )
    # A hard row of whole factors has a whole sum, and its bounds may say so.
    is_whole = data.is_whole & (penalty == np.inf)
    lower[is_whole] = np.ceil(lower - data.slack)[is_whole]
    upper[is_whole] = np.floor(upper + data.slack)[is_whole]
    return data
