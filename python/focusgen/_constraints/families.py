"""The four constraints, and the questions that they answer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Literal

from numpy.typing import ArrayLike

from focus_core import queries
from focus_core.engines.registry import engine_names
from focus_core.engines.rules import engine as ruled_queries
from focus_core.incremental.state import Incremental
from focus_core.propagator import Propagator
from focus_core.status import Status
from focusgen._constraints import parameters
from focusgen._constraints.explanations import explain
from focusgen._constraints.intervals import next_before
from focusgen._constraints.parameters import Parameters, kernel_numbers, rule_numbers
from focusgen._constraints.results import Explanation, Result
from focusgen._constraints.sequences import cost_ranges, sequence_of
from focusgen._support import checks
from focusgen._support.checks import Cost, Ints
from focusgen.limits import MAX_VARIABLES
from focusgen.reference import rules, springy, weighted


@dataclass(frozen=True, kw_only=True, repr=False)
class Constraint(Parameters):
    """What the four constraints share. They take keywords only, and are immutable.

    A value above `threshold` is high. A cover is a set of disjoint intervals that holds every high
    value; each starts and ends on one, is at most `max_length` long, and holds at most `max_lows`
    low values. The constraint holds if some cover has at most `count` intervals and, where it is
    `weighted`, a summed length of at most `total`.

    Parameters
    ----------
    max_length : int, optional
        The longest interval; at least 1. By default there is no limit.
    threshold : int
        Values above it are high.
    max_lows : int
        The most low values in one interval. Only the springy constraints take it.
    min_length : int
        The shortest interval.
    rest : int
        The fewest positions between two intervals.
    max_rest : int, optional
        The most positions in a row that are in no interval, also at either end.
    before : int
        k > 0: an interval of k highs is running at the start. It is not in the count. -k: the last
        interval stopped k positions before the start. 0: the past does not matter. After a past
        above `max_length` or `max_rest`, the interval stops or one starts at once.
    ends : {"closed", "open", "cyclic"}
        "open": the sequence is a window on a longer one, so an interval that an end cuts off may be
        short. "cyclic": it repeats.

    Attributes
    ----------
    weighted, springy : bool
        Whether it takes a total, and whether it takes `max_lows`.
    engines : tuple of str
        The algorithms that can filter it. Under any of the last five arguments, which are its
        *rules*, only "auto" and "reference" can.
    """

    engines: ClassVar[tuple[str, ...]]

    def __post_init__(self) -> None:
        if type(self) is Constraint:
            raise TypeError("Constraint is a base class; use Focus or one of its three variants")
        super().__post_init__()

    def propagate(
        self,
        lo: ArrayLike,
        hi: ArrayLike,
        count: Cost = None,
        total: Cost = None,
        engine: str = "auto",
        threads: int = 1,
    ) -> Result:
        """Removes exactly the values that are in no solution, from a copy of the bounds.

        Parameters
        ----------
        lo, hi : array_like of int
            The least and the greatest value of each variable.
        count, total : int or (int, int), optional
            A maximum, or a (min, max) pair. Only the weighted constraints take a total.
        engine : str
            One of `engines`. They all give the same answer.
        threads : int
            How many may share a sequence of 100,000 variables or more.

        Returns
        -------
        Result
            False if there is no solution.

        Raises
        ------
        TypeError, ValueError
            If an argument is bad. The message names it.

        Examples
        --------
        >>> import focusgen as fg
        >>> rule = fg.WeightedFocus(max_length=3)
        >>> result = rule.propagate([1, 0, 1, 0], [1, 1, 1, 1], count=1)
        >>> result.lo.tolist(), result.hi.tolist(), result.total
        ([1, 1, 1, 0], [1, 1, 1, 0], (3, 4))
        """
        least, most = checks.bounds(lo, hi)
        costs = cost_ranges(self, count, total, len(least))
        status = self.propagator(len(least), engine).filter(least, most, costs, threads)
        count_min, count_max, total_min, total_max = costs.tolist()
        totals = (total_min, total_max) if self.weighted else None
        return Result(status is not Status.FAILED, least, most, (count_min, count_max), totals)

    def propagator(self, n: int, engine: str = "auto") -> Propagator:
        """The fast way to filter many sequences of n variables.

        Parameters
        ----------
        n : int
        engine : str
            One of `engines`. They all give the same answer.

        Returns
        -------
        Propagator

        Raises
        ------
        TypeError, ValueError
            If an argument is bad. The message names it.

        Examples
        --------
        >>> import focusgen as fg
        >>> fg.Focus(max_length=3).propagator(100).n
        100
        """
        if not isinstance(engine, str) or engine not in self.engines:
            raise ValueError(
                f"engine must be one of {', '.join(map(repr, self.engines))} "
                f"for {type(self).__name__}, not {engine!r}"
            )
        reference: Callable[..., Any] = (weighted if self.weighted else springy).filter_labels
        if engine == "reference" and rule_numbers(self):
            reference = rules.filter_labels
        elif engine != "auto":
            parameters.refuse(self, f"engine {engine!r}", "; 'auto' and 'reference' can")
        numbers = kernel_numbers(self)
        n = checks.integer("n", n, 0, MAX_VARIABLES)
        # The order of these arguments is the format of a Propagator's pickle.
        return Propagator(
            n, *numbers[:4], reference if engine == "reference" else engine, numbers[4]
        )

    def incremental(
        self, lo: ArrayLike, hi: ArrayLike, count: Cost = None, total: Cost = None
    ) -> Incremental:
        """The fast way to filter during a search. It copies the bounds, and filters nothing.

        Parameters
        ----------
        lo, hi : array_like of int
            The least and the greatest value of each variable.
        count, total : int or (int, int), optional
            A maximum, or a (min, max) pair. Only the weighted constraints take a total.

        Returns
        -------
        Incremental

        Raises
        ------
        TypeError, ValueError
            If an argument is bad. The message names it.

        Examples
        --------
        >>> import focusgen as fg
        >>> rule = fg.WeightedFocus(max_length=3)
        >>> state = rule.incremental([1, 0, 1], [1, 1, 1], count=1)
        >>> state.propagate().name, state.lo.tolist()
        ('ENTAILED', [1, 1, 1])
        """
        least, most = checks.bounds(lo, hi)
        costs = cost_ranges(self, count, total, len(least))
        return Incremental(least, most, costs, kernel_numbers(self), partial(explain, self))

    def holds(self, values: ArrayLike, count: Cost = None, total: Cost = None) -> bool:
        """Whether this assignment satisfies the constraint.

        Parameters
        ----------
        values : array_like of int
        count, total : int or (int, int), optional
            A maximum, or a (min, max) pair. Only the weighted constraints take a total.

        Returns
        -------
        bool

        Raises
        ------
        TypeError, ValueError
            If an argument is bad. The message names it.

        Examples
        --------
        >>> import focusgen as fg
        >>> rule = fg.WeightedFocus(max_length=3)
        >>> rule.holds([1, 0, 1], count=2), rule.holds([1, 0, 1], count=1)
        (True, False)
        """
        fixed = checks.integers("values", values)
        return self.propagate(fixed, fixed, count, total).feasible

    def cover(
        self, lo: ArrayLike, hi: ArrayLike, count: Cost = None, total: Cost = None
    ) -> Ints | None:
        """The cover of least total, and then of fewest intervals.

        It is a cover once the undetermined variables are high inside it and low outside it.

        Parameters
        ----------
        lo, hi : array_like of int
            The least and the greatest value of each variable.
        count, total : int or (int, int), optional
            A maximum, or a (min, max) pair. Only the weighted constraints take a total.

        Returns
        -------
        ndarray or None
            Rows of [start, stop), or None if there is no solution. A running interval comes first,
            and starts at -`before`. In a cycle, the last stop may be past the end.

        Raises
        ------
        TypeError, ValueError
            If an argument is bad. The message names it.

        Examples
        --------
        >>> import focusgen as fg
        >>> rule = fg.WeightedFocus(max_length=3)
        >>> rule.cover([1, 0, 1], [1, 1, 1]).tolist()
        [[0, 1], [2, 3]]
        """
        sequence = sequence_of(self, lo, hi, count, total)
        return ruled_queries.cover(sequence) if rule_numbers(self) else queries.cover(sequence)[0]

    def frontier(self, lo: ArrayLike, hi: ArrayLike) -> Ints:
        """Every best trade between the number of intervals and their summed length.

        Parameters
        ----------
        lo, hi : array_like of int
            The least and the greatest value of each variable.

        Returns
        -------
        ndarray
            Rows of (count, total), by rising count. It is empty if the rules allow no cover.

        Raises
        ------
        TypeError, ValueError
            If an argument is bad. The message names it.

        Examples
        --------
        >>> import focusgen as fg
        >>> rule = fg.WeightedFocus(max_length=3)
        >>> rule.frontier([1, 0, 1], [1, 1, 1]).tolist()
        [[1, 3], [2, 2]]
        """
        sequence = sequence_of(self, lo, hi)
        return (
            ruled_queries.frontier(sequence)
            if rule_numbers(self)
            else queries.frontier(sequence)[0]
        )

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
        """Why there is no solution or, if there is one, the reason for what `why` names.

        Parameters
        ----------
        lo, hi : array_like of int
            The least and the greatest value of each variable.
        count, total : int or (int, int), optional
            A maximum, or a (min, max) pair. Only the weighted constraints take a total.
        why : int, "count" or "total", optional
            A position that filtering prunes, or a cost whose minimum it raises.
        minimal : bool
            A minimal explanation needs every position that it lists, though another may be shorter.
            Otherwise it is as valid and quicker, but may list more.

        Returns
        -------
        Explanation or None
            None if there is a solution and filtering leaves `why` alone.

        Raises
        ------
        TypeError, ValueError
            If an argument is bad. The message names it.

        Examples
        --------
        >>> import focusgen as fg
        >>> rule = fg.WeightedFocus(max_length=3)
        >>> conflict = rule.explain([1, 1, 0, 1], [1, 1, 1, 1], count=1)
        >>> conflict.claim, conflict.high.tolist()
        ('no solution', [0, 3])
        """
        least, most = checks.bounds(lo, hi)
        costs = cost_ranges(self, count, total, len(least))
        return explain(self, least, most, costs, why, bool(minimal))

    def next_before(self, cover: ArrayLike, cut: int, values: ArrayLike | None = None) -> int:
        """The `before` of a window that starts at position `cut` of this one: a rolling horizon.

        Parameters
        ----------
        cover : array_like of int
            Rows of [start, stop), as `cover` or a solver gives them.
        cut : int
            The positions before it are carried out.
        values : array_like of int, optional
            The solution. It is needed if an interval may hold lows.

        Returns
        -------
        int

        Raises
        ------
        ValueError
            If the interval at the cut has held a low, which `before` cannot state.

        Examples
        --------
        >>> import focusgen as fg
        >>> rule = fg.Focus(min_length=3, rest=2)
        >>> rule.next_before([[1, 5]], 3), rule.next_before([[1, 5]], 6)
        (2, -1)
        """
        return next_before(self, cover, cut, values)


_UNWEIGHTED_ENGINES = (*engine_names(False), "reference")
_WEIGHTED_ENGINES = (*engine_names(True), "reference")


@dataclass(frozen=True, kw_only=True, repr=False)
class Focus(Constraint):
    """The high values fit in `count` intervals that hold no low value.

    Examples
    --------
    >>> import focusgen as fg
    >>> fg.Focus(max_length=2).holds([1, 1, 0, 1], count=2)
    True
    """

    max_lows: ClassVar[int] = 0
    springy = False
    weighted = False
    engines = _UNWEIGHTED_ENGINES


@dataclass(frozen=True, kw_only=True, repr=False)
class SpringyFocus(Constraint):
    """The high values fit in `count` intervals that each hold at most `max_lows` low values.

    Examples
    --------
    >>> import focusgen as fg
    >>> fg.SpringyFocus(max_length=4, max_lows=1).holds([1, 1, 0, 1], count=1)
    True
    """

    max_lows: int
    springy = True
    weighted = False
    engines = _UNWEIGHTED_ENGINES


@dataclass(frozen=True, kw_only=True, repr=False)
class WeightedFocus(Constraint):
    """Focus, where the lengths of the intervals sum to at most `total`.

    Examples
    --------
    >>> import focusgen as fg
    >>> fg.WeightedFocus(max_length=2).holds([1, 1, 0, 1], count=2, total=2)
    False
    """

    max_lows: ClassVar[int] = 0
    springy = False
    weighted = True
    engines = _WEIGHTED_ENGINES


@dataclass(frozen=True, kw_only=True, repr=False)
class WeightedSpringyFocus(Constraint):
    """SpringyFocus, where the lengths of the intervals sum to at most `total`.

    Examples
    --------
    >>> import focusgen as fg
    >>> rule = fg.WeightedSpringyFocus(max_length=4, max_lows=1)
    >>> rule.holds([1, 1, 0, 1], count=1, total=4)
    True
    """

    max_lows: int
    springy = True
    weighted = True
    engines = _WEIGHTED_ENGINES


FAMILIES = Focus, SpringyFocus, WeightedFocus, WeightedSpringyFocus


def check_constraint(constraint: object, name: str = "constraint") -> None:
    if not isinstance(constraint, Constraint):
        raise TypeError(
            f"{name} must be a focusgen constraint, such as Focus(max_length=5), "
            f"not {type(constraint).__name__}"
        )
