"""`cheapest` against the definition, and against HiGHS on longer sequences."""

import _thread
import operator
import pickle
import signal
from ctypes import CFUNCTYPE, c_int, c_int64, c_void_p
from dataclasses import replace
from functools import partial
from hashlib import sha256
from itertools import product

import numpy as np
import pytest

import focusgen as fg
from focus_core.capi import ADDRESSES
from focusgen._constraints.parameters import kernel_numbers, longest_of, rule_numbers
from focusgen._schedules.causes import Words
from focusgen.labels import to_bounds
from support import harness

EACH_BUILD = pytest.mark.parametrize("engine", ["auto:avx2", "auto:portable"], indirect=True)
PLAIN = [fg.SpringyFocus(max_length=a, max_lows=b) for a, b in [(1, 0), (3, 1), (4, 1), (None, 1)]]
GRID = PLAIN + harness.ruled_constraints(fg.SpringyFocus)
COSTS = "high_cost", "covered_cost", "start_cost"


def check_by_definition(rule, lo, hi, costs, limits, quotas, found):
    """Each argument has a row for each sequence; `costs` and `limits` are three such."""
    marks = found.cost, found.high, found.start, found.covered, found.if_high, found.if_low
    answers = sha256(pickle.dumps((rule, lo, hi, costs, limits, quotas, marks))).digest()
    if answers not in _judged:  # both builds mostly give the very same
        judge(rule, lo, hi, costs, limits, quotas, found)
        _judged.add(answers)


_judged = set()


def judge(rule, lo, hi, costs, limits, quotas, found):
    n, covers = lo.shape[1], sorted(harness.all_covers(rule, lo.shape[1]))
    high, start, covered = np.array(covers, bool).reshape(len(covers), 3, n).transpose(1, 0, 2)
    table = costs[0] @ high.T + costs[1] @ covered.T + costs[2] @ start.T  # [row, cover]
    fits = ((lo[:, None] <= high) & (high <= hi[:, None])).all(2)
    fits &= start.sum(1) <= limits[0][:, None]
    fits &= (limits[1][:, None] <= covered.sum(1)) & (covered.sum(1) <= limits[2][:, None])
    for start_at, stop, least, most in quotas:
        within = covered[:, start_at:stop].sum(1)
        fits &= (least[:, None] <= within) & (within <= most[:, None])
    table = np.where(fits, table, np.inf)
    assert np.array_equal(found.cost, table.min(1, initial=np.inf)), rule
    for row, marks in enumerate(np.hstack([found.high, found.start, found.covered]).tolist()):
        if found.cost[row] == np.inf:
            assert not any(marks) and not len(found.intervals[row])
            assert row % 16 or "cannot all be kept" not in found._cause(row, Words())
        else:
            assert table[row, covers.index(tuple(marks))] == found.cost[row], rule
            if not costs[2][row].any():
                assert found.start[row].sum() == start[table[row] == found.cost[row]].sum(1).min()
    if found.if_high is not None:
        for got, value in (found.if_high, high), (found.if_low, ~high):
            want = np.where(value, table[:, :, None], np.inf).min(1, initial=np.inf)
            assert np.array_equal(got, want), rule


def random_batch(rng, labels, n):
    lo, hi = (side.reshape(len(labels), n) for side in to_bounds("".join(labels)))
    limits = rng.integers([-1, -1, 0], [4, n + 1, n + 2], (len(lo), 3)).T
    limits = np.where(rng.random(limits.shape) < 0.55, [[99], [0], [99]], limits)
    costs = rng.integers(-5, 6, (3, *lo.shape)) // rng.choice([1, 4], (len(lo), 1))
    costs[2] *= rng.random((len(lo), 1)) < 0.6
    return lo, hi, costs, limits, harness.random_quotas(rng, len(lo), n)


def solved(rule, lo, hi, costs, limits, quotas=None, **options):
    options["quotas"] = quotas
    names = *COSTS, "max_count", "min_total", "max_total"
    return fg.cheapest(rule, lo, hi, **dict(zip(names, [*costs, *limits], strict=True)), **options)


