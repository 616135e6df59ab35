"""The twin of `focus_core.planner.rentals`: the same plan, from a plain search for each start."""

from collections.abc import Sequence
from itertools import accumulate

HIGH, NEEDED, BLOCKED = 1, 2, 4

Costs = tuple[Sequence[float], float, int]
Rentals = tuple[tuple[int, int], ...]


def cheapest(
    kinds: Sequence[int],
    rent: Costs,
    price: Costs,
    penalty: Costs,
    min_length: int,
    max_length: int,
    max_lows: int,
    rest: int,
    surcharge: int,
) -> tuple[int, Rentals] | None:
    """At a tie, the last rental ends as early as it can, and then starts as late."""
    n = len(kinds)
    rents, prices, penalties = (
        [round(values[row % len(values)] * scale) * factor for row in range(n)]
        for values, scale, factor in (rent, price, penalty)
    )
    rent_before = [0, *accumulate(rents)]

    def leaving_out(plan: tuple[int, Rentals] | None, rows: range) -> tuple[int, Rentals] | None:
        if plan is None or any(kinds[row] & NEEDED for row in rows):
            return None
        return plan[0] + sum(penalties[row] for row in rows if kinds[row] & HIGH), plan[1]

    best: list[tuple[int, Rentals] | None] = [(0, ())]  # for each prefix
    for stop in range(1, n + 1):
        options, lows = [leaving_out(best[-1], range(stop - 1, stop))], 0
        for start in reversed(range(max(stop - max_length, 0), stop)):
            lows += not kinds[start] & HIGH
            if kinds[start] & BLOCKED or lows > max_lows:
                break
            resting = range(max(start - rest, 0), start)
            if stop - start >= min_length and (before := leaving_out(best[resting.start], resting)):
                cost = surcharge + prices[start] + rent_before[stop] - rent_before[start]
                options.append((before[0] + cost, (*before[1], (start, stop))))
        best.append(min(filter(None, options), key=lambda plan: plan[0], default=None))
    return best[-1]
