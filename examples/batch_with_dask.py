"""Batches that need not fit in memory, a block of rows at a time, wherever Dask runs."""

import dask.array as da
import numpy as np

import focusgen as fg

N = 200
RULE = fg.WeightedSpringyFocus(max_length=20, max_lows=2)


def filter_block(lo: np.ndarray, hi: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """Each row comes back as its lo, its hi, its costs and its status."""
    arrays = [np.array(a, np.int32, order="C") for a in (lo, hi, costs)]  # Dask's are not ours
    statuses = RULE.propagator(N).filter_batch(*arrays)
    return np.column_stack([*arrays, statuses])


def filter_rows(lo: da.Array, hi: da.Array, costs: da.Array) -> da.Array:
    # A row must lie in one block, and the three arrays must be cut alike.
    blocks = [a.rechunk((lo.chunks[0], -1)) for a in (lo, hi, costs)]
    meta = np.empty((0, 0), np.int32)
    return da.map_blocks(filter_block, *blocks, chunks=(lo.chunks[0], 2 * N + 5), meta=meta)


def least_costs(prices: np.ndarray) -> np.ndarray:
    """Of 24 slots in blocks of at least 4, for each row of prices."""
    free = np.ones(prices.shape, bool)
    return fg.cheapest(fg.Focus(min_length=4), ~free, free, high_cost=prices, min_total=24).cost


if __name__ == "__main__":
    draws = da.random.default_rng(0).random((10_000, N), chunks=(1000, 50))
    costs = da.broadcast_to(np.array([0, 20, 0, 125]), (len(draws), 4))
    filtered = filter_rows(draws < 0.35, draws < 0.85, costs)
    print((filtered[:, -1] != fg.Status.FAILED).sum().compute(), "rows have a solution")
    prices = da.random.default_rng(1).integers(5, 40, (2000, 96), chunks=(500, -1))
    costs = prices.map_blocks(least_costs, drop_axis=1, meta=np.empty(0))
    print(f"the cheapest slots cost {costs.mean().compute():.1f} on average")
