"""NuCS 19: a propagator has a block of state, and a search has a timeout and stacks that grow."""

from collections.abc import Callable, Iterator
from math import inf
from threading import TIMEOUT_MAX
from time import monotonic
from types import SimpleNamespace
from typing import Any

from focus_core.parallel.threads import call_aside
from focusgen._support.extras import require
from focusgen.solvers.nucs import _kernel

compute_domains = _kernel.filter_domains


def check_stack(domains: Any, added: int, height: int | None) -> None:
    """It grows."""


def fit_flatzinc_stack() -> None:
    """It grows."""


def with_workspace(parameters: list[int]) -> list[int]:
    return parameters


def _state_size(variables: int, parameters: Any) -> tuple[int, int]:
    """None of it is trailed: the kernel sees for itself where the search has gone back to."""
    return 0, _kernel.workspace_length(parameters)


def register() -> Any:
    return require("nucs.propagators.propagators", "nucs").register_propagator(
        _kernel.get_triggers, _kernel.get_complexity, compute_domains, get_state_fct=_state_size
    )


def _limit_failures(solver: Any, most: int) -> None:
    """NuCS counts failures only for its restarts, so the last restart interrupts it instead."""
    restarts = solver.restarts

    def limits() -> Iterator[int]:
        left = most
        for wanted in restarts.limits():
            if left <= 0:
                solver.interrupt()
            yield (granted := max(left if wanted < 0 else min(wanted, left), 1))
            left -= granted

    solver.restarts = SimpleNamespace(limits=limits)


def first_solution(
    new_solver: Callable[..., Any], height: int, deadline: float, max_backtracks: float
) -> tuple[Any, bool, int]:
    """A solution or None, whether a limit stopped the search, and its backtracks."""
    if monotonic() >= deadline or max_backtracks <= 0:
        return None, True, 0
    solver = new_solver()
    if max_backtracks < inf:
        _limit_failures(solver, int(max_backtracks))
    left = deadline - monotonic()
    solutions = solver.solve(left if left < TIMEOUT_MAX else None)
    try:  # the search is compiled, so Ctrl-C is seen only on another thread
        solution = call_aside(lambda: next(solutions, None), solver.interrupt)
    finally:
        solutions.close()  # ends the timer
    backtracks = solver.get_statistics_as_dictionary()["SOLVER_BACKTRACK_NB"]
    return solution, solver.interrupted, backtracks
