import random
import subprocess
import sys
from itertools import count as numbers

import pytest
from pysat.solvers import Cadical195, Glucose4, Solver

import focusgen as fg
from focusgen.generators import generate
from focusgen.solvers import pysat
from support import harness
from support.solver_harness import check_long, check_solver


def solve(model, warm=False):
    """Every variable is order-encoded, so a 0/1 variable is one literal, here of either sign."""
    fresh = numbers(1)
    digits = [
        [next(fresh) * (-1) ** i for _ in range(max(d[-1], 1))] for i, d in enumerate(model.domains)
    ]
    with Cadical195() as solver:
        for domain, above in zip(model.domains, digits, strict=True):
            for value in range(len(above) + 1):
                at_least, more = [-x for x in above[value - 1 : value]], above[value : value + 1]
                if value not in domain:
                    solver.add_clause(at_least + more)
                if at_least and more:
                    solver.add_clause([-more[0], -at_least[0]])
        for item in model.posts:
            (rule, xs), costs = item.arguments(digits)
            if warm:
                solver.solve()
            pysat.post(solver, rule, [x[0] for x in xs], **costs)
        found = []
        while solver.solve():
            true = set(solver.get_model())
            found.append([sum(x in true for x in above) for above in digits])
            solver.add_clause([-x if x in true else x for above in digits for x in above])
        return found


@pytest.mark.parametrize("warm", [False, True], ids=["posted first", "posted between solves"])
@pytest.mark.parametrize("family", harness.FAMILIES)
@pytest.mark.parametrize("rules", [False, True], ids=["plain", "with rules"])
def test_all_solutions(family, warm, rules):
    check_solver(lambda model: solve(model, warm), family, 200, boolean=True, rules=rules)


@pytest.mark.parametrize("kind", ["mixed", "bursts", "periodic"])
def test_assumptions_find_the_frontier_and_a_valid_core(kind):
    case, n = generate(kind, 80), 80
    xs, count, total = (list(range(start, start + n)) for start in (1, 101, 201))
    given = [x if lo else -x for x, lo, hi in zip(xs, case.lo, case.hi, strict=True) if lo == hi]
    with Solver(name="cadical195") as solver:
        pysat.post(solver, case.constraint, xs, count=count, total=total)
        for q, t in case.constraint.frontier(case.lo, case.hi).tolist():
            assert solver.solve([*given, -count[q], -total[t]])
            assert not solver.solve([-count[q], -total[t - 1], *given])
            core = set(solver.get_core())
            lo, hi = [x in core for x in xs], [-x not in core for x in xs]
            assert not case.constraint.propagate(lo, hi, q, t - 1)


def test_learning_with_side_clauses_agrees_with_checking_only_full_models(monkeypatch):
    def satisfiable(seed):
        rng = random.Random(seed)
        xs = list(range(1, 25))
        with Cadical195() as solver:
            for _ in range(45):
                solver.add_clause([x * rng.choice([1, 1, -1]) for x in rng.sample(xs, 3)])
            for part in xs, rng.sample(xs, 12):
                rule = fg.WeightedSpringyFocus(max_length=rng.randint(3, 8), max_lows=1)
                pysat.post(solver, rule, part, count=3, total=rng.randint(6, 11))
            return solver.solve()

    answers = list(map(satisfiable, range(60)))
    monkeypatch.setattr(pysat._propagator.Propagator, "propagate", lambda self: [])
    assert answers == list(map(satisfiable, range(60))) and 10 < sum(answers) < 50


def test_a_reason_is_worked_out_only_on_request(monkeypatch):
    monkeypatch.setattr(pysat._propagator.Propagator, "provide_reason", None)
    with Cadical195() as solver:
        pysat.post(solver, fg.Focus(max_length=3), [1, 2, 3, 4], count=1)
        assert solver.solve([1, 3]) and solver.get_model() == [1, 2, 3, -4]


def test_bad_input_changes_nothing():
    rule = fg.Focus(max_length=1)
    with Cadical195() as solver, Glucose4() as other:
        for arguments, costs, cause in [
            ((other, rule, [1]), {}, "solver must be an open Cadical195"),
            ((solver, rule, [1, 0]), {}, r"xs\[1\] is 0"),
            ((solver, rule, [2**31]), {}, r"xs\[0\] must be at most"),
            ((solver, rule, [1]), {"count": [2, 0]}, r"count\[1\] is 0"),
            ((solver, fg.Focus(max_length=1, threshold=1), [1]), {}, "threshold 0"),
        ]:
            with pytest.raises((TypeError, ValueError), match=cause):
                pysat.post(*arguments, **costs)
        assert solver.pengine is None and solver.nof_clauses() == 0


PIGEONS = """
import signal, sys, threading, os
from pysat.examples.genhard import PHP
from pysat.solvers import Cadical195
import focusgen as fg
from focusgen.solvers.pysat import post
"""

ELIMINATED = """
for warm_up in "solve", "process":
    with Cadical195() as solver:
        solver.add_clause([1, 2])
        for clause in PHP(7).clauses:
            solver.add_clause([-3, *(x + 3 if x > 0 else x - 3 for x in clause)])
        solver.solve([3]) if warm_up == "solve" else solver.process()
        post(solver, fg.Focus(max_length=2), [1, 2], max_count=0)
        print(solver.solve())
"""

INTERRUPTED = """
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
for attempt in range(12):
    formula = PHP(12)
    with Cadical195(bootstrap_with=formula) as solver:
        post(solver, fg.Focus(max_length=3), range(1, formula.nv + 1), max_count=13)
        try:
            threading.Timer(0.02 + attempt / 200, os.kill, [os.getpid(), signal.SIGINT]).start()
            solver.solve()
        except KeyboardInterrupt:
            try:
                solver.solve()
            except RuntimeError as error:
                print("interrupted" in str(error), solver.get_status())
"""


@pytest.mark.parametrize(
    ("script", "want"),
    [(ELIMINATED, "False\n" * 2), (INTERRUPTED, "True None\n" * 12)],
    ids=["a variable that the solver had eliminated", "ctrl-c"],
)
def test_no_hang_and_no_crash(script, want):
    command = [sys.executable, "-c", PIGEONS + script]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout) == (0, want), done.stderr


def test_all_solutions_of_a_long_sequence():
    check_long(solve)
