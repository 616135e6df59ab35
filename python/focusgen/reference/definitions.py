"""The definitions, by trying every assignment and every cover. Exponential: n up to about 14."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from math import inf
from typing import Any

__all__ = ["costs", "covers", "filter_labels", "frontier"]

Cover = tuple[tuple[int, int], ...]


def covers(
    assignment: str,
    max_length: int,
    max_lows: int,
    *,
    min_length: int = 1,
    rest: int = 0,
    max_rest: int | None = None,
    before: int = 0,
    ends: str = "closed",
) -> Iterator[Cover]:
    """Every cover of a string of P and N, as [start, stop) pairs.

    A running interval starts at -before. In a cycle, the last stop may be past the end.

    Parameters
    ----------
    assignment : str
        Letters P and N.
    max_length, max_lows : int
    min_length, rest, max_rest, before, ends
        As the constraints take them.

    Returns
    -------
    iterator of tuple

    Examples
    --------
    >>> from focusgen.reference.definitions import covers
    >>> list(covers("PNP", 3, 1))
    [((0, 1), (2, 3)), ((0, 3),)]
    """
    n = len(assignment)
    running = max(before, 0)

    def letter(position: int) -> str:
        return "P" if position < 0 else assignment[position % n]

    def is_interval(start: int, stop: int) -> bool:
        inside = [letter(position) for position in range(start, stop)]
        may_be_short = ends == "open" and (stop == n or start == before == 0)
        return (
            inside[0] == inside[-1] == "P"
            and (1 if may_be_short else min_length) <= stop - start
            and (stop - start <= max_length or stop == 0)  # one that has overrun stops at once
            and inside.count("N") <= max_lows
        )

    def intervals_from(position: int) -> Iterator[Cover]:
        yield ()
        for start in range(max(position, 0), n):
            for stop in range(start + 1, (start + n if ends == "cyclic" else n) + 1):
                if is_interval(start, stop):
                    yield from (((start, stop), *later) for later in intervals_from(stop + rest))
            if assignment[start] == "P" and ends != "cyclic":
                return  # a later start would leave it out

    def pauses(cover: Cover) -> list[float]:
        if ends == "cyclic":
            following = [start for start, _ in cover[1:]] + [start + n for start, _ in cover[:1]]
            found = [start - stop for (_, stop), start in zip(cover, following, strict=True)]
            return [*found] or [inf if n else 0]  # with no interval, the pause never ends
        stops = [min(before, 0), *(stop for _, stop in cover)]
        starts = [*(s for s, _ in cover), n]
        # A pause that has overrun is over if an interval starts at once.
        return [start - stop for stop, start in zip(stops, starts, strict=True) if start > 0]

    def is_cover(cover: Cover) -> bool:
        held = {position % n for start, stop in cover for position in range(max(start, 0), stop)}
        has_rested = not (ends == "cyclic" and cover) or cover[-1][1] + rest <= cover[0][0] + n
        if max_rest is not None and max(pauses(cover), default=0) > max_rest:
            return False
        return has_rested and all(i in held for i in range(n) if assignment[i] == "P")

    if not running:
        return filter(is_cover, intervals_from(before + rest if before else 0))
    firsts = [(-running, stop) for stop in range(n + 1) if is_interval(-running, stop)]
    found = ((first, *later) for first in firsts for later in intervals_from(first[1] + rest))
    return filter(is_cover, found)


@lru_cache(maxsize=1 << 16)
def costs(
    assignment: str,
    max_length: int,
    max_lows: int,
    *,
    min_length: int = 1,
    rest: int = 0,
    max_rest: int | None = None,
    before: int = 0,
    ends: str = "closed",
) -> frozenset[tuple[int, int]]:
    """The (count, total) of every cover of a string of P and N.

    A running interval is not in the count, and only its positions from 0 are in the total.

    Parameters
    ----------
    assignment : str
        Letters P and N.
    max_length, max_lows : int
    min_length, rest, max_rest, before, ends
        As the constraints take them.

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
        (sum(start >= 0 for start, _ in cover), sum(stop - max(start, 0) for start, stop in cover))
        for cover in covers(
            assignment,
            max_length,
            max_lows,
            min_length=min_length,
            rest=rest,
            max_rest=max_rest,
            before=before,
            ends=ends,
        )
    )


def _outcomes(
    labels: str, max_length: int, max_lows: int, **rules: Any
) -> Iterator[tuple[str, int, int]]:
    for letters in product(*("PN" if label == "U" else label for label in labels)):
        assignment = "".join(letters)
        for count, total in costs(assignment, max_length, max_lows, **rules):
            yield assignment, count, total


def frontier(
    labels: str,
    max_length: int,
    max_lows: int,
    *,
    min_length: int = 1,
    rest: int = 0,
    max_rest: int | None = None,
    before: int = 0,
    ends: str = "closed",
) -> list[tuple[int, int]]:
    """The Pareto-optimal (count, total) over all assignments, by rising count.

    Parameters
    ----------
    labels : str
        Letters P, N and U.
    max_length, max_lows : int
    min_length, rest, max_rest, before, ends
        As the constraints take them.

    Returns
    -------
    list of (int, int)

    Examples
    --------
    >>> from focusgen.reference.definitions import frontier
    >>> frontier("PUP", 3, 0)
    [(1, 3), (2, 2)]
    """
    points = {
        (count, total)
        for _, count, total in _outcomes(
            labels,
            max_length,
            max_lows,
            min_length=min_length,
            rest=rest,
            max_rest=max_rest,
            before=before,
            ends=ends,
        )
    }
    return sorted(
        point
        for point in points
        if not any(
            other != point and other[0] <= point[0] and other[1] <= point[1] for other in points
        )
    )


def filter_labels(
    labels: str,
    max_length: int,
    max_lows: int,
    max_count: int,
    max_total: int,
    *,
    min_length: int = 1,
    rest: int = 0,
    max_rest: int | None = None,
    before: int = 0,
    ends: str = "closed",
) -> tuple[str, int, int] | None:
    """Filtering, by listing every solution.

    Parameters
    ----------
    labels : str
        Letters P, N and U.
    max_length, max_lows, max_count, max_total : int
    min_length, rest, max_rest, before, ends
        As the constraints take them.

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
        for assignment, count, total in _outcomes(
            labels,
            max_length,
            max_lows,
            min_length=min_length,
            rest=rest,
            max_rest=max_rest,
            before=before,
            ends=ends,
        )
        if count <= max_count and total <= max_total
    ]
    if not solutions:
        return None
    assignments, counts, totals = zip(*solutions, strict=True)
    seen = map(set, zip(*assignments, strict=True))
    filtered = "".join("U" if len(letters) == 2 else letters.pop() for letters in seen)
    return filtered, min(counts), min(totals)
