import io
import pickle
from contextlib import nullcontext
from datetime import timedelta
from itertools import product

import numpy as np
import pandas as pd
import pytest

from focusgen.planning import NoPlan, plan
from support import harness
from support.tariffs import checked_cost, costs_by_count, random_tariff


def check(case):
    costs = costs_by_count(case)
    for count in [None, *range(max(min(costs, default=0) - 1, 0), max(costs, default=0) + 1)]:
        allowed = [(cost, q) for q, cost in costs.items() if count is None or q <= count]
        try:
            found = plan(**case, count=count)
        except NoPlan as error:
            assert not allowed and error.remedies == [{"count": q} for q in sorted(costs)[:1]]
            check_conflict(case, count, error)
            continue
        intervals = found.intervals.tolist()
        assert (checked_cost(case, intervals), len(intervals)) == min(allowed)
        assert found.cost == float(min(allowed)[0])
        left_out = [
            r
            for r, v in enumerate(case["values"])
            if v and not any(a <= r < b for a, b in intervals)
        ]
        assert found.unserved.tolist() == left_out
        assert found.idle.tolist() == [case["values"][a:b].count(0) for a, b in intervals]
        if count is None:
            curve = {q: float(costs[q]) for q in range(min(costs), len(intervals) + 1)}
            assert (
                found.least_costs(None) == curve and found.least_costs(3).items() <= curve.items()
            )
        elif count > len(intervals):
            break


def check_conflict(case, count, error):
    n = len(case["values"])
    lifted = {"max_lows": n, "max_length": 99, "rest": 0, "min_length": 1, "blocked": [False] * n}
    lifted["max_rest"] = None

    def has_plan(rows, rules):
        penalty = [float("inf") if row in rows else 0 for row in range(n)]
        looser = case | {k: v for k, v in lifted.items() if k not in rules} | {"penalty": penalty}
        return any("count" not in rules or q <= count for q in costs_by_count(looser))

    if n <= 12:
        assert not has_plan(error.rows, error.rules)
        assert all(has_plan(error.rows, set(error.rules) - {rule}) for rule in error.rules)
        if error.rows or "max_rest" not in error.rules:
            assert has_plan(error.rows[1:], error.rules) and has_plan(error.rows[:-1], error.rules)


@pytest.mark.parametrize("n", range(5))
def test_every_small_input(n):
    rules = list(
        product([(1, 1), (1, 2), (2, 2), (2, 3), (1, 4)], [0, 1], [0, 1], [2, float("inf")])
    )
    for rows in product([(0, False), (1, False), (0, True), (1, True)], repeat=n):
        for (min_length, max_length), max_lows, rest, penalty in rules:
            if n < 4 or sum(shut for _, shut in rows) < 1 + harness.IS_THOROUGH:
                case = {"values": [v for v, _ in rows], "blocked": [shut for _, shut in rows]}
                case |= {
                    "rent": [1, 0, 2, 0.5][:n],
                    "price": [1, 2, 0, 1][:n],
                    "penalty": [penalty] * n,
                }
                lengths = {"min_length": min_length, "max_length": max_length, "rest": rest}
                check(case | lengths | {"max_lows": max_lows, "threshold": 0})


def test_every_small_input_under_a_longest_pause():
    for values, shut, (rest, max_rest), (min_length, max_lows) in product(
        product([0, 1], repeat=4), [None, 1], [(0, 0), (0, 1), (1, 1), (1, 3)], [(1, 0), (2, 1)]
    ):
        case = {"values": list(values), "blocked": [row == shut for row in range(4)]}
        case |= {"rent": [1, 0, 2, 0.5], "price": [1, 2, 0, 1], "penalty": [2, float("inf")] * 2}
        lengths = {"min_length": min_length, "max_length": 2, "rest": rest, "max_rest": max_rest}
        check(case | lengths | {"max_lows": max_lows, "threshold": 0})


def test_a_longest_pause_that_cannot_be_kept():
    with pytest.raises(NoPlan, match="max_rest and blocked cannot be kept together; relax one"):
        plan([0] * 5, 0, 2, max_rest=2, blocked=[0, 1, 1, 1, 0])
    with pytest.raises(ValueError, match="rest must be at most max_rest, 2 rows, not 3"):
        plan([0] * 5, 0, 2, rest=3, max_rest=2)


