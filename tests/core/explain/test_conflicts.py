from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import focusgen as fg
from focusgen.generators import KINDS, generate
from focusgen.labels import from_bounds, to_bounds
from focusgen.reference import definitions
from support import harness

frontier_of = cache(definitions.frontier)


def by_brute_force(rule, labels, count, total):
    frontier = frontier_of(labels, rule.max_length, rule.max_lows)
    return any(q <= count and (total is None or t <= total) for q, t in frontier)


def by_filtering(rule, labels, count, total):
    return rule.propagate(*to_bounds(labels, rule.threshold), count, total).feasible


def check(solvable, rule, labels, count, total, why=None):
    """Both kinds of explanation are valid, and the minimal one is minimal."""
    lo, hi = to_bounds(labels, rule.threshold)
    result = rule.propagate(lo, hi, count, total)
    if not result:
        claim = "no solution"
    elif isinstance(why, str):
        claim = why if getattr(result, why)[0] > 0 else None
    elif why is not None and labels[why] == "U" and result.lo[why] == result.hi[why]:
        claim = "high" if result.lo[why] > rule.threshold else "low"
    else:
        claim = None
    for minimal in True, False:
        found = rule.explain(lo, hi, count, total, why=why, minimal=minimal)
        assert (found and found.claim) == claim
        if not found:
            continue
        listed = dict.fromkeys(found.high.tolist(), "P") | dict.fromkeys(found.low.tolist(), "N")
        assert all(labels[i] == label for i, label in listed.items())
        denial = {"high": {why: "N"}, "low": {why: "P"}}.get(claim, {})
        limits = {"count": count, "total": total}
        if claim in limits:
            assert found.bound == getattr(result, claim)[0]
            limits[claim] = found.bound - 1
        letters = "".join((listed | denial).get(i, "U") for i in range(len(labels)))
        assert not solvable(rule, letters, **limits)
        for i in listed if minimal else ():
            freed = f"{letters[:i]}U{letters[i + 1 :]}"
            assert solvable(rule, freed, **limits), (labels, limits, i)


@pytest.mark.parametrize("family", harness.FAMILIES)
def test_every_conflict_up_to_six_variables(family):
    for n in harness.SMALL_SIZES:
        for rule in harness.all_constraints(family, n):
            for labels in harness.all_labels(n):
                frontier = frontier_of(labels, rule.max_length, rule.max_lows)
                fewest, longest = frontier[0]
                limits = {(fewest - 1, None), (fewest - 2, None), (fewest, None)}
                if rule.weighted:
                    limits |= {(q, t - 1) for q, t in frontier}
                    limits |= {(fewest - 1, longest - 1), (n, 1)}
                for count, total in limits:
                    check(by_brute_force, rule, labels, count, total)


@pytest.mark.parametrize("family", harness.FAMILIES)
@given(data=st.data())
def test_reasons_by_brute_force(family, data):
    rule, lo, hi, count, total = data.draw(harness.problems(family, 8))
    for why in [*range(len(lo)), *["count", "total"][: 1 + rule.weighted]]:
        check(by_brute_force, rule, from_bounds(lo, hi, rule.threshold), count, total, why)


@pytest.mark.parametrize("kind", KINDS)
def test_conflicts_in_longer_sequences(kind):
    rng = np.random.default_rng(0)
    for seed in range(40):
        case = generate(kind, int(rng.integers(8, 90)), seed, share=rng.choice([0, 0.2, 0.6, 1]))
        fewer, shorter = rng.choice([0, 0, 1]), rng.choice([1, 1, 2, 5, 20])
        labels = from_bounds(case.lo, case.hi)
        check(by_filtering, case.constraint, labels, case.count - fewer, case.total - shorter)


@pytest.mark.parametrize("seed", range(30))
def test_conflicts_where_long_intervals_hold_many_lows(seed):
    rng = np.random.default_rng(seed)
    labels = "".join(rng.choice(list("PNU"), 150, p=rng.dirichlet([3, 4, 2])))
    rule = fg.WeightedSpringyFocus(max_length=rng.integers(15, 80), max_lows=rng.integers(4, 25))
    for count, total in rule.frontier(*to_bounds(labels))[:4].tolist():
        check(by_filtering, rule, labels, count, total - rng.choice([1, 3, 10]))


def test_prices_times_counts_do_not_overflow():
    labels = "P" + "U" * 10**5 + "P" + "NP" * 10**5
    rule = fg.WeightedFocus(max_length=10**5 + 2)
    found = rule.explain(*to_bounds(labels), 10**5 + 1, 2 * 10**5 + 1, minimal=False)
    assert (len(found.high), len(found.low)) == (10**5 + 2, 10**5)


def test_bad_input():
    rule = fg.Focus(max_length=2)
    with pytest.raises(ValueError, match="why is position 0, but there are 0 variables"):
        rule.explain([], [], why=0)
    for why, cause in (2, "why is position 2"), ("total", "why must be"), (0.5, "why must be"):
        with pytest.raises((TypeError, ValueError), match=cause):
            rule.explain([0, 0], [1, 1], why=why)
    with pytest.raises(ValueError, match=r"lo\[0\] = 2 is above"):
        rule.explain([2], [1])
