"""HiGHS, PuLP and Pyomo behind one face, each with a real solver."""

from math import inf

import highspy
import pulp
import pyomo.environ as pyo
import pytest

from focusgen.solvers import highs as in_highs
from focusgen.solvers import pulp as in_pulp
from focusgen.solvers import pyomo as in_pyomo


class Host:
    def fix(self, x, value):
        self.bound(x, value, value)


class Highs(Host):
    post = staticmethod(in_highs.post)

    def __init__(self):
        self.model = highspy.Highs()
        self.model.silent()
        self.model.setOptionValue("mip_rel_gap", 0)
        self.add, self.value = self.model.addConstr, self.model.val

    def size(self):
        return self.model.getNumCol(), self.model.getNumRow()

    def variable(self, lo, hi, integer=True):
        return (self.model.addIntegral if integer else self.model.addVariable)(lo, hi)

    def bound(self, x, lo, hi):
        self.model.changeColBounds(x.index, lo, hi)

    def minimum(self, objective):
        self.model.minimize(objective)
        found = self.model.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return self.model.getObjectiveValue() if found else None


class Pulp(Host):
    value = staticmethod(pulp.value)
    post = staticmethod(in_pulp.post)

    def __init__(self):
        self.model, self.names = pulp.LpProblem(), iter(range(10**6))
        self.add = self.model.addConstraint

    def size(self):
        return self.model.numVariables(), self.model.numConstraints()

    def variable(self, lo, hi, integer=True):
        ends = (None if abs(end) == inf else end for end in (lo, hi))
        return self.model.add_variable(
            f"x{next(self.names)}", *ends, "Integer" if integer else "Continuous"
        )

    def bound(self, x, lo, hi):
        x.bounds(lo, hi)

    def minimum(self, objective):
        self.model.setObjective(1 * objective)
        outcome = self.model.solve(pulp.HiGHS(msg=False, gapRel=0))
        found = outcome == 1 if isinstance(outcome, int) else outcome.has_solution  # PuLP 3 or 4
        return pulp.value(objective) if found else None


class Pyomo(Host):
    value = staticmethod(pyo.value)
    post = staticmethod(in_pyomo.post)

    def __init__(self):
        self.model, self.solver = pyo.ConcreteModel(), pyo.SolverFactory("highs")
        self.model.xs, self.model.rows = pyo.VarList(), pyo.ConstraintList()
        self.model.goal = pyo.Objective(expr=0)
        self.solver.options["mip_rel_gap"] = 0
        self.add = self.model.rows.add

    def size(self):
        return self.model.nvariables(), len(list(self.model.component_objects()))

    def variable(self, lo, hi, integer=True):
        x = self.model.xs.add()
        x.bounds, x.domain = (lo, hi), pyo.Integers if integer else pyo.Reals
        return x

    def bound(self, x, lo, hi):
        x.bounds = lo, hi

    def minimum(self, objective):
        self.model.goal.expr = objective
        result = self.solver.solve(self.model, load_solutions=False)
        if not pyo.check_optimal_termination(result):
            return None
        self.model.solutions.load_from(result)
        return pyo.value(objective)


HOSTS = pytest.mark.parametrize("kind", [Highs, Pulp, Pyomo])
