"""Random searches under the rules, in which the incremental state must equal a fresh filter."""

from collections.abc import Callable
from typing import Any

import numpy as np

import focusgen as fg

FORCED = {"shortest": 0, "budget": 2**30, "max_debt": 2**30}
Filter = Callable[..., Any]


def _random_rule(rng: np.random.Generator, n: int) -> fg.Constraint:
    def one_of(*choices: Any) -> Any:
        return choices[rng.integers(len(choices))]

    shortest = one_of(1, 1, 2, 3, 5)
    rest = one_of(0, 1, 2, 4)
    ends = one_of("closed", "open")
    longest = one_of(None, shortest, shortest + 1, shortest + 4, shortest + 20)
    given = {
        "min_length": shortest,
        "max_length": longest,
        "rest": rest,
        "max_rest": one_of(None, None, rest, rest + 2, rest + 9),
        "before": one_of(0, 0, 0, 1, 3, -1, -3),
        "ends": ends,
        "max_lows": one_of(0, 0, 1, 2, 4, n),
    }
    if longest and rng.random() < 0.03:
        given |= {"ends": "cyclic", "before": 0}
    return one_of(fg.SpringyFocus, fg.WeightedSpringyFocus)(**given)


def random_start(rng: np.random.Generator, most: int) -> tuple[Any, ...]:
    """A rule, bounds that show a part of some schedule, and limits near the frontier."""
    n = int(rng.integers(most * 4 // 5, most + 1))
    rule = _random_rule(rng, n)
    lo = np.zeros(n, np.int64)
    hi = np.ones(n, np.int64)
    hidden = fg.cheapest(rule, lo, hi, high_cost=rng.normal(rng.choice([-0.5, 0, 1]), 1, n))
    if hidden.cost < np.inf:
        shown = rng.random(n) < rng.choice([0, 0.05, 0.3, 0.6])
        lo[shown] = hi[shown] = hidden.high[shown]
    frontier = rule.frontier(lo, hi).tolist() or [[n, n]]
    count, total = frontier[rng.integers(len(frontier)) if rule.weighted else 0]
    count = count + rng.choice([0, 0, 1, 2, 5, n])
    total = total + rng.choice([0, 0, 1, 3, 12, n])
    return rule, lo, hi, int(count), int(total) if rule.weighted else None


def walk(
    rng: np.random.Generator,
    most: int,
    steps: int,
    is_forced: bool,
    fresh: Filter = fg.Constraint.propagate,
) -> int:
    """Gives how many of its nodes pruned, and raises at a difference."""
    rule, lo, hi, count, total = random_start(rng, most)
    state = rule.incremental(lo, hi, count, total)
    stack = []
    pruned = 0
    if is_forced:
        state._tune(**FORCED)
    reads_minima = rng.choice([0.1, 1])
    for _ in range(steps):
        want = fresh(rule, lo, hi, count, total)
        status = state.propagate()
        is_same = bool(status) == bool(want)
        if is_same and want:
            is_same = np.array_equal(state.lo, want.lo) and np.array_equal(state.hi, want.hi)
            pruned += len(state.pruned) > 0
        if is_same and want and rng.random() < reads_minima:
            is_same = (state.count, state.total) == (want.count, want.total)
        if not is_same:
            raise AssertionError(
                f"{rule} differs on {lo.tolist()}, {hi.tolist()}, {count}, {total}"
            )
        if not (want or stack):
            break
        for _ in range(
            min(len(stack), rng.integers(1, 5)) if not want or rng.random() < 0.15 else 0
        ):
            state.pop()
            lo, hi, count, total = stack.pop()
        state.push()
        stack.append((lo.copy(), hi.copy(), count, total))
        if rng.random() < 0.1:
            if total is None or rng.random() < 0.5:
                count = max(count - 1, 0)
            else:
                total = max(total - int(rng.integers(1, 4)), 0)
            state.limit(count, total)
        for _ in range(rng.choice([1, 1, 1, 2, 8])):
            if len(open_places := np.flatnonzero(state.lo < state.hi)):
                i = open_places[rng.integers(len(open_places))]
                value = int(rng.integers(2))
                lo[i] = hi[i] = value
                state.narrow(i, value, value)
    return pruned
