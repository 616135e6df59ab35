"""Rent a machine on 2 of any 4 days in a row, in at most 2 periods of least total length."""

from ortools.constraint_solver import pywrapcp

import focusgen as fg
from focusgen.solvers.ortools_cp import post

solver = pywrapcp.Solver("rentals")
days = [solver.BoolVar() for _ in range(12)]
total = solver.IntVar(0, 12)
for first in range(9):
    solver.Add(solver.Sum(days[first : first + 4]) >= 2)
post(solver, fg.WeightedSpringyFocus(max_length=6, max_lows=1), days, max_count=2, total=total)

solver.NewSearch(solver.Phase([total, *days], solver.CHOOSE_FIRST_UNBOUND, solver.ASSIGN_MIN_VALUE))
solver.NextSolution()
print([day.Value() for day in days], "total", total.Value())
solver.EndSearch()
