"""Rent a machine on 2 of any 4 days in a row, in at most 2 periods of least total length."""

from ortools.sat.python import cp_model

import focusgen as fg
from focusgen.solvers.cpsat import post

model = cp_model.CpModel()
days = [model.new_bool_var(f"day {i}") for i in range(12)]
total = model.new_int_var(0, 12, "total")
for first in range(9):
    model.add(sum(days[first : first + 4]) >= 2)
rule = fg.WeightedSpringyFocus(max_length=6, max_lows=1)
cover = post(model, rule, days, max_count=2, total=total)
model.minimize(total)

solver = cp_model.CpSolver()
solver.solve(model)
print("periods", cover.intervals(solver).tolist(), "total", solver.value(total))
