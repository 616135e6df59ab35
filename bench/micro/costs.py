"""`cheapest` beside HiGHS and CP-SAT on the same sequences, and its memory."""

import statistics
import time
import tracemalloc
from functools import partial
from typing import Any

import highspy
import numpy as np
from ortools.sat.python import cp_model

import focusgen as fg
from bench.reporting.pages import markdown
from focusgen._support.text import duration
from focusgen.cli.timing import best_time
from focusgen.solvers import cpsat, highs

SECONDS = 30
START = 20
RULE = fg.Focus(min_length=3, max_length=12, rest=2)


def by_highs(prices: Any, limits: dict[str, int]) -> tuple[float, float]:
    """The optimum, or infinity if it is not proved in time; and the time of the solve alone."""
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0.0)
    model.setOptionValue("time_limit", SECONDS)
    used = model.addBinaries(len(prices))
    cover = highs.post(model, RULE, used, max_count=limits.get("max_count"))
    model.addConstr(model.qsum(used) >= limits.get("min_total", 0))
    objective = model.qsum(used * prices) + START * model.qsum(cover.start)
    begin = time.perf_counter()
    model.minimize(objective)
    is_proved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return model.getObjectiveValue() if is_proved else np.inf, time.perf_counter() - begin


def by_cpsat(prices: Any, limits: dict[str, int]) -> tuple[float, float]:
    model = cp_model.CpModel()
    solver = cp_model.CpSolver()
    used = [model.new_bool_var("") for _ in prices]
    cover = cpsat.post(model, RULE, used, max_count=limits.get("max_count"))
    model.add(sum(used) >= limits.get("min_total", 0))
    paid = cp_model.LinearExpr.weighted_sum(used, prices.tolist())
    model.minimize(paid + START * sum(cover.start))
    solver.parameters.max_time_in_seconds = SECONDS
    is_proved = solver.solve(model) == cp_model.OPTIMAL
    return solver.objective_value if is_proved else np.inf, solver.wall_time


def costs() -> str:
    rows = []
    for n in 48, 364, 8760:
        for title, limits in (
            ("none", {}),
            ("count", {"max_count": n // 24}),
            ("total", {"min_total": 2 * n // 3}),
        ):
            ours = []
            others = []
            for seed in range(3 if n < 1000 else 1):
                prices = np.random.default_rng(seed).integers(-25, 20, n)
                given = RULE, np.zeros(n, int), np.ones(n, int)
                call = partial(
                    fg.cheapest, *given, high_cost=prices * 1.0, start_cost=START, **limits
                )
                ours.append(best_time(call))
                others.append([solve(prices, limits) for solve in (by_highs, by_cpsat)])
                assert all(cost == np.inf or round(cost) == call().cost for cost, _ in others[-1])
            rows.append([f"{n:,}", title, duration(statistics.median(ours))])
            for runs in zip(*others, strict=True):
                ratio = statistics.median(run[1] / own for run, own in zip(runs, ours, strict=True))
                over = "over " if any(run[0] == np.inf for run in runs) else ""
                rows[-1].append(f"{over}{float(f'{ratio:.2g}'):,.0f}")
    return markdown(["n", "limit", "`cheapest`", "HiGHS / `cheapest`", "CP-SAT / `cheapest`"], rows)


def cost_memory() -> str:
    rows = []
    for n in 10**6, 10**7:
        given = RULE, np.zeros(n, int), np.ones(n, int)
        prices = np.random.default_rng(0).normal(0, 9, n)
        rows.append([f"{n:,}"])
        for alternatives in False, True:
            call = partial(fg.cheapest, *given, high_cost=prices, alternatives=alternatives)
            tracemalloc.start()
            call()
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            rows[-1] += [duration(best_time(call)), f"{peak / 1e6:,.0f} MB"]
    return markdown(["n", "time", "memory", "with alternatives", "memory"], rows)
