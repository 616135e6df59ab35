"""Compares the engines with each other on millions of cases full of ties: `make soak`."""

import argparse
import sys
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

import focusgen as fg
from focusgen.generators import generate
from focusgen.labels import from_bounds

KINDS = ["ties"] * 5 + ["runs", "runs", "bursts", "periodic", "ladder", "mixed", "dense", "long"]
POINTS = 4  # of each frontier, besides the middle of its longest edge


def limits(frontier: NDArray[np.int64], rng: np.random.Generator) -> NDArray[np.int64]:
    """Rows of costs: some points of the frontier, each with a total 0 to 3 above the least."""
    slopes = np.diff(frontier[:, 1], append=0)
    longest_edge = np.flatnonzero(slopes == -np.bincount(-slopes).argmax())
    chosen = {longest_edge[len(longest_edge) // 2], *rng.integers(len(frontier), size=POINTS)}
    return np.array(
        [(0, frontier[i, 0], 0, frontier[i, 1] + slack) for i in chosen for slack in range(4)]
    )


def random_problem(
    rng: np.random.Generator,
) -> tuple[fg.Constraint, NDArray[np.int64], NDArray[np.int64]]:
    n = int(2 ** (rng.uniform(2, 9.5) if rng.random() < 0.99 else rng.uniform(9.5, 11.5)))
    case = generate(KINDS[rng.integers(len(KINDS))], n, rng.integers(2**62), weighted=False)
    constraint = fg.WeightedSpringyFocus(**vars(case.constraint))
    if rng.random() < 0.5:
        constraint = replace(constraint, max_length=rng.integers(1, 30), max_lows=rng.integers(5))
    return constraint, case.lo, case.hi


def compare(rng: np.random.Generator) -> tuple[int, int]:
    """Checks one random sequence. Returns how many cases that made, and how many pruned."""
    constraint, lo, hi = random_problem(rng)
    n = len(lo)
    costs = limits(constraint.frontier(lo, hi), rng)
    answers = []
    for engine in "table", "convex", "auto":
        arrays = np.tile(lo, (len(costs), 1)), np.tile(hi, (len(costs), 1)), costs.copy()
        statuses = constraint.propagator(n, engine).filter_batch(*arrays)
        answers.append(np.column_stack([*arrays, statuses]))
    for row in np.flatnonzero((answers[0] != answers[1:]).any(axis=(0, 2))):
        sys.exit(f"they differ: {constraint}, {from_bounds(lo, hi)}, {costs[row]}")
    return len(costs), int((answers[0][:, : 2 * n] != [*lo, *hi]).any(axis=1).sum())


def compare_unweighted(rng: np.random.Generator) -> bool:
    """Checks mincards against convex with no limit on total. Returns whether it pruned."""
    kind = KINDS[rng.integers(len(KINDS))]
    seed = rng.integers(2**62)
    n = int(2 ** rng.uniform(17, 18.5) if rng.random() < 0.1 else 2 ** rng.uniform(2, 14))
    case = generate(kind, n, seed, weighted=False)
    rule = case.constraint
    if rng.random() < 0.7:
        rule = replace(
            rule, max_length=int(2 ** rng.uniform(1, 8)), max_lows=int(2 ** rng.uniform(0, 6.5)) - 1
        )
    weighted = fg.WeightedSpringyFocus(**vars(rule))
    count = weighted.propagate(case.lo, case.hi, engine="convex").count[0]
    got = rule.propagate(case.lo, case.hi, count)
    want = weighted.propagate(case.lo, case.hi, count, engine="convex")
    if got.count != want.count or not np.array_equal([got.lo, got.hi], [want.lo, want.hi]):
        sys.exit(f"mincards differs: {rule} on generate({kind!r}, {n}, {seed})")
    return bool((got.lo != case.lo).any() or (got.hi != case.hi).any())


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=10_000_000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args(arguments)
    rng = np.random.default_rng(options.seed)
    done = pruned = 0
    with tqdm(total=options.cases, disable=None) as progress:
        while done < options.cases:
            cases, with_pruning = compare(rng)
            done = done + cases
            pruned = pruned + with_pruning
            progress.update(cases)
    print(f"auto, convex and table agree on {done:,} cases, of which {pruned:,} prune a variable")
    sequences = options.cases // 200
    pruned = sum(compare_unweighted(rng) for _ in tqdm(range(sequences), disable=None))
    print(f"mincards and convex agree on {sequences:,} sequences, of which {pruned:,} prune")


if __name__ == "__main__":
    main()
