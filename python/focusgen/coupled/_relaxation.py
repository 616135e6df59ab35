"""A bound on a coupled problem, and the values that it rules out."""

from functools import cached_property
from numbers import Real

import numpy as np

from focusgen._support.checks import Floats, Ints
from focusgen.coupled import _prices
from focusgen.coupled._arrays import Arrays


class Relaxation:
    """What `Problem.relax` found.

    Attributes
    ----------
    bound : float
        No solution costs less. It is infinite if the prices show that there is none, and minus
        infinity if the time ran out before the first prices.
    prices : ndarray
        Of the shared rows, with the demand first: about what a unit more of a row's bound costs.
        A price is positive on a lower bound, and negative on an upper one.
    """

    def __init__(self, data: Arrays, priced: _prices.Priced | None, bound: float = np.inf) -> None:
        """`bound` is for when there are no prices."""
        self._data = data
        self._priced = priced
        self.bound = bound if priced is None else _prices.true_bound(data, priced)
        self.bound = np.inf if self.bound > data.dearest else self.bound
        prices = np.zeros(len(data.lower)) if priced is None else priced.prices
        self.prices: Floats = data.by_kind(prices)[0].copy()

    @cached_property
    def _regrets(self) -> _prices.Regrets:
        assert self._priced is not None
        return _prices.regrets_at(self._data, self._priced.prices)

    def narrowed(self, cost: float) -> tuple[Ints, Ints]:
        """Bounds that keep every solution of this cost or less, also in a model with more rules.

        Parameters
        ----------
        cost : float
            The nearer it is to `bound`, the more variables are settled. If a solver then finds a
            solution of this cost or less, its optimum is that of the whole problem.

        Returns
        -------
        lo, hi : ndarray of int
            No domain is empty, even where there is no such solution.

        Raises
        ------
        TypeError, ValueError
            If `cost` is not a number.

        Examples
        --------
        >>> import focusgen as fg
        >>> from focusgen.coupled import Problem
        >>> lo, hi, wages = [[0, 0], [0, 0]], [[1, 1], [1, 1]], [[1, 9], [5, 2]]
        >>> relaxed = Problem(fg.Focus(), lo, hi, high_cost=wages, demand=1).relax()
        >>> relaxed.narrowed(3)[1].tolist()
        [[1, 0], [0, 1]]
        """
        if not isinstance(cost, Real):
            raise TypeError(f"cost must be a number, not {type(cost).__name__}")
        if cost != cost:
            raise ValueError("cost must be a number, not nan")
        data = self._data
        if np.isinf(self.bound):
            return data.lo.copy(), data.hi.copy()
        # A value that no schedule has goes even at an infinite cost.
        margin = float(min(max(cost, self.bound), data.dearest)) - self.bound
        margin += 1e-12 * (margin + abs(self.bound))
        is_high, is_low = (regret > margin for regret in (self._regrets.low, self._regrets.high))
        lo = np.where(is_high & ~is_low, np.maximum(data.lo, data.thresholds + 1), data.lo)
        return lo, np.where(is_low & ~is_high, np.minimum(data.hi, data.thresholds), data.hi)

    def __repr__(self) -> str:
        return f"Relaxation(bound={self.bound!r})"
