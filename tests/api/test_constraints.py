import dataclasses
import pickle

import numpy as np
import pytest

import focusgen as fg
from focusgen.limits import MAX_VARIABLES
from focusgen.reference import definitions
from support import harness

WEIGHTED = fg.WeightedSpringyFocus(max_length=3, max_lows=1)


@pytest.mark.parametrize("family", harness.FAMILIES)
def test_constraints_are_values(family):
    constraint = harness.make(family, np.int8(3), 1)
    assert {constraint, pickle.loads(pickle.dumps(constraint))} == {harness.make(family, 3, 1)}
    assert constraint != harness.make(family, 3, 1, threshold=1)
    assert eval(repr(constraint), vars(fg)) == constraint
    with pytest.raises(dataclasses.FrozenInstanceError):
        constraint.max_length = 4
    with pytest.raises(TypeError):
        family(3)


@pytest.mark.parametrize(
    ("family", "arguments", "error", "cause"),
    [
        (fg.Focus, {"max_length": 0}, ValueError, "max_length must be at least 1"),
        (fg.Focus, {"max_length": 2.0}, TypeError, "max_length must be an integer"),
        (fg.Focus, {"max_length": True}, TypeError, "max_length must be an integer"),
        (fg.Focus, {"max_length": 2, "threshold": 2**63}, ValueError, "threshold does not fit"),
        (fg.Focus, {"max_length": 2, "max_lows": 1}, TypeError, "max_lows"),
        (fg.SpringyFocus, {"max_length": 2}, TypeError, "max_lows"),
        (fg.SpringyFocus, {"max_length": 2, "max_lows": -1}, ValueError, "max_lows must be at"),
        (fg.Constraint, {"max_length": 2}, TypeError, "base class"),
    ],
)
def test_bad_parameters(family, arguments, error, cause):
    with pytest.raises(error, match=cause):
        family(**arguments)


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"lo": [0, 2]}, ValueError, r"lo\[1\] = 2 is above hi\[1\] = 1"),
        ({"lo": [0]}, ValueError, "lo and hi must have equal lengths"),
        ({"lo": [0, 1.0]}, TypeError, r"lo\[1\] must be an integer, not float"),
        ({"hi": np.array([np.nan, 1])}, TypeError, r"hi\[0\] must be an integer"),
        ({"hi": [1, 2**63]}, ValueError, r"hi\[1\] does not fit in int64"),
        ({"hi": [-1, 10**5000]}, ValueError, r"hi\[1\] does not fit in int64"),
        ({"hi": np.array([1, 2**63], np.uint64)}, ValueError, r"hi\[1\] does not fit"),
        ({"hi": [[1, 1]]}, ValueError, "hi must be 1-D"),
        ({"hi": [1, [1]]}, ValueError, "hi must be 1-D"),
        ({"hi": [1, None]}, TypeError, r"hi\[1\] must be an integer"),
        ({"hi": [1, np.nan]}, TypeError, r"hi\[1\] must be an integer, but is missing"),
        ({"hi": "11"}, TypeError, "hi must be a sequence"),
        ({"hi": np.ma.array([1, 1], mask=[0, 1])}, ValueError, "hi has masked"),
        ({"lo": range(MAX_VARIABLES + 1)}, ValueError, "lo has .* the limit"),
        ({"lo": range(10**30)}, ValueError, "lo has .* the limit"),
        ({"count": 1.5}, TypeError, "count must be an integer"),
        ({"count": (2, 1)}, ValueError, "count has its minimum"),
        ({"total": (1, 2, 3)}, ValueError, "total must be an integer or"),
        ({"total": (0, 2**63)}, ValueError, r"total\[1\] does not fit"),
    ],
)
@pytest.mark.parametrize("method", ["propagate", "cover"])
def test_bad_arguments(method, arguments, error, cause):
    with pytest.raises(error, match=cause):
        getattr(WEIGHTED, method)(**{"lo": [0, 0], "hi": [1, 1]} | arguments)


def test_an_engine_or_a_total_that_does_not_fit():
    with pytest.raises(ValueError, match="engine must be one of"):
        WEIGHTED.propagate([0], [1], engine="mincards")
    with pytest.raises(ValueError, match="engine must be one of"):
        fg.Focus(max_length=2).propagator(1, "convex")
    with pytest.raises(TypeError, match="Focus takes no total"):
        fg.Focus(max_length=2).propagate([0], [1], 1, 1)
    for n in -1, MAX_VARIABLES + 1:
        with pytest.raises(ValueError, match="n must be at"):
            WEIGHTED.propagator(n)


@pytest.mark.parametrize(
    "convert",
    [list, tuple, lambda v: [bool(x) for x in v], lambda v: np.repeat(v, 2)[::2]]
    + [lambda v, t=t: np.array(v, t) for t in (bool, "i1", "u2", ">i4", "i8", "u8", object)],
)
def test_accepts_any_integers_and_leaves_them_unchanged(convert):
    lo, hi = convert([1, 0, 1, 0]), convert([1, 1, 1, 1])
    result = fg.Focus(max_length=3).propagate(lo, hi, count=1)
    assert harness.outcome(result) == (True, [1, 1, 1, 0], [1, 1, 1, 0], (1, 1), None)
    assert (list(lo), list(hi)) == ([1, 0, 1, 0], [1, 1, 1, 1])


def test_no_solution_is_a_false_result_with_the_bounds_as_given():
    assert harness.outcome(WEIGHTED.propagate([1], [5], (-2, 0), 4)) == (
        False, [1], [5], (-2, 0), (0, 4),
    )  # fmt: skip
    assert not WEIGHTED.propagate([], [], -1)
    assert WEIGHTED.propagate([], [], 0, 0)


@pytest.mark.parametrize("family", harness.FAMILIES)
def test_holds_is_the_definition(family):
    constraint = harness.make(family, 3, 1, threshold=-4)
    for labels in {labels.replace("U", "N") for labels in harness.all_labels(6)}:
        values = [-3 if label == "P" else -4 for label in labels]
        costs = definitions.costs(labels, 3, constraint.max_lows)
        for count, total in (
            np.ndindex(5, 7) if constraint.weighted else zip(range(5), [9] * 5, strict=True)
        ):
            want = any(q <= count and t <= total for q, t in costs)
            assert constraint.holds(values, count, total if constraint.weighted else None) is want


def test_a_fractional_threshold_is_told_what_to_write():
    with pytest.raises(TypeError, match=r"not 0\.5; write threshold=0, which makes the same"):
        fg.Focus(max_length=2, threshold=0.5)
