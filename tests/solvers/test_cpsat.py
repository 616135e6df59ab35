from functools import partial
from itertools import product

import pandas as pd
import pytest
from ortools.sat.python import cp_model

import focusgen as fg
from focusgen.encodings import ENCODINGS
from focusgen.generators import generate
from focusgen.labels import from_bounds
from focusgen.solvers import cpsat
from focusgen.solvers.cpsat import post
from support import harness
from support.solver_harness import check_long, check_solver, random_model


class Collector(cp_model.CpSolverSolutionCallback):
    def __init__(self, read):
        super().__init__()
        self.read, self.found = read, []

    def on_solution_callback(self):
        self.found.append(self.read(self))


def enumerate_all(model, read):
    solver, collector = cp_model.CpSolver(), Collector(read)
    solver.parameters.enumerate_all_solutions, solver.parameters.num_workers = True, 1
    assert solver.solve(model, collector) in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return collector.found


def solve(model, **options):
    built = cp_model.CpModel()
    domains = map(cp_model.Domain.from_values, model.domains)
    variables = [built.new_int_var_from_domain(domain, "") for domain in domains]
    for item in model.posts:
        arguments, costs = item.arguments(variables)
        post(built, *arguments, **costs, **{k: make(variables) for k, make in options.items()})
    return enumerate_all(built, lambda solver: tuple(map(solver.value, variables)))


@pytest.mark.parametrize("family", harness.FAMILIES)
def test_all_solutions(family):
    check_solver(solve, family, 100, max_assignments=150)


@pytest.mark.parametrize("encoding", ENCODINGS[1:])
def test_each_encoding(encoding):
    check_solver(
        partial(solve, encoding=lambda _: encoding),
        fg.WeightedSpringyFocus,
        60,
        max_assignments=100,
    )


def test_all_solutions_of_a_long_sequence():
    check_long(solve, seeds=2, n=60, undetermined=5)


def test_enforced_by_a_literal():
    for seed in range(60):
        model = random_model(fg.WeightedSpringyFocus, seed, max_n=5)
        model.domains.append([0, 1])
        want = model.solutions() | {values for values in model.assignments() if values[-1]}
        assert set(solve(model, only_if=lambda variables: ~variables[-1])) == want


def least_total(kind, encoding, linearization_level):
    case, model, solver = generate(kind, 150), cp_model.CpModel(), cp_model.CpSolver()
    xs = [model.new_int_var(*ends, "") for ends in zip(case.lo, case.hi, strict=True)]
    total = model.new_int_var(0, 150, "")
    cover = post(model, case.constraint, xs, max_count=case.count, total=total, encoding=encoding)
    model.minimize(total)
    # Several workers race, and their search differs from run to run.
    solver.parameters.num_workers, solver.parameters.max_deterministic_time = 1, 2
    solver.parameters.linearization_level = linearization_level
    return case, model, solver, xs, total, cover


@pytest.mark.parametrize("kind", ["mixed", "long", "runs", "unlimited", "ladder"])
@pytest.mark.parametrize("encoding", ["auto", "flow"])
def test_the_cuts_refute_a_lower_total_without_the_relaxation(kind, encoding):
    case, model, solver, _, total, _ = least_total(kind, encoding, linearization_level=0)
    model.add(total < case.total)
    assert solver.solve(model) == cp_model.INFEASIBLE


@pytest.mark.parametrize("kind", ["mixed", "long", "runs", "unlimited", "ladder"])
@pytest.mark.parametrize("encoding", ["auto", "flow"])
def test_the_best_cover_can_be_read_back(kind, encoding):
    case, model, solver, xs, _, cover = least_total(kind, encoding, linearization_level=2)
    assert solver.solve(model) == cp_model.OPTIMAL
    values, intervals = [solver.value(x) for x in xs], cover.intervals(solver)
    harness.assert_valid_cover(case.constraint, from_bounds(values, values), intervals)
    assert (len(intervals), (intervals @ [-1, 1]).sum()) == (case.count, case.total)


def test_expressions_constants_and_extreme_thresholds():
    model = cp_model.CpModel()
    a, b = model.new_int_var(0, 3, ""), model.new_bool_var("")
    post(model, fg.Focus(max_length=4), [1, 3 - 2 * a, ~b, 1], count=1)
    post(model, fg.Focus(max_length=1, threshold=2**63 - 1), [a, a + b], max_count=0)
    empty = post(model, fg.Focus(max_length=1), [])
    found = enumerate_all(model, lambda s: (s.value(a), s.value(b), empty.intervals(s).shape))
    assert set(found) == {(0, 0, (0, 2)), (1, 0, (0, 2))}


