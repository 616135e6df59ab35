"""Rent a machine on 2 of any 4 days in a row, in at most 2 periods of least total length."""

import pyomo.environ as pyo

import focusgen as fg
from focusgen.solvers.pyomo import post

model = pyo.ConcreteModel()
model.days = pyo.Var(range(12), domain=pyo.Binary)
model.total = pyo.Var(bounds=(0, 12))
days = list(model.days.values())
model.needs = pyo.Constraint(range(9), rule=lambda _, first: sum(days[first : first + 4]) >= 2)
model.shortest = pyo.Objective(expr=model.total)
rule = fg.WeightedSpringyFocus(max_length=6, max_lows=1)
cover = post(model, rule, days, max_count=2, total=model.total)
pyo.SolverFactory("highs").solve(model)
print("periods", cover.intervals().tolist(), "total", round(model.total.value))
