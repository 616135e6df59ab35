"""Coupled problems against brute force, at other scales, and under a time limit."""

import _thread
import os
import pickle
import signal
import threading
from functools import partial, reduce
from itertools import count, pairwise, product

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import LinearConstraint

import focusgen as fg
from focusgen import _highs
from focusgen._support import clock
from focusgen.coupled import Problem, Relaxation, _mip, _prices, _solving
from focusgen.coupled._check import are_covers
from support import harness

CASES = int(os.environ.get("FOCUSGEN_EXAMPLES", 100)) // 5
RULES = [fg.Focus(max_length=2), fg.SpringyFocus(max_length=4, max_lows=1)]
RULES += harness.ruled_constraints(fg.SpringyFocus)


def small_problem(rng):
    m, n = [(2, 5), (3, 4), (2, 4)][rng.integers(3)]
    draws, scale = rng.random((m, n)), rng.choice([1, 1, 1e-3, 1e6, np.pi])
    given = {"lo": draws < 0.04, "hi": draws < 0.96}
    given["rule"] = [RULES[i] for i in rng.integers(len(RULES), size=m)]
    for name in "high_cost", "covered_cost", "start_cost":
        given[name] = rng.integers(-3, 9, (m, n)) * scale
    given |= {"max_count": rng.choice([1, 9], m), "min_total": rng.choice([0, 0, 0, 2], m)}
    given |= {"max_total": rng.choice([3, 9, 9], m), "demand": rng.choice([0, 0, 0.5, 1], n)}
    given["quotas"] = harness.random_quotas(rng, m, n)[:2]
    matrix = rng.integers(-2, 5, (2, m * n)) * (rng.random((2, m * n)) < 0.5) * rng.choice([1, 0.1])
    middle = matrix @ (rng.random(m * n) < 0.5)
    lower, upper = middle + rng.choice([0, 1, 2, np.inf], (2, 2)) * [[-1], [1]]
    given["constraints"] = LinearConstraint(sparse.coo_array(matrix), lower, upper)
    given["penalty"] = rng.choice([np.inf, *[4 * scale] * rng.integers(3)], n + 2)
    return given


def brute_force(given):
    """The highs of every solution, and their costs."""
    n, highs, costs = given["lo"].shape[1], [], []
    for i, rule in enumerate(given["rule"]):
        covers = sorted(harness.all_covers(rule, n))
        high, start, covered = np.array(covers, int).reshape(-1, 3, n).transpose(1, 0, 2)
        fits = ((given["lo"][i] <= high) & (high <= given["hi"][i])).all(1)
        fits &= (start.sum(1) <= given["max_count"][i]) & (covered.sum(1) <= given["max_total"][i])
        fits &= covered.sum(1) >= given["min_total"][i]
        for first, stop, *limits in given.get("quotas", []):
            within = covered[:, first:stop].sum(1)
            fits &= (limits[0][i] <= within) & (within <= limits[1][i])
        cost = high @ given["high_cost"][i] + start @ given["start_cost"][i]
        highs.append(high[fits])
        costs.append((cost + covered @ given["covered_cost"][i])[fits])
    picks = np.indices(list(map(len, costs))).reshape(len(costs), -1)
    high, rows = (
        np.stack([x[pick] for x, pick in zip(highs, picks, strict=True)], 1),
        given["constraints"],
    )
    activity = high.reshape(len(high), given["lo"].size) @ rows.A.toarray().T
    missed = np.hstack(
        [given["demand"] - high.sum(1), np.maximum(rows.lb - activity, activity - rows.ub)]
    )
    paid = np.where(missed > 1e-9, given["penalty"] * missed.clip(1e-9), 0).sum(1)
    cost = reduce(np.add.outer, costs).ravel() + paid
    return high[cost < np.inf], cost[cost < np.inf]


def check_relaxation(relaxed, high, costs):
    assert relaxed.bound <= costs.min(initial=np.inf)
    for cost in np.unique(costs)[:4]:
        (lo, hi), kept = relaxed.narrowed(cost), high[costs <= cost]
        assert ((lo <= kept) & (kept <= hi)).all()


