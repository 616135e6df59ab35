"""HiGHS, PuLP and Pyomo, each in a real solver."""

from math import inf

import highspy
import pulp
import pyomo.environ as pyo
import pytest

import focusgen as fg
from focusgen.encodings import ENCODINGS
from focusgen.generators import generate
from focusgen.labels import from_bounds
from focusgen.solvers import highs as in_highs
from focusgen.solvers import pulp as in_pulp
from focusgen.solvers import pyomo as in_pyomo
from support import harness
from support.solver_harness import check_long, check_solver


class Highs:
    post = staticmethod(in_highs.post)

    def __init__(self):
        self.model = highspy.Highs()
        self.model.silent()
        self.add, self.size = self.model.addConstr, self.model.getNumCol

    def variable(self, lo, hi, integer=True):
        return (self.model.addIntegral if integer else self.model.addVariable)(lo, hi)

    def fix(self, x, value):
        self.model.changeColBounds(x.index, value, value)

    def minimum(self, objective):
        self.model.minimize(objective)
        found = self.model.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return self.model.getObjectiveValue() if found else None


class Pulp:
    post = staticmethod(in_pulp.post)

    def __init__(self):
        self.model, self.names = pulp.LpProblem(), iter(range(10**6))
        self.add, self.size = self.model.addConstraint, self.model.numConstraints

    def variable(self, lo, hi, integer=True):
        ends = (None if abs(end) == inf else end for end in (lo, hi))
        return self.model.add_variable(
            f"x{next(self.names)}", *ends, "Integer" if integer else "Continuous"
        )

    def fix(self, x, value):
        x.bounds(value, value)

    def minimum(self, objective):
        self.model.setObjective(1 * objective)
        found = self.model.solve(pulp.HiGHS(msg=False)) == pulp.LpStatusOptimal
        return pulp.value(objective) if found else None


class Pyomo:
    post = staticmethod(in_pyomo.post)

    def __init__(self):
        self.model, self.solver = pyo.ConcreteModel(), pyo.SolverFactory("highs")
        self.model.xs, self.model.rows = pyo.VarList(), pyo.ConstraintList()
        self.model.goal = pyo.Objective(expr=0)
        self.add, self.size = self.model.rows.add, self.model.nvariables

    def variable(self, lo, hi, integer=True):
        x = self.model.xs.add()
        x.bounds, x.domain = (lo, hi), pyo.Integers if integer else pyo.Reals
        return x

    def fix(self, x, value):
        x.bounds = value, value

    def minimum(self, objective):
        self.model.goal.expr = objective
        result = self.solver.solve(self.model, load_solutions=False)
        if not pyo.check_optimal_termination(result):
            return None
        self.model.solutions.load_from(result)
        return pyo.value(objective)


HOSTS = pytest.mark.parametrize("kind", [Highs, Pulp, Pyomo])


def solutions(kind, model, **options):
    host = kind()
    variables = [host.variable(domain[0], domain[-1]) for domain in model.domains]
    for item in model.posts:
        arguments, costs = item.arguments(variables)
        host.post(host.model, *arguments, **costs, **options)
    for values in model.assignments():
        for x, value, domain in zip(variables, values, model.domains, strict=True):
            if len(domain) > 1:
                host.fix(x, value)
        if host.minimum(variables[0]) is not None:
            yield values


@HOSTS
@pytest.mark.parametrize("family", harness.FAMILIES)
def test_all_solutions(family, kind):
    check_solver(lambda model: solutions(kind, model), family, 24, max_assignments=24)


@pytest.mark.parametrize("encoding", ENCODINGS[1:])
def test_each_encoding(encoding):
    def solve(model):
        return solutions(Highs, model, encoding=encoding)

    check_solver(solve, fg.WeightedSpringyFocus, 60, max_assignments=50)


def test_all_solutions_of_a_long_sequence():
    check_long(lambda model: solutions(Highs, model), seeds=2, n=150, undetermined=6)


@HOSTS
def test_the_best_cover_of_a_long_sequence_can_be_read_back(kind):
    case, host = generate("mixed", 1000), kind()
    xs = [host.variable(*ends) for ends in zip(case.lo.tolist(), case.hi.tolist(), strict=True)]
    total = host.variable(0, inf, integer=False)
    cover = host.post(host.model, case.constraint, xs, max_count=case.count, total=total)
    with pytest.raises(ValueError, match="has no solution"):
        cover.intervals()
    assert host.minimum(total) == pytest.approx(case.total)
    intervals = cover.intervals()
    assert (len(intervals), (intervals @ [-1, 1]).sum()) == (case.count, case.total)
    harness.assert_valid_cover(case.constraint, from_bounds(case.lo, case.hi), intervals)


@HOSTS
def test_continuous_variables_expressions_and_constants(kind):
    host, rule = kind(), fg.Focus(max_length=2, threshold=10)
    a, b, c = (host.variable(0.5, 20.5, integer=False) for _ in range(3))
    host.post(host.model, rule, [11, a, 2 * b - 1, c + 0.25], count=1)
    assert host.minimum(-a - b - c) == pytest.approx(-20.5 - 5.5 - 9.75)


@HOSTS
def test_rules_of_ones_own_on_the_cover(kind):
    host = kind()
    cover = host.post(host.model, fg.Focus(max_length=4), [1, 1, 1, 1, 0])
    host.add(cover.start[2] >= 1)
    assert host.minimum(sum(cover.start) + sum(cover.covered)) == pytest.approx(6)
    assert cover.intervals().tolist() == [[0, 2], [2, 4]]


@HOSTS
def test_bad_input_changes_nothing(kind):
    host, rule = kind(), fg.Focus(max_length=1)
    x, unbounded = host.variable(0, 1), host.variable(0, inf)
    before = host.size()
    for xs, options, cause in [
        ([x, unbounded], {}, r"xs\[1\] needs finite bounds"),
        ([x, 0.5], {}, r"xs\[1\] must be a variable"),
        ([x], {"count": "y"}, "count must be a variable"),
        ([x], {"encoding": None}, "encoding must be one of"),
    ]:
        with pytest.raises((TypeError, ValueError), match=cause):
            host.post(host.model, rule, xs, **options)
    with pytest.raises(TypeError, match="must be a"):
        host.post(None, rule, [x])
    assert host.size() == before


def test_a_variable_of_another_highs_model():
    other = Highs()
    with pytest.raises(ValueError, match=r"xs\[0\] belongs to another model"):
        in_highs.post(Highs().model, fg.Focus(max_length=1), [other.variable(0, 1)])
