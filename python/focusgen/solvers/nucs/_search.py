"""NuCS's own search, within limits."""

from dataclasses import fields
from functools import partial
from typing import Any

from focusgen._support import checks
from focusgen._support.clock import OutOfTime
from focusgen._support.extras import require
from focusgen.solvers.nucs._propagator import release

_Solver = require("nucs.solvers.backtrack_solver", "nucs").BacktrackSolver
_Problem = require("nucs.problems.problem", "nucs").Problem
_Search = require("nucs.solvers.search", "nucs").Search


class LimitedSearch:
    """Searches copies of one problem, all within one deadline and one budget of backtracks."""

    def __init__(
        self, problem: Any, options: dict[str, Any], deadline: float, max_backtracks: float
    ) -> None:
        self._problem = problem
        self._options = {"log_level": "ERROR"} | options
        self._deadline = deadline
        self._max_backtracks = max_backtracks
        height = self._options.pop("stks_max_height", min(len(problem.domains), 8192))
        self._height = checks.integer("stks_max_height", height, 1)
        given = {f.name: self._options.pop(f.name) for f in fields(_Search) if f.name in options}
        # NuCS spins for ever on a variable that no search takes, so the last search takes all.
        self._searches = [*(self._options.pop("searches", None) or [_Search(**given)]), _Search()]
        self.backtracks = 0

    def _solver(self, maxima: dict[int, int], **options: Any) -> Any:
        domains = enumerate(self._problem.domains)
        problem = _Problem([(least, maxima.get(x, most)) for x, (least, most) in domains])
        for variables, algorithm, parameters in self._problem.propagators:
            problem.add_propagator(algorithm, variables, parameters)
        return _Solver(problem, searches=self._searches, **self._options, **options)

    def first_solution(self, maxima: dict[int, int]) -> Any:
        """With the maxima of these variables lowered. None if there is none, or OutOfTime."""
        limits = self._deadline, self._max_backtracks - self.backtracks
        solution, was_stopped, backtracks = release.first_solution(
            partial(self._solver, maxima), self._height, *limits
        )
        self.backtracks += backtracks
        if was_stopped:
            raise OutOfTime
        return solution