def test_bad_input_changes_nothing():
    model, rule = cp_model.CpModel(), fg.Focus(max_length=1)
    x = model.new_int_var(0, 5, "")
    before = str(model)
    for xs, options, cause in [
        ([x, 0.5], {}, r"xs\[1\] must be a variable or an integer"),
        ([x * 0.5], {}, r"xs\[0\] must be an integer expression"),
        ([cp_model.CpModel().new_bool_var("")], {}, "another model"),
        ([x], {"only_if": x}, "only_if must be a Boolean literal"),
        ([x], {"max_count": x}, "max_count must be an integer"),
        ([x], {"highs": "y"}, "highs must be a variable"),
        ([x], {"encoding": "y"}, "encoding must be one of"),
        (pd.DataFrame([[x, x]]), {}, "iterates over its keys"),
    ]:
        with pytest.raises((TypeError, ValueError), match=cause):
            post(model, rule, xs, **options)
    assert str(model) == before


def test_the_cover_is_the_solvers_whether_or_not_its_terms_were_read():
    model = cp_model.CpModel()
    cover = post(model, fg.Focus(max_length=5), [1.0, True, 0.0])
    unread = sorted(rows.tolist() for rows in enumerate_all(model, cover.intervals))
    assert len(cover.start) == 3
    read = sorted(rows.tolist() for rows in enumerate_all(model, cover.intervals))
    assert unread == read == [[[0, 1], [1, 2]], [[0, 2]]]


def test_there_is_no_cover_before_a_solve_that_saw_it():
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    xs = [model.new_bool_var("") for _ in range(3)]
    with pytest.raises(ValueError, match="solved nothing yet"):
        post(model, fg.Focus(max_length=1), xs).intervals(solver)
    solver.solve(model)
    with pytest.raises(ValueError, match="of the model as it is now"):
        post(model, fg.Focus(max_length=2), xs).intervals(solver)


def test_a_clone_takes_the_variables_of_its_original():
    model = cp_model.CpModel()
    xs, switch = [model.new_int_var(0, 2, "") for _ in range(3)], model.new_bool_var("on")
    clone, before = model.clone(), str(model)
    clone.add(switch == 0)
    post(clone, fg.Focus(max_length=2, threshold=1), xs, count=~switch, only_if=~switch)
    found = enumerate_all(clone, lambda solver: tuple(solver.value(x) > 1 for x in xs))
    assert len(set(found)) == 6 and str(model) == before
    with pytest.raises(ValueError, match="another model"):
        post(clone, fg.Focus(max_length=2), [model.new_bool_var("later")])


def test_there_is_no_cover_without_a_solution():
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    cover = post(model, fg.Focus(max_length=1), [1, model.new_bool_var(""), 1], max_count=1)
    solver.solve(model)
    with pytest.raises(ValueError, match="solver has no solution: INFEASIBLE"):
        cover.intervals(solver)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_shared_count_of_the_highs_keeps_the_solutions(encoding):
    rule, model = fg.WeightedSpringyFocus(max_length=4, max_lows=1), cp_model.CpModel()
    xs, highs = [model.new_bool_var("") for _ in range(7)], model.new_int_var(0, 9, "")
    post(model, rule, xs, max_count=2, max_total=5, encoding=encoding, highs=highs)
    found = enumerate_all(model, lambda solver: tuple(map(solver.value, [*xs, highs])))
    assert set(found) == {
        (*x, sum(x)) for x in product((0, 1), repeat=7) if rule.propagate(x, x, 2, 5, "reference")
    }


@pytest.mark.parametrize("family", [fg.Focus, fg.WeightedSpringyFocus])
def test_all_solutions_under_the_rules(family):
    check_solver(solve, family, 100, rules=True, max_assignments=150)


def test_a_literal_switches_the_rules_off_too():
    for seed in range(60):
        model = random_model(fg.WeightedSpringyFocus, seed, max_n=5, rules=True)
        model.domains.append([0, 1])
        off = {values for values in model.assignments() if values[-1]}
        found = solve(model, only_if=lambda variables: ~variables[-1])
        assert set(found) == model.solutions() | off
        assert sum(values[-1] for values in found) < 50 * len(off)


def test_a_rule_that_is_switched_off_has_no_intervals():
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    covers = [
        post(model, fg.Focus(min_length=2, before=1), [0, 1], only_if=switch)
        for switch in (False, model.new_bool_var(""))
    ]
    assert solver.solve(model) == cp_model.OPTIMAL
    assert [cover.intervals(solver).shape for cover in covers] == [(0, 2)] * 2


