import gc

import pytest
from ortools.constraint_solver import pywrapcp

import focusgen as fg
import harness
from focusgen.solvers.ortools_cp import post
from solver_harness import check_solver, random_model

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
    assert solver.Constraints() == 0
