"""A roster with a rule that `coupled.Problem` cannot state, solved by CP-SAT on narrowed bounds.

Whoever works on three Sundays in a row gets a bonus. That only adds cost, so the prices of the
problem without it still say which values cannot be in a cheap roster.
"""

import numpy as np
from ortools.sat.python import cp_model

import focusgen as fg
from focusgen import coupled
from focusgen.solvers import cpsat

STAFF = 10
DAYS = 28
START = 20
BONUS = 1
rng = np.random.default_rng(0)
rule = fg.Focus(min_length=2, max_length=5, rest=2, ends="open")
free = rng.random((STAFF, DAYS)) > 0.05
wages = rng.integers(5, 15, free.shape)
demand = rng.integers(3, 6, DAYS)


def least_cost(lo: np.ndarray, hi: np.ndarray) -> float:
    model = cp_model.CpModel()
    costs = []
    works = []
    for least, most, wage in zip(lo.tolist(), hi.tolist(), wages.tolist(), strict=True):
        works.append([model.new_int_var(a, b, "") for a, b in zip(least, most, strict=True)])
        costs += [cp_model.LinearExpr.weighted_sum(works[-1], wage)]
        costs += [START * start for start in cpsat.post(model, rule, works[-1]).start]
        sundays = works[-1][6::7]
        bonus = model.new_bool_var("")
        for first in range(len(sundays) - 2):
            model.add_min_equality(in_a_row := model.new_bool_var(""), sundays[first : first + 3])
            model.add_implication(in_a_row, bonus)
        costs.append(BONUS * bonus)
    for day, needed in enumerate(demand.tolist()):
        model.add(sum(row[day] for row in works) >= needed)
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 8
    return solver.objective_value if solver.solve(model) == cp_model.OPTIMAL else np.inf


problem = coupled.Problem(rule, 0 * free, free, high_cost=wages, start_cost=START, demand=demand)
relaxed = problem.relax()
margin = 1.0
# The narrowed model has every roster that costs at most the guess. If it has one, that is the best.
while (
    cost := least_cost(*(bounds := relaxed.narrowed(relaxed.bound + margin)))
) > relaxed.bound + margin:
    margin = min(4 * margin, cost - relaxed.bound + 0.5)
print(f"the least cost is {cost:.0f}; {np.equal(*bounds).mean():.0%} of the days were settled")