@pytest.mark.parametrize(("n", "cases"), [(7, 600), (12, 300), (80, 100)])
def test_seeded_inputs(n, cases):
    for seed in range(cases):
        check(case := random_tariff(seed, n))
        if seed % 3 == 0:
            check(case | {"max_rest": 3 + seed % 5})


def test_a_flat_tariff_costs_what_the_frontier_says():
    values = np.random.default_rng(0).random(20_000)
    for count in None, 1900, 2500:
        flat = plan(values, 0.7, 12, 6, price=1.5, count=count)
        priced = plan(values, 0.7, 12, 6, price=1.5, count=count, rent=np.ones(len(values)))
        assert (flat.cost, len(flat.intervals)) == (priced.cost, len(priced.intervals))
        assert flat.least_costs() == priced.least_costs(None)


HOURS = pd.date_range("2029-08-14", periods=8, freq="30min")
LOAD = pd.Series([9, 1, 1, 9, 1, 1, 1, 9], HOURS)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "length", ["2h", "1 hour 60min", timedelta(hours=2), np.timedelta64(120, "m"), 4]
)
@pytest.mark.parametrize(
    "index", [HOURS, HOURS.tz_localize("UTC"), HOURS.to_period(), HOURS - HOURS[0]]
)
def test_durations_and_the_frame(length, index):
    found = plan(
        LOAD.set_axis(index), 5, length, price=1, rent=np.float32([0.1] * 8), min_length="1h"
    )
    frame = pickle.loads(pickle.dumps(found)).to_frame()
    assert found.index.equals(index) and found.cost == 2.6
    assert frame.to_dict("list") == {
        "first": [index[0], index[6]], "last": [index[3], index[7]], "length": [4, 2],
        "idle": [2, 1], "start": [0, 6], "stop": [4, 8], "cost": [1.4, 1.2],
    }  # fmt: skip


def test_the_frame_of_a_plain_plan():
    found = plan(LOAD.tolist(), 5, 4, price=2.5)
    assert found.to_frame()[["first", "last", "cost"]].to_numpy().tolist() == [
        [0, 3, 6.5],
        [7, 7, 3.5],
    ]
    assert found.cost == 10 and not len(found.unserved)
    with pytest.raises(ValueError, match="no plan was picked"):
        plan(LOAD, 5, 4).to_frame()


@pytest.mark.parametrize(
    ("rows", "cause"), [([0, 1, 2, 5], "has no row"), ([0, 1, 1, 2], "repeats")]
)
def test_an_irregular_index_is_refused(rows, cause):
    with pytest.raises(ValueError, match=cause):
        plan(LOAD.iloc[rows], 5, 2)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("start", ["2029-03-24", "2029-10-27"])
def test_daylight_saving_time_is_regular(start):
    for step, length in ("15min", "1h"), ("D", "4d"):
        index = pd.date_range(start, periods=200, freq=step, tz="Europe/Paris")
        assert len(plan(pd.Series(9, index), 5, length, price=0).intervals) == 50
        with nullcontext() if step == "D" else pytest.raises(ValueError, match="tz_localize"):
            found = plan(pd.Series(9, index.tz_localize(None)), 5, length, price=0)
            assert len(found.intervals) == 50


