import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from nucs.problems.problem import Problem
from nucs.solvers.backtrack_solver import BacktrackSolver

import focusgen as fg
from focusgen.solvers import nucs
from support import harness
from support.nucs_models import IS_NUCS_14, build, solutions
from support.solver_harness import check_long, check_solver, random_model

FAMILIES = pytest.mark.parametrize("family", harness.FAMILIES)


@FAMILIES
def test_all_solutions(family):
    check_solver(lambda model: solutions(model, nucs.post), family, 300)


@FAMILIES
def test_one_constraint_is_enumerated_without_a_failure(family):
    for seed in range(100):
        model = random_model(family, seed, tangled=False)
        model.domains = [range(domain[0], domain[-1] + 1) for domain in model.domains]
        solver = BacktrackSolver(build(model, nucs.post), log_level="ERROR")
        found = len(solver.find_all())
        failures = solver.get_statistics_as_dictionary()["PROPAGATOR_INCONSISTENCY_NB"]
        assert failures == (0 if found else 1)  # with no solution, the root fails


@pytest.mark.parametrize(("threshold", "found"), [(-(2**31) - 1, 0), (-(2**31), 1), (2**40, 2)])
def test_thresholds_at_the_ends_of_int32(threshold, found):
    problem = Problem([(-(2**31), -(2**31) + 1)])
    nucs.post(problem, fg.Focus(max_length=1, threshold=threshold), [0], max_count=0)
    assert len(BacktrackSolver(problem, log_level="ERROR").find_all()) == found


SCRIPT = """
import focusgen as fg
from focusgen.solvers import nucs
from nucs.problems.problem import Problem
from nucs.solvers.backtrack_solver import BacktrackSolver

problem = Problem([(0, 1)] * 6)
nucs.post(problem, fg.WeightedFocus(max_length=3), range(6), max_count=1, max_total=2)
%s
print(len(list(solver.solve())))
print(len(nucs._propagator.release.compute_domains.stats.cache_misses))
"""
ALONE = 'solver = BacktrackSolver(problem, log_level="ERROR")'
IN_PROCESSES = """
from nucs.solvers.multiprocessing_solver import MultiprocessingSolver
solvers = [BacktrackSolver(part, log_level="ERROR") for part in problem.split(2, 0)]
solver = MultiprocessingSolver(solvers, log_level="ERROR")
"""


def test_a_run_from_numbas_cache_with_the_multiprocessing_solver_if_there_is_one():
    script = SCRIPT % (IN_PROCESSES if IS_NUCS_14 else ALONE)
    solutions(random_model(fg.Focus, 0), nucs.post)  # fills the cache
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=200
    )
    assert done.stdout.split() == ["12", "0"], done.stderr


@pytest.mark.parametrize(
    ("xs", "costs", "error", "cause"),
    [
        ([0, 2], {}, ValueError, r"xs\[1\] is 2, but the variables are 0 to 1"),
        ([0, 1.0], {}, TypeError, r"xs\[1\] must be an integer"),
        ({0, 1}, {}, TypeError, "xs must be a sequence"),
        (range(10**20), {}, ValueError, "xs has more entries than the limit"),
        ([0], {"count": 3}, ValueError, "a constant goes in max_count"),
        ([0], {"count": 1, "max_count": 1}, TypeError, "not both"),
        ([0], {"max_count": 1.5}, TypeError, "max_count must be an integer"),
        ([0], {"total": 0}, TypeError, "Focus takes no total"),
        ([0], {"max_total": 0}, TypeError, "Focus takes no total"),
    ],
)
def test_bad_input_changes_nothing(xs, costs, error, cause):
    problem = Problem([(0, 1)] * 2)
    with pytest.raises(error, match=cause):
        nucs.post(problem, fg.Focus(max_length=2), xs, **costs)
    assert not problem.propagators


UNPICKLE = """
import pickle, sys
from nucs.solvers.backtrack_solver import BacktrackSolver
print(len(BacktrackSolver(pickle.load(sys.stdin.buffer), log_level="ERROR").find_all()))
"""


@pytest.mark.parametrize("environment", [{}, {"NUMBA_DISABLE_JIT": "1"}], ids=["jit", "no jit"])
def test_a_pickled_problem_in_a_process_that_never_imported_the_adapter(environment):
    problem = Problem([(0, 1)] * 6)
    nucs.post(problem, fg.WeightedFocus(max_length=3), range(6), max_count=1, max_total=2)
    done = subprocess.run(
        [sys.executable, "-c", UNPICKLE],
        input=pickle.dumps(problem),
        env=os.environ | environment,
        capture_output=True,
    )
    assert done.stdout.split() == [b"12"], done.stderr


def test_all_solutions_of_a_long_sequence():
    check_long(lambda model: solutions(model, nucs.post))


def test_a_long_sequence_under_rules_is_enumerated_without_a_failure():
    rule, lo = fg.Focus(min_length=2, max_length=5, rest=2), np.resize([0, 1, 1, 1, 0, 0], 600)
    hi, places = lo.copy(), [0, 1, 4, 299, 300, 301, 304, 597, 598, 599]
    lo[places], hi[places] = 0, 1
    problem, want = Problem(list(zip(lo.tolist(), hi.tolist(), strict=True))), set()
    nucs.post(problem, rule, range(600), max_count=100)
    for values in np.ndindex(*[2] * len(places)):
        lo[places] = values
        if rule.holds(lo, 100):
            want.add(values)
    solver = BacktrackSolver(problem, log_level="ERROR")
    assert {tuple(np.array(x)[places].tolist()) for x in solver.find_all()} == want != set()
    assert solver.get_statistics_as_dictionary()["PROPAGATOR_INCONSISTENCY_NB"] == 0


def test_bad_input_to_the_kernel_is_an_error_and_no_failure():
    problem = Problem([(0, 1)] * 3)
    nucs.post(problem, fg.Focus(max_length=2), range(3), max_count=1)
    problem.propagators[0][2][nucs._kernel.MAX_LENGTH] = 0
    with pytest.raises(ValueError, match="parameters of a FOCUS propagator"):
        BacktrackSolver(problem, log_level="ERROR").find_all()


INTERRUPTED = """
import itertools, signal
from focusgen.solvers import nucs
from nucs.problems.problem import Problem
from nucs.propagators.propagators import ALG_NEQ

def pigeons(count):
    problem = Problem([(0, count - 2)] * count)
    for pair in itertools.combinations(range(count), 2):
        problem.add_propagator(ALG_NEQ, pair)
    return nucs.pareto(problem, 0, 1)

pigeons(3)
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.alarm(1)
pigeons(30)
"""


def test_ctrl_c_stops_a_search_that_would_never_end():
    done = subprocess.run([sys.executable, "-c", INTERRUPTED], capture_output=True, timeout=250)
    assert done.stderr.splitlines()[-1] == b"KeyboardInterrupt"


@pytest.mark.parametrize("family", [fg.Focus, fg.WeightedSpringyFocus])
def test_all_solutions_under_the_rules(family):
    check_solver(lambda model: solutions(model, nucs.post), family, 200, rules=True)


def test_a_year_of_hours_runs_or_names_the_setting():
    problem, rule, options = Problem([(0, 1)] * 8760), fg.Focus(max_length=3), {}
    if IS_NUCS_14:
        with pytest.raises(ValueError, match="pass stks_max_height=8764"):
            nucs.post(problem, rule, range(8760))
        options = {"stks_max_height": 8764}
    nucs.post(problem, rule, range(8760), max_count=8760, **options)
    assert next(BacktrackSolver(problem, log_level="ERROR", **options).solve()).sum() == 0