@EACH_BUILD
@harness.over_the_grid(range(5 if harness.IS_INSTRUMENTED else 6))
def test_every_input_over_a_grid_of_rules(n, share, engine):
    rng = np.random.default_rng(n)
    for rule in GRID[share]:
        given, alternatives = random_batch(rng, harness.all_labels(n), n), rng.random() < 0.7
        check_by_definition(rule, *given, solved(rule, *given, alternatives=alternatives))


@EACH_BUILD
def test_nine_variables_with_longer_intervals(engine):
    rng = np.random.default_rng(0)
    for length, lows, shortest in product((5, 7, None), (0, 1, 2, 3, 4, 9), (1, 3, 5)):
        keywords = harness.rule_grid(length)[rng.integers(80)] | {"min_length": shortest}
        pause = [None, 1, 3][rng.integers(3)]
        rule = fg.SpringyFocus(
            max_length=length, max_lows=lows, **keywords | {"rest": 1, "max_rest": pause}
        )
        labels = [
            "".join(rng.choice(list("UUUUUUPN"), 9))
            for _ in range(21 if harness.IS_THOROUGH else 6)
        ]
        given = random_batch(rng, labels, 9)
        check_by_definition(rule, *given, solved(rule, *given, alternatives=True))


def test_the_intervals_are_those_of_the_marks():
    rng = np.random.default_rng(0)
    for rule in GRID:
        found = fg.cheapest(rule, [0] * 5, [1] * 5, high_cost=rng.integers(-5, 3, 5), start_cost=1)
        letters, cover = "".join("NP"[x] for x in found.high.tolist()), found.intervals.tolist()
        assert (tuple(map(tuple, cover)) in harness.covers_of(rule, letters)) == (not found.cause)
        assert harness.held_by(cover, 5) == set(np.flatnonzero(found.covered).tolist())


@EACH_BUILD
@pytest.mark.parametrize("threads", [1, 2])
def test_a_batch_with_a_rule_for_each_row_equals_its_rows_even_at_ties(threads, engine):
    rng = np.random.default_rng(1)
    rules = [GRID[i] for i in rng.choice(rng.integers(len(GRID), size=9), 400)]
    hi, costs = rng.random((400, 150)) > 0.05, rng.choice([-0.1, 0, 0.1, 0.2], (3, 400, 150))
    rules = [replace(rule, ends="open") if rule.ends == "cyclic" else rule for rule in rules]
    options = {"alternatives": True, "threads": threads}
    for rule in rules, rules[0]:
        batch = fg.cheapest(rule, 0 * hi, hi, **dict(zip(COSTS, costs, strict=True)), **options)
        for row in range(0, 400, 7):
            own = dict(zip(COSTS, costs[:, row], strict=True))
            alone = fg.cheapest(
                rules[row * (rule is rules)], 0 * hi[row], hi[row], **own, **options
            )
            for name in "cost", "high", "start", "covered", "intervals", "if_high", "if_low":
                assert np.array_equal(getattr(batch, name)[row], getattr(alone, name))


@pytest.mark.parametrize("scale", [1, 0.1, 0])
def test_a_search_over_a_price_gives_what_the_table_does(scale):
    rng, binding = np.random.default_rng(2), 0
    rules = [rule for rule in GRID if rule.max_lows == 0][:: 7 if harness.IS_INSTRUMENTED else 3]
    for rule in rules:
        draws, count = rng.random(400), int(rng.integers(17, 50))
        given = rule, draws < 0.004, draws < 0.97
        options = {"high_cost": rng.integers(-5, 4, 400) * scale - (not scale), "max_count": count}
        found, table = (
            fg.cheapest(*given, **options, alternatives=wanted) for wanted in (False, True)
        )
        assert found.cost == pytest.approx(table.cost, rel=1e-13 * (scale == 0.1), abs=0)
        if found.cost < np.inf:
            assert rule.holds(found.high, count) and found.start.sum() <= count
            assert found.cost == pytest.approx(options["high_cost"] @ found.high)
            binding += found.start.sum() == count
    assert binding > (5 if harness.IS_INSTRUMENTED else 20)


