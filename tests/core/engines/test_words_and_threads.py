"""The edges of words, of lanes and of each thread's part."""

import numpy as np
import pytest

import focusgen as fg
from focusgen.generators import KINDS, generate
from focusgen.labels import to_bounds
from support import harness

EACH_BUILD = pytest.mark.parametrize("engine", ["auto:avx2", "auto:portable"], indirect=True)


def in_place(rule, lo, hi, count, total, engine, dtype=np.int64, threads=1):
    arrays = [np.array(a, dtype) for a in (lo, hi, [0, count, 0, total or 0])]
    return rule.propagator(len(lo), engine).filter(*arrays, threads), *(a.tobytes() for a in arrays)


@EACH_BUILD
@pytest.mark.parametrize("dtype", [np.int32, np.int64])
@pytest.mark.parametrize("n", [7, 8, 9, 55, 56, 57, 62, 63, 64, 65, 127, 128, 129, 640, 641])
def test_unweighted_at_the_edges_of_words(n, dtype, engine):
    rng = np.random.default_rng(n)
    for max_length in 2, 9, 55, 56, 57, 63, 64, 65, 200:
        rule = fg.SpringyFocus(max_length=max_length, max_lows=rng.choice([0, 1, 5, 63, 64]))
        lo, hi = to_bounds("".join(rng.choice(list("PNU"), n, p=rng.dirichlet([1, 1, 2]))))
        given = rule, lo, hi, rule.propagate(lo, hi).count[0], None
        assert in_place(*given, engine, dtype) == in_place(*given, "reference", dtype)


@EACH_BUILD
@pytest.mark.parametrize("n", [17, 31, 47, 62, 63, 64])
def test_weighted_on_either_side_of_one_word_and_of_sixteen_lanes(n, engine):
    rng = np.random.default_rng(n)
    for _ in range(40):
        length, lows = rng.choice([1, 2, 3, 5, 9, 62, 63, 99]), rng.choice([0, 1, 2, 7, 99])
        rule = fg.WeightedSpringyFocus(max_length=length, max_lows=lows)
        lo, hi = to_bounds("".join(rng.choice(list("PNU"), n, p=rng.dirichlet([1, 1, 2]))))
        for count, total in rule.frontier(lo, hi).tolist():
            for more, longer in (0, 0), (0, 1), (0, 3), (1, 0), (0, -1):
                given = rule, lo, hi, count + more, max(total + longer, 0)
                assert in_place(*given, engine) == in_place(*given, "table")


@EACH_BUILD
@pytest.mark.parametrize("kind", KINDS)
def test_threads_change_no_answer(kind, engine, monkeypatch):
    harness.pretend_three_processors(monkeypatch)
    for weighted, share, slack in (False, 0, 0), (True, 0, 2), (True, 0.3, 0), (True, 0.6, 1):
        case = generate(kind, 150_001, weighted=weighted, share=share)
        given = case.constraint, case.lo, case.hi, case.count, (case.total or 0) + slack, engine
        assert in_place(*given) == in_place(*given, threads=2) == in_place(*given, threads=3)


def test_two_threads_agree_where_their_halves_meet():
    rng, n = np.random.default_rng(0), 100_000
    for _ in range(2000 if harness.IS_THOROUGH else 60):
        rule = fg.WeightedSpringyFocus(max_length=rng.integers(2, 30), max_lows=rng.integers(3))
        draws = np.resize(rng.random(rng.integers(20, 300)), n)
        lo, hi = (draws < rng.uniform(0.1, 0.7)).astype(int), (draws < 0.9).astype(int)
        count, total = rng.choice(rule.frontier(lo, hi))
        given = rule, lo, hi, count, total + rng.choice([0, 0, 1, 3]), "convex"
        assert in_place(*given) == in_place(*given, threads=2)


def test_propagate_takes_threads_and_checks_them():
    case = generate("mixed", 100_000)
    given = case.lo, case.hi, case.count, case.total
    alone, shared = (case.constraint.propagate(*given, threads=k) for k in (1, 2))
    assert harness.outcome(alone) == harness.outcome(shared)
    for threads in 0, 1.0, None:
        with pytest.raises((TypeError, ValueError), match="threads"):
            case.constraint.propagate(*given, threads=threads)
    case.lo[-1] = 5
    with pytest.raises(ValueError, match=r"lo\[99999\] = 5 is above"):
        case.constraint.propagate(*given, threads=2)
