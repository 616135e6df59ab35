import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

import focusgen as fg
from focusgen.encodings import ENCODINGS, _choice, linear
from focusgen.encodings._linear import rows as rows_with
from focusgen.generators import KINDS, generate
from focusgen.labels import to_bounds
from support import harness

EACH = pytest.mark.parametrize("encoding", ENCODINGS[1:])


def matrix(m):
    return csr_array((m.data, m.indices, m.indptr), shape=(len(m.row_lower), len(m.lower)))


def minimum(m, objective, integrality=None):
    rows = LinearConstraint(matrix(m), m.row_lower, m.row_upper)
    whole = m.integrality if integrality is None else integrality
    found = milp(
        objective,
        constraints=rows,
        bounds=Bounds(m.lower, m.upper),
        integrality=whole,
        options={"mip_rel_gap": 0},
    )
    return None if found.status == 2 else pytest.approx(found.fun)


_points = {}


def points(m):
    """Every way to set high, start and covered. On few variables, many rules have the same rows."""
    if (key := pickle.dumps(m)) not in _points:
        _points[key] = search_points(m)
    return _points[key]


def search_points(m):
    """By a search that only tightens bounds."""
    a, shown = matrix(m).toarray(), np.concatenate([m.high, m.start, m.covered])
    ends = np.concatenate([m.row_upper, -m.row_lower])
    a, ends = np.vstack([a, -a])[ends < np.inf], ends[ends < np.inf]
    rises, falls, size = a > 0, a < 0, np.abs(a) + (a == 0)
    found, stack, gains, losses = set(), [(m.lower, m.upper)], a * rises, a * falls
    while stack:
        lo, hi = stack.pop()
        slack = ends - gains @ lo - losses @ hi
        if (slack < 0).any():
            continue
        room = slack[:, None] / size
        new_hi = np.minimum(hi, lo + np.where(rises, room, np.inf).min(0, initial=np.inf))
        new_lo = np.maximum(lo, hi - np.where(falls, room, np.inf).min(0, initial=np.inf))
        new_lo, new_hi = (
            np.where(m.integrality, *x)
            for x in ((np.ceil(new_lo), new_lo), (np.floor(new_hi), new_hi))
        )
        if (new_lo > new_hi).any():
            continue
        if (new_lo != lo).any() or (new_hi != hi).any():
            stack.append((new_lo, new_hi))
        elif len(undecided := shown[lo[shown] < hi[shown]]):
            one = np.arange(len(lo)) == undecided[0]
            stack += [(lo + one, hi), (lo, hi - one)]
        else:
            assert (a @ lo <= ends).all()  # so it is a solution, with the other columns as well
            assert (lo[m.count], lo[m.total]) == (lo[m.start].sum(), lo[m.covered].sum())
            found.add(tuple(lo[shown] > 0))
    return found


@EACH
@pytest.mark.parametrize("window", [64, 0])
def test_the_solutions_are_exactly_the_covers(encoding, window, monkeypatch):
    monkeypatch.setattr(_choice, "LONGEST_WINDOW", window)
    for n in range(6):
        for rule in harness.all_constraints(fg.WeightedSpringyFocus, n):
            assert points(linear(rule, [0] * n, [1] * n, encoding=encoding)) == harness.all_covers(
                rule, n
            )


@EACH
def test_with_every_choice_of_settled_variables_and_with_limits(encoding):
    rule, rng = fg.WeightedSpringyFocus(max_length=4, max_lows=1), np.random.default_rng(0)
    covers = np.array(list(harness.all_covers(rule, 5)))
    high, count, total = covers[:, :5], covers[:, 5:10].sum(1), covers[:, 10:].sum(1)
    for labels in harness.all_labels(5):
        (lo, hi), limits = (
            to_bounds(labels),
            {"max_count": rng.integers(-1, 4), "max_total": rng.integers(2, 6)},
        )
        fits = (
            ((lo <= high) & (high <= hi)).all(1)
            & (count <= limits["max_count"])
            & (total <= limits["max_total"])
        )
        assert points(linear(rule, lo, hi, encoding=encoding, **limits)) == set(
            map(tuple, covers[fits])
        )


@EACH
@pytest.mark.parametrize("kind", KINDS)
def test_scipy_finds_the_least_total_with_one_more_value_fixed(kind, encoding):
    case, rng = generate(kind, 40 if encoding == "running" else 200), np.random.default_rng(0)
    m = linear(case.constraint, case.lo, case.hi, max_count=case.count, encoding=encoding)
    for i in rng.permutation(np.flatnonzero(case.lo < case.hi))[:3]:  # which the cuts do not know
        m.lower[m.high[i]] = m.upper[m.high[i]] = case.lo[i] = case.hi[i] = rng.integers(2)
    want = case.constraint.propagate(case.lo, case.hi, case.count)
    assert minimum(m, np.arange(len(m.lower)) == m.total) == (want.total[0] if want else None)


