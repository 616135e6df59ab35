"""Rent a machine on 2 of any 4 days in a row, in at most 2 periods of least total length."""

from constraint import MinSumConstraint, Problem

import focusgen as fg
from focusgen.solvers.python_constraint import post

problem = Problem()
days = [f"day {i}" for i in range(12)]
problem.addVariables(days, [0, 1])
problem.addVariable("total", range(13))
for first in range(9):
    problem.addConstraint(MinSumConstraint(2), days[first : first + 4])
post(problem, fg.WeightedSpringyFocus(max_length=6, max_lows=1), days, max_count=2, total="total")

best = min(problem.getSolutions(), key=lambda solution: solution["total"])
print([best[day] for day in days], "total", best["total"])
