"""Rent a machine on 2 of any 4 days in a row, in at most 2 periods of least total length."""

import cpmpy as cp

import focusgen as fg
from focusgen.solvers.cpmpy import constraint

days = cp.boolvar(shape=12)
total = cp.intvar(0, 12)
model = cp.Model([cp.sum(days[first : first + 4]) >= 2 for first in range(9)], minimize=total)
rule = fg.WeightedSpringyFocus(max_length=6, max_lows=1)
model += constraint(rule, days, max_count=2, total=total)

model.solve()
print(days.value().astype(int).tolist(), "total", total.value())
