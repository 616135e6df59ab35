"""The statement of a coupled problem, and the two things to do with it."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from focusgen import _highs
from focusgen._schedules import cheapest
from focusgen._schedules import quotas as _quotas
from focusgen._support import axes
from focusgen._support.clock import Clock, OutOfTime, not_negative
from focusgen.coupled import _arrays, _prices
from focusgen.coupled._causes import quick_cause
from focusgen.coupled._relaxation import Relaxation
from focusgen.coupled._solution import Solution
from focusgen.coupled._solving import Search


class Problem:
    """Sequences, each with its rule, costs and limits, whose highs share linear rows.

    Parameters
    ----------
    rule, lo, hi, high_cost, covered_cost, start_cost, max_count, min_total, max_total, quotas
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
        If an argument is bad, or disagrees with another on pandas' labels. The message names it.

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
        rule: cheapest.Rule,
        lo: ArrayLike,
        hi: ArrayLike,
        *,
        high_cost: ArrayLike = 0,
        covered_cost: ArrayLike = 0,
        start_cost: ArrayLike = 0,
        max_count: ArrayLike | None = None,
        min_total: ArrayLike = 0,
        max_total: ArrayLike | None = None,
        quotas: _quotas.Quotas | None = None,
        demand: ArrayLike | None = None,
        constraints: Any = None,
        penalty: ArrayLike | None = None,
    ) -> None:
        given = lo, hi, high_cost, covered_cost, start_cost, max_count, min_total, max_total
        arrays = cheapest.read(*given, quotas)
        self._data = data = _arrays.read(rule, arrays, demand, constraints, penalty)
        labels = cheapest.labels_of(*given) + axes.of_series("demand", demand, axes.COLUMNS)
        if constraints is None:  # then the shared rows are the columns
            labels += axes.of_series("penalty", penalty, axes.COLUMNS)
        self._axes = axes.common(labels, data.lo.shape)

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
        clock = Clock(time_limit)
        data = replace(self._data, watch=clock.check)
        with suppress(OutOfTime):
            if quick_cause(data):
                return Relaxation(self._data, None)
            return Relaxation(self._data, _prices.search(data, 1e-6, lambda _: clock.has_time()))
        return Relaxation(self._data, None, -np.inf)

    def solve(
        self, time_limit: float | None = None, gap: float = 1e-4, *, progress: bool = False
    ) -> Solution:
        """The cheapest solution, to within a gap. HiGHS solves what the prices leave open.

        Parameters
        ----------
        time_limit : float, optional
            In seconds. After it, the best solution and bound so far are returned.
        gap : float
            It stops once cost - bound is at most this share of the cost, or is within HiGHS's
            tolerance. So with 0, and costs that are not whole, the bound may end a little below.
        progress : bool
            Show a bar with the bound and the best cost.

        Returns
        -------
        Solution
            It has been checked against the bounds, the rules, the limits and the rows.

        Raises
        ------
        TypeError, ValueError
            If an argument is bad, or a row's factors pass `focusgen.limits.MAX_ROW_SPAN`.
        RuntimeError
            If HiGHS's process cannot start, or is lost.

        Examples
        --------
        >>> import focusgen as fg
        >>> from focusgen.coupled import Problem
        >>> Problem(fg.Focus(), [[0, 0]], [[1, 0]], demand=1).solve().cause
        'demand[1] needs at least 1, but can reach only 0'
        """
        data = self._data
        clock = Clock(time_limit)
        if not (gap := not_negative("gap", gap)) < np.inf:
            raise ValueError("gap must be a finite number")
        with clock.bar(progress) as show, _highs.worker() as highs:
            search = Search(data, gap, clock, show, highs)
            search.run()
            show(search.bound, search.cost)
        missed = data.by_kind(data.missed(search.marks))[0]
        high, start, covered = search.marks
        found = search.cost, search.bound, search.is_proved, search.cause, missed
        return Solution(high, start, covered, *found, data.demand, self._axes, data.rule)