def test_the_relaxation_of_the_flow_is_tight():
    m, rng = (
        linear(fg.SpringyFocus(max_length=6, max_lows=2), [0] * 25, [1] * 25),
        np.random.default_rng(0),
    )
    for _ in range(30):
        objective = np.zeros(len(m.lower))
        objective[m.high], objective[m.count] = rng.integers(-9, 9, 25), rng.integers(9)
        assert minimum(m, objective, 0) == minimum(m, objective).expected


def test_the_relaxation_of_the_counter_is_tight_where_every_low_is_fixed():
    rule, rng = fg.SpringyFocus(max_length=12, max_lows=2), np.random.default_rng(0)
    for _ in range(20):
        values = rng.random(60) < 0.7
        m = linear(rule, values, values, encoding="counter")
        objective = np.zeros(len(m.lower))
        objective[m.start], objective[m.total] = rng.integers(5, 20, 60), 1
        assert minimum(m, objective, 0) == minimum(m, objective).expected


@pytest.mark.parametrize(
    "options", [{"encoding": "flow"}, {"encoding": "counter"}, {"prefer_stretches": True}], ids=str
)
def test_fixed_lows_that_stand_in_for_the_length_under_the_rules(options):
    rng, grid = np.random.default_rng(0), harness.ruled_constraints(fg.WeightedSpringyFocus)
    for index in rng.permutation(len(grid))[:24]:
        rule, covers = grid[index], harness.all_covers(grid[index], 6)
        for hi in rng.random((4, 6)) < 0.65:
            want = {cover for cover in covers if (cover[:6] <= hi).all()}
            assert points(rows_with(rule, [0] * 6, hi, **options)) == want, (rule, hi)


def stretches(rule, lo, hi, **limits):
    return rows_with(rule, lo, hi, **limits, prefer_stretches=True)


@pytest.mark.parametrize(("max_length", "max_lows"), [(5, 1), (6, 2), (6, 3)])
def test_the_stretches_allow_exactly_the_covers(max_length, max_lows):
    rule, rng = fg.SpringyFocus(max_length=max_length, max_lows=max_lows), np.random.default_rng(0)
    covers = np.array(list(harness.all_covers(rule, 7)))
    for labels in ["U" * 7, *map("".join, rng.choice([*"PNUU"], (15, 7)))]:
        lo, hi = to_bounds(labels)
        m, fits = stretches(rule, lo, hi), ((lo <= covers[:, :7]) & (covers[:, :7] <= hi)).all(1)
        assert len(m.lower) == 3 * 7 + 2
        assert points(m) == set(map(tuple, covers[fits])), labels


@pytest.mark.parametrize("kind", ["mixed", "bursts", "periodic", "runs"])
def test_the_stretches_give_the_least_cost(kind):
    case, rng = generate(kind, 80), np.random.default_rng(0)
    m, costs = stretches(case.constraint, case.lo, case.hi), rng.integers(0, 4, 80)
    objective = np.zeros(len(m.lower))
    objective[m.high], objective[m.count] = costs, 9
    best = fg.cheapest(case.constraint, case.lo, case.hi, high_cost=costs, start_cost=9)
    assert minimum(m, objective) == best.cost


def test_too_many_stretches_give_way_to_the_flow():
    rule, lo, hi = fg.SpringyFocus(max_length=64, max_lows=1), [0] * 500, [1] * 500
    assert np.array_equal(stretches(rule, lo, hi).indices, linear(rule, lo, hi).indices)


@pytest.mark.parametrize("kind", KINDS)
def test_the_size_is_linear(kind):
    case = generate(kind, 64_000)
    m = linear(case.constraint, case.lo, case.hi)
    assert len(m.data) < 60 * 64_000 and (np.diff(m.indptr) > 0).all()
    rows = matrix(m)
    rows.sum_duplicates()
    assert rows.nnz == len(m.data)


def test_bad_input():
    rule, many = fg.SpringyFocus(max_length=10**4, max_lows=10**3), np.zeros(10**5, int)
    with pytest.raises(ValueError, match=r"lo needs about .* above the limit of 50,000,000"):
        linear(rule, many, many + 1, encoding="flow")
    with pytest.raises(ValueError, match=r"lo\[0\] = 2 is above"):
        linear(rule, [2], [1])
    with pytest.raises(TypeError, match="max_count must be an integer"):
        linear(rule, [0], [1], max_count=1.5)


def test_the_size_is_checked_before_any_work():
    ones = np.ones(20_000, int)
    rule = fg.WeightedSpringyFocus(max_length=4, max_lows=1)
    with pytest.raises(ValueError, match="above the limit"):
        linear(rule, ones, ones, max_total=0, encoding="running")
    with pytest.raises(ValueError, match="lo needs about"):
        linear(rule, range(40_000_000), range(40_000_000))


def test_building_takes_little_more_memory_than_the_result():
    rule, ones = fg.SpringyFocus(max_length=12, max_lows=2), np.ones(50_000, int)
    tracemalloc.start()
    m = linear(rule, 0 * ones, ones)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert len(m.data) > 1_900_000 and peak < 1.8 * kept


