import gc
import subprocess
import sys
from pathlib import Path

import pytest
from ortools.constraint_solver import pywrapcp

import focusgen as fg
from focusgen.solvers.ortools_cp import post
from support import harness
from support.solver_harness import check_long, check_solver, random_model

FAMILIES = pytest.mark.parametrize("family", harness.FAMILIES)


def search(solver, variables):
    solver.NewSearch(solver.Phase(variables, solver.CHOOSE_RANDOM, solver.ASSIGN_MIN_VALUE))
    found = []
    while solver.NextSolution():
        found.append([variable.Value() for variable in variables])
    return found


def solve(model):
    solver = pywrapcp.Solver("")
    variables = [solver.IntVar(domain) for domain in model.domains]
    for item in model.posts:
        arguments, costs = item.arguments(variables)
        post(solver, *arguments, **costs)
    return search(solver, variables), solver.Branches()


@FAMILIES
def test_all_solutions(family):
    check_solver(lambda model: solve(model)[0], family, 300)


@FAMILIES
def test_one_constraint_is_enumerated_without_a_failure(family):
    for seed in range(100):
        found, branches = solve(random_model(family, seed, tangled=False))
        assert branches == 2 * max(len(found) - 1, 0)  # a binary tree with only solutions as leaves


def test_expressions_and_constants_after_garbage_collection():
    solver = pywrapcp.Solver("")
    x, y = solver.IntVar(0, 3), solver.IntVar(0, 3)
    post(solver, fg.Focus(max_length=3), [1, x - 2, y == 1, 1], count=2)
    post(solver, fg.Focus(max_length=3), [x + y - 3], count=0)
    gc.collect()
    want = [[a, b] for a in range(4) for b in range(4) if a + b <= 3]
    assert sorted(search(solver, [x, y])) == want


def test_bad_input():
    solver, other = pywrapcp.Solver(""), pywrapcp.Solver("")
    with pytest.raises(ValueError, match=r"xs\[0\] belongs to another solver"):
        post(solver, fg.Focus(max_length=1), [other.BoolVar()])
    with pytest.raises(TypeError, match="count must be a variable or an integer"):
        post(solver, fg.Focus(max_length=1), [], count="y")
    with pytest.raises(TypeError, match="solver must be a Solver"):
        post(None, fg.Focus(max_length=1), [])
    with pytest.raises(TypeError, match="max_count must be an integer"):
        product = solver.IntVar(0, 3) * solver.IntVar(0, 3)
        post(solver, fg.Focus(max_length=1), [product, 1.0], max_count=solver.BoolVar())
    assert solver.Constraints() == 0


def test_on_the_solver_of_a_variable():
    solver = pywrapcp.Solver("")
    xs = [solver.BoolVar() for _ in range(3)]
    post(xs[0].solver(), fg.Focus(max_length=2), xs, max_count=1)
    gc.collect()
    assert len(search(solver, xs)) == 6


def test_inside_a_routing_model():
    manager = pywrapcp.RoutingIndexManager(7, 1, 0)
    routing = pywrapcp.RoutingModel(manager)
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix([[1] * 7] * 7))
    stops = [manager.NodeToIndex(node) for node in range(1, 7)]
    for stop, penalty in zip(stops, [9, 2, 2, 8, 9, 7], strict=True):
        routing.AddDisjunction([stop], penalty)
    visited = [routing.ActiveVar(stop) for stop in stops]
    post(routing.solver(), fg.Focus(max_length=2), visited, max_count=2)
    gc.collect()
    solution = routing.SolveWithParameters(pywrapcp.DefaultRoutingSearchParameters())
    values = [solution.Value(routing.NextVar(stop)) != stop for stop in stops]
    assert sum(values) >= 3 and fg.Focus(max_length=2).holds(values, 2)


def test_a_constraint_that_is_no_expression_is_named():
    solver = pywrapcp.Solver("")
    different = solver.AllDifferent([solver.IntVar(0, 3) for _ in range(3)])
    with pytest.raises(TypeError, match=r"xs\[0\] is a constraint"):
        post(solver, fg.Focus(max_length=1), [different])


def test_all_solutions_of_a_long_sequence():
    check_long(lambda model: solve(model)[0])


def test_a_second_search_starts_afresh():
    solver = pywrapcp.Solver("")
    xs = [solver.BoolVar() for _ in range(4)]
    post(solver, fg.Focus(max_length=2), xs, max_count=1)
    for _ in range(2):
        assert len(search(solver, xs)) == 8
        solver.EndSearch()


@pytest.mark.parametrize("when", ["before", "in the search", "at a solution"])
def test_under_a_search_written_in_python(when):
    script = [sys.executable, "-m", "support.python_search", when]  # which a fault would crash
    done = subprocess.run(script, cwd=Path(__file__).parents[1], capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()) == (0, ["agreed"]), done.stderr


@pytest.mark.parametrize("family", [fg.Focus, fg.WeightedSpringyFocus])
def test_all_solutions_under_the_rules(family):
    check_solver(lambda model: solve(model)[0], family, 200, rules=True)
