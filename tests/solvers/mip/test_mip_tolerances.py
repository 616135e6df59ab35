"""What a MIP solver rounds must not change an answer."""

import random
from itertools import product
from math import inf

import highspy
import pytest

import focusgen as fg
from focusgen.limits import MAX_MIP_RANGE
from support.mip_hosts import HOSTS, Highs


@HOSTS
@pytest.mark.parametrize(("lower", "upper"), [(0, 0.3 / 0.1), (-0.5, 3.7), (1e-9, 3)])
def test_integer_bounds_are_rounded_as_the_solver_rounds_them(kind, lower, upper):
    host = kind()
    xs = [host.variable(lower, upper) for _ in range(5)]
    host.post(host.model, fg.Focus(max_length=2, threshold=2), xs, max_count=1)
    assert host.minimum(-sum(xs)) == pytest.approx(-12)
    assert host.minimum(sum(xs)) == pytest.approx(0, abs=1e-6)


@HOSTS
def test_the_bound_of_a_cost_and_of_a_term_is_rounded_too(kind):
    host = kind()
    xs, count = [host.variable(0, 0.3 / 0.1) for _ in range(5)], host.variable(0, 0.3 / 0.1)
    host.post(host.model, fg.Focus(max_length=1, threshold=5), [2 * x for x in xs], count=count)
    assert host.minimum(-sum(xs)) == pytest.approx(-13)


def lot_sizing(kind, seed, capacity):
    """The least stock, by the solver and by trial. A leak could serve the small demands."""
    rng, host, rule, n = random.Random(seed), kind(), fg.Focus(max_length=2), 10
    demand = [rng.choice([1, 3, 7, capacity // n if seed % 2 else 9]) for _ in range(n)]
    xs, stock = [host.variable(0, capacity) for _ in demand], [0]
    host.post(host.model, rule, xs, max_count=2)
    for x, wanted in zip(xs, demand, strict=True):
        stock.append(host.variable(0, inf, integer=False))
        host.add(stock[-2] + x - stock[-1] == wanted)

    def held(is_open):
        return sum(d * is_open[t::-1].index(1) for t, d in enumerate(demand))

    patterns = [(1, *rest) for rest in product((0, 1), repeat=n - 1)]
    return host.minimum(sum(stock)), min(held(p) for p in patterns if rule.holds(p, 2))


@HOSTS
@pytest.mark.parametrize("capacity", [10**4, 10**7, MAX_MIP_RANGE - 1])
def test_wide_integers_do_not_leak(kind, capacity):
    for seed in range(5 if kind is Highs else 1):
        found, want = lot_sizing(kind, seed, capacity)
        assert found == pytest.approx(want, abs=0.5, rel=0)


@HOSTS
def test_a_wide_integer_is_not_high_below_the_threshold(kind):
    host = kind()
    x = host.variable(-(10**7), 10**7)
    host.post(host.model, fg.Focus(max_length=3, threshold=5), [6, x, 6], max_count=1)
    assert (host.minimum(x), host.minimum(-x)) == pytest.approx((6, -(10**7)))


@HOSTS
@pytest.mark.parametrize(("most", "margin"), [(100, 0.5), (10**5, 0.01), (10**7, 20)])
def test_with_a_margin_a_zero_is_low(kind, most, margin):
    host = kind()
    output = host.variable(0, most, integer=False)
    first = host.variable(0, most, integer=False)
    host.add(first >= margin / 2)
    host.post(host.model, fg.Focus(max_length=3), [first, output, 99], max_count=1, margin=margin)
    assert host.minimum(output + first) == pytest.approx(2 * margin, rel=0.01)


@HOSTS
def test_a_margin_on_integers_and_on_what_is_surely_high(kind):
    host = kind()
    x, y, z = host.variable(1, 9), host.variable(0.5, 9, integer=False), host.variable(0, 1)
    host.post(host.model, fg.Focus(max_length=3), [x, y, z], margin=2.5)
    assert host.minimum(x + y - z) == pytest.approx(3 + 2.5 - 0)


@HOSTS
@pytest.mark.parametrize("threshold", [0, 60])
def test_an_open_continuous_variable_needs_a_margin(kind, threshold):
    host, rule = kind(), fg.Focus(threshold=threshold)
    xs = [host.variable(*ends, integer=False) for ends in [(70, 99), (0, 99), (-5, 0), (0, 9)]]
    before = host.size()
    with pytest.raises(ValueError, match=r"xs\[1\] is continuous.*pass margin="):
        host.post(host.model, rule, xs)
    assert host.size() == before
    host.post(host.model, rule, [xs[0], xs[1], 70, xs[2]], max_count=1, margin=2)
    assert host.minimum(xs[1]) == pytest.approx(threshold + 2)


@HOSTS
def test_an_integer_less_a_fraction_needs_no_margin(kind):
    host = kind()
    x = host.variable(0, 9)
    host.post(host.model, fg.Focus(), [1, x - 2.5, 1], max_count=1)
    assert host.minimum(x) == pytest.approx(3)


@pytest.mark.parametrize(("factor", "threshold"), [(1, 0), (1, 19), (2, 30)])
def test_a_semi_continuous_variable_gives_its_own_margin(factor, threshold):
    host = Highs()
    x = host.model.addVariable(20, 100, type=highspy.HighsVarType.kSemiContinuous)
    entry = x if factor == 1 else factor * x
    host.post(host.model, fg.Focus(threshold=threshold), [99, entry, 99], max_count=1)
    assert host.minimum(x) == pytest.approx(20)
    with pytest.raises(ValueError, match="pass margin="):
        host.post(host.model, fg.Focus(threshold=20 * factor), [entry])
