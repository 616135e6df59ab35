"""Rent a machine on 2 of any 4 days in a row, in at most 2 periods of least total length."""

from nucs.problems.problem import Problem
from nucs.propagators.propagators import ALG_SUM_GEQ_C

import focusgen as fg
from focusgen.solvers.nucs import pareto, post

problem = Problem([(0, 1)] * 12)
days = range(12)
count = problem.add_variable((0, 2))
total = problem.add_variable((0, 12))
for first in range(9):
    problem.add_propagator(ALG_SUM_GEQ_C, days[first : first + 4], [2])
post(problem, fg.WeightedSpringyFocus(max_length=6, max_lows=1), days, count=count, total=total)

best = pareto(problem, count, total).points[-1].solution
print(best[days].tolist(), "total", best[total])
