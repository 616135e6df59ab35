from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import focusgen as fg
from focusgen.generators import KINDS, generate
from focusgen.labels import from_bounds, to_bounds
from focusgen.testing import crosscheck, crosscheck_incremental
from support import harness
from support.printed import printed_least_count


def with_printed_pseudocode(constraint, lo, hi, count, total):
    """Our filtering, but with the least count that the paper's appendix computes."""
    labels = from_bounds(lo, hi, constraint.threshold)
    least = printed_least_count(labels, constraint.max_length, constraint.max_lows, total[1])
    right = constraint.propagate(lo, hi, count, total)
    if not labels:
        return right
    return (
        None
        if least > count[1]
        else (right.lo, right.hi, (max(least, count[0]), count[1]), right.total)
    )


def test_it_catches_the_papers_printed_pseudocode():
    fault = crosscheck(with_printed_pseudocode, fg.WeightedSpringyFocus(max_length=4, max_lows=1))
    assert (fault.kind, fault.labels, fault.count) == ("misses a pruning", "PNNP", 2)
    assert "count (2, 2)" in str(fault) and "count (1, 2)" in str(fault)
    assert printed_least_count("PNNP", 4, 1, 4) == 1  # it needs 2
    assert printed_least_count("NNPNP", 3, 1, 3) == 2  # it needs 1
    assert crosscheck(with_printed_pseudocode, fg.WeightedSpringyFocus) is not None


@pytest.mark.parametrize("family", harness.FAMILIES)
def test_it_passes_a_right_propagator(family):
    assert crosscheck(family.propagate, family, exhaustive_n=3, cases=40) is None


def test_it_tells_a_lost_solution_from_a_missed_pruning():
    def all_low(constraint, lo, hi, count, total):
        k = constraint.threshold
        lowered = np.where(lo > k, hi, np.minimum(hi, k))
        return (lo, lowered) if constraint.propagate(lo, hi, count) else None

    def idle(constraint, lo, hi, count, total):
        return (lo, hi) if constraint.propagate(lo, hi, count) else None

    for function, kind in (all_low, "loses a solution"), (idle, "misses a pruning"):
        fault = crosscheck(function, fg.Focus)
        assert (fault.kind, fault.labels) == (kind, "U")


def test_a_fault_on_long_inputs_is_shrunk():
    def gives_up(constraint, lo, hi, count, total):
        return None if len(lo) >= 9 else constraint.propagate(lo, hi, count)

    assert len(crosscheck(gives_up, fg.Focus, exhaustive_n=2).labels) == 9


def test_bad_input():
    with pytest.raises(TypeError, match="propagate must return"):
        crosscheck(lambda *_: True, fg.Focus)
    with pytest.raises(TypeError, match="constraint must be"):
        crosscheck(fg.Focus.propagate, int)
    with pytest.raises(ValueError, match="kind must be one of"):
        generate("wavy", 5)
    with pytest.raises(ValueError, match=r"labels\[1\] is 'x'"):
        to_bounds("Px")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("n", [0, 1, 2, 7, 500])
def test_generators_are_seeded_and_on_the_frontier(kind, n):
    case, twin = generate(kind, n, seed=3), generate(kind, n, seed=3)
    assert len(case.lo) == n
    assert np.array_equal([case.lo, case.hi], [twin.lo, twin.hi])
    assert [case.count, case.total] in case.constraint.frontier(case.lo, case.hi).tolist()


def planted(spoil):
    """Our filtering, with the fields that `spoil(given, result, threshold)` returns."""

    def propagate(constraint, lo, hi, count, total):
        right = constraint.propagate(lo, hi, count, total)
        given = SimpleNamespace(lo=lo, hi=hi, count=count, total=total)
        changes = spoil(given, right, constraint.threshold) if right else {}
        return replace(right, **changes)

    return propagate


