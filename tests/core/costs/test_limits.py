"""Limits on long sequences: the search for a price against a plain table, ties, and causes."""

import pickle
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import focusgen as fg
from focusgen.labels import to_bounds
from support import harness

SEEDS = range(6 if harness.IS_THOROUGH else 1 if harness.IS_INSTRUMENTED else 2)


def free(n):
    return np.zeros(n, int), np.ones(n, int)


def least_by_total(rule, prices, start_cost):
    """Of a closed Focus with no past, by a table over the states of a run or a pause."""
    n, rest = len(prices), max(rule.rest, 1)
    longest = rule.max_length or rule.min_length  # with no limit, it stands for all longer runs
    pause = rest if rule.max_rest is None else rule.max_rest
    on, off = np.full((longest + 1, n + 1), np.inf), np.full((pause + 1, n + 1), np.inf)
    for i, price in enumerate(prices):
        stopped = on[rule.min_length :].min(0)
        ready = np.minimum(off[rest:].min(0), np.inf if rule.rest else stopped)
        ready[0] = 0 if rule.max_rest is None or i <= pause else np.inf
        running = np.inf if rule.max_length else on[-1].copy()
        on[2:], on[1] = on[1:-1].copy(), ready + start_cost
        on[-1] = np.minimum(on[-1], running)
        on = np.roll(on, 1, 1) + price
        longer = off[-1].copy() if rule.max_rest is None else np.inf
        off[2:], off[1] = off[1:-1].copy(), stopped
        off[-1] = np.minimum(off[-1], longer)
    found = np.minimum(on[rule.min_length :].min(0), off.min(0))
    found[0] = 0 if rule.max_rest is None else np.inf
    return found