def test_no_plan_names_the_rows_and_the_rules():
    with pytest.raises(NoPlan) as caught:
        plan(LOAD, 5, 3, rest=3)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.rows, error.rules) == ([0, 3], ("max_length", "rest"))
    assert "rows from 0 to 3 (2029-08-14 00:00:00 to 2029-08-14 01:30:00)" in str(error)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"max_length": "45min"}, "whole number of rows of 0:30:00, not 1.5"),
        ({"max_length": "soon"}, "max_length must be an integer or a duration"),
        ({"rest": np.timedelta64(1, "M")}, "rest must be a fixed duration"),
        ({"rest": timedelta(hours=-1)}, "rest must be at least 0"),
        ({"values": [1], "rest": "1h"}, "rows have no times"),
        ({"min_length": 5}, "min_length must be at most max_length"),
        ({"rent": [1, 2]}, "one entry for each of the 8 rows"),
        ({"rent": LOAD[::-1]}, "rent has another index"),
        ({"rent": "1"}, "rent must be a number"),
        ({"penalty": LOAD - 2}, r"penalty\[1\] must be at least 0"),
        ({"price": [np.inf] * 8}, r"price\[0\] must be at most"),
        ({"penalty": [1] * 7 + [None]}, r"penalty\[7\] is missing"),
        ({"blocked": [0, 2] * 4}, r"blocked\[1\] must be True or False"),
        ({"blocked": True}, "blocked must be"),
        ({"rest": 1, "total": 5}, "focusgen.encodings"),
    ],
)
def test_bad_input(arguments, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        plan(**{"values": LOAD, "threshold": 5, "max_length": 4} | arguments)


def test_the_costs_are_copied():
    penalty = np.full(8, np.inf)
    found = plan(LOAD, 5, 4, penalty=penalty, price=1)
    assert np.isinf(penalty).all() and not np.shares_memory(found._tariff.penalty, penalty)


@pytest.mark.parametrize("n", [1, 200, 10_000])
def test_the_plot_shows_times_and_the_true_share(n):
    rng, index = (
        np.random.default_rng(0),
        pd.date_range("2029-01-01", periods=n, freq="h", tz="UTC"),
    )
    found = plan(
        pd.Series(rng.random(n), index), 0.9, 5, price=1, penalty=9, blocked=np.arange(n) % 50 > 45
    )
    figure = found.plot()
    figure.savefig(io.BytesIO(), format="png")
    bottom = figure.axes[2 if n > 1000 else 0]
    assert all(label.get_text().startswith("20") for label in bottom.get_xticklabels())
    if n > 1000:
        shares = bottom.patches[0].get_data().values
        assert shares.mean() == pytest.approx(100 * np.diff(found.intervals).sum() / n)


@pytest.mark.parametrize("rent", [0, 1e-200, 1e-9, 1000, np.nextafter(1000, 2000), 1e12])
def test_costs_of_any_size(rent):
    assert plan([1, 1], 0, 2, rent=rent).cost == pytest.approx(2 * rent, rel=1e-14, abs=0)


def test_a_negative_count():
    with pytest.raises(NoPlan, match="plan; raise count to 2"):
        plan(LOAD, 5, 4, rent=2, count=-1)


@pytest.mark.parametrize("option", [{"rent": 1}, {"min_length": 1}, {"rest": 0}, {"rent": 1.0}])
def test_an_option_of_a_tariff_picks_a_plan_even_at_its_default(option):
    found = plan([70, 0, 70], 60, 3, **option)
    assert (found.intervals.tolist(), found.cost) == ([[0, 1], [2, 3]], 2)
    assert found.frontier.tolist() == plan([70, 0, 70], 60, 3).frontier.tolist() == [[1, 3], [2, 2]]
    assert plan([70, 0, 70], 60, 3, total=3, **option).intervals.tolist() == [[0, 3]]


def test_costs_at_the_ends_of_their_range():
    assert plan([70, 0, 70], 60, 3, rent=1e-150, price=0).cost == pytest.approx(2e-150, abs=0)
    with pytest.raises(ValueError, match="rent is too small to be counted, at 1e-250"):
        plan([70, 0, 70], 60, 3, rent=1e-250, price=0)
    with pytest.raises(ValueError, match="rent is too small to be counted"):
        plan([70, 0, 70], 60, 3, rent=[1e-9, 1e12, 1e-9], price=0)
    with pytest.raises(ValueError, match="price must be at most 1,000,000,000,000"):
        plan([70, 0, 70], 60, 3, price=1e300)


def test_an_array_of_no_dimension_is_a_number():
    costs = {"price": np.array(3.0), "rent": np.array(2), "penalty": np.array(np.inf)}
    assert plan([70, 0, 70], np.array(60), np.array(3), **costs).cost == 9
    assert plan([70, 0, 70], 60, 3, price=np.array(3.0)).cost == 6
