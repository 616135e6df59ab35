"""A native propagator for NuCS: its jitted search calls the kernel with no Python in between."""

from collections.abc import Iterable
from math import inf
from typing import Any

from focusgen import _checks
from focusgen._constraints import Constraint
from focusgen.solvers._pareto import Frontier, Point, deadline_after, walk
from focusgen.solvers.nucs._propagator import (
    add_focus,
    check_problem,
    check_variable,
    read_nucs_scope,
)
from focusgen.solvers.nucs._search import LimitedSearch

__all__ = ["pareto", "post"]


def post(
    problem: Any,
    constraint: Constraint,
    xs: Iterable[int],
    *,
    count: int | None = None,
    total: int | None = None,
    max_count: int | None = None,
    max_total: int | None = None,
) -> None:
    """`xs`, `count` and `total` are indices of the problem's variables. It adds no variable.

    NuCS does not check its stack of 8,192 choice points, and crashes past it. For a sequence that
    long, give your solver a `stks_max_height` above the number of variables that it branches on.
    """
    add_focus(problem, read_nucs_scope(problem, constraint, xs, count, total, max_count, max_total))


def pareto(
    problem: Any,
    count: int,
    total: int,
    *,
    time_limit: float | None = None,
    max_backtracks: int | None = None,
    **options: Any,
) -> Frontier:
    """Every best trade of the variable `count` against `total`. The problem is left unchanged.

    `options` go to NuCS's BacktrackSolver, such as `searches`. Variables that those leave open
    are tried last, from their least value. The stack of choice points grows as needed.
    """
    check_problem(problem)
    y, z = check_variable(problem, "count", count), check_variable(problem, "total", total)
    if y == z:
        raise ValueError(f"count and total must be two variables, but both are {y}")
    budget = inf if max_backtracks is None else _checks.integer("max_backtracks", max_backtracks, 0)
    search = LimitedSearch(problem, options, deadline_after(time_limit), budget)

    def find(max_count: int, max_total: int) -> Point | None:
        solution = search.first_solution({y: max_count, z: max_total})
        return None if solution is None else Point(int(solution[y]), int(solution[z]), solution)

    counts, totals = (range(problem.domains[v][0], problem.domains[v][1] + 1) for v in (y, z))
    return Frontier(*walk(find, counts, totals), search.backtracks)
