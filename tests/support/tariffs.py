"""The rules of a tariff, and a plain dynamic program over counts, in exact decimals."""

import random
from decimal import Decimal
from functools import cache
from itertools import pairwise


@cache
def exact(cost):
    """Sums stay exact, as these tests' costs span fewer than the 28 digits of a Decimal."""
    return Decimal(str(cost))


def random_tariff(seed, n):
    """The arguments of plan, for the threshold 0. Few distinct costs make many ties."""
    rng = random.Random(seed)

    def costs(choices):
        return [rng.choice(choices) for _ in range(n)]

    max_length, share = rng.randint(1, 9), rng.choice([0.1, 0.3, 0.6])
    return {
        "values": [int(rng.random() < share) for _ in range(n)],
        "threshold": 0,
        "max_length": max_length,
        "max_lows": rng.choice([0, 1, 2, 3, 9]),
        "min_length": rng.choice([1, rng.randint(1, max_length)]),
        "rest": rng.choice([0, 0, 1, 3]),
        "rent": costs(
            rng.choice([[1], [0, 1], [0.1, 0.2, 0.3, 0.137], [1, 2, 50], [-0.2, 0.1, 1]])
        ),
        "price": costs(rng.choice([[0], [0.3], [0, 1, 2], [0.7, 4.25], [-1, 2]])),
        "blocked": costs([False] * rng.choice([8, 1000]) + [True]),
        "penalty": costs(rng.choice([[float("inf")], [5], [0, 0.4, 3], [1e12, 2, float("inf")]])),
    }


def rental_cost(case, start, stop):
    """None if the rules forbid it."""
    rows = range(start, stop)
    if not case["min_length"] <= len(rows) <= case["max_length"] or stop > len(case["values"]):
        return None
    if any(case["blocked"][start:stop]) or case["values"][start:stop].count(0) > case["max_lows"]:
        return None
    return exact(case["price"][start]) + sum(exact(case["rent"][row]) for row in rows)


def penalties(case, rows):
    owed = [case["penalty"][row] for row in rows if case["values"][row]]
    return None if float("inf") in owed else sum(map(exact, owed))


def longest_pause(case):
    return float("inf") if case.get("max_rest") is None else case["max_rest"]


def checked_cost(case, intervals):
    """Asserts every rule."""
    assert all(b[0] - a[1] >= case["rest"] for a, b in pairwise(intervals))
    ends = [0, *(end for interval in intervals for end in interval), len(case["values"])]
    assert all(b - a <= longest_pause(case) for a, b in zip(ends[::2], ends[1::2], strict=True))
    held = {row for ends in intervals for row in range(*ends)}
    costs = [rental_cost(case, *ends) for ends in intervals]
    costs.append(penalties(case, set(range(len(case["values"]))) - held))
    assert None not in costs and min(held, default=0) >= 0
    return sum(costs)


def costs_by_count(case):
    n = len(case["values"])

    @cache
    def from_row(row, paused):
        if paused > longest_pause(case):
            return {}
        if row >= n:
            return {0: 0}
        moves = [(penalties(case, [row]), 0, row + 1, paused + 1)]
        for stop in range(row + 1, min(row + case["max_length"], n) + 1):
            then = min(stop + case["rest"], n)
            parts = rental_cost(case, row, stop), penalties(case, range(stop, then))
            moves.append((None if None in parts else sum(parts), 1, then, then - stop))
        best = {}
        for cost, rentals, then, pause in moves:
            pause = 0 if longest_pause(case) >= n else pause  # it need not be counted
            for count, more in from_row(then, pause).items() if cost is not None else ():
                best[count + rentals] = min(best.get(count + rentals, cost + more), cost + more)
        return best

    return from_row(0, 0)
