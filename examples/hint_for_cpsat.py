"""Your own CP-SAT model with our roster as its hint, for a rule that a ward cannot state.

A simple rule stands in for it here, which `Apart` could state too: two of the staff never share a
shift. The roster may break that, and CP-SAT mends it.
"""

from itertools import product

from ortools.sat.python import cp_model

import focusgen as fg
from focusgen.rosters import Person, Shift, Ward
from focusgen.solvers import cpsat

NAMES = [f"Nurse {i}" for i in range(1, 9)]
DAYS = range(14)
NEED = {"E": 3, "N": 2}
BLOCKS = fg.Focus(min_length=2, max_length=5, rest=2, ends="open")
staff = [Person(name, blocks=BLOCKS, max_minutes=9 * 480) for name in NAMES]
ward = Ward([Shift("E"), Shift("N", not_followed_by=["E"])], staff, len(DAYS), NEED, over=0)
found = ward.solve()
roster = found.to_frame()

model = cp_model.CpModel()
on = {cell: model.new_bool_var("") for cell in product(NAMES, DAYS, NEED)}
for name in NAMES:
    works = [model.new_bool_var("") for _ in DAYS]
    cpsat.post(model, BLOCKS, works)
    model.add(sum(works) <= 9)
    for day in DAYS:
        model.add(works[day] == on[name, day, "E"] + on[name, day, "N"])
        if day:
            model.add_implication(on[name, day - 1, "N"], ~on[name, day, "E"])
lacking = {cell: model.new_int_var(0, len(NAMES), "") for cell in product(DAYS, NEED)}
for (day, shift), short in lacking.items():
    model.add(short + sum(on[name, day, shift] for name in NAMES) >= NEED[shift])
    model.add_at_most_one(on["Nurse 1", day, shift], on["Nurse 2", day, shift])  # the new rule
cost = 100 * sum(lacking.values())
model.minimize(cost)

for (name, day, shift), variable in on.items():
    model.add_hint(variable, roster.loc[name, day] == shift)
model.add(cost >= int(found.bound))  # one more rule cannot make a roster cheaper
solver = cp_model.CpSolver()
solver.parameters.num_workers = 8
solver.parameters.max_time_in_seconds = 30
solver.solve(model)

for name, day in product(NAMES, DAYS):
    roster.loc[name, day] = "".join(x for x in NEED if solver.value(on[name, day, x]))
report = ward.check(roster)
print(f"with the new rule the cost is {report.cost:g}, and {len(report.breaches)} rules are broken")
