"""The statement of a coupled problem, and the two things to do with it."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from focusgen import _cheapest
from focusgen._extras import require
from focusgen.coupled import _data, _highs, _prices
from focusgen.coupled._causes import quick_cause, slow_cause
from focusgen.coupled._relaxation import Relaxation
from focusgen.coupled._solution import Solution
from focusgen.coupled._solving import Search

WIDEST_RANGE = 1e12  # of costs; beyond it a double cannot hold their sum to HiGHS's tolerance
SECONDS_FOR_A_CAUSE = 2


class Problem:
    """Sequences, each with its rule, costs and limits, whose highs share linear rows.

    Parameters
    ----------
    rule, lo, hi, high_cost, covered_cost, start_cost, max_count, min_total, max_total
        As for a batch in `focusgen.cheapest`: each row of `lo` and `hi` is a sequence.
    demand : float or array_like, optional
        The fewest highs in each column.
    constraints : scipy.optimize.LinearConstraint or a list of them, optional
        More shared rows, over the highs in row-major order, as in `high.ravel()`.
    penalty : float or array_like, optional
        The cost of missing a shared row by one unit: for all, or for each with the demand first.
        By default, and where it is infinite, a row must hold.

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The message names it.

    Examples
    --------
    >>> import numpy as np
    >>> import focusgen as fg
    >>> from focusgen.coupled import Problem
    >>> rule, free = fg.Focus(min_length=2, max_length=3, rest=1), np.ones((2, 6), int)
    >>> found = Problem(rule, 0 * free, free, high_cost=[[2], [3]], demand=1).solve()
    >>> found.cost, found.proved
    (14.0, True)
    """

    def __init__(
        self,
        rule: _cheapest.Rule,
        lo: ArrayLike,
        hi: ArrayLike,
        *,
        high_cost: ArrayLike = 0,
        covered_cost: ArrayLike = 0,
        start_cost: ArrayLike = 0,
        max_count: ArrayLike | None = None,
        min_total: ArrayLike = 0,
        max_total: ArrayLike | None = None,
        demand: ArrayLike | None = None,
        constraints: Any = None,
        penalty: ArrayLike | None = None,
    ) -> None:
        given = lo, hi, high_cost, covered_cost, start_cost, max_count, min_total, max_total
        self._data = data = _data.read(rule, _cheapest.read(*given), demand, constraints, penalty)
        if data.cost_sizes.max(initial=0) > WIDEST_RANGE * data.unit:
            raise ValueError(
                f"the costs and the penalty range from about {data.unit:g} to "
                f"{data.cost_sizes[-1]:g}, which is too wide for HiGHS; forbid a value by lo or hi"
            )
        frames: list[Any] = [x for x in given if hasattr(x, "columns")]
        labelled = (x.axes for x in frames if x.shape == data.lo.shape)
        self._axes = next(labelled, list(map(range, data.lo.shape)))

    def relax(self, time_limit: float | None = None) -> Relaxation:
        """A bound from prices on the shared rows and the limits. It needs no solver.

        Parameters
        ----------
        time_limit : float, optional
            In seconds. The bound is true however soon the search for prices stops.

        Returns
        -------
        Relaxation

        Raises
        ------
        TypeError, ValueError
            If an argument is bad. The message names it.

        Examples
        --------
        >>> import focusgen as fg
        >>> from focusgen.coupled import Problem
        >>> lo, hi, wages = [[0, 0], [0, 0]], [[1, 1], [1, 1]], [[1, 9], [5, 2]]
        >>> round(Problem(fg.Focus(), lo, hi, high_cost=wages, demand=1).relax().bound, 6)
        3.0
        """
        deadline = time.monotonic() + _not_negative("time_limit", time_limit)
        if quick_cause(self._data):
            return Relaxation(self._data, None)
        priced = _prices.search(self._data, 1e-6, lambda _: time.monotonic() < deadline)
        return Relaxation(self._data, priced)

    def solve(
        self, time_limit: float | None = None, gap: float = 1e-4, *, progress: bool = False
    ) -> Solution:
        """The cheapest solution, to within a gap. HiGHS solves what the prices leave open.

        Parameters
        ----------
        time_limit : float, optional
            In seconds. After it, the best solution and bound so far are returned.
        gap : float
            It stops once cost - bound is at most this share of the cost.
        progress : bool
            Show a bar with the bound and the best cost.

        Returns
        -------
        Solution
            It has been checked against the bounds, the rules, the limits and the rows.

        Raises
        ------
        TypeError, ValueError
            If an argument is bad. The message names it.

        Examples
        --------
        >>> import focusgen as fg
        >>> from focusgen.coupled import Problem
        >>> Problem(fg.Focus(), [[0, 0]], [[1, 0]], demand=1).solve().cause
        'demand[1] needs at least 1, but can reach only 0'
        """
        data, seconds = self._data, _not_negative("time_limit", time_limit)
        if not (gap := _not_negative("gap", gap)) < np.inf:
            raise ValueError("gap must be a finite number")
        with _bar(progress, seconds) as show, _highs.worker() as highs:
            search = Search(data, gap, seconds, show)
            if cause := quick_cause(data):
                search.bound = np.inf
            else:
                search.run(highs)
            if search.bound == np.inf and not cause:
                deadline = time.monotonic() + SECONDS_FOR_A_CAUSE
                cause = slow_cause(data, lambda: search.has_time() and time.monotonic() < deadline)
            show(search.bound, search.cost)
        missed = data.by_kind(data.missed(search.marks))[0]
        high, start, covered = search.marks
        found = search.cost, search.bound, search.is_proved, cause, missed
        return Solution(high, start, covered, *found, data.demand, self._axes)


def _not_negative(name: str, value: Any) -> float:
    """None is infinite."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if value is not None and not is_number:
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if value is not None and not value >= 0:
        raise ValueError(f"{name} must be at least 0, not {value}")
    return np.inf if value is None or value > 1e300 else float(value)


@contextmanager
def _bar(is_shown: bool, seconds: float) -> Iterator[Callable[[float, float], None]]:
    """It fills as the time limit passes."""
    if not is_shown:
        yield lambda _bound, _cost: None
        return
    total, began = seconds if 0 < seconds < np.inf else None, time.monotonic()
    layout = "{elapsed} " + "|{bar}| " * (total is not None) + "{desc}"
    with require("tqdm.auto", "coupled").tqdm(total=total, bar_format=layout, miniters=0) as bar:

        def show(bound: float, cost: float) -> None:
            bar.set_description_str(f"bound {bound:,.8g}, cost {cost:,.8g}", refresh=False)
            bar.n = min(time.monotonic() - began, seconds)
            bar.update(0)

        yield show
