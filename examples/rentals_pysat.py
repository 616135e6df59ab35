"""Rent a machine on 2 of any 4 days in a row, in at most 2 periods of least total length."""

from itertools import combinations

from pysat.solvers import Cadical195

import focusgen as fg
from focusgen.solvers.pysat import post

days = list(range(1, 13))
longer_than = list(range(13, 25))
with Cadical195() as solver:
    for first in range(9):
        solver.append_formula([list(three) for three in combinations(days[first : first + 4], 3)])
    rule = fg.WeightedSpringyFocus(max_length=6, max_lows=1)
    post(solver, rule, days, count=2, total=longer_than)

    total = next(z for z, literal in enumerate(longer_than) if solver.solve([-literal]))
    print([int(day > 0) for day in solver.get_model()[:12]], "total", total)