@pytest.mark.parametrize("seed", range(4))
def test_optimum_bound_and_narrowing_agree_with_brute_force(seed, monkeypatch):
    """Odd seeds stop the prices early, so that the widening has work to do."""
    rng, solved = np.random.default_rng(seed), 0
    monkeypatch.setattr(_solving, "FEWEST_OPEN", 1)
    monkeypatch.setattr(_prices, "TUNING", _prices.Tuning(most_steps=5 if seed % 2 else 100))
    for _ in range(CASES):
        given = small_problem(rng)
        problem, (high, costs) = Problem(**given), brute_force(given)
        found = problem.solve(gap=0)
        assert found.proved and found.cost == pytest.approx(costs.min(initial=np.inf), abs=1e-9)
        assert (found.cause is None) == (len(costs) > 0) and found.bound <= found.cost
        check_relaxation(problem.relax(), high, costs)
        if len(costs):
            assert costs[(high == found.high).all((1, 2))].min() == pytest.approx(found.cost)
            data, solved = problem._data, solved + 1
            prices = rng.normal(0, data.unit * 10.0 ** rng.integers(9), len(data.lower))
            check_relaxation(
                Relaxation(data, _prices.at(data, _prices.allowed(data, prices))), high, costs
            )
    assert solved > CASES // 8


def roster(staff=16, days=56, scale=1, **changes):
    rng = np.random.default_rng(0)
    hi = rng.random((staff, days)) > 0.08
    given = {"high_cost": rng.integers(5, 15, hi.shape) * scale, "start_cost": 20 * scale}
    given |= {"demand": rng.integers(staff // 4, staff // 2, days), "max_total": days // 2}
    return Problem(fg.Focus(min_length=2, max_length=5, rest=2), 0 * hi, hi, **given | changes)


@pytest.mark.parametrize("days", [28, harness.beyond_the_quick_run(56)])
def test_a_fleet_with_a_quota_each_week_and_a_longest_pause(days):
    weeks, free = [(day, day + 7, 3, 4) for day in range(0, days, 7)], np.ones((16, days), int)
    rule = fg.Focus(min_length=2, max_length=5, rest=1, max_rest=4)
    given = {"high_cost": np.random.default_rng(0).integers(5, 15, free.shape), "quotas": weeks}
    alone = fg.cheapest(rule, 0 * free, free, **given).cost.sum()
    assert Problem(rule, 0 * free, free, **given).solve(gap=0).cost == alone
    found = Problem(rule, 0 * free, free, **given, demand=7).solve(gap=0.01)
    assert found.proved and found.cost >= alone and all(map(rule.holds, found.high))
    assert set(found.high.reshape(-1, 7).sum(1)) <= {3, 4} and found.high.sum(0).min() >= 7
    cause = Problem(rule, 0 * free, free, quotas=[(0, 7, 7, None)]).solve().cause
    assert cause == "sequence 0 cannot keep its rule and its limits together"


def test_the_scale_of_the_costs_does_not_matter():
    cost = roster().solve(gap=0).cost
    for scale in 1e-3, 1e6:
        relaxed, found = roster(scale=scale).relax(), roster(scale=scale).solve()
        assert found.proved and found.cost == pytest.approx(cost * scale, rel=1e-4)
        assert 0.999 < relaxed.bound / found.cost <= 1
        assert np.equal(*relaxed.narrowed(relaxed.bound + scale / 10)).mean() > 0.7


@pytest.mark.parametrize("size", [1e-4, 1e5])
def test_equalities_with_unequal_capacities(size):
    capacities = np.resize([1, 2], 8)
    rows = sparse.kron(capacities[None] * size, sparse.eye(10))
    found = roster(
        8, 10, demand=None, constraints=[LinearConstraint(rows, 5 * size, 5 * size)]
    ).solve()
    assert found.proved and (capacities @ found.high == 5).all()


def test_a_demand_that_nearly_cannot_be_met():
    """Each can work 5 days in 7."""
    free, wages = np.ones((7, 28), int), np.random.default_rng(0).integers(1, 9, (7, 28))
    given = fg.Focus(max_length=5, rest=2), 0 * free, free
    found = Problem(*given, high_cost=wages, demand=5).solve()
    assert found.proved and (found.high.sum(0) == 5).all()
    demand = 5 + (np.arange(28) == 13)
    assert Problem(*given, demand=demand).solve().cause == "the shared rows cannot all be met"
    assert Problem(*given, demand=demand, penalty=9).solve().missed.sum() == 1


def test_a_row_that_highs_would_let_through_within_its_tolerance():
    row = LinearConstraint([[1, 1, 1 + 1e-8, 1]], 2 + 1e-8)
    found = Problem(
        fg.Focus(), [[0] * 4], [[1] * 4], high_cost=[2, 2, 3.5, 2], constraints=row
    ).solve(gap=0)
    assert (found.cost, found.proved) == (5.5, True)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"lo": [[0] * 4, [1] * 4]}, "sequence 1 cannot keep its rule within"),
        ({"min_total": [0, 3]}, "sequence 1 cannot keep its min_total"),
        ({"max_count": -1}, "sequence 0 cannot keep its max_count"),
        ({"min_total": [0, 1], "max_total": 1}, "sequence 1 cannot keep its rule and its limits"),
        ({"demand": [0, 0, 3, 0]}, "demand[2] needs at least 3, but can reach only 2"),
        ({"constraints": [LinearConstraint(np.ones(8), 5)]}, "row 0 of constraints[0] needs at"),
        ({"constraints": LinearConstraint(np.ones(8), 0.2, 0.8)}, "can have no value between"),
    ],
)
def test_the_cause_of_no_solution(change, cause):
    given = {"lo": np.zeros((2, 4), int), "hi": np.ones((2, 4), int)} | change
    found = Problem(fg.Focus(min_length=2, max_length=2, rest=1), **given).solve()
    assert (found.cost, found.bound, found.proved) == (
        np.inf,
        np.inf,
        True,
    ) and cause in found.cause
    with pytest.raises(ValueError, match="there is no solution to show"):
        found.plot()


