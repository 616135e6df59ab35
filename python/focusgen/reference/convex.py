"""The twin of the convex engine: priced passes and the price lemma, with no shortcut."""

from collections.abc import Iterator
from functools import cache
from itertools import count

__all__ = ["filter_labels"]


def _intervals_from(labels: str, start: int, length: int, h: int) -> Iterator[tuple[int, int]]:
    """(stop, lows) of each interval from `start`. Only its lows need be N, and its ends may be."""
    lows = 0
    for stop in range(start + 1, min(start + length, len(labels)) + 1):
        lows += labels[stop - 1] == "N"
        if lows > h:
            return
        yield stop, lows


def _suffix_costs(labels: str, length: int, h: int, price: int) -> list[tuple[int, int, int]]:
    """For each suffix: the least total + price * count, and its fewest and most intervals."""
    best = [(0, 0, 0)] * (len(labels) + 1)
    for start in reversed(range(len(labels))):
        best[start] = best[start + 1]
        if labels[start] == "P":  # an interval gains nothing by starting or ending elsewhere
            stops = [
                e for e, _ in _intervals_from(labels, start, length, h) if labels[e - 1] == "P"
            ]
            least = min(best[stop][0] + stop for stop in stops)
            ties = [best[stop] for stop in stops if best[stop][0] + stop == least]
            fewest = min(tie[1] for tie in ties)
            most = max(tie[2] for tie in ties)
            best[start] = least - start + price, fewest + 1, most + 1
    return best


def _regrets(labels: str, length: int, h: int, price: int) -> Iterator[tuple[int, int]]:
    """How much the least cost rises if each variable is high, and if it is low."""
    after = [cost for cost, _, _ in _suffix_costs(labels, length, h, price)]
    before = [cost for cost, _, _ in _suffix_costs(labels[::-1], length, h, price)][::-1]
    if_low = [before[i] + after[i + 1] for i in range(len(labels))]
    if_high = [cost + price + 1 for cost in if_low]
    for start in range(len(labels)):
        least = with_room = (price + 1) * (len(labels) + 1)  # of the intervals that reach so far
        for stop, lows in reversed([*_intervals_from(labels, start, length, h)]):
            cost = before[start] + price + stop - start + after[stop]
            least = min(least, cost)
            with_room = min(with_room, cost) if lows < h else with_room
            if_high[stop - 1] = min(if_high[stop - 1], least)
            if_low[stop - 1] = min(if_low[stop - 1], with_room)
    return ((high - after[0], low - after[0]) for high, low in zip(if_high, if_low, strict=True))


def filter_labels(
    labels: str, max_length: int, max_lows: int, max_count: int, max_total: int
) -> tuple[str, int, int] | None:
    """Removes each value whose regret is above the slack at a price that holds `max_count`.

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
    >>> from focusgen.reference.convex import filter_labels
    >>> filter_labels("PUP", 3, 0, 1, 3)
    ('PPP', 1, 3)
    """

    @cache
    def at(price: int) -> tuple[int, int, int]:
        return _suffix_costs(labels, max_length, max_lows, price)[0]

    def slope(intervals: int) -> int:
        """g(intervals) - g(intervals + 1), where g is the least total."""
        return next(price for price in count() if at(price)[1] <= intervals)

    def least_total(intervals: int) -> int:
        return at(slope(intervals))[0] - slope(intervals) * intervals

    greedy = at(dearest := len(labels) + 1)[1]
    if max_count < greedy or (slack := max_total - least_total(max_count)) < 0:
        return None
    prices = range(slope(max_count), slope(max_count - 1) + 1) if max_count > greedy else [dearest]
    slack = min(slack, len(labels) - least_total(max_count))  # no total is above n
    filtered = list(labels)
    for price in prices:
        for i, (if_high, if_low) in enumerate(_regrets(labels, max_length, max_lows, price)):
            if labels[i] == "U" and max(if_high, if_low) > slack:
                filtered[i] = "N" if if_high > if_low else "P"
    fewest = next(q for q in count(greedy) if least_total(q) <= max_total)
    return "".join(filtered), fewest, least_total(max_count)