def tariffs(rng, n):
    hours = np.arange(n)
    yield rng.integers(-3, 30, n) * 1.0
    yield np.round(60 + 25 * np.sin(hours / 3.8) + rng.normal(0, 8, n), 2)
    yield np.where(hours % 24 < 7, 40.0, 70.0)
    yield np.choose(hours % 20 // 7, [0.1342, 0.2451, 0.3117])
    yield np.ones(n)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "rule",
    [
        fg.Focus(min_length=3, rest=2),
        fg.Focus(min_length=4, max_length=4, rest=1),
        fg.Focus(min_length=2, max_length=9, rest=2, max_rest=7),
        fg.Focus(max_length=30),
    ],
    ids=repr,
)
def test_a_total_that_binds_agrees_with_a_plain_table(rule, seed):
    rng, n = np.random.default_rng(seed), 700
    for prices in tariffs(rng, n):
        start_cost = rng.choice([0, 0.3, 1, 2]) * prices.max()
        want = least_by_total(rule, prices, start_cost)
        for least, more in zip(rng.integers(70, 600, 8).tolist(), [0, 0, 3, n] * 2, strict=True):
            limits = {"min_total": least, "max_total": least + more}
            found = fg.cheapest(rule, *free(n), high_cost=prices, start_cost=start_cost, **limits)
            assert found.cost == pytest.approx(want[least : least + more + 1].min(), rel=1e-12)
            if found.cost < np.inf:
                assert rule.holds(found.high) and least <= found.high.sum() <= least + more
                paid = prices @ found.high + start_cost * found.start.sum()
                assert found.cost == pytest.approx(paid, rel=1e-12)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_search_for_a_price_agrees_with_the_whole_table_under_every_rule(seed):
    """With alternatives, so short a total has no search."""
    rng, solved, n = np.random.default_rng(seed), 0, 260
    rules = [x for x in harness.ruled_constraints(fg.SpringyFocus) if x.ends != "cyclic"]
    rules = [*rng.choice(rules, 40), fg.Focus(max_length=3, max_rest=2, ends="cyclic")]
    for rule in rules:
        draws, least = rng.random(n), int(rng.integers(70, 170))
        given = {"high_cost": rng.integers(-6, 6, n), "covered_cost": rng.integers(-1, 2, n)}
        given |= {"start_cost": rng.integers(-2, 3) * 1.5}
        given |= [
            {"min_total": least, "max_total": least},
            {"max_total": least, "covered_cost": -9},
            {"max_count": 66, "start_cost": -5, "covered_cost": -1},
            {"min_total": least, "max_total": least + 1, "max_count": least // 2},
            {"min_total": least, "quotas": [(i, i + 20, 4, 14) for i in range(5, 240, 20)]},
        ][rng.integers(5)]
        found, want = (
            fg.cheapest(rule, draws < 0.005, draws < 0.99, **given, alternatives=wanted)
            for wanted in (False, True)
        )
        assert found.cost == want.cost == min(want.if_high[9], want.if_low[9]), (rule, given)
        solved += found.cost < np.inf
    assert solved > 12


def by_the_whole_table(rule, lo, hi, **given):
    """With a quota there is no search, even where it cannot bind."""
    return fg.cheapest(rule, lo, hi, **given, quotas=[(0, len(lo), 0, None)], alternatives=True)


def limited_cases(seed, n, count):
    rng = np.random.default_rng(seed)
    rules = [x for x in harness.ruled_constraints(fg.SpringyFocus) if x.ends != "cyclic"]
    rules = [*rng.choice(rules, count - 2), fg.Focus(min_length=3, rest=2), fg.Focus(min_length=2)]
    for rule in rules:
        prices, draws = list(tariffs(rng, n)), rng.random(n)
        prices = [*prices, rng.integers(-6, 6, n), rng.normal(0, 9, n)][
            rng.integers(-2, len(prices))
        ]
        given = {"high_cost": prices, "start_cost": rng.choice([0, 0.3, 1]) * prices.max()}
        yield rng, rule, (draws < 0.002, draws < 0.995), given


@pytest.mark.parametrize("seed", SEEDS)
def test_alternatives_by_a_price_agree_with_the_whole_table(seed):
    solved = 0
    for rng, rule, bounds, given in limited_cases(seed, 1500, 14):
        least = int(rng.integers(400, 900))
        given |= [
            {"min_total": least, "max_total": least},
            {"min_total": least, "max_total": least + 3},
            {"min_total": least},
            {"max_total": least, "covered_cost": -2 * given["high_cost"].max()},
            {"max_count": 260, "start_cost": -given["high_cost"].max()},
        ][rng.integers(5)]
        found = fg.cheapest(rule, *bounds, **given, alternatives=True)
        want = by_the_whole_table(rule, *bounds, **given)
        for name in "cost", "if_high", "if_low":
            np.testing.assert_allclose(getattr(found, name), getattr(want, name), 1e-11, 1e-9)
        solved += found.cost < np.inf
    assert solved > 4


@pytest.mark.parametrize("seed", SEEDS)
def test_two_prices_agree_with_the_whole_table(seed):
    bound = 0
    for rng, rule, bounds, given in limited_cases(seed, 300, 20):
        least = int(rng.integers(80, 160))
        given |= {"min_total": least, "max_total": least + rng.choice([0, 0, 2, 300])}
        blocks = int(fg.cheapest(rule, *bounds, **given).start.sum())
        given["max_count"] = max(blocks - int(rng.integers(1, 12)), 9)
        found = fg.cheapest(rule, *bounds, **given)
        assert found.cost == pytest.approx(by_the_whole_table(rule, *bounds, **given).cost, 1e-12)
        if found.cost < np.inf:
            assert found.start.sum() <= given["max_count"] and found.covered.sum() >= least
            bound += blocks > given["max_count"]
    assert bound > 1


def test_what_stays_quadratic_is_refused_past_its_limit():
    n, cause = 60_000, "more than 100,000,000,000 steps"
    given = {"high_cost": np.random.default_rng(0).normal(9, 3, n), "min_total": n // 3}
    with pytest.raises(ValueError, match=cause):
        fg.cheapest(
            fg.Focus(min_length=3, max_length=5000, ends="cyclic"),
            *free(n),
            **given,
            alternatives=True,
        )
    with pytest.raises(ValueError, match=cause):
        fg.cheapest(fg.Focus(min_length=3), *free(n), **given, max_count=999, alternatives=True)


@pytest.mark.parametrize("bits", [41, 42, 44])
def test_whole_costs_stay_exact_where_a_price_would_round_them(bits):
    prices = 2**bits + np.random.default_rng(0).integers(0, 4, 600)
    rule = fg.Focus(min_length=3, rest=2)
    found = fg.cheapest(rule, *free(600), high_cost=prices, start_cost=1, min_total=301)
    assert found.cost == least_by_total(rule, prices, 1)[301:].min()


def test_a_huge_cost_that_is_not_chosen_rounds_no_price():
    prices = np.random.default_rng(0).normal(9, 3, 600)
    prices[::50], rule = 1e200, fg.Focus(min_length=3, rest=2)
    found = fg.cheapest(rule, *free(600), high_cost=prices, start_cost=1, min_total=301)
    assert found.cost == pytest.approx(least_by_total(rule, prices, 1)[301:].min(), rel=1e-12)


@pytest.mark.skipif(harness.IS_INSTRUMENTED, reason="it is long")
@pytest.mark.parametrize(("kind", "start_cost"), [(1, 0.2), (2, 0.2), (3, 0.2), (3, 7), (4, 0.2)])
def test_a_total_takes_linear_memory(kind, start_cost):
    peaks = []
    for n in 35_040, 140_160:
        prices = list(tariffs(np.random.default_rng(0), n))[kind]
        given = {"high_cost": prices, "min_total": n // 3 + 1, "max_total": n // 3 + 1}
        rule = fg.Focus(min_length=3, rest=2)
        tracemalloc.start()
        found = fg.cheapest(rule, *free(n), start_cost=start_cost, **given)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert found.high.sum() == n // 3 + 1
    assert peaks[1] < min(5 * peaks[0], 1000 * n)


@pytest.mark.parametrize("night", [1, 0.1342])
def test_ties_go_to_the_fewest_blocks(night):
    prices = np.where(np.arange(2400) % 24 < 7, night, 2.1)
    found = fg.cheapest(fg.Focus(rest=1), *free(2400), high_cost=prices, min_total=300)
    assert found.start.sum() == 43 and found.cost == pytest.approx(300 * night)
    batch = fg.cheapest(fg.Focus(), [[0] * 5] * 3, [[1] * 5] * 3, high_cost=[-1, 0, -night, 0, -1])
    assert [x.tolist() for x in batch.intervals] == [[[0, 5]]] * 3


def test_a_saving_of_any_size_comes_before_fewer_blocks():
    for saving in 1e-3, 1e-10, 1e-12:
        found = fg.cheapest(fg.Focus(), *free(3), high_cost=[-1, saving, -1])
        assert (found.cost, found.start.sum()) == (-2, 2)
    found = fg.cheapest(fg.Focus(), *free(3), high_cost=[-(2**49), 1, -(2**49)])
    assert found.start.sum() == 2


def test_a_past_that_broke_a_rule_is_mended_at_once():
    def found(**past):
        rule = fg.Focus(min_length=2, max_length=3, rest=1, max_rest=4, **past)
        return fg.cheapest(rule, *free(6), high_cost=[-1, 9, 9, 9, 1, 1]).intervals.tolist()

    assert found(before=50) == [[-50, 0], [4, 6]]
    assert found(before=-50) == [[0, 2]]


@pytest.mark.parametrize(
    ("rule", "labels", "limits", "cause"),
    [
        (
            fg.Focus(max_rest=2),
            "UUNNNUUU",
            {},
            "max_rest cannot be kept, given lo and hi from position 2 to position 4",
        ),
        (fg.Focus(min_length=3, before=1), "UNUU", {}, "the running block cannot reach min_length"),
        (
            fg.Focus(min_length=5, max_rest=1),
            "UUUU",
            {},
            "max_rest and min_length cannot be kept in 4 positions",
        ),
        (
            fg.Focus(max_rest=3, before=-3),
            "NUUU",
            {},
            "max_rest and before cannot be kept, given lo and hi at position 0",
        ),
        (fg.Focus(), "PNPNP", {"max_count": 2}, "max_count is 2, but the rules need 3"),
        (
            fg.Focus(max_length=2, rest=1),
            "UUUUU",
            {"min_total": 5},
            "min_total needs 5 positions, but the rules allow at most 4",
        ),
        (
            fg.Focus(max_rest=1),
            "UUUUU",
            {"max_total": 1},
            "max_total allows 1 position, but the rules need 2",
        ),
        (
            fg.Focus(),
            "UUNUU",
            {"min_total": 3, "max_count": 1},
            "min_total needs 3 positions, but the rules and max_count allow at most 2",
        ),
        (
            fg.Focus(),
            "UUU",
            {"min_total": 3, "max_total": 2},
            "min_total is 3, which is above max_total, 2",
        ),
        (
            fg.Focus(),
            "UUUNNU",
            {"quotas": [(3, 6, 2, None), (0, 3, 1, 1)]},
            "quotas[0] needs 2 positions, but the rules allow at most 1",
        ),
        (
            fg.Focus(min_length=4),
            "UUUUUU",
            {"quotas": [(0, 3, 1, 1), (3, 6, 0, 2)]},
            "quotas[1] allows 2 positions, but the rules and the other limits need 3",
        ),
        (
            fg.Focus(min_length=2),
            "UUU",
            {"quotas": [(0, 3, 1, 1)]},
            "no blocks that keep the rules add up to quotas[0] 1",
        ),
    ],
)
def test_causes(rule, labels, limits, cause):
    lo, hi = to_bounds(labels)
    found = fg.cheapest(rule, lo, hi, **limits)
    hi[:] = 1
    assert pickle.loads(pickle.dumps(found)).cause == cause


def test_a_batch_has_a_cause_for_each_row():
    rules = [fg.Focus(), fg.Focus(max_length=1, rest=1)]
    found = fg.cheapest(rules, [[0] * 3] * 2, [[1] * 3] * 2, quotas=[(0, 2, [2, 2], None)])
    assert found.cause == [None, "quotas[0] needs 2 positions, but the rules allow at most 1"]
    assert fg.cheapest(replace(rules[0], threshold=-1), [0], [0]).cause is None


@pytest.mark.parametrize(
    ("quotas", "cause"),
    [
        (5, "quotas must be a list"),
        ((0, 3, 1, 2), r"quotas\[0\] must be \(start, stop, least, most\)"),
        ([(0, 3, 1)], r"quotas\[0\] must be"),
        ([(0, 5, 1, 2)], r"the stop of quotas\[0\] must be at most 4"),
        ([(3, 2, 1, 2)], r"the stop of quotas\[0\] must be at least 3"),
        ([(0, 2, 0.5, 2)], r"the least of quotas\[0\] must be an integer"),
        ([(0, 2, 0, -1)], r"the most of quotas\[0\] must be at least 0"),
        ([(0, 2, [1, 1], 2)], "must be an integer or one for each row"),
        ([(0, 2, 2, 1)], r"quotas\[0\] has its least 2 above its most 1"),
        ([(2, 4, 0, 1), (0, 3, 0, 1)], r"quotas\[1\] and quotas\[0\] overlap"),
    ],
)
def test_bad_quotas(quotas, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        fg.cheapest(fg.Focus(), *free(4), quotas=quotas)
