"""NuCS 14: a propagator has no state, and a search has no limits and a stack of fixed height."""

from collections.abc import Callable
from time import monotonic
from typing import Any

import numpy as np

from focusgen._support.extras import require
from focusgen.solvers.nucs import _kernel
from focusgen.solvers.nucs._kernel import HEADER, KIND, RULED, TWINS, filter_domains, njit

_constants = require("nucs.constants", "nucs")
_bc_algorithm = require("nucs.solvers.bc_algorithm", "nucs").bc_algorithm

BOUND = _constants.PROBLEM_BOUND
UNBOUND = _constants.PROBLEM_UNBOUND
NODES_LEFT = _constants.STATS_MAX  # our slot, after NuCS's statistics
PAUSED = -(2**62)
STACK_FULL = PAUSED + 1
HEADROOM = 4  # NuCS never checks its stack, and one branching takes up to two levels
DEFAULT_HEIGHT = 8192  # of its BacktrackSolver


def check_stack(domains: Any, added: int, height: int | None) -> None:
    """A search can take a level for each open variable, and for `added` more."""
    needed = sum(least < most for least, most in domains) + added + HEADROOM
    if needed > (DEFAULT_HEIGHT if height is None else height):
        raise ValueError(
            f"problem can need {needed:,} choice points, and NuCS 14 crashes past its stack of "
            f"{DEFAULT_HEIGHT if height is None else height:,}; pass stks_max_height={needed} or "
            f"more, both here and to its BacktrackSolver"
        )


def fit_flatzinc_stack() -> None:
    """Its FlatZinc front end has no option for the height. Unused levels take no memory."""
    runner = require("nucs.fzn.runner", "nucs")
    solver = runner.BacktrackSolver

    def fitted(problem: Any, **options: Any) -> Any:
        levels = sum((most - least).bit_length() for least, most in problem.domains)
        return solver(
            problem, **options | {"stks_max_height": max(levels + HEADROOM, DEFAULT_HEIGHT)}
        )

    runner.BacktrackSolver = fitted


def with_workspace(parameters: list[int]) -> list[int]:
    return parameters + [0] * _kernel.workspace_length(parameters)


@njit(cache=True)
def compute_domains(domains: Any, parameters: Any) -> Any:
    used = HEADER + 2 * parameters[TWINS] + (4 if parameters[KIND] & RULED else 0)
    return filter_domains(domains, parameters, parameters[used:])


def register() -> Any:
    return require("nucs.propagators.propagators", "nucs").register_propagator(
        _kernel.get_triggers, _kernel.get_complexity, compute_domains
    )


@njit(cache=True)
def _propagate_or_pause(
    propagator_nb: Any, statistics: Any, algorithms: Any, priorities: Any, bounds: Any,
    variables: Any, parameters: Any, triggers: Any, offsets: Any, domains_stk: Any,
    entailed: Any, trail: Any, unbound_stk: Any, top: Any, triggered: Any, functions: Any,
    buffer: Any,
) -> Any:  # fmt: skip
    status = _bc_algorithm(
        propagator_nb, statistics, algorithms, priorities, bounds, variables, parameters, triggers,
        offsets, domains_stk, entailed, trail, unbound_stk, top, triggered, functions, buffer,
    )  # fmt: skip
    statistics[NODES_LEFT] -= 1
    is_full = top[0] + HEADROOM > len(domains_stk)
    if status == UNBOUND and (is_full or statistics[NODES_LEFT] < 0):
        statistics[NODES_LEFT] = STACK_FULL if is_full else PAUSED
        return BOUND  # only a solution makes the search return with its stack intact
    return status


_PAUSING = require("nucs.solvers.consistency_algorithms", "nucs").register_consistency_algorithm(
    _propagate_or_pause, "FOCUSGEN_PAUSING"
)


def first_solution(
    new_solver: Callable[..., Any], height: int, deadline: float, max_backtracks: float
) -> tuple[Any, bool, int]:
    """A solution or None, whether a limit stopped the search, and its backtracks.

    NuCS's own search is paused now and then, so that the limits and Ctrl-C can be seen.
    """
    solver = None
    before = 0
    backtracks = 0
    nodes = 256
    while (start := monotonic()) < deadline and backtracks < max_backtracks:
        if solver is None:
            solver = new_solver(consistency_algorithm=_PAUSING, stks_max_height=height + HEADROOM)
            solver.statistics = np.zeros(NODES_LEFT + 1, np.int64)
        solver.statistics[NODES_LEFT] = min(nodes, max_backtracks - backtracks)
        solution = next(solver.solve(), None)  # goes on from the top of the stack
        backtracks = before + solver.get_statistics_as_dictionary()["SOLVER_BACKTRACK_NB"]
        if solver.statistics[NODES_LEFT] == STACK_FULL:
            solver = None
            before = backtracks
            height = 2 * height + HEADROOM
        elif solver.statistics[NODES_LEFT] != PAUSED:
            return solution, False, backtracks
        nodes = nodes * 2 if monotonic() - start < 0.05 else nodes // 2 + 1
    return None, True, backtracks
