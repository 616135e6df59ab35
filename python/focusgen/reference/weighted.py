"""The paper's f and b tables for WeightedSpringyFocus, mended. WeightedFocus is the case h = 0.

Row c wastes at most c here, and exactly c in the paper. That removes its dummy cells, and with
them its `q = inf` branch, which ignores len and h. The other mend is that an interval with no
low value yet may take one: the paper tests h in [1, h) where [0, h) is meant.
"""

from math import inf
from typing import NamedTuple

from focusgen.reference._bounds import engine

__all__ = ["Cell", "filter_labels", "table"]


class Cell(NamedTuple):
    """The count of a best cover of a prefix, and the length and lows of its last interval."""

    q: int  # intervals
    length: float  # l: the length of the last one, or inf if it is closed
    lows: float  # h: the N's in the last one, or inf if it is closed


def table(labels: str, length: int, h: int, budget: int) -> list[list[Cell]]:
    """f[j][c] for the first j variables, j in 0..n, and c in 0..budget.

    Parameters
    ----------
    labels : str
        Letters P, N and U.
    length, h : int
        The paper's names for `max_length` and `max_lows`.
    budget : int
        The most waste.

    Returns
    -------
    list of list of Cell

    Examples
    --------
    >>> from focusgen.reference.weighted import table
    >>> [cell.q for cell in table("PUP", 3, 0, 1)[-1]]
    [2, 1]
    """
    f = [[Cell(0, inf, inf)] * (budget + 1)]
    for label in labels:
        last = f[-1]
        column = []
        for c, same in enumerate(last):
            if label == "P":  # penalizing
                if same.length < length:
                    column.append(Cell(same.q, same.length + 1, same.lows))
                else:
                    column.append(Cell(same.q + 1, 1, 0))
                continue
            cheaper = last[c - 1]  # undetermined or neutral
            lows = cheaper.lows + (label == "N")
            if c > 0 and cheaper.q == same.q and cheaper.length < length and lows <= h:
                column.append(Cell(cheaper.q, cheaper.length + 1, lows))
            else:
                column.append(Cell(same.q, inf, inf))
        f.append(column)
    return f


def _supported(f: list[Cell], b: list[Cell], length: int, h: int, max_count: int) -> str:
    """The label of an undetermined variable, given the columns on its two sides."""
    low = any(left.q + right.q <= max_count for left, right in zip(f, reversed(b), strict=True))
    high = False
    # Covering the variable wastes one, so the two sides share one less than the budget.
    for left, right in zip(f[:-1], reversed(b[:-1]), strict=True):
        count = left.q + right.q + 1
        if left.length < length or right.length < length:
            count -= 1
        if left.length + right.length < length and left.lows + right.lows <= h:
            count -= 1
            low = low or (left.lows + right.lows < h and count <= max_count)
        high = high or count <= max_count
    return "U" if low and high else "P" if high else "N"


@engine
def filter_labels(
    labels: str, max_length: int, max_lows: int, max_count: int, max_total: int
) -> tuple[str, int, int] | None:
    """Filtering, from the paper's forward and backward tables.

    Parameters
    ----------
    labels : str
        Letters P, N and U.
    max_length, max_lows, max_count, max_total : int

    Returns
    -------
    (str, int, int) or None
        The filtered labels, the least count and the least total; or None for no solution.

    Examples
    --------
    >>> from focusgen.reference.weighted import filter_labels
    >>> filter_labels("PUP", 3, 0, 1, 3)
    ('PPP', 1, 3)
    """
    n = len(labels)
    highs = labels.count("P")
    budget = min(max_total, n) - highs
    if budget < 0:
        return None
    f = table(labels, max_length, max_lows, budget)
    if f[n][budget].q > max_count:
        return None
    waste = next(c for c, cell in enumerate(f[n]) if cell.q <= max_count)
    b = table(labels[::-1], max_length, max_lows, budget)
    filtered = "".join(
        _supported(f[i], b[n - 1 - i], max_length, max_lows, max_count) if label == "U" else label
        for i, label in enumerate(labels)
    )
    return filtered, f[n][budget].q, highs + waste