@pytest.mark.parametrize(("encoding", "window"), [("flow", 64), ("counter", 0), ("running", 1)])
@harness.over_the_grid(range(6))
def test_the_solutions_are_exactly_the_covers_under_the_rules(
    n, share, encoding, window, monkeypatch
):
    monkeypatch.setattr(_choice, "LONGEST_WINDOW", window)
    grid = harness.ruled_constraints(fg.WeightedSpringyFocus)
    for rule in grid[n + window :: 3][share]:
        m = linear(rule, [0] * n, [1] * n, encoding=encoding)
        assert points(m) == harness.all_covers(rule, n), (rule, n)
        rows = matrix(m)
        rows.sum_duplicates()
        assert rows.nnz == len(m.data) and (np.diff(m.indptr) > 0).all()


@pytest.mark.parametrize("ends", ["closed", "open", "cyclic"])
@pytest.mark.parametrize("keywords", [{"min_length": 3, "rest": 2}, {"min_length": 70, "rest": 66}])
def test_scipy_finds_the_least_total_under_the_rules(keywords, ends):
    for kind in "mixed", "rigid", "unlimited":
        case = generate(kind, 300, **keywords, ends=ends, before=2 * (ends == "open"))
        m = linear(case.constraint, case.lo, case.hi, max_count=case.count)
        assert minimum(m, np.arange(len(m.lower)) == m.total) == case.total


def test_the_relaxation_is_tight_with_a_least_length_and_a_rest():
    m, rng = linear(fg.Focus(min_length=3, rest=2), [0] * 25, [1] * 25), np.random.default_rng(0)
    for _ in range(20):
        objective = np.zeros(len(m.lower))
        objective[m.high], objective[m.start] = rng.integers(-9, 9, (2, 25))
        assert minimum(m, objective, 0) == minimum(m, objective).expected


@pytest.mark.parametrize("seed", range(16))
def test_highs_on_the_rows_agrees_with_cheapest(seed):
    rng, n = np.random.default_rng(seed), 200 if seed % 4 == 0 else 60
    keywords = harness.rule_grid(9)[rng.integers(90)]
    rule = fg.WeightedSpringyFocus(
        max_length=[6, 12, None][seed % 3], max_lows=[0, 1, 2, 999][seed // 4], **keywords
    )
    draws, costs = rng.random(n), rng.integers([-9, 0, -2], [5, 4, 9], (n, 3)).T
    lo, hi = draws < 0.02, draws < 0.95
    limits = {"max_count": n // 12} if seed % 2 else {"max_total": n // 2}
    names = "high_cost", "covered_cost", "start_cost"
    found = fg.cheapest(
        rule,
        lo,
        hi,
        **dict(zip(names, map(pd.Series, costs), strict=True)),
        **limits,
        min_total=n // 3,
        alternatives=True,
    )
    m = linear(rule, lo, hi, **limits)
    objective, m.lower[m.total] = np.zeros(len(m.lower)), min(n // 3, m.upper[m.total])
    for columns, cost in zip((m.high, m.covered, m.start), costs, strict=True):
        objective[columns] += cost
    assert minimum(m, objective) == (found.cost if found.cost < np.inf else None)
    i = rng.choice(np.flatnonzero(lo < hi))
    m.lower[m.high[i]] = m.upper[m.high[i]] = not found.high[i]
    other = (found.if_low if found.high[i] else found.if_high)[i]
    assert minimum(m, objective) == (other if other < np.inf else None)


def test_edges_give_a_flow_the_rows_of_the_frontier():
    rule, bounds = fg.WeightedSpringyFocus(max_length=4, max_lows=1), to_bounds("PNPUUPNP")
    plain, edged = (linear(rule, *bounds, encoding="flow", edges=x) for x in (False, True))
    assert points(plain) == points(edged)
    added = matrix(edged).toarray()[len(plain.row_lower) :, [edged.count, edged.total]]
    least = edged.row_lower[len(plain.row_lower) :]
    assert rule.frontier(*bounds).tolist() == [[2, 6], [3, 5], [4, 4]]
    assert np.column_stack([added, least]).tolist() == [[1, 0, 2], [1, 1, 8]]


@pytest.mark.parametrize("no_slack", [False, True])
def test_no_slack_leaves_the_counter_one_value(no_slack):
    rule = fg.SpringyFocus(max_length=6, max_lows=2)
    m = linear(rule, [0] * 6, [1] * 6, encoding="counter", no_slack=no_slack)
    for columns, values in (m.high, [1, 0, 1, 0, 0, 1]), (m.start, [1, 0, 0, 0, 0, 1]):
        m.lower[columns] = m.upper[columns] = values
    counter = 1.0 * (m.integrality == 0)
    least, most = (sign * minimum(m, sign * counter).expected for sign in (1, -1))
    assert least == pytest.approx(4) and (most == pytest.approx(4)) == no_slack
