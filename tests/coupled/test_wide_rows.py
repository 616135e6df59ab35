"""Rows whose factors differ widely in size: the right answer, or a refusal."""

import os
from itertools import product

import numpy as np
import pytest
from scipy.optimize import LinearConstraint

import focusgen as fg
from focusgen import _highs
from focusgen.coupled import Problem

CASES = int(os.environ.get("FOCUSGEN_EXAMPLES", 40))


def solved(costs, matrix, lower, upper=np.inf, penalty=np.inf, gap=0):
    n, rows = len(costs), LinearConstraint(matrix, lower, upper)
    given = {"high_cost": costs, "constraints": rows, "penalty": penalty}
    return Problem(fg.Focus(), [[0] * n], [[1] * n], **given).solve(gap=gap)


@pytest.mark.parametrize("seed", range(2))
def test_against_brute_force(seed):
    rng, choices = np.random.default_rng(seed), np.array(list(product([0, 1], repeat=10)))
    for _ in range(CASES):
        # Either of two sizes, or of any digits; and in some rows all of them are large.
        power, shape = rng.choice([0, 2, 3, 4, 4, 4, 5, 6, 8, 10, 11]), (3, 10)
        matrix = rng.integers(-9, 10, shape) * np.where(rng.random(shape) < 0.25, 10**power, 1)
        if rng.random() < 0.4:
            sizes = rng.uniform(max(power + 1 - rng.choice([5, 5, 12]), 0), power + 1, shape)
            matrix = np.sign(matrix) * (10**sizes).astype(np.int64)
        middle, costs = matrix @ rng.choice(choices), rng.integers(-20, 21, 10)
        lower = middle - rng.integers(-1, 4, 3)
        upper = np.where(rng.random(3) < 0.4, np.inf, lower + rng.integers(0, 5, 3))
        penalty = np.where(rng.random(3) < rng.choice([0, 0.3, 1]), rng.integers(1, 9, 3), np.inf)
        sums = choices @ matrix.T
        missed = np.abs(sums.clip(lower, upper) - sums)
        want = (choices @ costs + (np.where(missed > 0, penalty, 0) * missed).sum(1)).min()
        try:
            found = solved(costs, matrix, lower, upper, penalty)
        except ValueError as error:
            sizes = np.ma.masked_equal(np.abs(matrix), 0)
            assert (sizes.max(1) / sizes.min(1)).max() > 1e5 and "has factors from" in str(error)
            continue
        assert (found.cost, found.proved) == (want, True) and found.bound <= want


@pytest.mark.parametrize(
    ("given", "span"),
    [
        (([16, 10, -8, -6, 3], [4e9, 6, -1, -3e9, 0], 1e9 + 5, 1e9 + 5), r"1 to 4e\+09"),
        (([1] * 4001, [2e9] + [1] * 4000, 2e9 + 3000, 2e9 + 3000), r"1 to 2e\+09"),
        (([11, 1, 9, 20], [-8, -1, -9e8, 9e8], -9e8 - 6, -9e8 - 4, 7), r"1 to 9e\+08"),
    ],
)
def test_a_row_that_is_too_wide_is_named(given, span):
    with pytest.raises(ValueError, match=f"row 0 of constraints has factors from {span}"):
        solved(*given)


def test_a_big_m_a_huge_bound_noise_and_a_stray_are_solved():
    assert solved([1000, *range(1, 31)], [1e7] + [1] * 30, 10).cost == 55
    assert solved([-1000, *range(-30, 0)], [-1e12] + [1] * 30, -np.inf, 10).cost == -1465
    rows = [[1, 1, 0, 0], [3, 5, 7, 2]]
    found = solved([1, 2, 3, 4], rows, [1e21, 8], [np.inf, 8], [1e-6, np.inf])
    assert (found.cost, found.high.tolist(), found.proved) == (1e15 + 3, [[1, 1, 0, 0]], True)
    assert solved([1, 2, 3, 4], [3, 5, 1e-17, 2], 7, 7).cost == 6
    assert solved([1] * 2000, [1e-7] + [2] * 1998 + [3], 7, 7).cost == 3


@pytest.mark.parametrize("status", ["kInfeasible", "kSolveError", "kUnknown"])
def test_highs_is_not_believed_against_what_is_known(status, monkeypatch):
    monkeypatch.setattr(_highs.Worker, "run", lambda *_: iter([("end", status)]))
    found = solved([1, 2, 3, 4], [3, 5, 7, 2], 9, 9, penalty=50)
    assert found.bound <= 7 <= found.cost and found.proved == (found.bound == found.cost)
    if status != "kInfeasible":
        assert status in solved([1, 2, 3, 4], [3, 5, 7, 2], 9, 9).cause
