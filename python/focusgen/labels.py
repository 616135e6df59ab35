"""Sequences as letters: P must be high, N must be low, and U is undetermined."""

import re

import numpy as np
from numpy.typing import ArrayLike

from focusgen._support import checks
from focusgen._support.checks import Ints

__all__ = ["from_bounds", "to_bounds"]


def to_bounds(labels: str, threshold: int = 0) -> tuple[Ints, Ints]:
    """Bounds that have these labels.

    Parameters
    ----------
    labels : str
    threshold : int
        A low value is `threshold`, and a high one `threshold + 1`.

    Returns
    -------
    lo, hi : ndarray of int64

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The message names it.

    Examples
    --------
    >>> from focusgen.labels import to_bounds
    >>> to_bounds("PNU")
    (array([1, 0, 0]), array([1, 0, 1]))
    """
    if not isinstance(labels, str):
        raise TypeError(f"labels must be a string, not {type(labels).__name__}")
    if stray := re.search("[^PNU]", labels):
        raise ValueError(f"labels[{stray.start()}] is {stray[0]!r}, not P, N or U")
    low = checks.integer("threshold", threshold, most=checks.INT64_MAX - 1)
    letters = np.frombuffer(labels.encode(), "S1")
    return (letters == b"P").astype(np.int64) + low, (letters != b"N").astype(np.int64) + low


def from_bounds(lo: ArrayLike, hi: ArrayLike, threshold: int = 0) -> str:
    """The label of each variable.

    Parameters
    ----------
    lo, hi : array_like of int
        The least and the greatest value of each variable.
    threshold : int

    Returns
    -------
    str

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The message names it.

    Examples
    --------
    >>> from focusgen.labels import from_bounds
    >>> from_bounds([7, 0, 0], [9, 5, 9], threshold=5)
    'PNU'
    """
    least, most = checks.bounds(lo, hi)
    if len(crossed := np.flatnonzero(least > most)):
        i = crossed[0]
        raise ValueError(f"lo[{i}] = {least[i]} is above hi[{i}] = {most[i]}")
    threshold = checks.integer("threshold", threshold)
    letters = np.where(least > threshold, b"P", np.where(most > threshold, b"U", b"N"))
    return letters.tobytes().decode()
