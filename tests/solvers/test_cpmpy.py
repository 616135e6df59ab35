import cpmpy as cp
import pandas as pd
import pytest

import focusgen as fg
from focusgen.solvers.cpmpy import constraint
from support import harness
from support.solver_harness import Model, Post, check_solver, random_model


def solve(model, wrap=lambda expression, variables: expression, solver="ortools"):
    variables = [cp.intvar(domain[0], domain[-1]) for domain in model.domains]
    built = cp.Model([cp.InDomain(*pair) for pair in zip(variables, model.domains, strict=True)])
    expressions = []
    for item in model.posts:
        arguments, costs = item.arguments(variables)
        expressions.append(constraint(*arguments, **costs))
        built += wrap(expressions[-1], variables)
    found = set()

    def collect():
        values = tuple(int(variable.value()) for variable in variables)
        if values not in found:
            assert [e.value() for e in expressions] == [item.holds(values) for item in model.posts]
        found.add(values)

    built.solveAll(solver=solver, display=collect)
    return found


@pytest.mark.parametrize("family", harness.FAMILIES)
def test_all_solutions(family):
    check_solver(solve, family, 100, max_assignments=100)


def test_a_second_back_end():
    check_solver(lambda m: solve(m, solver="z3"), fg.WeightedSpringyFocus, 30, max_assignments=60)


@pytest.mark.parametrize("family", harness.FAMILIES)
@pytest.mark.parametrize(
    ("wrap", "keeps"),
    [
        (lambda e, variables: ~e, lambda holds, flag: not holds),
        (lambda e, variables: e == (variables[-1] == 1), lambda holds, flag: holds == flag),
        (lambda e, variables: (variables[-1] == 1).implies(e), lambda holds, flag: holds >= flag),
    ],
    ids=["negated", "reified", "implied"],
)
def test_in_other_contexts(family, wrap, keeps):
    for seed in range(25):
        model = random_model(family, seed, max_n=6, max_assignments=50)
        model.domains.append([0, 1])
        want = {
            v for v in model.assignments() if all(keeps(p.holds(v), v[-1]) for p in model.posts)
        }
        assert solve(model, wrap) == want, model


PARTIAL = {
    "element": (lambda i: cp.cpm_array([1, 2, 3])[i], lambda i: i + 1 if 0 <= i <= 2 else None),
    "low element": (lambda i: cp.cpm_array([0, 1, 0])[i], lambda i: i % 2 if 0 <= i <= 2 else None),
    "division": (lambda i: 3 // i, lambda i: int(3 / i) if i else None),
    "modulo": (lambda i: 5 + 3 % i, lambda i: 5 + 3 % abs(i) if i else None),
}


@pytest.mark.filterwarnings("ignore:.*(unsafe|division|Division)")
@pytest.mark.parametrize("context", ["top", "reified", "implied"])
@pytest.mark.parametrize("place", ["xs", "count", "total"])
@pytest.mark.parametrize("function", PARTIAL)
def test_a_partial_function_makes_it_false_where_undefined(function, place, context):
    expression, value = PARTIAL[function]
    rule, i, flag = (
        fg.WeightedSpringyFocus(max_length=3, max_lows=1),
        cp.intvar(-1, 4),
        cp.boolvar(),
    )

    def arguments(term):
        return {"xs": [1, 0], "count": 1, "total": 1} | {place: [term] if place == "xs" else term}

    focus = constraint(rule, **arguments(expression(i)))
    holds = {
        v: value(v) is not None and rule.holds(*arguments(value(v)).values()) for v in range(-1, 5)
    }
    posted, keeps = {
        "top": ([focus, flag], lambda h, f: h and f),
        "reified": (focus == flag, lambda h, f: h == f),
        "implied": (flag.implies(focus), lambda h, f: h or not f),
    }[context]
    found = set()
    cp.Model(posted).solveAll(display=lambda: found.add((i.value(), flag.value(), focus.value())))
    assert found == {(v, f, h) for v, h in holds.items() for f in (False, True) if keeps(h, f)}


@pytest.mark.parametrize("family", harness.FAMILIES)
def test_unique_lists_each_solution_once(family):
    rule, xs = harness.make(family, 4, 1), cp.boolvar(shape=6)
    limits = {"max_count": 2} | ({"max_total": 4} if rule.weighted else {})
    want = Model([[0, 1]] * 6, [Post(rule, range(6), limits)]).solutions()
    assert cp.Model(constraint(rule, xs, **limits, unique=True)).solveAll() == len(want)


def test_a_table_past_its_limit_is_refused():
    rule = fg.WeightedSpringyFocus(max_length=50, max_lows=1)
    with pytest.raises(ValueError, match="above the limit of 1,000,000"):
        cp.Model(~constraint(rule, cp.boolvar(shape=200), max_total=9)).solve()


def test_value_is_none_before_solving_and_bad_input_is_named():
    xs = cp.boolvar(shape=3)
    assert constraint(fg.Focus(max_length=2), xs, count=1).value() is None
    with pytest.raises(TypeError, match=r"xs\[0\] must be an expression or an integer"):
        constraint(fg.Focus(max_length=2), cp.boolvar(shape=(2, 2)))


def test_constants_of_any_type_and_a_table():
    x, rule = cp.boolvar(), fg.Focus(max_length=3)
    model = cp.Model(constraint(rule, [1.0, x, True, 0.0], max_count=1))
    assert model.solve() and x.value()
    with pytest.raises(TypeError, match="iterates over its keys"):
        constraint(rule, pd.DataFrame([[x, x]]))


@pytest.mark.parametrize("family", [fg.Focus, fg.WeightedSpringyFocus])
def test_under_the_rules_in_every_context(family):
    check_solver(solve, family, 50, max_assignments=60, rules=True)
    for seed in range(40):
        model = random_model(family, seed, max_n=4, max_assignments=30, rules=True)
        model.posts, holding = model.posts[:1], Model(model.domains, model.posts[:1]).solutions()
        assert solve(model, lambda e, variables: ~e) == model.assignments() - holding, model
        implied = solve(model, lambda e, xs: (xs[0] > xs[0].lb).implies(e))
        assert implied == holding | {v for v in model.assignments() if v[0] == model.domains[0][0]}
