"""Rent a machine on 2 of any 4 days in a row, in at most 2 periods of least total length."""

import highspy

import focusgen as fg
from focusgen.solvers.highs import post

model = highspy.Highs()
model.silent()
days = model.addBinaries(12)
total = model.addIntegral(0, 12)
for first in range(9):
    model.addConstr(days[first : first + 4].sum() >= 2)
rule = fg.WeightedSpringyFocus(max_length=6, max_lows=1)
cover = post(model, rule, days, max_count=2, total=total)
model.minimize(total)
print("periods", cover.intervals().tolist(), "total", round(model.val(total)))
