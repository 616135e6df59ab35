"""Rent a machine on 2 of any 4 days in a row, in at most 2 periods of least total length."""

import pulp

import focusgen as fg
from focusgen.solvers.pulp import post

problem = pulp.LpProblem("rentals")
days = [problem.add_variable(f"day_{i}", cat="Binary") for i in range(12)]
total = problem.add_variable("total", 0, 12, "Integer")
problem += total
for first in range(9):
    problem += pulp.lpSum(days[first : first + 4]) >= 2
rule = fg.WeightedSpringyFocus(max_length=6, max_lows=1)
cover = post(problem, rule, days, max_count=2, total=total)
problem.solve(pulp.HiGHS(msg=False))
print("periods", cover.intervals().tolist(), "total", round(total.value()))
