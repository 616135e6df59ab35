"""A native propagator for NuCS: its jitted search calls the kernel with no Python in between."""

from collections.abc import Iterable
from math import inf
from typing import Any

from focusgen._constraints.families import Constraint
from focusgen._support import checks
from focusgen.solvers._posting.pareto import Frontier, Point, deadline_after, walk
from focusgen.solvers.nucs._minizinc import minizinc_solver
from focusgen.solvers.nucs._propagator import (
    add_focus,
    check_problem,
    check_stack,
    check_variable,
    read_nucs_scope,
)
from focusgen.solvers.nucs._search import LimitedSearch

__all__ = ["minizinc_solver", "pareto", "post"]


def post(
    problem: Any,
    constraint: Constraint,
    xs: Iterable[int],
    *,
    count: int | None = None,
    total: int | None = None,
    max_count: int | None = None,
    max_total: int | None = None,
    stks_max_height: int | None = None,
) -> None:
    """Adds the propagator to the problem, and no variable.

    Parameters
    ----------
    problem : nucs.problems.problem.Problem
    constraint : Constraint
    xs : iterable
        The indices of the problem's variables.
    count, total : optional
        Of the same kind as the entries of `xs`.
    max_count, max_total : int, optional
        Constant limits.
    stks_max_height : int, optional
        What NuCS 14's solver will be given. A problem that could overrun its stack is refused.

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The model is then unchanged.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.solvers.nucs import post
    >>> from nucs.problems.problem import Problem
    >>> from nucs.solvers.backtrack_solver import BacktrackSolver
    >>> problem = Problem([1, (0, 1), 1])
    >>> post(problem, fg.WeightedFocus(max_length=3), range(3), max_count=1)
    >>> next(BacktrackSolver(problem, log_level="ERROR").solve())[:3].tolist()
    [1, 1, 1]
    """
    scope = read_nucs_scope(problem, constraint, xs, count, total, max_count, max_total)
    check_stack(problem, stks_max_height)
    add_focus(problem, scope)


def pareto(
    problem: Any,
    count: int,
    total: int,
    *,
    time_limit: float | None = None,
    max_backtracks: int | None = None,
    **options: Any,
) -> Frontier:
    """Every best trade of `count` against `total`.

    The problem is left unchanged, and the stack of choice points grows as needed.

    Parameters
    ----------
    problem : nucs.problems.problem.Problem
    count, total : int
        The indices of two variables.
    time_limit : float, optional
        In seconds.
    max_backtracks : int, optional
    **options
        They go to NuCS's BacktrackSolver, such as `searches` or `restarts`. Variables that the
        searches leave open are tried last, from their least value.

    Returns
    -------
    Frontier

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The message names it.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.solvers.nucs import pareto
    >>> from focusgen.solvers.nucs import post
    >>> from nucs.problems.problem import Problem
    >>> problem = Problem([1, (0, 1), 1, (0, 3), (0, 3)])
    >>> post(problem, fg.WeightedFocus(max_length=3), range(3), count=3, total=4)
    >>> [(point.count, point.total) for point in pareto(problem, 3, 4).points]
    [(1, 3), (2, 2)]
    """
    check_problem(problem)
    y = check_variable(problem, "count", count)
    z = check_variable(problem, "total", total)
    if y == z:
        raise ValueError(f"count and total must be two variables, but both are {y}")
    budget = inf if max_backtracks is None else checks.integer("max_backtracks", max_backtracks, 0)
    search = LimitedSearch(problem, options, deadline_after(time_limit), budget)

    def find(max_count: int, max_total: int) -> Point | None:
        solution = search.first_solution({y: max_count, z: max_total})
        return None if solution is None else Point(int(solution[y]), int(solution[z]), solution)

    counts, totals = (range(problem.domains[v][0], problem.domains[v][1] + 1) for v in (y, z))
    return Frontier(*walk(find, counts, totals), search.backtracks)