@pytest.mark.parametrize("shape", [(0, 3), (3, 0), (1, 1)])
def test_empty_problems(shape):
    problem = Problem(fg.Focus(), np.zeros(shape, int), np.ones(shape, int), high_cost=1, demand=0)
    assert (problem.solve().cost, problem.relax().bound) == (0, 0)


def hard_problem():
    """Market split, on which no bound helps."""
    rows = np.random.default_rng(0).integers(1, 100, (6, 60))
    split = LinearConstraint(rows, rows.sum(1) // 2, rows.sum(1) // 2)
    return Problem(
        fg.Focus(), np.zeros((6, 10), int), np.ones((6, 10), int), constraints=split, penalty=1
    )


def test_the_time_limit_gives_the_best_so_far_and_ends_highs(capsys):
    found = hard_problem().solve(time_limit=1.5, progress=True)
    assert not found.proved and found.bound < found.cost == np.abs(found.missed).sum()
    assert f"cost {found.cost:,.8g}" in capsys.readouterr().err
    found = roster().solve(time_limit=0)
    assert (found.cost, found.proved, found.cause) == (np.inf, False, "none was found in time")


def test_ctrl_c_ends_highs(monkeypatch):
    workers, run = [], _highs.Worker.run

    def interrupted(worker, job, watch):
        for message in run(worker, job, watch):
            if "time_limit" not in job.options and job.integrality.any() and not workers:
                workers.append(worker.process)
                threading.Timer(0.1, _thread.interrupt_main).start()
            yield message

    monkeypatch.setattr(_highs.Worker, "run", interrupted)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    with pytest.raises(KeyboardInterrupt):
        hard_problem().solve(time_limit=60)
    signal.signal(signal.SIGINT, before)
    monkeypatch.undo()
    assert workers[0].poll() is not None and roster(4, 9, demand=1).solve().proved


def test_labels_thresholds_and_pickles(tmp_path):
    wages = pd.DataFrame([[1, 9], [5, 2]], ["$a^$", "b"], pd.date_range("2026-01-05", periods=2))
    problem = Problem(fg.Focus(threshold=4), [[0, 2]] * 2, [[8, 9]] * 2, high_cost=wages, demand=1)
    wages.iloc[0, 0] = 99  # the problem has its own copy
    problem, found = pickle.loads(pickle.dumps((problem, problem.solve())))
    assert [x.tolist() for x in problem.relax().narrowed(3)] == [[[5, 2], [0, 5]], [[8, 4], [4, 9]]]
    assert found.to_frame().loc[:, "2026-01-06"].to_dict() == {"$a^$": 0, "b": 1, "demand": 1}
    found.plot().savefig(tmp_path / "roster.svg")
    assert "$a^$" in (tmp_path / "roster.svg").read_text()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"demand": [1, 2]}, "demand must be one number or 3"),
        ({"demand": [1, np.nan, 1]}, r"demand\[1\] is nan"),
        ({"demand": 1, "penalty": -1}, "penalty must not be negative"),
        ({"constraints": np.ones(6)}, "constraints must be a scipy LinearConstraint"),
        ({"constraints": LinearConstraint(np.ones(5), 1)}, "a column for each of 6 highs"),
        ({"constraints": [LinearConstraint(np.full(6, np.inf))]}, r"constraints\[0\] has a factor"),
        ({"constraints": LinearConstraint(np.ones(6), 2, 1), "penalty": 1}, "must be in order"),
        ({"high_cost": [1, 1, 1e20]}, "too wide for HiGHS"),
        ({"lo": [0, 0], "hi": [1, 1]}, "lo must have a row for each sequence"),
        ({"gap": -1}, "gap must be at least 0"),
        ({"time_limit": "1"}, "time_limit must be a number"),
    ],
)
def test_bad_input(change, cause):
    given = {"lo": np.zeros((2, 3), int), "hi": np.ones((2, 3), int)} | change
    options = {name: given.pop(name) for name in ("gap", "time_limit") if name in given}
    with pytest.raises((TypeError, ValueError), match=cause):
        Problem(fg.Focus(), **given).solve(**options)


