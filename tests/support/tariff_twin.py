"""The twin of `focus_core.planner.rentals`: the same plan, from a plain search for each start."""

from collections.abc import Sequence
from functools import cache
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
    max_rest: int,
    surcharge: int,
) -> tuple[int, Rentals] | None:
    """At a tie a rental ends as early as it can, or under max_rest as late, and starts as late."""
    n = len(kinds)
    rents, prices, penalties = (
        [round(values[row % len(values)] * scale) * factor for row in range(n)]
        for values, scale, factor in (rent, price, penalty)
    )
    rent_before = [0, *accumulate(rents)]
    needed_before = [0, *accumulate(kind & NEEDED for kind in kinds)]
    owed = (x if kind & HIGH else 0 for x, kind in zip(penalties, kinds, strict=True))
    penalty_before = [0, *accumulate(owed)]

    def leaving_out(plan: tuple[int, Rentals] | None, rows: range) -> tuple[int, Rentals] | None:
        if plan is None or needed_before[rows.start] < needed_before[rows.stop]:
            return None
        return plan[0] + penalty_before[rows.stop] - penalty_before[rows.start], plan[1]

    def cheapest_of(plans: list[tuple[int, Rentals] | None]) -> tuple[int, Rentals] | None:
        return min(filter(None, plans), key=lambda plan: plan[0], default=None)

    stopped: list[tuple[int, Rentals] | None] = [(0, ())]  # by the stop of the last rental

    @cache
    def before(start: int, latest: int) -> tuple[int, Rentals] | None:
        """The best plan of the rows before `start` whose last rental stops by `latest`."""
        stops = range(max(start - max_rest, 0), max(latest, 0) + 1)
        plans = [leaving_out(stopped[stop], range(stop, start)) for stop in stops]
        return cheapest_of(plans[::-1] if max_rest < n else plans)

    for stop in range(1, n + 1):
        options, lows = [], 0
        for start in reversed(range(max(stop - max_length, 0), stop)):
            lows += not kinds[start] & HIGH
            if kinds[start] & BLOCKED or lows > max_lows:
                break
            if stop - start >= min_length and (earlier := before(start, start - rest)):
                cost = surcharge + prices[start] + rent_before[stop] - rent_before[start]
                options.append((earlier[0] + cost, (*earlier[1], (start, stop))))
        stopped.append(cheapest_of(options))
    return before(n, n)
