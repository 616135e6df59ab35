"""What one decision of a search costs: in the incremental state, and inside two solvers."""

from collections.abc import Callable
from dataclasses import replace
from time import perf_counter
from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp
from pysat.solvers import Cadical195

import focusgen as fg
from bench.reporting.pages import markdown
from focusgen._support.text import duration
from focusgen.cli.timing import filter_time
from focusgen.generators import Instance, generate
from focusgen.labels import to_bounds
from focusgen.solvers import ortools_cp, pysat


def dive(case: Instance, decisions: int) -> np.ndarray:
    """The seconds of each decision in a random search. One in ten also undoes 1 to 8 of them."""
    rng = np.random.default_rng(0)
    times = []
    state = case.constraint.incremental(case.lo, case.hi, case.count, case.total)
    state.propagate()
    places = rng.choice(np.append(np.flatnonzero(state.lo < state.hi), 0), decisions).tolist()
    undo = rng.integers(1, 9, decisions) * (rng.random(decisions) < 0.1)
    for i, value, back in zip(
        places, rng.integers(2, size=decisions).tolist(), undo.tolist(), strict=True
    ):
        start = perf_counter()
        state.push()
        state.narrow(i, value, value)
        back += not state.propagate()
        for _ in range(min(back, state.depth) if state.depth < len(case.lo) // 10 else state.depth):
            state.pop()
        times.append(perf_counter() - start)
    return np.array(times)


def _under_rules(rule: fg.Constraint, n: int, spare: int | None) -> Instance:
    """A fifth of some schedule is shown. The count has so many intervals to spare, or no limit."""
    rng = np.random.default_rng(0)
    lo = np.zeros(n, int)
    hi = np.ones(n, int)
    hidden = fg.cheapest(rule, lo, hi, high_cost=rng.normal(0, 1, n)).high
    is_shown = rng.random(n) < 0.2
    lo[is_shown] = hi[is_shown] = hidden[is_shown]
    frontier = rule.frontier(lo, hi)
    count, total = frontier[len(frontier) // 3 if rule.weighted else 0].tolist()
    if spare is None:
        return Instance(rule, lo, hi, n, n if rule.weighted else None)
    return Instance(rule, lo, hi, count + spare, total if rule.weighted else None)


def sweep(case: Instance) -> float:
    """The mean seconds of a decision from left to right, over 400 of them or a second."""
    state = case.constraint.incremental(case.lo, case.hi, case.count, case.total)
    state.propagate()
    rng = np.random.default_rng(0)
    times = []
    for i in np.flatnonzero(state.lo < state.hi)[:20_000].tolist():
        if state.lo[i] < state.hi[i] and len(times) < 400 and (len(times) < 30 or sum(times) < 1):
            value = int(rng.integers(2))
            start = perf_counter()
            state.push()
            state.narrow(i, value, value)
            state.propagate()
            times.append(perf_counter() - start)
    return float(np.mean(times[10:] or times))


def weeks(n: int, room: int) -> Instance:
    lo, hi = to_bounds("PPPPPUU" * (n // 7))
    rule = fg.WeightedFocus(max_length=8)
    frontier = rule.frontier(lo, hi)
    return Instance(rule, lo, hi, *(frontier[len(frontier) // 3] + room).tolist())


def wide_corner(n: int) -> Instance:
    """The limit on count lies between slopes 1 and n / 4, and no value is pruned at the root."""
    lo, hi = to_bounds(("PU" * (n // 8) + "U" * (n // 4)) * 2)
    rule = fg.WeightedSpringyFocus(max_length=n, max_lows=n)
    count, total = rule.frontier(lo, hi)[1].tolist()
    return Instance(rule, lo, hi, count, total + 3)


RULES: dict[str, Any] = {"min_length": 2, "max_length": 5, "rest": 2}
CASES: dict[str, Callable[[int], Instance]] = {
    "mixed": lambda n: generate("mixed", n),
    "mixed, unweighted": lambda n: generate("mixed", n, weighted=False),
    "long, unweighted": lambda n: generate("long", n, weighted=False),
    "periodic, unweighted": lambda n: generate("periodic", n, weighted=False),
    "dense": lambda n: replace(case := generate("dense", n), total=(case.total or 0) + 1),
    "working weeks, 1% to spare": lambda n: weeks(n, n // 100),
    "working weeks, none to spare": lambda n: weeks(n, 0),
    "two long intervals": wide_corner,
    "rules, no limit": lambda n: _under_rules(fg.Focus(**RULES), n, None),
    "rules, 20 intervals to spare": lambda n: _under_rules(fg.Focus(**RULES), n, 20),
    "rules, weighted": lambda n: _under_rules(fg.WeightedFocus(**RULES), n, 20),
}


def decisions() -> str:
    rows = []
    for title, make in CASES.items():
        cases = [make(10**power) for power in range(3, 7)]
        times = [
            dive(case, 60 if make is wide_corner or "none" in title else 3000) for case in cases
        ]
        whole = filter_time(cases[-1])
        ratios = (f"{pick(times[-1]) / whole:.2g}" for pick in (np.mean, np.max))
        rows.append(
            [
                title,
                *(duration(seconds.mean()) for seconds in times),
                *ratios,
                f"{sweep(cases[-1]) / whole:.2g}",
            ]
        )
    sizes = [f"n = 10^{power}" for power in range(3, 7)]
    return markdown(
        [
            "sequence",
            *sizes,
            "mean / `filter`",
            "slowest / `filter`",
            "left to right, mean / `filter`",
        ],
        rows,
    )


def in_ortools(case: Instance, order: list[int]) -> float:
    solver = pywrapcp.Solver("")
    xs = [solver.IntVar(*ends) for ends in zip(case.lo.tolist(), case.hi.tolist(), strict=True)]
    ortools_cp.post(solver, case.constraint, xs, max_count=case.count, max_total=case.total)
    phase = solver.Phase(
        [xs[i] for i in order], solver.CHOOSE_FIRST_UNBOUND, solver.ASSIGN_MIN_VALUE
    )
    solver.NewSearch(phase)
    solver.NextSolution()  # the root is not timed
    start = perf_counter()
    before = solver.Branches()
    while solver.Branches() < before + 3000 and solver.NextSolution():
        pass
    seconds = (perf_counter() - start) / (solver.Branches() - before)
    solver.EndSearch()
    return seconds


def in_pysat(case: Instance, _order: list[int]) -> float:
    """A whole solve, with its check of the model, over its decisions."""
    with Cadical195() as solver:
        solver.configure({"ilb": 0})  # else each solve starts from the last model
        xs = range(1, len(case.lo) + 1)
        solver.append_formula(
            [[x if lo else -x] for x, lo, hi in zip(xs, case.lo, case.hi, strict=True) if lo == hi]
        )
        pysat.post(solver, case.constraint, xs, count=case.count, total=case.total)
        solver.solve()  # the root is not timed
        rng = np.random.default_rng(0)
        seconds = 0.0
        before = solver.accum_stats()["decisions"]
        for _ in range(5):
            solver.set_phases((rng.choice([-1, 1], len(xs)) * xs).tolist())
            start = perf_counter()
            assert solver.solve()
            seconds += perf_counter() - start
        return seconds / (solver.accum_stats()["decisions"] - before)


def solver_nodes() -> str:
    hosts: dict[str, Any] = {"OR-Tools CP": in_ortools, "PySAT": in_pysat}
    rows = []
    for title, host in hosts.items():
        times = []
        for n in 500, 5000:
            case = generate("mixed", n)
            order = np.random.default_rng(0).permutation(n).tolist()
            times.append(min(host(case, order) for _ in range(5)))
        rows.append([title, *map(duration, times), f"{times[1] / times[0]:.2f}"])
    return markdown(["solver", "n = 500", "n = 5,000", "ratio"], rows)
