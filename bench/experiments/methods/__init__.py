"""The ways to solve an instance. Each gives a Frontier whose solutions are lists of decisions."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from nucs.problems.problem import Problem as NucsProblem
from nucs.solvers.search import Search
from ortools.sat.python import cp_model

from bench.experiments.heuristics import toward_cover
from bench.experiments.methods.mip import CpSat, by_highs, cheapest_roster
from bench.experiments.methods.sat import by_pysat
from bench.experiments.problems.model import Problem
from bench.experiments.problems.roster import Roster
from bench.experiments.problems.sports import Sports
from focusgen.encodings import ENCODINGS
from focusgen.solvers import Frontier, cpsat, nucs
from focusgen.solvers.decompositions import post_d1, post_d2


def _with_decisions(frontier: Frontier, read: Callable[[Any], list[int]]) -> Frontier:
    points = [replace(point, solution=read(point.solution)) for point in frontier.points]
    return replace(frontier, points=points)


def _by_weighted_degrees(searches: list[Any]) -> dict[str, Any]:
    """The same variables in the same phases, with restarts. It needs NuCS 19."""
    from nucs.heuristics.heuristics import VAR_HEURISTIC_DOM_WDEG
    from nucs.solvers.restarts import Restarts

    weighted = {"var_heuristic": VAR_HEURISTIC_DOM_WDEG, "var_heuristic_params": [[]]}
    searches = [replace(search, **weighted) for search in searches]
    return {"searches": searches, "restarts": Restarts("geometric"), "last_conflict": True}


def by_nucs(
    post: Any, instance: Problem, seconds: float, *, fixed_order: bool = False, wdeg: bool = False
) -> Frontier:
    problem = NucsProblem([instance.counts, instance.totals])
    count = 0
    total = 1
    variables = instance.in_nucs(problem, total)
    added = post(problem, instance.rule, variables.sequence, count=count, total=total) or []
    guided = variables.guided and not fixed_order
    first = toward_cover(instance.rule, variables, count) if guided else Search(variables.decisions)
    searches = variables.searches if variables.searches and not fixed_order else [first]
    searches = [*searches, Search([count, total, *added])]
    frontier = nucs.pareto(
        problem,
        count,
        total,
        time_limit=seconds,
        max_backtracks=400_000 if isinstance(instance, Sports) else None,
        stks_max_height=len(variables.decisions) * 2 + 500,
        **(_by_weighted_degrees(searches) if wdeg else {"searches": searches}),
    )
    return _with_decisions(frontier, lambda solution: solution[variables.decisions].tolist())


def by_cpsat(instance: Problem | Roster, seconds: float, encoding: str = "auto") -> Frontier:
    if isinstance(instance, Roster):
        return cheapest_roster(CpSat(encoding), instance, seconds)
    model = cp_model.CpModel()
    count, total = (model.new_int_var(*ends, "") for ends in (instance.counts, instance.totals))
    variables = instance.in_cpsat(model, total)
    options = {"count": count, "total": total, "encoding": encoding, "highs": variables.highs}
    cpsat.post(model, instance.rule, variables.sequence, **options)
    frontier = cpsat.pareto(model, count, total, time_limit=seconds, workers=8)
    return _with_decisions(frontier, lambda solver: list(map(solver.value, variables.decisions)))


METHODS: dict[str, Callable[[Any, float], Frontier]] = {
    "F": partial(by_nucs, nucs.post),
    "D1": partial(by_nucs, post_d1),
    "D2": partial(by_nucs, post_d2),
    "F wdeg": partial(by_nucs, nucs.post, wdeg=True),
    "D1 wdeg": partial(by_nucs, post_d1, wdeg=True),
    "CP-SAT": by_cpsat,
    "HiGHS": by_highs,
    **{
        f"{name} {encoding}": partial(method, encoding=encoding)
        for name, method in (("CP-SAT", by_cpsat), ("HiGHS", by_highs))
        for encoding in ENCODINGS[1:]
    },
    "PySAT": partial(by_pysat, propagator=True),
    "PySAT-CNF": partial(by_pysat, propagator=False),
}
