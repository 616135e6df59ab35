"""The unweighted engine on long sequences, and the write-back.

The answers come from the reference, or from the convex engine with no limit on total.
"""

import itertools

import numpy as np
import pytest

import focusgen as fg
from focusgen.generators import KINDS, generate
from focusgen.labels import to_bounds
from support import harness

pytestmark = pytest.mark.parametrize("engine", ["auto:avx2", "auto:portable"], indirect=True)


def check(rule, lo, hi, engine):
    """At the least count, and on either side of it."""
    weighted, n = fg.WeightedSpringyFocus(**vars(rule)), len(lo)
    least = weighted.propagate(lo, hi, engine="convex").count[0]
    for count in range(max(least - 1, 0), least + 2):
        answers = []
        for propagator in rule.propagator(n, engine), weighted.propagator(n, "convex"):
            bounds, costs = np.array([lo, hi], np.int32), np.array([0, count, 0, n], np.int32)
            feasible = bool(propagator.filter(*bounds, costs))
            answers.append(np.concatenate([*bounds, costs[:2], [feasible]]))
        assert np.array_equal(*answers), (rule, n, count)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind(kind, engine):
    for n in 2**14 - 1, 2**14, 2**17 + 1:
        case = generate(kind, n, seed=n, weighted=False)
        check(case.constraint, case.lo, case.hi, engine)


@pytest.mark.parametrize("max_length", [2, 3, 7, 33, 63, 64, 65])
def test_limits_around_the_length_of_a_word(max_length, engine):
    rng = np.random.default_rng(max_length)
    for max_lows in 0, 1, 3, 4, 31, 62, 63, 64:
        shares = rng.dirichlet([1, 1, 2])
        labels = rng.choice(3, rng.integers(10_000, 20_000), p=shares)
        rule = fg.SpringyFocus(max_length=max_length, max_lows=max_lows)
        check(rule, labels == 0, labels != 1, engine)


@pytest.mark.parametrize(("max_length", "max_lows"), [(2, 0), (3, 1), (4, 0), (5, 2), (6, 4)])
def test_every_short_sequence_at_many_offsets(max_length, max_lows, engine):
    """No interval spans a gap, so at the least count each part is filtered as if alone."""
    rule = fg.SpringyFocus(max_length=max_length, max_lows=max_lows)
    parts = []
    for letters in itertools.product("PUN", repeat=6):
        lo, hi = to_bounds("".join(letters) + "N" * 5)
        count = rule.propagate(lo, hi, engine="reference").count[0]
        alone = rule.propagate(lo, hi, count, engine="reference")
        parts.append((np.array([lo, hi, alone.lo, alone.hi]), count))
    for copies in 1, 3:
        lo, hi, *want = np.tile(np.hstack([bounds for bounds, _ in parts]), copies)
        found = rule.propagate(lo, hi, copies * sum(count for _, count in parts), engine=engine)
        assert np.array_equal([found.lo, found.hi], want)


@pytest.mark.parametrize("dtype", [np.int32, np.int64])
@pytest.mark.parametrize("n", [1023, 1024, 1025, 65_536, 66_560 + 63, 200_000])
def test_only_the_pruned_bounds_are_written(n, dtype, engine, monkeypatch):
    """Each U between two P's becomes high, and any other low."""
    harness.pretend_three_processors(monkeypatch)
    rng, rule = np.random.default_rng(n), fg.WeightedFocus(max_length=n, threshold=5)
    for share, threads in itertools.product([0.002, 0.1, 0.9], [1, 3]):
        inside = abs(np.arange(n) - n // 2) < n // 3
        free = rng.random(n) < share
        free[np.flatnonzero(inside)[[0, -1]]] = False
        lo = np.where(inside & ~free, 7, rng.integers(-9, 0, n)).astype(dtype)
        hi = np.where(inside | free, rng.integers(8, 99, n), 3).astype(dtype)
        want = np.where(inside & free, 6, lo), np.where(~inside & free, 5, hi)
        costs = np.array([0, 1, 0, inside.sum()], dtype)
        assert rule.propagator(n, engine).filter(lo, hi, costs, threads) == fg.Status.ENTAILED
        assert np.array_equal([lo, hi], want)
