"""The four constraints."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from focus_core.propagator import Propagator
from focus_core.queries import Query
from focus_core.status import Status
from focusgen import _checks
from focusgen._checks import Cost, Ints
from focusgen._explain import explain
from focusgen._results import Explanation, Result
from focusgen.limits import MAX_VARIABLES
from focusgen.reference import springy, weighted


@dataclass(frozen=True, kw_only=True)
class Constraint:
    """What the four constraints share.

    A value above `threshold` is high. A cover is a set of disjoint intervals that holds every
    high value; each starts and ends on one, is at most `max_length` long, and holds at most
    `max_lows` low values. The constraint holds if some cover has at most `count` intervals and,
    where it is `weighted`, a summed length of at most `total`.

    `count` and `total` are each a (min, max) pair, an integer for (0, max), or None for no limit.
    """

    max_length: int
    threshold: int = 0

    weighted: ClassVar[bool]
    engines: ClassVar[tuple[str, ...]]

    if TYPE_CHECKING:

        @property
        def max_lows(self) -> int: ...

    def __post_init__(self) -> None:
        if not hasattr(self, "weighted"):
            raise TypeError("Constraint is a base class; use Focus or one of its three variants")
        for name, least in ("max_length", 1), ("max_lows", 0), ("threshold", _checks.INT64_MIN):
            if name in vars(self):
                object.__setattr__(self, name, _checks.integer(name, getattr(self, name), least))

    def propagate(
        self,
        lo: ArrayLike,
        hi: ArrayLike,
        count: Cost = None,
        total: Cost = None,
        engine: str = "auto",
    ) -> Result:
        """Removes exactly the values that are in no solution. `lo` and `hi` are left unchanged."""
        least, most = _checks.bounds(lo, hi)
        costs = self._costs(count, total, len(least))
        status = self.propagator(len(least), engine).filter(least, most, costs)
        count_min, count_max, total_min, total_max = costs.tolist()
        totals = (total_min, total_max) if self.weighted else None
        return Result(status is not Status.FAILED, least, most, (count_min, count_max), totals)

    def propagator(self, n: int, engine: str = "auto") -> Propagator:
        """The fast way to filter many sequences of n variables."""
        if not isinstance(engine, str) or engine not in self.engines:
            raise ValueError(
                f"engine must be one of {', '.join(map(repr, self.engines))} "
                f"for {type(self).__name__}, not {engine!r}"
            )
        reference = weighted.filter_labels if self.weighted else springy.filter_labels
        return Propagator(
            _checks.integer("n", n, 0, MAX_VARIABLES),
            self.threshold,
            self.max_length,
            self.max_lows,
            self.weighted,
            reference if engine == "reference" else engine,
        )

    def holds(self, values: ArrayLike, count: Cost = None, total: Cost = None) -> bool:
        """Whether this assignment satisfies the constraint."""
        fixed = _checks.integers("values", values)
        return self.propagate(fixed, fixed, count, total).feasible

    def cover(
        self, lo: ArrayLike, hi: ArrayLike, count: Cost = None, total: Cost = None
    ) -> Ints | None:
        """Rows of [start, stop): the cover of least total, then of fewest intervals, or None.

        It is a cover once the undetermined variables are high inside it and low outside it.
        """
        return self._query(lo, hi, count, total).cover()

    def frontier(self, lo: ArrayLike, hi: ArrayLike) -> Ints:
        """Rows of (count, total): every Pareto-optimal pair, by rising count."""
        return self._query(lo, hi).frontier()

    def explain(
        self,
        lo: ArrayLike,
        hi: ArrayLike,
        count: Cost = None,
        total: Cost = None,
        *,
        why: int | Literal["count", "total"] | None = None,
        minimal: bool = True,
    ) -> Explanation | None:
        """Why there is no solution. If there is one: None, or the reason for what `why` names.

        `why` is a position that filtering prunes, or a cost whose minimum it raises; if filtering
        leaves that alone, the answer is None. A minimal explanation needs every position that it
        lists. With `minimal=False` it is as valid and quicker, but may list more.
        """
        least, most = _checks.bounds(lo, hi)
        costs = self._costs(count, total, len(least))
        return explain(self, least, most, costs, why, bool(minimal))

    def _check_total(self, total: object) -> None:
        if total is not None and not self.weighted:
            name = type(self).__name__
            raise TypeError(f"{name} takes no total; Weighted{name} does")

    def _costs(self, count: Cost, total: Cost, n: int) -> Ints:
        self._check_total(total)
        ranges = _checks.cost_range("count", count, n) + _checks.cost_range("total", total, n)
        return np.array(ranges, np.int64)

    def _query(self, lo: ArrayLike, hi: ArrayLike, count: Cost = None, total: Cost = None) -> Query:
        least, most = _checks.bounds(lo, hi)
        costs = self._costs(count, total, len(least))
        return Query(least, most, costs, self.threshold, self.max_length, self.max_lows)


_UNWEIGHTED_ENGINES = ("auto", "mincards", "reference")
_WEIGHTED_ENGINES = ("auto", "table", "convex", "reference")


@dataclass(frozen=True, kw_only=True)
class Focus(Constraint):
    """The high values fit in `count` intervals that hold no low value."""

    max_lows: ClassVar[int] = 0
    weighted = False
    engines = _UNWEIGHTED_ENGINES


@dataclass(frozen=True, kw_only=True)
class SpringyFocus(Constraint):
    """The high values fit in `count` intervals that each hold at most `max_lows` low values."""

    max_lows: int
    weighted = False
    engines = _UNWEIGHTED_ENGINES


@dataclass(frozen=True, kw_only=True)
class WeightedFocus(Constraint):
    """Focus, where the lengths of the intervals sum to at most `total`."""

    max_lows: ClassVar[int] = 0
    weighted = True
    engines = _WEIGHTED_ENGINES


@dataclass(frozen=True, kw_only=True)
class WeightedSpringyFocus(Constraint):
    """SpringyFocus, where the lengths of the intervals sum to at most `total`."""

    max_lows: int
    weighted = True
    engines = _WEIGHTED_ENGINES


def check_constraint(constraint: object) -> None:
    if not isinstance(constraint, Constraint):
        raise TypeError(
            f"constraint must be a focusgen constraint, such as Focus(max_length=5), "
            f"not {type(constraint).__name__}"
        )
