from math import isqrt, log2

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import focusgen as fg
from focus_core import queries
from focusgen._constraints.sequences import sequence_of
from focusgen.generators import KINDS, generate
from focusgen.labels import from_bounds, to_bounds
from focusgen.reference import definitions, weighted
from support import harness


def check_covers(constraint, labels, frontier):
    lo, hi = to_bounds(labels, constraint.threshold)
    assert list(map(tuple, constraint.frontier(lo, hi).tolist())) == frontier
    assert constraint.cover(lo, hi, frontier[0][0] - 1) is None
    assert len(constraint.cover(lo, hi)) == frontier[-1][0]
    for count, total in frontier:
        cover = constraint.cover(lo, hi, count, total if constraint.weighted else None)
        harness.assert_valid_cover(constraint, labels, cover)
        assert (len(cover), np.diff(cover).sum()) == (count, total)
        if constraint.weighted:
            assert constraint.cover(lo, hi, count, total - 1) is None


@pytest.mark.parametrize("family", harness.FAMILIES)
def test_frontiers_and_covers_equal_the_brute_force(family):
    for n in harness.SMALL_SIZES:
        for constraint in harness.all_constraints(family, n):
            for labels in harness.all_labels(n):
                frontier = definitions.frontier(labels, constraint.max_length, constraint.max_lows)
                check_covers(constraint, labels, frontier)


@pytest.mark.parametrize("family", harness.FAMILIES)
@given(data=st.data())
def test_frontiers_and_covers_equal_the_reference_table(family, data):
    constraint, lo, hi, _, _ = data.draw(harness.problems(family, 80))
    labels = from_bounds(lo, hi, constraint.threshold)
    last = weighted.table(labels, constraint.max_length, constraint.max_lows, len(labels))[-1]
    totals = {cell.q: labels.count("P") + waste for waste, cell in reversed(list(enumerate(last)))}
    check_covers(constraint, labels, sorted(totals.items()))


@pytest.mark.parametrize("kind", KINDS)
def test_passes_stay_within_their_bounds(kind):
    n = 50_000
    case = generate(kind, n)
    frontier, passes = queries.frontier(sequence_of(case.constraint, case.lo, case.hi))
    assert passes <= 2 * len(set(np.diff(frontier[:, 1]))) + 1 <= 2 * isqrt(2 * n) + 1
    for count, total in frontier[:: len(frontier) // 40 + 1].tolist():
        cover, passes = queries.cover(sequence_of(case.constraint, case.lo, case.hi, count))
        assert np.diff(cover).sum() == total
        assert passes <= 2 * log2(n) + 6
        assert case.constraint.propagate(case.lo, case.hi, None, total).count[0] == count


def test_a_high_price_on_many_intervals_does_not_overflow():
    # The one costly join has a slope of a million, and there are a million other intervals.
    labels = "P" + "U" * 10**6 + "P" + "NP" * 10**6
    constraint = fg.WeightedFocus(max_length=10**6 + 2)
    result = constraint.propagate(*to_bounds(labels), 10**6 + 1, len(labels))
    assert result.total[0] == 2 * 10**6 + 2
    assert result.lo[: 10**6 + 2].all()