def test_a_huge_cost_that_is_not_chosen_rounds_nothing():
    for lows in 0, 1, 99:
        costs = np.array([1e200, -0.5, -0.25, 1e30, 1e200, 0.125, -1, -2, 1e18])
        rule = fg.SpringyFocus(min_length=2, max_length=5, max_lows=lows)
        found = fg.cheapest(rule, [0] * 9, [1] * 9, covered_cost=costs, alternatives=True)
        assert (found.cost, found.if_high[5], found.if_low[1]) == (-3.75, -3.625, -3)


def test_costs_broadcast_and_may_be_of_any_type():
    rule, hi, costs = fg.Focus(threshold=5), np.full((2, 3), 9, np.int8), np.array([1, -2, -3])
    assert fg.cheapest(rule, 0 * hi, hi, high_cost=costs).cost.tolist() == [-5, -5]
    assert fg.cheapest(rule, 0 * hi, hi, high_cost=[[-1], [2]], min_total=[0, 1]).cost.tolist() == [
        -3,
        2,
    ]
    for same in costs[::-1].astype(">f4"), costs.astype(object), costs.tolist():
        assert (
            fg.cheapest(rule, [0] * 3, [6] * 3, high_cost=same, start_cost=np.float32(1)).cost == -4
        )
    assert fg.cheapest(rule, np.zeros((0, 3), int), np.zeros((0, 3), int)).intervals == []
    sent = pickle.loads(pickle.dumps(fg.cheapest(rule, [6], [6], start_cost=2)))
    assert (repr(sent), sent.intervals.tolist()) == ("Schedule(cost=2.0)", [[0, 1]])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"high_cost": np.array([0, np.nan, 0])}, r"high_cost\[1\] is nan"),
        ({"covered_cost": -np.inf}, "covered_cost is -inf, but a cost must be finite"),
        ({"start_cost": np.full((2, 3), 1e308)}, r"start_cost\[0, 0\] is 1e\+308"),
        ({"start_cost": [1, None, 1]}, r"start_cost\[1\] is nan"),
        ({"high_cost": np.ones(2)}, r"high_cost has the shape \(2,\), which does not broadcast"),
        ({"high_cost": "1"}, "high_cost must be numbers"),
        ({"max_count": np.ones(3, int)}, "max_count has the shape"),
        ({"min_total": 0.5}, "min_total must be an integer"),
        ({"max_total": True}, "max_total must be an integer"),
        ({"lo": np.array([[0, 0, 0], [0, 2, 0]])}, r"lo\[1, 1\] is 2, which is above hi"),
        ({"hi": np.ones((2, 3))}, r"hi\[0\]\[0\] must be an integer"),
        ({"hi": np.ones(3, int)}, "lo and hi must have equal shapes"),
        ({"rule": [fg.Focus()]}, "rule must be one, or one for each of 2 rows"),
        ({"rule": [fg.Focus(), 5]}, r"rule\[1\] must be a focusgen constraint"),
        ({"threads": 0}, "threads must be at least 1"),
    ],
)
def test_bad_input(change, cause):
    good = {"rule": fg.Focus(), "lo": np.zeros((2, 3), int), "hi": np.ones((2, 3), int)}
    with pytest.raises((TypeError, ValueError), match=cause):
        fg.cheapest(**good | change)


def test_a_table_past_the_limit_is_refused_unless_its_limits_do_not_bind():
    lo, hi = np.zeros(10**5, int), np.ones(10**5, int)
    assert fg.cheapest(fg.Focus(), lo, hi, high_cost=1, max_total=50_000).cost == 0
    assert fg.cheapest(fg.Focus(), lo, hi, high_cost=1, min_total=50_000).cost == 50_000
    with pytest.raises(ValueError, match="min_total and max_total need a table of"):
        fg.cheapest(fg.Focus(), lo, hi, min_total=50_000, max_count=9999, alternatives=True)
    with pytest.raises(ValueError, match="max_lows needs a table of"):
        fg.cheapest(fg.SpringyFocus(max_length=5000, max_lows=99), lo, hi)
    rule = fg.SpringyFocus(max_length=50, max_lows=3)
    with pytest.raises(ValueError, match=r"max_lows needs a table of .* and these limits"):
        fg.cheapest(rule, lo, hi, high_cost=1, min_total=5)


