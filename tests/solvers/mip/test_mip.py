"""HiGHS, PuLP and Pyomo, each in a real solver."""

from math import inf

import numpy as np
import pandas as pd
import pytest

import focusgen as fg
from focusgen.encodings import ENCODINGS
from focusgen.generators import generate
from focusgen.labels import from_bounds
from focusgen.solvers import highs as in_highs
from support import harness
from support.mip_hosts import HOSTS, Highs, Pulp
from support.solver_harness import check_long, check_solver


def solutions(kind, model, **options):
    host = kind()
    variables = [host.variable(domain[0], domain[-1]) for domain in model.domains]
    for item in model.posts:
        arguments, costs = item.arguments(variables)
        host.post(host.model, *arguments, **costs, **options)
    for values in model.assignments():
        for x, value, domain in zip(variables, values, model.domains, strict=True):
            if len(domain) > 1:
                host.fix(x, value)
        if host.minimum(variables[0]) is not None:
            yield values


@HOSTS
@pytest.mark.parametrize("family", harness.FAMILIES)
def test_all_solutions(family, kind):
    check_solver(lambda model: solutions(kind, model), family, 24, max_assignments=24)


@pytest.mark.parametrize("encoding", ENCODINGS[1:])
def test_each_encoding(encoding):
    def solve(model):
        return solutions(Highs, model, encoding=encoding)

    check_solver(solve, fg.WeightedSpringyFocus, 60, max_assignments=50)


def test_all_solutions_of_a_long_sequence():
    check_long(lambda model: solutions(Highs, model), seeds=2, n=150, undetermined=6)


@HOSTS
def test_the_best_cover_of_a_long_sequence_can_be_read_back(kind):
    case, host = generate("mixed", 1000), kind()
    xs = [host.variable(*ends) for ends in zip(case.lo.tolist(), case.hi.tolist(), strict=True)]
    total = host.variable(0, inf, integer=False)
    cover = host.post(host.model, case.constraint, xs, max_count=case.count, total=total)
    with pytest.raises(ValueError, match="has no solution"):
        cover.intervals()
    assert host.minimum(total) == pytest.approx(case.total)
    intervals = cover.intervals()
    assert (len(intervals), (intervals @ [-1, 1]).sum()) == (case.count, case.total)
    harness.assert_valid_cover(case.constraint, from_bounds(case.lo, case.hi), intervals)


@HOSTS
def test_continuous_variables_expressions_and_constants(kind):
    host, rule = kind(), fg.Focus(max_length=2, threshold=10)
    a, b, c = (host.variable(0.5, 20.5, integer=False) for _ in range(3))
    host.post(host.model, rule, [11, a, 2 * b - 1, c + 0.25], count=1, margin=0.5)
    assert host.minimum(-a - b - c) == pytest.approx(-20.5 - 5.5 - 9.75)


@HOSTS
def test_rules_of_ones_own_on_the_cover(kind):
    host = kind()
    cover = host.post(host.model, fg.Focus(max_length=4), [1, 1, 1, 1, 0])
    host.add(cover.start[2] >= 1)
    assert host.minimum(sum(cover.start) + sum(cover.covered)) == pytest.approx(6)
    assert cover.intervals().tolist() == [[0, 2], [2, 4]]


@HOSTS
def test_bad_input_changes_nothing(kind):
    host, rule = kind(), fg.Focus(max_length=1)
    x, unbounded, huge = (host.variable(0, most) for most in (1, inf, 2**53))
    before = host.size()
    for xs, options, cause in [
        ([x, unbounded], {}, r"xs\[1\] needs finite bounds"),
        ([x, 0.5], {}, r"xs\[1\] must be a variable"),
        ([x], {"count": "y"}, "count must be a variable"),
        ([x], {"encoding": None}, "encoding must be one of"),
        ([x], {"max_count": x}, "max_count must be an integer; a part of the model goes in count"),
        (
            [x, huge],
            {},
            r"xs\[1\] has the bounds 0 and 9.0072e\+15, but a MIP solver is exact only",
        ),
        ([x, 10**6 * x], {}, r"xs\[1\] has the factor 1e\+06 on an integer"),
        ([x], {"margin": 0}, "margin must be finite, and at least 0.0001"),
        ([x], {"margin": "1"}, "margin must be a number"),
        (pd.DataFrame([[x, x]]), {}, "not DataFrame, which iterates over its keys"),
        ({0: x}, {}, "xs must be a sequence"),
    ]:
        with pytest.raises((TypeError, ValueError), match=cause):
            host.post(host.model, rule, xs, **options)
    with pytest.raises(TypeError, match="must be a"):
        host.post(None, rule, [x])
    assert host.size() == before


def test_a_variable_of_another_highs_model():
    other = Highs()
    with pytest.raises(ValueError, match=r"xs\[0\] belongs to another model"):
        in_highs.post(Highs().model, fg.Focus(max_length=1), [other.variable(0, 1)])


def test_a_row_that_highs_refuses_takes_the_others_back():
    host = Highs()
    x, y = host.variable(0, 1), host.variable(0, 1)
    before = host.size()
    with pytest.raises(ValueError, match="that HiGHS refuses"):
        host.post(host.model, fg.Focus(max_length=1), [x, x], count=1e16 * y)
    assert host.size() == before


