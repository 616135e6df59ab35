import io
import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import focusgen as fg
from focusgen.planning import NoPlan, plan
from focusgen.reference import definitions
from support import harness

LOAD = [9, 1, 9, 9, 1, 1, 9]  # frontier (1, 7), (2, 5), (3, 4)


def test_every_pick_is_the_best_by_brute_force():
    for labels in {labels.replace("U", "N") for labels in harness.all_labels(7)}:
        values = [2.5 if label == "P" else 2.4 for label in labels]
        for max_lows in 1, None:
            rule = fg.SpringyFocus(max_length=5, max_lows=max_lows or 9)
            costs = definitions.costs(labels, 5, rule.max_lows)
            for count, total, price in [
                (2, None, None), (None, 4, None), (2, 5, None), (None, None, 0),
                (None, None, 1), (None, None, 1.5), (2, None, 0.5), (None, 4, 9),
            ]:  # fmt: skip
                allowed = [(q, t) for q, t in costs if q <= (count or 9) and t <= (total or 9)]
                try:
                    found = plan(values, 2.4, 5, max_lows, count=count, total=total, price=price)
                except NoPlan as error:
                    assert not allowed
                    for remedy in error.remedies:
                        plan(values, 2.4, 5, max_lows, **{"count": count, "total": total} | remedy)
                    continue
                weight = price if price is not None else 0 if count else 99
                best = min(allowed, key=lambda point: (point[1] + weight * point[0], point[0]))
                harness.assert_valid_cover(rule, labels, found.intervals)
                assert (len(found.intervals), np.diff(found.intervals).sum()) == best
                assert found.idle.sum() == best[1] - labels.count("P")


@pytest.mark.parametrize(
    "values",
    [
        np.array(LOAD, "u1"),
        np.array(LOAD, "f2"),
        pd.Series(LOAD, index=range(7, 0, -1)),
        pd.Series(LOAD, dtype="Int64"),
        list(map(Decimal, LOAD)),
    ],
)
def test_takes_arrays_and_series(values):
    assert plan(values, 1, 7, price=1.5).intervals.tolist() == [[0, 4], [6, 7]]
    assert plan(values, 10**6, 7).frontier.tolist() == [[0, 0]]
    assert plan(values, -1, 7).frontier.tolist() == [[1, 7]]


@pytest.mark.parametrize(("missing", "total"), [("low", 1), ("high", 3), ("previous", 2)])
def test_missing_values(missing, total):
    masked = np.ma.array([9, 0, 1, 0], mask=[0, 1, 0, 1])
    for values in [9, None, 1, np.nan], pd.Series([9, None, 1, None], dtype="Int64"), masked:
        assert plan(values, 5, 1, missing=missing).frontier[-1, 1] == total
        with pytest.raises(ValueError, match=r"values\[1\] is missing"):
            plan(values, 5, 1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"values": ["1"]}, r"values\[0\] must be a number"),
        ({"values": [[1]]}, "values must be 1-D"),
        ({"threshold": np.nan}, "threshold must be a finite"),
        ({"threshold": Decimal("sNaN")}, "threshold must be a finite"),
        ({"values": [Decimal("sNaN")]}, r"values\[0\] is missing"),
        ({"price": np.timedelta64(1)}, "price must be a number"),
        ({"threshold": "1"}, "threshold must be a number"),
        ({"price": -1e13}, "price must be at least -1,000,000,000,000"),
        ({"count": 1.5}, "count must be an integer"),
        ({"max_length": 0}, "max_length must be at least 1"),
        ({"missing": "zero"}, "missing must be one of"),
        ({"values": [None], "missing": "previous"}, "no previous one"),
    ],
)
def test_bad_input(arguments, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        plan(**{"values": LOAD, "threshold": 5, "max_length": 3} | arguments)


@pytest.mark.parametrize("n", [0, 1, 20, 20_000])
def test_the_plot_marks_the_plan_and_keeps_text_as_text(n):
    found = plan(np.random.default_rng(0).random(n), 0.7, 5, price=1)
    figure = found.plot([rf"$\nope{{{i}$" for i in range(n)], label=r"$\frac$ a day")
    figure.savefig(io.BytesIO(), format="png")
    chosen = figure.axes[1].lines[-1].get_xydata().tolist()
    assert chosen == [[len(found.intervals), np.diff(found.intervals).sum()]]
    with pytest.raises(ValueError, match="times must have shape"):
        found.plot(range(n + 1))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("values", "threshold", "is_high"),
    [
        (np.array([16777220], "f4"), 16777219, True),
        (np.array([16777220], "f4"), 16777220, False),
        (np.array([16777220], "f4"), 16777221, False),
        (np.array([2052], "f2"), 2051.5, True),
        (np.array([np.inf], "f2"), 1e9, True),
        (np.array([-65504], "f2"), -1e9, True),
        (np.array([1.5]), np.float32(1), True),
        (np.array([2.0**53 + 4]), 2**53 + 3, True),
        (np.array([2.0**70]), 2**70 - 1, True),
        (np.array([2**53 + 1]), 2.0**53, True),
        (np.array([2**53 + 1]), Decimal(2**53 + 1), False),
        (np.array([2**64 - 1], "u8"), 2**64 - 2, True),
        (np.array([0], "u1"), -0.5, True),
        ([2**53 + 1, 0.5], 2**53, True),
        (pd.Series([2**53 + 1, None], dtype="Int64"), 2**53, True),
        (np.ma.array([2**53 + 1, 0], mask=[0, 1]), 2**53, True),
        (pd.Series([True, None], dtype="boolean"), 0, True),
    ],
)
def test_values_are_compared_with_the_threshold_exactly(values, threshold, is_high):
    assert (
        plan(values, threshold, 7, price=2, missing="low").intervals.tolist() == [[0, 1]] * is_high
    )


def test_a_missing_bound_in_a_nullable_series_is_named():
    with pytest.raises(TypeError, match=r"lo\[2\] must be an integer, but is missing"):
        fg.Focus(max_length=1).propagate(pd.Series([12, 0, None], dtype="Int64"), [20] * 3)


def test_a_picked_plan_works_out_its_frontier_when_it_is_first_read():
    values = np.random.default_rng(0).random(300)
    found, trade_off = plan(values, 0.6, 9, price=2.5), plan(values, 0.6, 9)
    assert "frontier" not in vars(found)
    for copy in pickle.loads(pickle.dumps(found)), found:
        assert copy.frontier.tolist() == trade_off.frontier.tolist()
    assert found.cost == (trade_off.frontier @ [2.5, 1]).min()