def test_ctrl_c_stops_a_table():
    """No Python code runs between the two calls, so the signal is first seen in the kernel."""
    from focus_core.costs import rows

    lo, before = np.zeros(5000, int), signal.signal(signal.SIGINT, signal.default_int_handler)
    call = partial(
        rows.cheapest,
        kernel_numbers(fg.Focus(max_length=9)),
        lo,
        lo + 1,
        1,
        0,
        0,
        None,
        2500,
        None,
        None,
        False,
        1,
    )
    found = []
    with pytest.raises(KeyboardInterrupt):
        found.extend(map(operator.call, [_thread.interrupt_main, call]))
    signal.signal(signal.SIGINT, before)
    assert found == [None]


@pytest.mark.parametrize(
    ("n", "has_quotas", "step"), [(70, False, 2), (24, True, 2), (240, False, 97), (90, True, 101)]
)
def test_the_c_entry_point_in_the_workspace_that_it_asks_for(n, has_quotas, step):
    """The longer sequences need more than the room for a small table."""
    size_of = CFUNCTYPE(c_int64, c_int64, c_int64, c_void_p, c_void_p, c_int64, c_int)
    solve = CFUNCTYPE(
        c_int,
        *[c_int64] * 3,
        c_void_p,
        c_void_p,
        c_int64,
        c_void_p,
        c_void_p,
        c_int64,
        *[c_void_p] * 5,
        c_int64,
    )
    size_of, solve = (
        size_of(ADDRESSES["cheapest_workspace_size"]),
        solve(ADDRESSES["cheapest_int64"]),
    )
    rng = np.random.default_rng(3)
    for rule, wanted in zip(GRID[::step], rng.random(len(GRID)) < 0.5, strict=False):
        bounds, costs = np.sort(rng.random((n, 2)) < [0.02, 0.95]) * 1, rng.normal(-1, 2, (3, n))
        limits = np.array([rng.choice([5, 18, 99]), rng.choice([0, 20]), rng.choice([40, 99])])
        limits = limits * n // 70
        rules, least = np.array(rule_numbers(rule) or (1, 0, 0, 0)), np.empty(1)
        drawn = harness.random_quotas(rng, 1, n) if has_quotas else []
        quotas = sorted((*x[:2], int(x[2][0]) // 2, int(x[3][0])) for x in drawn)
        if quotas:
            rules[3] += 8
            limits = np.array([*limits, len(quotas), *np.ravel(quotas)])
        marks, others = np.empty((3, n), bool), np.empty((2, n))
        head = longest_of(rule), rule.max_lows, rules.ctypes.data, limits.ctypes.data, n
        memory = np.full(size_of(*head, int(wanted)) + 1, 0xAB, np.uint8)
        arrays = bounds.ctypes.data, bounds.ctypes.data + 8, 2, costs.ctypes.data, least.ctypes.data
        arrays += marks.ctypes.data, others.ctypes.data if wanted else None, memory.ctypes.data + 1
        want = solved(rule, *bounds.T, costs, limits[:3].tolist(), quotas, alternatives=wanted)
        assert solve(0, *head, *arrays, len(memory) - 2) == -1
        assert solve(0, *head, *arrays, len(memory) - 1) == (want.cost < np.inf)
        assert least == want.cost and np.array_equal(marks, [want.high, want.start, want.covered])
        assert not wanted or np.array_equal(others, [want.if_high, want.if_low])
    rules = np.array([1, 0, 0, 8])
    for bad in [-1], [1, 2, 1, 0, 1], [1, 0, 6, 0, 1], [1, 0, 2, 0, -1], [2, *[0, 2, 0, 1] * 2]:
        limits = np.array([9, 0, 9, *bad])
        assert size_of(3, 0, rules.ctypes.data, limits.ctypes.data, 5, 0) == -1


def test_intervals_that_touch_are_joined_where_that_is_free():
    def found(rule, **costs):
        return fg.cheapest(rule, [1] * 5, [1] * 5, **costs).intervals.tolist()

    assert found(fg.Focus()) == [[0, 5]]
    assert found(fg.Focus(max_length=3)) == [[0, 3], [3, 5]]
    assert found(fg.Focus(), start_cost=[0, 0, -1, 0, 0]) == [[0, 2], [2, 5]]
