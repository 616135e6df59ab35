import constraint as library
import pytest

import focusgen as fg
from focusgen.solvers.python_constraint import post
from support import harness
from support.solver_harness import check_solver


@pytest.mark.parametrize("family", harness.FAMILIES)
@pytest.mark.parametrize(
    "solver",
    [
        library.OptimizedBacktrackingSolver(),
        library.BacktrackingSolver(forwardcheck=False),
        library.RecursiveBacktrackingSolver(),
    ],
    ids=lambda solver: type(solver).__name__,
)
def test_all_solutions(family, solver):
    def solve(model):
        problem, names = library.Problem(solver), range(len(model.domains))
        for name, domain in enumerate(model.domains):
            problem.addVariable(name, domain)
        for item in model.posts:
            arguments, costs = item.arguments(names)
            post(problem, *arguments, **costs)
        problem.getSolution()  # a search that is left halfway must not spoil the next
        return [[solution[name] for name in names] for solution in problem.getSolutions()]

    check_solver(solve, family, 150)
    check_solver(solve, family, 100, rules=True)


def test_forward_checking_hides_values():
    problem = library.Problem()
    problem.addVariables(range(30), [0, 1])
    post(problem, fg.Focus(max_length=1), range(30), max_count=1)
    domains, [(focus, variables)], _ = problem._getArgs()
    assert focus(variables, domains, {3: 1}, forwardcheck=True)
    assert all(domains[i] == [0] for i in range(30) if i != 3)


def test_bad_input():
    problem = library.Problem()
    problem.addVariables("ab", [0, 1])
    problem.addVariable("c", [0.5])
    with pytest.raises(ValueError, match=r"count is 2, .* a constant goes in max_count"):
        post(problem, fg.Focus(max_length=1), "ab", count=2)
    with pytest.raises(ValueError, match=r"xs\[2\] has the value 0.5"):
        post(problem, fg.Focus(max_length=1), "abc")
    assert len(problem.getSolutions()) == 4
