"""The paper's intermediate arrays, in its notation, to study or to cross-check."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from focus_core.paper.arrays import forward_table, min_cards
from focusgen._constraints import parameters
from focusgen._constraints.families import Constraint, check_constraint
from focusgen._constraints.sequences import sequence_of
from focusgen._support import checks
from focusgen._support.checks import Cost

__all__ = ["f_and_b", "pre_and_suf"]


def pre_and_suf(
    constraint: Constraint, lo: ArrayLike, hi: ArrayLike
) -> tuple[NDArray[np.intc], NDArray[np.intc]]:
    """MinCards of the sequence and of its reverse, so that x_l is at pre[l] and suf[n - 1 - l].

    The five columns are p(x_l, v<=), p_S(x_l, v<=), p(x_l, v>), plen(x_l) and card(x_l). A
    cardinality of n + 1 means that the case is impossible.

    Parameters
    ----------
    constraint : Focus or SpringyFocus
    lo, hi : array_like of int
        The least and the greatest value of each variable.

    Returns
    -------
    pre, suf : ndarray

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The message names it.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.tables import pre_and_suf
    >>> pre, suf = pre_and_suf(fg.Focus(max_length=3), [1, 0, 1], [1, 1, 1])
    >>> pre[:, 2].tolist()
    [1, 1, 1]
    """
    check_constraint(constraint)
    parameters.refuse(constraint, "the paper's MinCards")
    least, most = checks.bounds(lo, hi)
    pre, suf = (min_cards(sequence_of(constraint, least[::way], most[::way])) for way in (1, -1))
    return pre, suf


def f_and_b(
    constraint: Constraint, lo: ArrayLike, hi: ArrayLike, total: Cost, *, exact: bool = True
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The table of the sequence and of its reverse: f[c, j] is the paper's f_{c,j}.

    A cell is (q, l) for WeightedFocus and (q, l, h) for WeightedSpringyFocus, with inf for l and h
    once the last interval is closed. Row c wastes exactly c, as in the paper, and is a dummy of all
    inf until there are c variables to waste. With `exact=False` it wastes at most c, as in the
    table engine, and there are no dummies.

    Parameters
    ----------
    constraint : WeightedFocus or WeightedSpringyFocus
    lo, hi : array_like of int
        The least and the greatest value of each variable.
    total : int
    exact : bool

    Returns
    -------
    f, b : ndarray

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The message names it.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.tables import f_and_b
    >>> f, b = f_and_b(fg.WeightedFocus(max_length=3), [1, 0, 1], [1, 1, 1], total=3)
    >>> f[:, -1, 0].tolist()
    [2.0, 1.0]
    """
    check_constraint(constraint)
    parameters.refuse(constraint, "the paper's table")
    if not constraint.weighted:
        raise TypeError(f"constraint must be a weighted one, not {type(constraint).__name__}")
    least, most = checks.bounds(lo, hi)

    def table(way: int) -> NDArray[np.float64]:
        cells = forward_table(sequence_of(constraint, least[::way], most[::way], None, total))
        if exact:
            wastable = least[::way] <= constraint.threshold
            if not constraint.springy:
                wastable &= most[::way] > constraint.threshold
            wastable[:1] = False  # no interval is open before the first variable
            for c, dummies in enumerate(np.cumsum(wastable).searchsorted(np.arange(len(cells)))):
                cells[c, :dummies] = np.inf
        return cells if constraint.springy else cells[..., :2]

    return table(1), table(-1)
