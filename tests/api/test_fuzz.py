"""Any argument gives a right answer, or an error that names an argument."""

import re
from dataclasses import asdict

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as npst

import focusgen as fg
from focusgen import labels, tables
from focusgen.generators import generate
from focusgen.planning import NoPlan, plan
from support import harness

EDGES = st.sampled_from([-(2**63) - 1, -(2**63), -(2**31), -1, 2**31, 2**63 - 1, 2**63, 10**400])
SCALARS = st.one_of(
    st.integers(-2, 9), EDGES, st.floats(), st.booleans(), st.none(), st.text(max_size=2),
    st.binary(max_size=2), st.decimals(), st.complex_numbers(),
)  # fmt: skip
SHAPES = npst.array_shapes(min_dims=0, min_side=0, max_side=4) | st.just((4,))
ANYTHING = st.one_of(
    SCALARS,
    npst.arrays(npst.scalar_dtypes() | npst.integer_dtypes(), SHAPES),
    st.lists(st.integers(-2, 3) | EDGES, min_size=4, max_size=4),
    st.recursive(SCALARS, st.lists, max_leaves=4),
    st.dictionaries(st.integers(0, 3), SCALARS, max_size=4),
)
RULE = fg.WeightedSpringyFocus(max_length=3, max_lows=1)
KEYWORDS = asdict(RULE)
BOUNDS = {"lo": [1, 0, 0, 1], "hi": [1, 1, 0, 1]}
LIMITS = BOUNDS | {"count": 2, "total": 3}


def propagate_checked(engine, **arguments):
    rule = fg.WeightedSpringyFocus(**{name: arguments.pop(name) for name in KEYWORDS})
    result = rule.propagate(**arguments, engine=engine)
    assert harness.outcome(result) == harness.outcome(
        rule.propagate(**arguments, engine="reference")
    )


def in_place(shape):
    return {name: np.ones(shape, np.int64) for name in ("lo", "hi", "costs")}


CALLS = {
    "propagate": (propagate_checked, LIMITS | KEYWORDS | {"engine": "auto"}),
    "cheapest": (
        fg.cheapest,
        BOUNDS
        | {
            "rule": RULE,
            "high_cost": 1,
            "start_cost": -1,
            "max_count": 2,
            "min_total": 1,
            "threads": 1,
        },
    ),
    "cover": (RULE.cover, LIMITS),
    "frontier": (RULE.frontier, BOUNDS),
    "holds": (RULE.holds, {"values": [1, 0], "count": 1, "total": 1}),
    "explain": (RULE.explain, LIMITS | {"why": 1}),
    "filter": (RULE.propagator(4).filter, in_place(4)),
    "filter_batch": (RULE.propagator(4).filter_batch, in_place((2, 4)) | {"threads": 2}),
    "f_and_b": (tables.f_and_b, BOUNDS | {"constraint": RULE, "total": 3}),
    "pre_and_suf": (tables.pre_and_suf, BOUNDS | {"constraint": RULE}),
    "from_bounds": (labels.from_bounds, BOUNDS | {"threshold": 0}),
    "to_bounds": (labels.to_bounds, {"labels": "PU", "threshold": 0}),
    "generate": (generate, {"kind": "ties", "n": 9, "seed": 0, "share": 0.5}),
    "plan": (
        plan,
        {"values": [1, 5], "threshold": 2, "max_length": 2, "max_lows": 0, "missing": "low"}
        | {"count": 3, "total": 9, "price": 1},
    ),
}


@pytest.mark.parametrize("call", CALLS)
@settings(max_examples=3 * settings().max_examples)
@given(data=st.data())
def test_any_value_for_one_argument(call, data):
    function, arguments = CALLS[call]
    name = data.draw(st.sampled_from(list(arguments)))
    try:
        function(**arguments | {name: data.draw(ANYTHING)})
    except NoPlan:
        assert call == "plan"
    except (TypeError, ValueError) as error:
        assert re.search(rf"\b{name}\b", str(error))
