"""NuCS's own search, paused now and then so that limits and Ctrl-C can be seen."""

from dataclasses import fields
from time import monotonic
from typing import Any

import numpy as np

from focusgen import _checks
from focusgen._extras import require
from focusgen.solvers._pareto import OutOfTime

_constants = require("nucs.constants", "nucs")
_Solver = require("nucs.solvers.backtrack_solver", "nucs").BacktrackSolver
_Problem = require("nucs.problems.problem", "nucs").Problem
_Search = require("nucs.solvers.search", "nucs").Search
_bc_algorithm = require("nucs.solvers.bc_algorithm", "nucs").bc_algorithm
njit = require("numba", "nucs").njit

BOUND, UNBOUND = _constants.PROBLEM_BOUND, _constants.PROBLEM_UNBOUND
NODES_LEFT = _constants.STATS_MAX  # our slot, after NuCS's statistics
PAUSED = -(2**62)
STACK_FULL = PAUSED + 1
HEADROOM = 4  # NuCS never checks its stack, and one branching takes up to two levels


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


class LimitedSearch:
    """Searches copies of one problem, all within one deadline and one budget of backtracks."""

    def __init__(
        self, problem: Any, options: dict[str, Any], deadline: float, max_backtracks: float
    ) -> None:
        self._problem, self._options = problem, {"log_level": "ERROR"} | options
        self._deadline, self._max_backtracks = deadline, max_backtracks
        height = self._options.pop("stks_max_height", min(len(problem.domains), 8192) + HEADROOM)
        self._height = max(_checks.integer("stks_max_height", height, 1), HEADROOM)
        given = {f.name: self._options.pop(f.name) for f in fields(_Search) if f.name in options}
        # NuCS spins for ever on a variable that no search takes, so the last search takes all.
        self._searches = [*(self._options.pop("searches", None) or [_Search(**given)]), _Search()]
        self.backtracks = 0

    def _solver(self, maxima: dict[int, int]) -> Any:
        domains = enumerate(self._problem.domains)
        problem = _Problem([(least, maxima.get(x, most)) for x, (least, most) in domains])
        for variables, algorithm, parameters in self._problem.propagators:
            problem.add_propagator(algorithm, variables, parameters)
        options = self._options | {"searches": self._searches, "stks_max_height": self._height}
        solver = _Solver(problem, consistency_algorithm=_PAUSING, **options)
        solver.statistics = np.zeros(NODES_LEFT + 1, np.int64)
        return solver

    def first_solution(self, maxima: dict[int, int]) -> Any:
        """With the maxima of these variables lowered. None if there is none, or OutOfTime."""
        solver, before, nodes = self._solver(maxima), self.backtracks, 256
        while (start := monotonic()) < self._deadline and self.backtracks < self._max_backtracks:
            solver.statistics[NODES_LEFT] = min(nodes, self._max_backtracks - self.backtracks)
            solution = next(solver.solve(), None)  # goes on from the top of the stack
            self.backtracks = before + solver.get_statistics_as_dictionary()["SOLVER_BACKTRACK_NB"]
            if solver.statistics[NODES_LEFT] == STACK_FULL:
                self._height *= 2
                solver, before = self._solver(maxima), self.backtracks
            elif solver.statistics[NODES_LEFT] != PAUSED:
                return solution
            nodes = nodes * 2 if monotonic() - start < 0.05 else nodes // 2 + 1
        raise OutOfTime
