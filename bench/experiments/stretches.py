"""Where CP-SAT is quicker with a row for each stretch than with a flow or a counter.

`solvers/cpsat.py` switches at one length for every shape. This times both sides of it.
"""

from itertools import product
from unittest.mock import patch

import numpy as np
from ortools.sat.python import cp_model

from bench.reporting.pages import markdown
from focusgen.generators import generate
from focusgen.solvers import cpsat

KINDS = ("mixed", "bursts", "periodic", "runs")
SIZES = (250, 1000, 4000)
SECONDS = 10


def seconds_to_prove(kind: str, has_costs: bool, n: int, with_stretches: bool) -> str:
    """The least total for one count, where each of n / 100 groups of four needs a high."""
    case = generate(kind, n)
    model = cp_model.CpModel()
    solver = cp_model.CpSolver()
    xs = [model.new_int_var(*ends, "") for ends in zip(case.lo, case.hi, strict=True)]
    rng = np.random.default_rng(0)
    free = rng.permutation(np.flatnonzero(case.lo < case.hi))
    for group in free[: n // 100 * 4].reshape(-1, 4):
        model.add(sum(xs[i] for i in group) >= 1)
    total = model.new_int_var(0, n, "")
    with patch.object(cpsat, "_SHORTEST_LONG", 0 if with_stretches else n + 1):
        cpsat.post(model, case.constraint, xs, max_count=case.count, total=total)
    costs = rng.integers(-4, 5, n) * has_costs
    model.minimize(total + cp_model.LinearExpr.weighted_sum(xs, costs.tolist()))
    solver.parameters.max_time_in_seconds = SECONDS
    solver.parameters.num_workers = 8
    return f"{solver.wall_time:.2f}" if solver.solve(model) == cp_model.OPTIMAL else "none"


def stretches() -> str:
    rows = []
    for has_costs, kind in product((False, True), KINDS):
        rows.append([f"{kind}{', with a cost on each high' * has_costs}"])
        for n in SIZES:
            times = (seconds_to_prove(kind, has_costs, n, side) for side in (False, True))
            rows[-1].append(" / ".join(times))
    return markdown(["kind", *(f"n = {n:,}" for n in SIZES)], rows)


if __name__ == "__main__":
    print(stretches())
