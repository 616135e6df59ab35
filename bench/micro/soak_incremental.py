"""Compares the incremental state with a fresh filter at each node of random searches.

The searches run in Numba, through the C entry points. Most of them force the memos on. Those under
rules run in Python.
"""

import argparse
import sys
from typing import Any

import numpy as np
from numba import njit
from tqdm import tqdm

from bench.micro.ruled_walks import walk
from bench.micro.soak import limits, random_problem
from focus_core.capi import incremental_bytes, tune_incremental
from focusgen.jit import (
    filter_int64,
    incremental_narrow,
    incremental_pop,
    incremental_propagate,
    incremental_pruned,
    incremental_push,
    incremental_start,
    workspace_size,
)
from focusgen.labels import from_bounds

DEPTH = 40
NODES_A_RULED_WALK = 5000


@njit
def start(rule: Any, n: int, state: Any) -> None:
    incremental_start(*rule, n, state.ctypes.data, len(state))


def new_state(rule: tuple[int, ...], n: int, rng: np.random.Generator) -> Any:
    state = np.empty(incremental_bytes(n, bool(rule[3]), DEPTH), np.uint8)
    start(rule, n, state)
    if n < 256 or rng.random() < 0.5:
        free = {"shortest": 0, "budget": 2**30, "max_debt": 2**30, "builds": 6}
        free |= {"capacity": 0} if rng.random() < 0.1 else {}
        tune_incremental(state.ctypes.data, answers_fresh=rng.random() < 0.75, **free)
    return state


@njit
def search(
    state: Any, rule: Any, lo: Any, hi: Any, costs: Any, nodes: int, seed: int, in_order: bool
) -> tuple[int, int]:
    """How many nodes agreed and how many of them pruned; the first is negative at a difference."""
    np.random.seed(seed)
    n = len(lo)
    _, length, lows, weighted = rule
    workspace = np.empty(workspace_size(n), np.uint8)
    for i in range(n):
        incremental_narrow(state.ctypes.data, i, lo[i], hi[i])
    stack = np.empty((DEPTH + 1, 2 * n + 4), np.int64)  # lo, hi and costs at each depth
    stack[0, :n] = lo
    stack[0, n : 2 * n] = hi
    stack[0, 2 * n :] = costs
    fresh = stack[0].copy()
    depth = 0
    pruned = 0
    for node in range(nodes):
        now = stack[depth]
        fresh[:] = now
        at = fresh.ctypes.data
        want = filter_int64(
            0,
            length,
            lows,
            weighted,
            n,
            at,
            at + 8 * n,
            1,
            at + 16 * n,
            workspace.ctypes.data,
            len(workspace),
        )
        got = incremental_propagate(state.ctypes.data, now.ctypes.data + 16 * n)
        k = 0
        while incremental_pruned(state.ctypes.data, k) >= 0:
            pruning = incremental_pruned(state.ctypes.data, k)
            now[pruning // 2] = now[n + pruning // 2] = pruning % 2
            k += 1
        pruned += k > 0
        if got != want or not np.array_equal(now, fresh):
            return -1 - node, pruned
        if want == 0 and depth == 0:
            return node + 1, pruned
        if want != 1 or depth == DEPTH or np.random.random() < 0.1:
            for _ in range(min(depth, np.random.randint(1, 9))):
                incremental_pop(state.ctypes.data)
                depth -= 1
        incremental_push(state.ctypes.data)
        stack[depth + 1] = stack[depth]
        depth += 1
        now = stack[depth]
        if np.random.random() < 0.1:
            most = 2 * n + 1 + 2 * np.random.randint(1 + weighted)
            now[most] = max(now[most] - 1, now[most - 1])
        for _ in range(max(1, np.random.randint(-20, 6))):
            i = 0 if in_order else np.random.randint(n)
            while i < n - 1 and now[i] == now[n + i]:
                i += 1
            now[i] = now[n + i] = np.random.randint(now[i], now[n + i] + 1)
            incremental_narrow(state.ctypes.data, i, now[i], now[i])
    return nodes, pruned + 0 * (state[0] + workspace[0])  # which keeps both alive until here


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=100_000_000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args(arguments)
    rng = np.random.default_rng(options.seed)
    done = pruned = ordered = 0
    with tqdm(total=options.nodes, disable=None) as progress:
        while done < options.nodes:
            constraint, lo, hi = random_problem(rng)
            frontier = constraint.frontier(lo, hi)
            for costs in rng.permutation(limits(frontier, rng))[:6]:
                weighted = int(rng.random() < 0.8)
                seed = int(rng.integers(2**31))
                costs[1] = (costs[1] if weighted else frontier[0, 0]) + rng.choice([0, 0, 1, 3])
                costs[3] += rng.choice([0, 0, 0, 6, len(lo)])
                rule = 0, constraint.max_length, constraint.max_lows, weighted
                nodes, with_pruning = search(
                    new_state(rule, len(lo), rng),
                    rule,
                    lo,
                    hi,
                    costs,
                    300,
                    seed,
                    3 * ordered < done,
                )
                if nodes < 0:
                    sys.exit(
                        f"node {-1 - nodes} differs: {rule}, {from_bounds(lo, hi)}, {costs}, {seed}"
                    )
                ordered += nodes * (3 * ordered < done)
                done = done + nodes
                pruned = pruned + with_pruning
                progress.update(nodes)
    print(
        f"the incremental state and filter agree on {done:,} nodes, "
        f"of which {pruned:,} prune and {ordered:,} go from left to right"
    )
    walks = options.nodes // NODES_A_RULED_WALK
    pruned = sum(walk(rng, int(rng.choice([150, 400, 2000])), 100, k % 4 > 0) for k in range(walks))
    print(f"under rules they agree on {walks:,} searches, in which {pruned:,} nodes prune")


if __name__ == "__main__":
    main()
