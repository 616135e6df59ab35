import random
from itertools import product

import numpy as np
import pytest
from pysat.card import ITotalizer
from pysat.formula import CNF, IDPool
from pysat.solvers import Cadical195, Glucose4, Minisat22

import focusgen as fg
from focusgen.encodings import ENCODINGS, _choice, _clauses, cnf
from focusgen.generators import KINDS, generate
from focusgen.reference import definitions
from support import harness

EACH = pytest.mark.parametrize("encoding", ENCODINGS[1:])
_solved = set()  # on few variables, several encodings and families give the same clauses


def within(f, count, total):
    return [-x for x in f.count[count:][:1] + f.total[total:][:1]]


@EACH
@pytest.mark.parametrize("small", [False, True], ids=["as shipped", "blocks and networks"])
@pytest.mark.parametrize("family", harness.FAMILIES)
def test_every_assignment_and_limit_up_to_six_variables(family, encoding, small, monkeypatch):
    if small:
        monkeypatch.setattr(_choice, "LONGEST_WINDOW", 0)
        monkeypatch.setattr(_clauses, "DIRECT_SUM", 1)
    for n in range(7):
        xs = [(i + 1) * (-1) ** i for i in range(n)]
        for rule in harness.all_constraints(family, n):
            f = cnf(rule, xs, encoding=encoding)
            case = repr((n, harness.terms_of(rule), rule.weighted, f.clauses, f.count, f.total))
            if case in _solved:
                continue
            with Minisat22(bootstrap_with=f.clauses) as solver:
                for letters in product("PN", repeat=n):
                    given = [
                        x if letter == "P" else -x for x, letter in zip(xs, letters, strict=True)
                    ]
                    costs = definitions.costs("".join(letters), rule.max_length, rule.max_lows)
                    for count, total in product(
                        range(n + 1), range(n + 1) if rule.weighted else [n]
                    ):
                        want = any(q <= count and t <= total for q, t in costs)
                        assert solver.solve(given + within(f, count, total)) == want
            _solved.add(case)


@EACH
def test_start_and_covered_take_exactly_the_covers(encoding):
    for rule in harness.all_constraints(fg.SpringyFocus, 7):
        f, found = cnf(rule, range(1, 8), encoding=encoding), set()
        with Minisat22(bootstrap_with=f.clauses) as solver:
            while solver.solve():
                true, shown = set(solver.get_model()), [*range(1, 8), *f.start, *f.covered]
                found.add(tuple(x in true for x in shown))
                solver.add_clause([-x if x in true else x for x in shown])
        assert found == harness.all_covers(rule, 7)


@EACH
@pytest.mark.parametrize("shares", [False, True], ids=["alone", "with the model's count"])
@pytest.mark.parametrize("kind", KINDS)
def test_limits_on_longer_sequences(kind, encoding, shares):
    case, xs = generate(kind, 70), list(range(1, 71))
    given = [[x if lo else -x] for x, lo, hi in zip(xs, case.lo, case.hi, strict=True) if lo == hi]
    counter = ITotalizer(xs, ubound=70)
    options = {"highs": counter.rhs} if shares else {}
    for count, total in (
        (case.count, case.total),
        (case.count, case.total - 1),
        (case.count - 1, case.total),
    ):
        f = cnf(case.constraint, xs, counter.top_id, count, total, encoding=encoding, **options)
        assert (len(f.count), len(f.total)) == (max(count, 0), max(total, 0))
        assert max(map(abs, np.concatenate(f.clauses))) <= f.nv
        with Cadical195(bootstrap_with=f.clauses + counter.cnf.clauses + given) as solver:
            assert solver.solve() == bool(case.constraint.propagate(case.lo, case.hi, count, total))


