import cpmpy as cp
import pytest

import focusgen as fg
import harness
from focusgen.solvers.cpmpy import constraint
from solver_harness import check_solver, random_model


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
def test_in_other_contexts_it_is_right_or_refuses(family, wrap, keeps, request):
    for seed in range(25):
        model = random_model(family, seed, max_n=6, max_assignments=50)
        model.domains.append([0, 1])
        want = {
            v for v in model.assignments() if all(keeps(p.holds(v), v[-1]) for p in model.posts)
        }
        try:
            assert solve(model, wrap) == want, model
        except cp.exceptions.NotSupportedError as error:
            assert family is fg.WeightedSpringyFocus and "implied" not in request.node.name
            assert "not negated or reified" in str(error)


def test_value_is_none_before_solving_and_bad_input_is_named():
    xs = cp.boolvar(shape=3)
    assert constraint(fg.Focus(max_length=2), xs, count=1).value() is None
    with pytest.raises(TypeError, match=r"xs\[0\] must be an expression or an integer"):
        constraint(fg.Focus(max_length=2), cp.boolvar(shape=(2, 2)))