@pytest.mark.parametrize("rules", [False, True])
def test_all_solutions_with_the_rows_of_a_long_sequence(rules, monkeypatch):
    monkeypatch.setattr(cpsat, "_is_long_and_settled", lambda labels: True)
    check_solver(solve, fg.WeightedSpringyFocus, 60, rules=rules, max_assignments=150)
    check_long(solve, seeds=1, n=60, undetermined=5)


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("shares_highs", [False, True])
def test_an_enumeration_with_many_lows_to_spare_ends(encoding, shares_highs):
    """A counter that could overcount would list each solution millions of times."""

    def read(solver):
        if len(solver.found) > 100:
            solver.stop_search()
        return tuple(map(solver.value, free))

    rule, model = fg.SpringyFocus(max_length=30, max_lows=20), cp_model.CpModel()
    free = [model.new_bool_var("") for _ in range(3)]
    xs = [1, *free, *[1, 1, 0] * 8, 1]
    highs = model.new_int_var(0, len(xs), "") if shares_highs else None
    post(model, rule, xs, max_count=1, encoding=encoding, highs=highs)
    assert sorted(enumerate_all(model, read)) == list(product((0, 1), repeat=3))


def test_an_enumeration_of_a_long_sequence_lists_each_cover_once():
    # Each block needs one interval from end to end, so a solution has one cover.
    rule, model = fg.SpringyFocus(max_length=6, max_lows=2), cp_model.CpModel()
    free = [model.new_bool_var("") for _ in range(4)]
    block = [1, 1, 0, 1, 1, 1, 0, 0, 0]
    post(model, rule, [*block * 230, 1, *free, 1], max_count=231)
    found = enumerate_all(model, lambda solver: tuple(map(solver.value, free)))
    assert sorted(found) == [x for x in product((0, 1), repeat=4) if sum(x) >= 2]


@pytest.mark.parametrize("n", [30, 2100])
def test_hints_are_left_to_the_user(n):
    """Even an empty one changes how CP-SAT searches, and reading the field creates that."""
    rule, model = fg.WeightedSpringyFocus(max_length=9, max_lows=1), cp_model.CpModel()
    xs = [model.new_int_var(i % 3 == 0, 1, "") for i in range(n)]
    post(model, rule, xs, max_count=n // 7 + 1)
    assert not model.proto.has_solution_hint()


@pytest.mark.parametrize("domain", [(0, 0), (0, 1), (1, 1), (0, 2)])
def test_no_widening_breaks_the_rule(domain):
    model, solver, rule = cp_model.CpModel(), cp_model.CpSolver(), fg.Focus(max_length=2)
    xs = [model.new_int_var(*ends, "") for ends in [(0, 1), domain, (0, 1), (0, 1)]]
    cover = post(model, rule, xs, max_count=1)
    xs[1].with_domain(cp_model.Domain(-1, 3))
    found = enumerate_all(model, lambda solver: tuple(map(solver.value, xs)))
    assert found and all(rule.holds(values, 1) for values in found)
    solver.solve(model)
    if domain == (0, 2):  # nothing rests on it
        assert {values[1] for values in found} == {-1, 0, 1, 2, 3} and cover.intervals(solver).ndim
    else:
        with pytest.raises(ValueError, match=r"xs\[1\] was widened"):
            cover.intervals(solver)


def test_a_raised_bound_on_count_is_followed_and_an_old_solution_is_refused():
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    xs, count = [model.new_bool_var("") for _ in range(4)], model.new_int_var(0, 1, "")
    cover = post(model, fg.Focus(max_length=2), xs, count=count)
    count.with_domain(cp_model.Domain(0, 2))
    model.maximize(sum(xs))
    solver.solve(model)
    assert cover.intervals(solver).tolist() == [[0, 2], [2, 4]]
    model.add(xs[0] == 0)
    with pytest.raises(ValueError, match="no solution of the model as it is now"):
        cover.intervals(solver)


def test_a_verdict_does_not_outlive_a_narrowed_domain():
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    xs = [model.new_int_var(0, 5, "") for _ in range(3)]
    cover = cpsat.post(model, fg.Focus(max_length=3), xs)
    model.add(xs[0] >= 1)
    solver.solve(model)
    assert cover.intervals(solver)[0, 0] == 0
    xs[0].domain = cp_model.Domain(0, 0)
    with pytest.raises(ValueError, match="as it is now"):
        cover.intervals(solver)
