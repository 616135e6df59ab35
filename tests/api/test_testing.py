import numpy as np
import pytest

import focusgen as fg
import harness
from focusgen.generators import KINDS, generate
from focusgen.labels import from_bounds, to_bounds
from focusgen.testing import crosscheck
from reference.printed import printed_least_count


def with_printed_pseudocode(constraint, lo, hi, count, total):
    """Our filtering, but with the least count that the paper's appendix computes."""
    labels = from_bounds(lo, hi, constraint.threshold)
    least = printed_least_count(labels, constraint.max_length, constraint.max_lows, total[1])
    right = constraint.propagate(lo, hi, count, total)
    if not labels:
        return right
    return None if least > count[1] else (right.lo, right.hi, (least, count[1]), right.total)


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
        return (lo, lo) if constraint.propagate(lo, hi, count) else None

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
