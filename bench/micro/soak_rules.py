"""Compares the engine for the rules with a plain table on a million cases."""

import argparse
import sys
from typing import Any

import numpy as np
from numba import njit
from tqdm import tqdm

import focusgen as fg
from focusgen._constraints.parameters import longest_of
from focusgen.generators import KINDS, generate
from focusgen.labels import from_bounds

NEVER = 1 << 20


def automaton(rule: Any, n: int) -> tuple[Any, list[tuple[int, Any]]]:
    """Rows of (state, next state, is high, starts, is covered), and each first state with its last.

    It is written apart from both the engine and the reference.
    """
    longest = min(longest_of(rule), n + max(rule.before, 0))
    told_apart = max(rule.rest, 1) if rule.max_rest is None else rule.max_rest + 1
    states: list[Any] = [
        (kind, paused) for paused in range(told_apart + 1) for kind in ("out", "new")
    ]
    states += [
        ("in", length, lows, is_high, is_first)
        for length in range(1, longest + 1)
        for lows in range(min(rule.max_lows, length - 1) + 1)
        for is_high in (False, True)[lows == 0 :]
        for is_first in (False, True)[: 1 + (rule.ends == "open")]
    ]
    number = {state: i for i, state in enumerate(states)}
    moves = []

    def may_stop(state: Any) -> bool:
        return state[0] != "in" or (state[3] and (state[1] >= rule.min_length or state[4]))

    for state in states:
        paused = 0 if state[0] == "in" else state[1]
        is_new = state[0] == "new"
        may_pause = may_stop(state) and (rule.max_rest is None or paused < rule.max_rest)
        steps = [(("new" if is_new else "out", min(paused + 1, told_apart)), 0, 0, 0)]
        steps *= may_pause
        if may_stop(state) and (is_new or paused >= rule.rest):
            steps.append((("in", 1, 0, True, state == ("new", 0) and rule.ends == "open"), 1, 1, 1))
        for high in (0, 1) if state[0] == "in" else ():
            steps.append(
                (("in", state[1] + 1, state[2] + 1 - high, bool(high), state[4]), high, 0, 1)
            )
        moves += [(number[state], number[to], *rest) for to, *rest in steps if to in number]
    if rule.ends == "cyclic":
        return np.array(moves), [
            (i, np.arange(len(states)) == i) for i, state in enumerate(states) if state[0] != "new"
        ]
    first = ("in", rule.before, 0, True, False) if rule.before > 0 else ("new", 0)
    first = ("out", min(-rule.before, told_apart)) if rule.before < 0 else first
    lasts = [may_stop(state) or (rule.ends == "open" and state[3]) for state in states]
    return np.array(moves), [(number[first], np.array(lasts))]


@njit(cache=True)
def lower_totals(moves: Any, first: int, lasts: Any, lo: Any, hi: Any, totals: Any) -> None:
    """totals[i, value, count] is the least total with that value and exactly that count."""
    n = len(lo)
    counts = totals.shape[2]
    before = np.full((n + 1, len(lasts), counts), NEVER)
    after = before.copy()
    before[0, first, 0] = 0
    after[n, :, 0] = np.where(lasts, 0, NEVER)
    for i in range(n):
        for old, new, high, starts, covered in moves:
            for q in range(counts - starts if lo[i] <= high <= hi[i] else 0):
                total = before[i, old, q] + covered
                before[i + 1, new, q + starts] = min(before[i + 1, new, q + starts], total)
    for i in range(n - 1, -1, -1):
        for old, new, high, starts, covered in moves:
            for q in range(counts - starts if lo[i] <= high <= hi[i] else 0):
                total = after[i + 1, new, q] + covered
                after[i, old, q + starts] = min(after[i, old, q + starts], total)
                for earlier in range(counts - starts - q if total < NEVER else 0):
                    at = i, high, q + starts + earlier
                    totals[at] = min(totals[at], total + before[i, old, earlier])


def compare(rng: np.random.Generator) -> int:
    """Checks one sequence with many limits, and returns how many."""
    ends = str(rng.choice(["closed", "closed", "open", "cyclic"]))
    n = int(rng.integers(6, 61))
    n = n // 3 + 2 if ends == "cyclic" else n
    shortest = int(rng.choice([1, 1, 2, 3, 4]))
    keywords: dict[str, Any] = {"min_length": shortest, "rest": int(rng.integers(4)), "ends": ends}
    keywords["before"] = int(rng.integers(-3, shortest + 1)) * (ends != "cyclic")
    if rng.random() < 0.5:
        keywords["max_rest"] = keywords["rest"] + int(rng.integers(6))
    try:
        case = generate(str(rng.choice(KINDS)), n, int(rng.integers(2**62)), **keywords)
    except ValueError:  # so few variables cannot keep these rules
        return 0
    longest = shortest + int(rng.integers(12))
    lows = int(rng.integers(3))
    rule = fg.WeightedSpringyFocus(max_length=longest, max_lows=lows, **keywords)
    moves, paths = automaton(rule, n)
    totals = np.full((n, 2, n + 1), NEVER)
    for first, lasts in paths:
        lower_totals(moves, first, lasts, case.lo, case.hi, totals)
    totals = np.minimum.accumulate(totals, axis=2)
    least = totals[0].min(0)
    counts = np.flatnonzero(np.diff(least, prepend=NEVER))
    counts = np.unique(np.clip([*counts - 1, *counts, *counts + 1, n], 0, n))
    bases = np.minimum(least[counts], n).tolist()
    costs = np.array(
        [
            (0, q, 0, max(t + more, 0))
            for q, t in zip(counts, bases, strict=True)
            for more in (-1, 0, 1, 2, 4, 9)
        ]
    )
    lo = np.tile(case.lo, (len(costs), 1))
    hi = np.tile(case.hi, (len(costs), 1))
    given = costs.copy()
    statuses = rule.propagator(n).filter_batch(lo, hi, costs)
    for row, (_, count, _, total) in enumerate(given.tolist()):
        can = totals[:, :, count] <= total
        want = ~can[:, 0], can[:, 1], [(least <= total).argmax(), least[count]]
        agrees = all(map(np.array_equal, (lo[row], hi[row], costs[row, ::2]), want))
        if bool(statuses[row]) != can.any() or (can.any() and not agrees):
            sys.exit(f"they differ: {rule}, {from_bounds(case.lo, case.hi)}, {count}, {total}")
    return len(costs)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=1_000_000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args(arguments)
    rng = np.random.default_rng(options.seed)
    done = 0
    with tqdm(total=options.cases, disable=None) as progress:
        while done < options.cases:
            done += (cases := compare(rng))
            progress.update(cases)
    print(f"the engine for the rules and a table agree on {done:,} cases")


if __name__ == "__main__":
    main()
