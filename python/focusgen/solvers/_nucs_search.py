"""NuCS's own search, paused now and then so that limits and Ctrl-C can be seen."""

from copy import copy
from time import monotonic
from typing import Any

import numpy as np

from focusgen._extras import require
from focusgen.solvers._pareto import OutOfTime

_constants = require("nucs.constants", "nucs")
_Solver = require("nucs.solvers.backtrack_solver", "nucs").BacktrackSolver
_bc_algorithm = require("nucs.solvers.bc_algorithm", "nucs").bc_algorithm
njit = require("numba", "nucs").njit

BOUND, UNBOUND = _constants.PROBLEM_BOUND, _constants.PROBLEM_UNBOUND
NODES_LEFT = _constants.STATS_MAX  # our slot, after NuCS's statistics
PAUSED = -(2**62)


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
    if status == UNBOUND and statistics[NODES_LEFT] < 0:
        statistics[NODES_LEFT] = PAUSED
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
        self.backtracks = 0

    def first_solution(self, maxima: dict[int, int]) -> Any:
        """With the maxima of these variables lowered. None if there is none, or OutOfTime."""
        problem = copy(self._problem)
        problem.domains, problem.unbound_variable_nb = list(problem.domains), 0
        for variable, most in maxima.items():
            problem.domains[variable] = problem.domains[variable][0], most
        solver = _Solver(problem, consistency_algorithm=_PAUSING, **self._options)
        statistics = solver.statistics = np.zeros(NODES_LEFT + 1, np.int64)
        before, nodes = self.backtracks, 256
        while (start := monotonic()) < self._deadline and self.backtracks < self._max_backtracks:
            statistics[NODES_LEFT] = min(nodes, self._max_backtracks - self.backtracks)
            solution = next(solver.solve(), None)  # goes on from the top of the stack
            self.backtracks = before + int(statistics[_constants.STATS_IDX_SOLVER_BACKTRACK_NB])
            if statistics[NODES_LEFT] != PAUSED:
                return solution
            nodes = nodes * 2 if monotonic() - start < 0.05 else nodes // 2 + 1
        raise OutOfTime