def test_a_model_that_is_too_large_is_the_cause(monkeypatch):
    monkeypatch.setattr(_mip, "MAX_ENCODING_SIZE", 3)
    found = roster(4, 9, demand=None, constraints=LinearConstraint(np.arange(36), 99, 99)).solve()
    assert (found.cost, found.proved) == (np.inf, False) and "MAX_ENCODING_SIZE" in found.cause


def test_a_cost_of_rounding_noise_is_taken():
    costs = [1, 0.1 + 0.2 - 0.3, 1]
    found = Problem(fg.Focus(min_length=2), [[0] * 3], [[1] * 3], high_cost=costs, demand=[0, 1, 0])
    assert found.solve(gap=0).cost == pytest.approx(1)


def test_small_costs_count_among_many_large_ones():
    costs, row = [3, 2, 4, *(1e9 + np.arange(40))], LinearConstraint([3, 2, 5] + [1] * 40, 5, 5)
    found = Problem(fg.Focus(), [[0] * 43], [[1] * 43], high_cost=costs, constraints=row).solve()
    assert (found.cost, found.bound) == (4, 4)


def test_the_check_of_a_solution_agrees_with_the_definitions():
    for n in range(5):
        states = [(0, 0, 0), (1, 1, 1), (1, 0, 1), (0, 0, 1), (1, 0, 0), (0, 1, 1), (1, 1, 0)]
        states = states[: 7 if n < 3 else 4]
        for rule in [*RULES, *harness.ruled_constraints(fg.Focus)][
            n :: 1 if harness.IS_THOROUGH else 19
        ]:
            covers = harness.all_covers(rule, n)
            for row in product(states, repeat=n):
                marks = np.array(row, bool).T.reshape(3, 1, n)
                assert are_covers(rule, *marks) == (tuple(marks.ravel()) in covers), (rule, row)