UNSOUND = {
    "fixes at hi when it makes high": lambda g, r, k: {"lo": np.where(r.lo > g.lo, r.hi, r.lo)},
    "fixes at lo when it makes low": lambda g, r, k: {"hi": np.where(r.hi < g.hi, r.lo, r.hi)},
    "raises by one too many": lambda g, r, k: {"lo": np.minimum(r.lo + (r.lo > g.lo), r.hi)},
    "lowers by one too many": lambda g, r, k: {"hi": np.maximum(r.hi - (r.hi < g.hi), r.lo)},
    "takes high to mean k + 1": lambda g, r, k: {"hi": np.minimum(r.hi, np.maximum(r.lo, k + 1))},
    "takes low to mean k": lambda g, r, k: {"lo": np.maximum(r.lo, np.minimum(r.hi, k))},
    "takes the threshold for 0": lambda g, r, k: {"hi": np.where(r.hi < g.hi, 0, r.hi)},
    "refuses a negative threshold": lambda g, r, k: {"feasible": k >= 0},
    "adds to the least count": lambda g, r, k: {"count": (r.count[0] + g.count[0], r.count[1])},
    "adds to the least total": lambda g, r, k: {"total": (r.total[0] + g.total[0], r.total[1])},
    "takes count to be exact": lambda g, r, k: {"feasible": g.count[0] <= (r.hi > k).sum()},
    "takes total to be exact": lambda g, r, k: {"feasible": g.total[0] <= len(r.lo)},
    "lowers the most count": lambda g, r, k: {"count": (r.count[0], r.count[0])},
}


@pytest.mark.parametrize("name", UNSOUND)
def test_it_catches_each_planted_unsound_propagator(name):
    wrong = planted(UNSOUND[name])
    fault = crosscheck(wrong, fg.WeightedSpringyFocus, complete=False)
    assert fault.kind == "loses a solution" and len(fault.labels) <= 3
    given = fault.given
    again = wrong(fault.constraint, given.lo, given.hi, given.count, given.total)
    assert harness.outcome(again)[1:] == harness.outcome(fault.got)[1:]
    assert crosscheck(wrong, fg.WeightedSpringyFocus)


def test_wide_domains_for_one_constraint_too():
    wrong = planted(UNSOUND["fixes at hi when it makes high"])
    assert crosscheck(wrong, fg.Focus(max_length=3)).labels == "PUP"


@pytest.mark.parametrize("threshold", [-(2**63), 2**63 - 1])
def test_thresholds_at_the_ends_of_int64(threshold):
    rule = fg.Focus(max_length=2, threshold=threshold)
    assert crosscheck(fg.Focus.propagate, rule, exhaustive_n=2, cases=10) is None


def test_soundness_alone_passes_a_weak_propagator():
    def idle(constraint, *arguments):
        return arguments

    assert crosscheck(idle, fg.WeightedFocus, exhaustive_n=3, cases=40, complete=False) is None


def test_an_exception_names_its_input():
    with pytest.raises(IndexError, match=r"on Focus\(.*lo \[\], hi \[\], count=\(0, 0\)"):
        crosscheck(lambda _, lo, *rest: lo[0], fg.Focus)


class Wrapped:
    def __init__(self, constraint, *arguments):
        self.inner = constraint.incremental(*arguments)

    def __getattr__(self, name):
        return getattr(self.inner, name)


class NeverPops(Wrapped):
    def pop(self):
        pass


class IgnoresLimits(Wrapped):
    def limit(self, count, total):
        pass


def test_walks_catch_a_state_that_goes_stale():
    fault = crosscheck_incremental(NeverPops, fg.WeightedFocus, complete=False)
    assert fault.kind == "loses a solution" and "pop()" in str(fault)
    assert crosscheck_incremental(IgnoresLimits, fg.Focus).kind == "misses a pruning"
    assert crosscheck_incremental(IgnoresLimits, fg.Focus, walks=40, complete=False) is None
    with pytest.raises(AttributeError, match=r"given: +lo"):
        crosscheck_incremental(lambda *_: object(), fg.Focus)
