from importlib import import_module
from itertools import combinations

import pytest
from nucs.problems.problem import Problem
from nucs.propagators.propagators import ALG_NEQ
from nucs.solvers.search import Search

import focusgen as fg
from focusgen.generators import generate
from focusgen.solvers import nucs


def in_nucs(case, pigeons=0, **options):
    n = len(case.lo)
    problem = Problem([*zip(case.lo.tolist(), case.hi.tolist(), strict=True), (0, n), (0, n)])
    nucs.post(problem, case.constraint, range(n), count=n, total=n + 1, stks_max_height=n + 99)
    holes = [problem.add_variable((1, pigeons - 1)) for _ in range(pigeons)]
    for pair in combinations(holes, 2):
        problem.add_propagator(ALG_NEQ, pair)
    before = list(problem.domains)
    frontier = nucs.pareto(problem, n, n + 1, **options)
    assert problem.domains == before
    return frontier, [point.solution[:n] for point in frontier.points]


def ortools():
    """It is imported late, so that the tests of NuCS run on a Python that OR-Tools lacks."""
    return import_module("ortools.sat.python.cp_model"), import_module("focusgen.solvers.cpsat")


def in_cpsat(case, **options):
    cp_model, cpsat = ortools()
    model, n = cp_model.CpModel(), len(case.lo)
    xs = [model.new_int_var(*ends, "") for ends in zip(case.lo, case.hi, strict=True)]
    count, total = model.new_int_var(0, n, ""), model.new_int_var(0, n, "")
    cpsat.post(model, case.constraint, xs, count=count, total=total)
    model.maximize(total)
    before = str(model)
    frontier = cpsat.pareto(model, count, total, **options)
    assert str(model) == before
    return frontier, [list(map(point.solution.value, xs)) for point in frontier.points]


@pytest.mark.parametrize("driver", [in_nucs, in_cpsat])
@pytest.mark.parametrize("kind", ["mixed", "periodic", "runs", "all_free"])
def test_the_frontier_with_a_solution_for_each_point(driver, kind):
    case = generate(kind, 40)
    frontier, sequences = driver(case)
    assert frontier.complete
    points = [[point.count, point.total] for point in frontier.points]
    assert points == case.constraint.frontier(case.lo, case.hi).tolist()
    assert all(case.constraint.holds(xs, *at) for xs, at in zip(sequences, points, strict=True))


@pytest.mark.parametrize("driver", [in_nucs, in_cpsat])
def test_out_of_time_and_bad_limits(driver):
    assert not driver(generate("mixed", 40), time_limit=0)[0].complete
    for limit in -1, float("nan"), "1":
        with pytest.raises(ValueError, match="time_limit must be"):
            driver(generate("mixed", 4), time_limit=limit)


def test_nucs_is_stopped_inside_a_search_and_pauses_lose_nothing():
    case = generate("all_high", 2)
    assert not in_nucs(case, pigeons=30, time_limit=0.3)[0].complete
    frontier, _ = in_nucs(case, pigeons=7)
    assert frontier.complete and not frontier.points and frontier.failures > 256


def test_cpsat_is_exact_where_doubles_round_the_objective():
    cp_model, cpsat = ortools()
    model = cp_model.CpModel()
    xs = [1, model.new_bool_var(""), 1, 1, model.new_bool_var(""), 1]
    count, total = model.new_int_var(0, 6, ""), model.new_int_var(0, 2**56, "")
    cpsat.post(model, fg.WeightedFocus(max_length=3), xs, count=count, total=total)
    frontier = cpsat.pareto(model, count, total)
    assert frontier.complete and [(p.count, p.total) for p in frontier.points] == [(2, 6), (3, 4)]


@pytest.mark.parametrize(("n", "options"), [(8760, {}), (40, {"stks_max_height": 2})])
def test_nucs_grows_its_stack(n, options):
    frontier, _ = in_nucs(generate("all_free", n), **options)
    assert frontier.complete and [(p.count, p.total) for p in frontier.points] == [(0, 0)]


@pytest.mark.parametrize("options", [{"decision_variables": [1]}, {"searches": [Search([1, 4])]}])
def test_nucs_branches_on_what_the_searches_leave_open(options):
    case = generate("periodic", 24)
    frontier, _ = in_nucs(case, max_backtracks=1000, **options)
    points = [[point.count, point.total] for point in frontier.points]
    assert frontier.complete and points == case.constraint.frontier(case.lo, case.hi).tolist()
    assert not in_nucs(case, pigeons=30, max_backtracks=50, **options)[0].complete
