"""The convex engine beside its twin in plain Python, step by step."""

from itertools import product

import numpy as np
import pytest

import focusgen as fg
from focus_core import queries
from focusgen._constraints.sequences import sequence_of
from focusgen.generators import KINDS, generate
from focusgen.labels import from_bounds
from focusgen.reference import convex, definitions
from support import harness


def test_the_twin_agrees_with_the_definitions():
    for n in range(5):
        for rule, labels in product(
            harness.all_constraints(fg.SpringyFocus, n), harness.all_labels(n)
        ):
            for limits in product(range(-1, 4), range(-1, n + 2)):
                given = labels, rule.max_length, rule.max_lows, *limits
                assert convex.filter_labels(*given) == definitions.filter_labels(*given)


@pytest.mark.parametrize(
    ("kind", "n"), [*product(KINDS, [150]), *product(["mixed", "rigid", "bursts", "ties"], [1400])]
)
def test_the_costs_and_counts_of_each_pass(kind, n):
    case = generate(kind, n)  # the longer ones have a pass of their own for high prices
    rule, labels = case.constraint, from_bounds(case.lo, case.hi)
    highs = np.flatnonzero(case.lo).tolist()
    for price in 0, 1, 2, 3, 7, 30, n + 1:
        after, before = (
            convex._suffix_costs(text, rule.max_length, rule.max_lows, price)
            for text in (labels, labels[::-1])
        )
        assert queries.priced_pass(sequence_of(rule, case.lo, case.hi), price) == (
            [before[n - i][0] for i in [*highs, n]],
            [after[i][0] for i in [*highs, n]],
            *after[0][1:],
        )


@pytest.mark.parametrize("kind", KINDS)
def test_the_prunings(kind):
    for share, slack in product((0, 0.3, 0.7), (0, 2)):
        case = generate(kind, 90, share=share)
        rule, limits = case.constraint, (case.count, case.total + slack)
        got = rule.propagate(case.lo, case.hi, *limits, "convex")
        given = from_bounds(case.lo, case.hi), rule.max_length, rule.max_lows, *limits
        want = convex.filter_labels(*given)
        assert (from_bounds(got.lo, got.hi), got.count[0], got.total[0]) == want
