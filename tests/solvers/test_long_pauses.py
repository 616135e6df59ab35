"""A week of half hours under max_rest: each solver's optimum is that of `cheapest`."""

import highspy
import numpy as np
import pytest
from pysat.solvers import Cadical195

import focusgen as fg
from focusgen.encodings import cnf
from focusgen.solvers import highs

N = 336
PRICES = np.random.default_rng(0).integers(1, 30, N)
# The longer pauses pass the width from which a window is a difference of sums.
pytestmark = pytest.mark.parametrize(
    "rule",
    [
        fg.Focus(min_length=2, rest=2, max_rest=6, before=-9),
        fg.Focus(min_length=3, max_length=4, max_rest=70, before=-20, ends="open"),
        fg.Focus(min_length=2, max_length=8, rest=1, max_rest=100, ends="cyclic"),
    ],
    ids=repr,
)


def least(rule, **costs):
    return fg.cheapest(rule, [0] * N, [1] * N, **costs).cost


def test_highs(rule):
    model = highspy.Highs()
    model.silent()
    used = model.addBinaries(N)
    highs.post(model, rule, used)
    model.minimize(model.qsum(used * PRICES))
    assert round(model.getObjectiveValue()) == least(rule, high_cost=PRICES)


def test_cpsat(rule):
    from ortools.sat.python import cp_model  # which the newest Python may lack

    from focusgen.solvers import cpsat

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    used = [model.new_bool_var("") for _ in range(N)]
    cpsat.post(model, rule, used)
    model.minimize(cp_model.LinearExpr.weighted_sum(used, PRICES.tolist()))
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    assert solver.solve(model) == cp_model.OPTIMAL
    assert solver.objective_value == least(rule, high_cost=PRICES)


def test_clauses(rule):
    """The cheapest schedule holds, and with one block fewer some pause is too long."""
    best = fg.cheapest(rule, [0] * N, [1] * N, high_cost=PRICES)
    with Cadical195(cnf(rule, range(1, N + 1)).clauses) as solver:
        for start, stop in [(0, 0), *best.intervals.tolist()]:
            high = best.high.copy()
            high[np.arange(start, stop) % N] = False
            literals = np.where(high, 1, -1) * np.arange(1, N + 1)
            assert solver.solve(literals.tolist()) == (start == stop)