def test_a_tree_counts_right_at_every_size():
    rng = random.Random(0)
    for n in [*range(1, 70), 150, 333]:
        formula, digits = _clauses.Formula(n), rng.randint(1, n)
        number = formula.tree_count(range(1, n + 1), digits)
        assert len(number) == digits
        with Minisat22(bootstrap_with=formula.clauses) as solver:
            for ones in rng.randint(0, digits), digits - 1, digits:
                true = set(rng.sample(range(1, n + 1), ones))
                given = [x if x in true else -x for x in range(1, n + 1)]
                assert solver.solve(given + [-x for x in number[ones:]])
                assert not ones or not solver.solve([*given, -number[ones - 1]])


def test_many_lows_in_binary():
    rule = fg.SpringyFocus(max_length=200, max_lows=37)
    f = cnf(rule, range(1, 101), max_count=1)
    with Glucose4(bootstrap_with=CNF(from_string=f.dimacs()).clauses) as solver:
        assert solver.solve([3, 90, *range(-40, -3)]) and not solver.solve([3, 90, *range(-41, -3)])


def test_the_size_is_near_linear_and_refused_past_its_limit():
    rule = fg.WeightedSpringyFocus(max_length=500, max_lows=100)
    small, large = (sum(map(len, cnf(rule, range(1, n + 1)).clauses)) for n in (1000, 4000))
    assert large < 6 * small
    with pytest.raises(ValueError, match=r"xs needs about .* encoding='counter' is the smallest"):
        cnf(rule, range(1, 10**5), encoding="running")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"xs": [1, 0]}, r"xs\[1\] is 0"),
        ({"xs": [2**31 - 1]}, "no room"),
        ({"highs": [-(2**63)]}, r"highs\[0\] is"),
        ({"top_id": -1}, "top_id must be"),
        ({"max_total": 1}, "takes no total"),
        ({"encoding": "tally"}, "encoding must be one of"),
        ({"constraint": fg.Focus(max_length=1, threshold=1)}, "threshold 0"),
    ],
)
def test_bad_input(arguments, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        cnf(**{"constraint": fg.Focus(max_length=1), "xs": [1]} | arguments)


def test_new_variables_come_from_a_pool():
    pool = IDPool(occupied=[[6, 8]])
    xs = [pool.id("a"), -pool.id("b"), 11, 12, 10**6]
    f = cnf(fg.Focus(max_length=2), xs, max_count=1, vpool=pool)
    ours = {abs(x) for clause in f.clauses for x in clause}
    assert not ours & {6, 7, 8, *(pool.id(name) for name in range(20))} and f.nv == max(ours)
    with Minisat22(bootstrap_with=f.clauses) as solver:
        for signs in product((1, -1), repeat=5):
            want = fg.Focus(max_length=2).holds(signs, 1)
            assert solver.solve([sign * x for sign, x in zip(signs, xs, strict=True)]) == want
    top = pool.top
    for options, cause in ({"top_id": 3}, "not both"), ({"max_count": 0.5}, "max_count must be"):
        with pytest.raises(TypeError, match=cause):
            cnf(fg.Focus(max_length=2), xs, vpool=pool, **options)
    assert pool.top == top


def test_a_huge_sequence_is_refused_unread():
    class Unreadable:
        def __len__(self):
            return 40_000_000

    with pytest.raises(ValueError, match="xs needs about"):
        cnf(fg.Focus(max_length=2), Unreadable())


@pytest.mark.parametrize(("encoding", "window"), [("flow", 64), ("counter", 0)])
@harness.over_the_grid(range(6))
def test_start_and_covered_take_exactly_the_covers_under_the_rules(
    n, share, encoding, window, monkeypatch
):
    monkeypatch.setattr(_choice, "LONGEST_WINDOW", window)
    for rule in harness.ruled_constraints(fg.WeightedSpringyFocus)[share]:
        f, found = cnf(rule, range(1, n + 1), encoding=encoding), set()
        with Minisat22(bootstrap_with=f.clauses) as solver:
            while solver.solve():
                true, shown = set(solver.get_model()), [*range(1, n + 1), *f.start, *f.covered]
                found.add(tuple(x in true for x in shown))
                solver.add_clause([-x if x in true else x for x in shown])
        assert found == harness.all_covers(rule, n), rule
