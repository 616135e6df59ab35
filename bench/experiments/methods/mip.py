"""HiGHS, behind the few calls of CP-SAT that the linear problems use."""

from collections.abc import Callable
from time import monotonic
from typing import Any

import highspy
from ortools.sat.python import cp_model

from bench.experiments.problems.model import Problem
from bench.experiments.problems.roster import Roster
from focusgen.solvers import Frontier, Point, cpsat, highs

Values = Callable[[list[Any]], list[int]]


class Highs:
    def __init__(self, encoding: str) -> None:
        self._model = highspy.Highs()
        self._encoding = encoding
        self.failures = 0
        self._model.silent()
        self._model.setOptionValue("mip_rel_gap", 0)
        self.add = self._model.addConstr

    def new_int_var(self, least: int, most: int, _name: str) -> Any:
        return self._model.addIntegral(least, most)

    def post(self, *arguments: Any, **costs: Any) -> None:
        highs.post(self._model, *arguments, **costs, encoding=self._encoding)

    def solve(self, objective: Any, seconds: float) -> tuple[Values | None, bool]:
        """How to read the best solution found, if any, and whether the search was completed."""
        self._model.setOptionValue("time_limit", max(seconds, 1e-3))
        self._model.minimize(objective)
        info = self._model.getInfo()
        values = self._model.getSolution().col_value
        self.failures += info.mip_node_count
        complete = self._model.getModelStatus() != highspy.HighsModelStatus.kTimeLimit
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return None, complete
        return lambda xs: [round(values[x.index]) for x in xs], complete


class CpSat:
    def __init__(self, encoding: str) -> None:
        self._model = cp_model.CpModel()
        self._encoding = encoding
        self.failures = 0
        self.add = self._model.add
        self.new_int_var = self._model.new_int_var

    def post(self, *arguments: Any, **costs: Any) -> None:
        cpsat.post(self._model, *arguments, **costs, encoding=self._encoding)

    def solve(self, objective: Any, seconds: float) -> tuple[Values | None, bool]:
        self._model.minimize(objective)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 8
        solver.parameters.max_time_in_seconds = seconds
        status = solver.solve(self._model)
        self.failures += solver.num_conflicts
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None, status == cp_model.INFEASIBLE
        return lambda xs: list(map(solver.value, xs)), status == cp_model.OPTIMAL


def cheapest_roster(host: Highs | CpSat, roster: Roster, seconds: float) -> Frontier:
    """A frontier of one point, whose total is the cost."""
    deadline = monotonic() + seconds
    decisions, cost = roster.build(host)
    values, complete = host.solve(cost, max(deadline - monotonic(), 0))
    points = [Point(0, roster.cost(values(decisions)), values(decisions))] if values else []
    return Frontier(points, complete, host.failures)


def by_highs(instance: Problem | Roster, seconds: float, encoding: str = "auto") -> Frontier:
    host = Highs(encoding)
    deadline = monotonic() + seconds
    if isinstance(instance, Roster):
        return cheapest_roster(host, instance, seconds)
    count, total = (host.new_int_var(*ends, "") for ends in (instance.counts, instance.totals))
    variables = instance.in_cpsat(host, total)
    points = []
    host.post(instance.rule, variables.sequence, count=count, total=total)
    while True:
        values, complete = host.solve(
            (instance.totals[1] + 1) * count + total, deadline - monotonic()
        )
        if values:
            points.append(Point(*values([count, total]), values(variables.decisions)))
        if not (values and complete) or points[-1].count == instance.counts[1]:
            return Frontier(points, complete, host.failures)
        host.add(total <= points[-1].total - 1)
