import pytest
from nucs.problems.problem import Problem
from nucs.solvers.backtrack_solver import BacktrackSolver
from nucs.solvers.search import Search

import focusgen as fg
from focusgen.solvers import nucs
from focusgen.solvers.decompositions import post_d1, post_d2, post_regular
from support import harness
from support.nucs_models import solutions
from support.solver_harness import check_solver

pytestmark = pytest.mark.external  # they are the benchmarks' baselines


@pytest.mark.parametrize(
    ("post", "family"),
    [(post_d1, fg.Focus), (post_d1, fg.WeightedFocus)]
    + [(post, family) for post in (post_d2, post_regular) for family in harness.FAMILIES],
)
def test_all_solutions(post, family):
    check_solver(lambda model: solutions(model, post), family, 100, max_n=5, max_assignments=100)


@pytest.mark.parametrize(("post", "failures"), [(nucs.post, 0), (post_d1, 1)])
def test_d1_misses_that_the_last_variable_cannot_be_high(post, failures):
    problem = Problem([(1, 1), (0, 1), (1, 1), (0, 0), (0, 1)])
    post(problem, fg.WeightedFocus(max_length=3), range(5), max_count=2, max_total=3)
    solver = BacktrackSolver(problem, searches=[Search([4, 1])], log_level="ERROR")
    assert {solution[4] for solution in solver.solve()} == {0}
    assert solver.get_statistics_as_dictionary()["PROPAGATOR_INCONSISTENCY_NB"] == failures


def test_the_automaton_exposes_its_choices():
    problem = Problem([1, 0, 1])
    choices = post_regular(problem, fg.SpringyFocus(max_length=3, max_lows=1), range(3))[:3]
    found = BacktrackSolver(problem, log_level="ERROR").find_all()
    assert [solution[choices].tolist() for solution in found] == [[1, 0, 1], [1, 1, 1]]


def test_refusals_change_nothing():
    problem = Problem([(0, 1)] * 2000)
    springy = fg.SpringyFocus(max_length=2000, max_lows=1)
    for post, cause in (post_d1, "max_lows 0"), (post_d2, "limit"), (post_regular, "limit"):
        with pytest.raises(ValueError, match=cause):
            post(problem, springy, range(2000))
    assert (len(problem.domains), problem.propagators) == (2000, [])


@pytest.mark.parametrize("post", [post_d1, post_d2, post_regular])
def test_a_refusal_changes_nothing(post):
    problem, rule = Problem([(0, 1)] * 2000), fg.SpringyFocus(max_length=900, max_lows=9)
    with pytest.raises(ValueError, match=r"max_lows 0|above the limit"):
        post(problem, rule, range(2000))
    assert (len(problem.domains), problem.propagators) == (2000, [])


@pytest.mark.parametrize("post", [post_d1, post_d2, post_regular])
def test_the_rules_are_refused_by_name(post):
    with pytest.raises(ValueError, match="cannot take a constraint with rest"):
        post(Problem([(0, 1)] * 2), fg.Focus(rest=1), range(2))


@pytest.mark.parametrize("post", [post_d1, post_d2, post_regular])
def test_a_domain_that_is_widened_later_is_followed(post):
    problem = Problem([0, 0, 0])
    post(problem, fg.WeightedFocus(max_length=2), range(3), max_count=1, max_total=1)
    problem.domains[:3] = [(0, 1)] * 3
    found = {tuple(x[:3]) for x in BacktrackSolver(problem, log_level="ERROR").find_all()}
    assert found == {(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)}
