"""The definitions, by trying every assignment and every cover. Exponential: n up to about 14."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product

__all__ = ["costs", "covers", "filter_labels", "frontier"]

Cover = tuple[tuple[int, int], ...]


def covers(assignment: str, max_length: int, max_lows: int) -> Iterator[Cover]:
    """Every cover of a string of P and N, as [start, stop) pairs.

    Parameters
    ----------
    assignment : str
        Letters P and N.
    max_length, max_lows : int

    Returns
    -------
    iterator of tuple

    Examples
    --------
    >>> from focusgen.reference.definitions import covers
    >>> list(covers("PNP", 3, 1))
    [((0, 1), (2, 3)), ((0, 3),)]
    """

    def cover_from(position: int) -> Iterator[Cover]:
        start = assignment.find("P", position)
        if start < 0:
            yield ()
            return
        for stop in range(start + 1, min(start + max_length, len(assignment)) + 1):
            interval = assignment[start:stop]
            if interval.endswith("P") and interval.count("N") <= max_lows:
                for rest in cover_from(stop):
                    yield ((start, stop), *rest)

    return cover_from(0)


@lru_cache(maxsize=1 << 16)
def costs(assignment: str, max_length: int, max_lows: int) -> frozenset[tuple[int, int]]:
    """The (count, total) of every cover of a string of P and N.

    Parameters
    ----------
    assignment : str
        Letters P and N.
    max_length, max_lows : int

    Returns
    -------
    frozenset of (int, int)

    Examples
    --------
    >>> from focusgen.reference.definitions import costs
    >>> sorted(costs("PNP", 3, 1))
    [(1, 3), (2, 2)]
    """
    return frozenset(
        (len(cover), sum(stop - start for start, stop in cover))
        for cover in covers(assignment, max_length, max_lows)
    )


def _outcomes(labels: str, max_length: int, max_lows: int) -> Iterator[tuple[str, int, int]]:
    for letters in product(*("PN" if label == "U" else label for label in labels)):
        assignment = "".join(letters)
        for count, total in costs(assignment, max_length, max_lows):
            yield assignment, count, total


def frontier(labels: str, max_length: int, max_lows: int) -> list[tuple[int, int]]:
    """The Pareto-optimal (count, total) over all assignments, by rising count.

    Parameters
    ----------
    labels : str
        Letters P, N and U.
    max_length, max_lows : int

    Returns
    -------
    list of (int, int)

    Examples
    --------
    >>> from focusgen.reference.definitions import frontier
    >>> frontier("PUP", 3, 0)
    [(1, 3), (2, 2)]
    """
    points = {(count, total) for _, count, total in _outcomes(labels, max_length, max_lows)}
    return sorted(
        point
        for point in points
        if not any(
            other != point and other[0] <= point[0] and other[1] <= point[1] for other in points
        )
    )


def filter_labels(
    labels: str, max_length: int, max_lows: int, max_count: int, max_total: int
) -> tuple[str, int, int] | None:
    """Filtering, by listing every solution.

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
    >>> from focusgen.reference.definitions import filter_labels
    >>> filter_labels("PUP", 3, 0, 1, 3)
    ('PPP', 1, 3)
    """
    solutions = [
        (assignment, count, total)
        for assignment, count, total in _outcomes(labels, max_length, max_lows)
        if count <= max_count and total <= max_total
    ]
    if not solutions:
        return None
    assignments, counts, totals = zip(*solutions, strict=True)
    seen = map(set, zip(*assignments, strict=True))
    filtered = "".join("U" if len(letters) == 2 else letters.pop() for letters in seen)
    return filtered, min(counts), min(totals)
