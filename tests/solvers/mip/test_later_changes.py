"""A model that changes after the post cannot break the rule, or give an old cover."""

from importlib.metadata import version
from itertools import product

import highspy
import pytest

import focusgen as fg
from focusgen.solvers import highs
from support.mip_hosts import HOSTS, Pulp

RULES = [fg.Focus(max_length=2), fg.Focus(), fg.Focus(min_length=2, max_length=3, rest=1)]
RULES += [fg.SpringyFocus(max_length=4, max_lows=1), fg.Focus(threshold=1, max_length=2)]


@HOSTS
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("domain", [(0, 0), (0, 1), (2, 2), (0, 3)])
def test_no_widening_breaks_the_rule(kind, rule, domain):
    host = kind()
    xs = [host.variable(*domain) for _ in range(2)] + [host.variable(0, 2) for _ in range(2)]
    xs = xs[::2] + xs[1::2]
    cover = host.post(host.model, rule, xs, max_count=1)
    for x in xs[::2]:
        host.bound(x, -2, 5)
    for signs in product([-1, 1], repeat=4):
        if host.minimum(sum(s * x for s, x in zip(signs, xs, strict=True))) is not None:
            assert rule.holds([round(host.value(x)) for x in xs], 1)
    with pytest.raises(ValueError, match=r"xs\[0\] was widened"):
        cover.intervals()


@HOSTS
def test_a_raised_bound_on_count_is_followed_or_named(kind):
    for encoding in "auto", "running":
        host = kind()
        xs, count = [host.variable(0, 1) for _ in range(4)], host.variable(0, 1)
        cover = host.post(host.model, RULES[0], xs, count=count, encoding=encoding)
        host.bound(count, 0, 2)
        if encoding == "auto":
            assert host.minimum(-sum(xs)) == pytest.approx(-4) and len(cover.intervals()) == 2
        else:
            with pytest.raises(ValueError, match="count was widened"):
                cover.intervals()


@pytest.mark.skipif(not version("pulp").startswith("3."), reason="PuLP 4's unfixValue does nothing")
def test_a_variable_that_pulp_frees_again():
    host = Pulp()
    xs = [host.variable(0, 1) for _ in range(4)]
    xs[3].setInitialValue(0)
    xs[3].fixValue()
    cover = host.post(host.model, RULES[0], xs, max_count=1)
    goal = -xs[0] - xs[1] - xs[2] - 2 * xs[3]
    assert host.minimum(goal) == pytest.approx(-2)
    xs[3].unfixValue()
    assert host.minimum(goal) == pytest.approx(-3) and cover.intervals().tolist() == [[2, 4]]


@HOSTS
@pytest.mark.parametrize("change", ["row", "bound", "new variable"])
def test_no_cover_of_a_model_that_has_changed(kind, change):
    host = kind()
    x = host.variable(0, 1)
    cover = host.post(host.model, fg.Focus(max_length=3), [1, x, 1], max_count=1)
    assert host.minimum(x) == pytest.approx(1) and len(cover.intervals()) == 1
    if change == "bound":
        host.fix(x, 0)
    else:
        host.add(x + (host.variable(0, 1) if change == "new variable" else 0) <= 0)
    with pytest.raises(ValueError, match="has no solution"):
        cover.intervals()


@pytest.mark.parametrize("least", [2, 5, 7])
def test_a_gap_that_narrows_is_a_widening(least):
    model = highspy.Highs()
    model.silent()
    xs = [model.addVariable(5, 10, type=highspy.HighsVarType.kSemiContinuous) for _ in range(3)]
    cover = highs.post(model, fg.Focus(max_length=3), xs)
    model.changeColBounds(0, least, 10)
    model.addConstr(xs[0] >= 1)
    model.minimize(sum(xs))
    if least < 5:
        with pytest.raises(ValueError, match=r"xs\[0\] was widened"):
            cover.intervals()
    else:
        assert model.getObjectiveValue() == least and cover.intervals()[0, 0] == 0
