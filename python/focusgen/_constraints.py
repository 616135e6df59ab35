"""The four constraints."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from focus_core import queries
from focus_core.common.sequence import Sequence
from focus_core.engines.registry import engine_names
from focus_core.engines.worker import set_python_pipeline
from focus_core.explain.conflict import find_conflict
from focus_core.incremental.state import Incremental
from focus_core.propagator import Propagator
from focus_core.status import Status
from focusgen import _checks
from focusgen._checks import Cost, Ints
from focusgen._explain import explain
from focusgen._results import Explanation, Result
from focusgen.limits import MAX_VARIABLES
from focusgen.reference import springy, weighted
from focusgen.reference._bounds import filter_bounds

set_python_pipeline(filter_bounds)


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

    weighted: ClassVar[bool]  # whether it takes a total
    springy: ClassVar[bool]  # whether it takes max_lows
    engines: ClassVar[tuple[str, ...]]

    if TYPE_CHECKING:

        @property
        def max_lows(self) -> int: ...

    def __post_init__(self) -> None:
        if type(self) is Constraint:
            raise TypeError("Constraint is a base class; use Focus or one of its three variants")
        for name, least in ("max_length", 1), ("max_lows", 0), ("threshold", _checks.INT64_MIN):
            if self.springy or name != "max_lows":
                object.__setattr__(self, name, _checks.integer(name, getattr(self, name), least))

    def propagate(
        self,
        lo: ArrayLike,
        hi: ArrayLike,
        count: Cost = None,
        total: Cost = None,
        engine: str = "auto",
        threads: int = 1,
    ) -> Result:
        """Removes exactly the values that are in no solution. `lo` and `hi` are left unchanged."""
        least, most = _checks.bounds(lo, hi)
        costs = self._costs(count, total, len(least))
        status = self.propagator(len(least), engine).filter(least, most, costs, threads)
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

    def incremental(
        self, lo: ArrayLike, hi: ArrayLike, count: Cost = None, total: Cost = None
    ) -> Incremental:
        """The fast way to filter during a search. It copies the bounds, and filters nothing yet."""
        least, most = _checks.bounds(lo, hi)
        costs = self._costs(count, total, len(least))
        rule = self.threshold, self.max_length, self.max_lows, self.weighted
        return Incremental(least, most, costs, *rule)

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
        return queries.cover(self._sequence(lo, hi, count, total))[0]

    def frontier(self, lo: ArrayLike, hi: ArrayLike) -> Ints:
        """Rows of (count, total): every Pareto-optimal pair, by rising count."""
        return queries.frontier(self._sequence(lo, hi))[0]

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

    def _sequence(
        self, lo: ArrayLike, hi: ArrayLike, count: Cost = None, total: Cost = None
    ) -> Sequence:
        least, most = _checks.bounds(lo, hi)
        costs = self._costs(count, total, len(least))
        return Sequence(least, most, costs, self.threshold, self.max_length, self.max_lows)

    def _conflict(
        self, lo: Ints, hi: Ints, costs: Ints, minimal: bool
    ) -> tuple[Ints, Ints, bool, bool] | None:
        """The P's and N's that admit no solution, and whether each cost's maximum is needed."""
        rule = self.threshold, self.max_length, self.max_lows
        return find_conflict(Sequence(lo, hi, costs, *rule), minimal)

    def _within(self, n: int) -> tuple[int, int]:
        """The least max_length and max_lows that allow the same covers of n variables."""
        max_length = min(self.max_length, max(n, 1))
        return max_length, min(self.max_lows, max(max_length - 2, 0))


_UNWEIGHTED_ENGINES = (*engine_names(False), "reference")
_WEIGHTED_ENGINES = (*engine_names(True), "reference")


@dataclass(frozen=True, kw_only=True)
class Focus(Constraint):
    """The high values fit in `count` intervals that hold no low value."""

    max_lows: ClassVar[int] = 0
    springy = False
    weighted = False
    engines = _UNWEIGHTED_ENGINES


@dataclass(frozen=True, kw_only=True)
class SpringyFocus(Constraint):
    """The high values fit in `count` intervals that each hold at most `max_lows` low values."""

    max_lows: int
    springy = True
    weighted = False
    engines = _UNWEIGHTED_ENGINES


@dataclass(frozen=True, kw_only=True)
class WeightedFocus(Constraint):
    """Focus, where the lengths of the intervals sum to at most `total`."""

    max_lows: ClassVar[int] = 0
    springy = False
    weighted = True
    engines = _WEIGHTED_ENGINES


@dataclass(frozen=True, kw_only=True)
class WeightedSpringyFocus(Constraint):
    """SpringyFocus, where the lengths of the intervals sum to at most `total`."""

    max_lows: int
    springy = True
    weighted = True
    engines = _WEIGHTED_ENGINES


FAMILIES = Focus, SpringyFocus, WeightedFocus, WeightedSpringyFocus


def check_constraint(constraint: object) -> None:
    if not isinstance(constraint, Constraint):
        raise TypeError(
            f"constraint must be a focusgen constraint, such as Focus(max_length=5), "
            f"not {type(constraint).__name__}"
        )