def test_a_rolling_horizon_goes_on_from_the_intervals():
    rules = [fg.Focus(min_length=3, before=1), fg.Focus(rest=2, before=-1)]
    found = Problem(rules, [[0] * 4] * 2, [[1] * 4] * 2, high_cost=[[2], [1]], demand=[1, 1, 0, 1])
    intervals = found.solve().intervals
    assert [x.tolist() for x in intervals] == [[[-1, 2]], [[3, 4]]]
    assert [rule.next_before(x, 4) for rule, x in zip(rules, intervals, strict=True)] == [-2, 1]


@pytest.mark.parametrize("step", ["D", "15min"])
@pytest.mark.parametrize("n", [9, 28, 364])
def test_the_dates_under_the_plot_do_not_overlap(n, step):
    wages = pd.DataFrame(1, ["a"], pd.date_range("2026-01-05", periods=n, freq=step))
    figure = Problem(fg.Focus(), 0 * wages, wages, high_cost=wages, demand=1).solve().plot()
    figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in figure.axes[1].get_xticklabels()]
    assert len(boxes) > 1 and all(a.x1 < b.x0 for a, b in pairwise(boxes))


HI = pd.DataFrame(1, ["b", "a"], ["mon", "tue"])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"high_cost": HI.iloc[::-1]}, "high_cost labels the rows as lo does, but in another"),
        ({"start_cost": HI.iloc[0, ::-1]}, "start_cost labels the positions as lo does"),
        ({"hi": HI.set_axis(["wed", "thu"], axis=1)}, "hi and lo label the positions differently"),
        ({"max_total": HI.mon[::-1]}, "max_total labels the rows as lo does"),
        ({"covered_cost": HI.mon}, "covered_cost and lo label the positions differently"),
        ({"lo": [[0, 0]] * 2, "hi": HI.set_axis([0, 1], axis=1), "high_cost": HI.mon}, "to_frame"),
        ({"lo": pd.DataFrame([[0, 0]] * 2), "hi": HI.set_axis([1, 0])}, "in another order"),
    ],
)
@pytest.mark.parametrize("call", [Problem, fg.cheapest])
def test_labels_that_disagree_are_refused(call, change, cause):
    with pytest.raises(ValueError, match=cause):
        call(fg.Focus(), **{"lo": 0 * HI, "hi": HI} | change)


def test_labels_of_a_demand_a_penalty_and_one_sequence():
    backward = pd.Series({"tue": 0, "mon": 1})
    for given in {"demand": backward}, {"demand": 1, "penalty": backward}:
        with pytest.raises(ValueError, match="in another order"):
            Problem(fg.Focus(), 0 * HI, HI, **given)
    for call in partial(fg.cheapest, fg.Focus()), fg.Focus().propagate:
        with pytest.raises(ValueError, match="in another order"):
            call(backward, HI.iloc[0])
    found = Problem(fg.Focus(), 0 * HI, HI, high_cost=[[9], [1]], demand=pd.Series([1, 0])).solve()
    assert found.to_frame().mon.to_dict() == {"b": 0, "a": 1, "demand": 1}


@pytest.mark.parametrize(
    ("rule", "shape"),
    [
        (fg.SpringyFocus(min_length=8, max_length=200, rest=12, max_lows=40), (8, 1000)),
        (fg.Focus(min_length=4, rest=4, ends="cyclic"), (4, 4000)),
    ],
)
def test_the_time_limit_ends_a_batch_of_cheapest(rule, shape, monkeypatch):
    """The clock here counts how often it is read, so nothing depends on the machine's speed."""
    ticks = count()
    monkeypatch.setattr(clock.time, "monotonic", lambda: next(ticks))
    problem = Problem(rule, np.zeros(shape, int), np.ones(shape, int), high_cost=1, demand=2)
    assert problem.solve(time_limit=5).cause == "none was found in time"
    relaxed = problem.relax(time_limit=5)
    assert relaxed.bound == -np.inf and relaxed.narrowed(0)[1].all()
