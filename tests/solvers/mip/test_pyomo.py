"""Models as Pyomo's users write them."""

import pickle

import pyomo.environ as pyo
import pytest

import focusgen as fg
from focusgen.solvers.pyomo import post

RULE = fg.Focus(max_length=5)


def maximum(model):
    pyo.SolverFactory("highs").solve(model)
    return pytest.approx(pyo.value(model.goal))


def binaries(*index):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(*index, domain=pyo.Binary)
    model.goal = pyo.Objective(expr=sum(model.x.values()), sense=pyo.maximize)
    return model


@pytest.mark.parametrize("form", ["Var", "Reference", "Expression", "slice", "values"])
def test_a_component_stands_for_its_values(form):
    m = binaries(range(6))
    m.y = pyo.Expression(range(6), rule=lambda m, t: 3 * m.x[t])
    forms = {"Var": m.x, "Reference": pyo.Reference(m.x[:]), "Expression": m.y, "slice": m.x[:]}
    cover = post(m, RULE, forms.get(form, m.x.values()), max_count=1)
    assert maximum(m) == 5 and (cover.intervals() @ [-1, 1]).tolist() == [5]


def test_the_order_is_that_of_the_set_and_a_slice_takes_one_row():
    m = binaries(["a", "b"], [3, 1, 2])
    m.x["a", 1].fix(0)
    post(m, RULE, m.x["a", :], max_count=1)
    assert maximum(m) == 4


def test_other_components_are_refused():
    m = binaries(range(2), range(3))
    m.bag = pyo.Set(initialize=[1, 2], ordered=False)
    m.unordered, m.one, m.times = pyo.Var(m.bag), pyo.Var(), pyo.Set(initialize=[0, 1])
    for xs in m.x, m.x[:, :], m.unordered, m.one, m.times, pyo.RangeSet(3):
        with pytest.raises(TypeError, match="xs must be"):
            post(m, RULE, xs)
    assert m.component("focus") is None


@pytest.mark.parametrize("form", ["Param", "sum", "Expression", "bound"])
def test_a_limit_follows_a_mutable_parameter(form):
    m = binaries(range(6))
    m.budget = pyo.Param(initialize=2, mutable=True)
    m.named, m.bounded = pyo.Expression(expr=m.budget), pyo.Var(bounds=(0, m.budget))
    forms = {"Param": m.budget, "sum": 2 * m.budget - m.budget, "Expression": m.named}
    post(m, fg.WeightedFocus(max_length=5), m.x, total=forms.get(form, m.bounded))
    for budget in 2, 4, 1:
        m.budget = budget
        assert maximum(m) == budget


@pytest.mark.parametrize("first", [0, 3, 10**6])
def test_mutable_bounds_are_followed(first):
    m = pyo.ConcreteModel()
    m.most = pyo.Param(initialize=first, mutable=True)
    m.x = pyo.Var(range(3), domain=pyo.Integers, bounds=(0, m.most))
    m.goal = pyo.Objective(expr=sum(m.x.values()), sense=pyo.maximize)
    post(m, fg.Focus(max_length=2, threshold=1), m.x, max_count=1)
    for most, want in (5, 11), (1, 3), (900, 1801):
        m.most = most
        assert maximum(m) == want


def test_a_mutable_parameter_in_the_sequence_or_in_a_constant_limit_is_refused():
    m = binaries(range(2))
    m.p = pyo.Param(initialize=1, mutable=True)
    for entry in m.p, m.p * m.x[0]:
        with pytest.raises(ValueError, match=r"xs\[0\] depends on a mutable Param"):
            post(m, RULE, [entry])
    with pytest.raises(TypeError, match="a part of the model goes in count"):
        post(m, RULE, m.x, max_count=m.p)


def test_a_model_and_its_cover_can_be_pickled_and_cloned():
    m = binaries(range(6))
    cover = post(m, RULE, m.x, max_count=1)
    sent, sent_cover = pickle.loads(pickle.dumps((m, cover)))
    assert maximum(sent) == 5 and maximum(m.clone()) == 5
    assert len(sent_cover.intervals()) == 1


def test_no_cover_once_a_fixed_value_or_a_parameter_makes_the_model_infeasible():
    m = binaries(range(3))
    m.budget = pyo.Param(initialize=3, mutable=True)
    cover = post(m, fg.WeightedFocus(max_length=3), [1, *m.x.values()], total=m.budget)
    assert maximum(m) == 2 and len(cover.intervals())
    m.budget = 0
    result = pyo.SolverFactory("highs").solve(m, load_solutions=False)
    assert not pyo.check_optimal_termination(result)
    with pytest.raises(ValueError, match="the model has no solution"):
        cover.intervals()
