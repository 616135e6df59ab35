"""`focusgen.coupled` beside HiGHS and CP-SAT alone. With --docs, it writes the manual's table."""

import multiprocessing
import resource
import sys
import time
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint

import focusgen as fg
from bench.reporting.pages import DOCS, fill, markdown
from focusgen.coupled import Problem, _highs, _mip

SECONDS = 30
GAP = 1e-4
LARGEST_ALONE = 100_000  # variables


def roster(staff: int, days: int) -> Problem:
    rng = np.random.default_rng(0)
    share = 0.33 + 0.15 * np.sin(2 * np.pi * np.arange(days) / 7) + rng.normal(0, 0.07, days)
    free = rng.random((staff, days)) > 0.08
    return Problem(
        fg.SpringyFocus(max_length=5, max_lows=1), 0 * free, free,
        high_cost=rng.integers(5, 15, free.shape), covered_cost=3, start_cost=20,
        max_count=days // 8, max_total=days // 2, demand=(staff * share).round(),
    )  # fmt: skip


def generators(units: int, hours: int) -> Problem:
    rng = np.random.default_rng(0)
    capacity = rng.integers(20, 400, units)
    share = 0.55 + 0.25 * np.sin(2 * np.pi * np.arange(hours) / 24) + rng.normal(0, 0.03, hours)
    rules = [
        fg.Focus(min_length=1 + size // 60, rest=1 + size // 80, ends="open")
        for size in capacity.tolist()
    ]
    fuel = (capacity * rng.uniform(15, 45, units))[:, None] * rng.uniform(
        0.95, 1.05, (units, hours)
    )
    load = LinearConstraint(sparse.kron(capacity[None], sparse.eye(hours)), share * capacity.sum())
    free = np.ones((units, hours), int)
    costs = {"high_cost": fuel.round(), "start_cost": 40 * capacity[:, None]}
    return Problem(rules, 0 * free, free, **costs, constraints=load)


def by_coupled(problem: Problem) -> tuple[float, float]:
    found = problem.solve(SECONDS, GAP)
    _highs._close_idle()  # so that its memory is counted
    return found.cost, found.bound


def by_highs(problem: Problem) -> tuple[float, float]:
    data = problem._data
    deadline = time.monotonic() + SECONDS
    cost = np.inf
    bound = -np.inf
    may = data.hi > 0
    model = _mip.build(data, _mip.Allowed(may, may | True, may, may | True), [], lambda: True)
    highs = _highs.Worker()
    for kind, value in highs.run(model.arrays | {"options": {"mip_rel_gap": GAP}, "hint": None}):
        if kind == "solution":
            cost = min(cost, data.cost_of(model.marks(value)))
        bound = value * data.unit if kind == "bound" else bound
        if time.monotonic() > deadline:
            break
    highs.close()
    return cost, bound


def by_cpsat(problem: Problem) -> tuple[float, float]:
    from ortools.sat.python import cp_model

    from focusgen.solvers import cpsat

    data = problem._data
    model = cp_model.CpModel()
    deadline = time.monotonic() + SECONDS
    total_of = cp_model.LinearExpr.weighted_sum
    terms = []
    highs = []
    costs = [np.broadcast_to(cost, data.lo.shape).astype(int).tolist() for cost in data.costs]
    counts, totals = data.by_kind(data.upper.clip(None, data.lo.shape[1]).astype(int))[1:3]
    for i, rule in enumerate(data.rules):
        xs = [model.new_int_var(0, most, "") for most in data.hi[i].tolist()]
        limits = {"max_count": counts[i], "max_total": totals[i]}
        cover = cpsat.post(model, fg.WeightedSpringyFocus(**vars_of(rule)), xs, **limits)
        marks = (xs, cover.start, cover.covered)
        highs = highs + xs
        terms += [total_of(mark, cost[i]) for mark, cost in zip(marks, costs, strict=True)]
    for row, least in zip(data.shared, data.lower, strict=False):
        entries = [highs[j] for j in row.indices]
        model.add(total_of(entries, row.data.astype(int).tolist()) >= int(least))
    model.minimize(sum(terms))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 8
    solver.parameters.relative_gap_limit = GAP
    solver.parameters.max_time_in_seconds = max(deadline - time.monotonic(), 0)
    is_found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.objective_value if is_found else np.inf, solver.best_objective_bound


def vars_of(rule: fg.Constraint) -> dict[str, Any]:
    return {
        name: getattr(rule, name)
        for name in ("max_length", "max_lows", "min_length", "rest", "ends")
    }


def measure(method: Any, shape: Any, size: tuple[int, int], results: Any) -> None:
    problem = shape(*size)
    begin = time.monotonic()
    cost, bound = method(problem)
    seconds = time.monotonic() - begin
    peaks = (
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    results.put((cost, bound, seconds, sum(peaks) / 1000))


def gap_of(cost: float, bound: float) -> str:
    return "none" if cost == np.inf else f"{1 - max(bound, 0) / cost:.3%}"


def table(cases: list[tuple[Any, tuple[int, int]]]) -> str:
    rows = []
    context = multiprocessing.get_context("spawn")
    for shape, size in cases:
        methods = by_coupled, by_highs, by_cpsat
        found = []
        for method in methods[: 3 if size[0] * size[1] <= LARGEST_ALONE else 1]:
            results = context.SimpleQueue()
            process = context.Process(target=measure, args=(method, shape, size, results))
            process.start()  # one for each, so that the peak memory is its own
            process.join()
            assert process.exitcode == 0
            found.append(results.get())
        costs, bounds = np.array(found).T[:2]
        assert bounds.max() <= costs.min() * (1 + 1e-9), "a bound is above a solution"
        cells = [
            f"{seconds:.1f} s, {gap_of(cost, bound)}, {peak:,.0f} MB"
            for cost, bound, seconds, peak in found
        ]
        rows.append([f"{shape.__name__}, {size[0]:,} \u00d7 {size[1]}", *cells, "", ""][:4])
        print(rows[-1], file=sys.stderr, flush=True)
    return markdown(["problem", "`coupled`", "HiGHS alone", "CP-SAT alone"], rows)


CASES = [
    *((roster, size) for size in [(32, 182), (200, 364), (2000, 364)]),
    *((generators, size) for size in [(20, 48), (200, 168), (2000, 364)]),
]

if __name__ == "__main__":
    if "--docs" in sys.argv:
        fill(DOCS / "experiments.md", "coupled", table(CASES))
    else:
        print(table(CASES))