@HOSTS
def test_constants_of_any_type_and_a_series(kind):
    host = kind()
    x = host.variable(0, 1)
    xs = pd.Series([1.0, x, True, np.float32(0), 0.0], index=[9, 8, 7, 6, 5], dtype=object)
    host.post(host.model, fg.Focus(max_length=3), xs, max_count=1)
    assert host.minimum(x) == pytest.approx(1)


@HOSTS
def test_the_cover_is_the_solvers_whether_or_not_its_terms_were_read(kind):
    host, split = kind(), [[0, 1], [1, 2]]
    count = host.variable(0, 2)
    cover = host.post(host.model, fg.Focus(max_length=2), [1, 1], count=count)
    host.minimum(-count)
    unread = cover.intervals().tolist()
    start = cover.start
    assert cover.intervals().tolist() == unread
    host.minimum(-start[1])
    assert cover.intervals().tolist() == split


@HOSTS
def test_no_cover_is_left_over_from_an_earlier_solve(kind):
    host = kind()
    xs = [host.variable(0, 1) for _ in range(3)]
    first = host.post(host.model, fg.Focus(max_length=2), xs, max_count=1)
    assert host.minimum(-xs[0] - xs[1]) == pytest.approx(-2)
    assert first.intervals().tolist() == [[0, 2]]
    for sequence in xs, [1, 1]:
        with pytest.raises(ValueError, match="has no solution"):
            host.post(host.model, fg.Focus(max_length=3), sequence).intervals()
    host.add(xs[0] + xs[2] >= 2)
    assert host.minimum(xs[0]) is None
    with pytest.raises(ValueError, match="has no solution"):
        first.intervals()


def test_a_deleted_variable_of_highs():
    host = Highs()
    spare, x = host.variable(0, 1), host.variable(0, 1)
    cover = host.post(host.model, fg.Focus(max_length=3), [1, x, 1], max_count=1)
    host.model.deleteVariable(spare, x)
    host.variable(0, 1)
    host.minimum(x)
    with pytest.raises(ValueError, match="a variable was deleted"):
        cover.intervals()


def test_a_model_of_highs_can_be_written_and_read(tmp_path):
    host, again = Highs(), Highs()
    x = host.variable(0, 1)
    host.post(host.model, fg.Focus(max_length=3), [1, x, 1], max_count=1)
    assert host.minimum(x) == pytest.approx(1)
    host.model.writeModel(str(tmp_path / "model.mps"))
    again.model.readModel(str(tmp_path / "model.mps"))
    again.model.run()
    assert again.model.getObjectiveValue() == pytest.approx(1)


def test_a_relaxed_solution_is_no_cover():
    host = Highs()
    xs = [host.variable(0, 1) for _ in range(2)]
    cover = host.post(host.model, fg.Focus(max_length=1), xs)
    host.add(2 * xs[0] <= 1)
    host.model.setOptionValue("solve_relaxation", True)
    host.minimum(-xs[0])
    with pytest.raises(ValueError, match="no solution in integers"):
        cover.intervals()


def test_a_comparison_is_no_expression_in_pulp_and_a_variable_has_one_problem():
    host, other, rule = Pulp(), Pulp(), fg.Focus(max_length=1)
    x, foreign = host.variable(0, 1), other.variable(0, 1)
    with pytest.raises(TypeError, match=r"xs\[0\] must be a variable"):
        host.post(host.model, rule, [x >= 1])
    if hasattr(foreign, "id"):  # since PuLP 4
        with pytest.raises(ValueError, match=r"xs\[1\] belongs to another problem"):
            host.post(host.model, rule, [x, 2 * foreign])


@HOSTS
@pytest.mark.parametrize("family", [fg.Focus, fg.WeightedSpringyFocus])
def test_all_solutions_under_the_rules(family, kind):
    check_solver(lambda model: solutions(kind, model), family, 24, rules=True, max_assignments=24)


@HOSTS
def test_the_intervals_and_the_stops_at_both_ends(kind):
    for rule, xs, intervals, stops in [
        (fg.Focus(before=2, rest=1), [1, 0, 1, 1], [[-2, 1], [2, 4]], [1]),
        (fg.Focus(before=2, rest=1), [0, 1, 0, 0], [[-2, 0], [1, 2]], [0, 2]),
        (fg.Focus(ends="cyclic", rest=1), [1, 0, 1, 1], [[2, 5]], [1]),
        (fg.Focus(ends="cyclic", rest=1), [0, 0, 1, 1], [[2, 4]], [0]),
    ]:
        host = kind()
        cover, anchor = host.post(host.model, rule, xs), host.variable(1, 1)
        weights = anchor + sum(2**i * stop for i, stop in enumerate(cover.stop))
        assert host.minimum(weights) == pytest.approx(1 + sum(2**i for i in stops))
        assert cover.intervals().tolist() == intervals


def test_without_lows_and_costs_the_model_is_no_larger_than_the_usual_rows():
    host, n = Highs(), 28
    xs = [host.variable(0, i % 9 > 0) for i in range(n)]
    host.post(host.model, fg.Focus(max_length=5, min_length=2, rest=2, ends="open"), xs)
    columns, rows = host.size()
    assert columns == 2 * n and rows <= 4 * n - 3 + 6  # and those that keep a bound from widening
