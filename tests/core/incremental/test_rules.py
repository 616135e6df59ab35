"""The incremental state under the rules, and its explanations."""

import os

import numpy as np
import pytest

import focusgen as fg
from bench.micro.ruled_walks import random_start, walk
from focusgen.testing import crosscheck_incremental
from support import harness

CASES = int(os.environ.get("FOCUSGEN_EXAMPLES", 100))


@pytest.mark.parametrize(
    ("is_forced", "n", "walks"),
    [(True, 400, 4 * CASES), (False, 1500, CASES)],
    ids=["forced", "as shipped"],
)
def test_walks_agree_with_a_fresh_filter(is_forced, n, walks):
    rng = np.random.default_rng(n)
    assert sum(walk(rng, n, 60, is_forced) for _ in range(walks)) > 2 * walks


def test_walks_agree_with_the_reference():
    def by_reference(rule, lo, hi, count, total):
        return rule.propagate(lo, hi, count, total, engine="reference")

    rng = np.random.default_rng(2)
    assert sum(walk(rng, 80, 6, True, by_reference) for _ in range(CASES // 10)) > 0


@pytest.mark.parametrize("family", harness.FAMILIES)
def test_the_public_walks(family):
    def forced(*arguments):
        state = fg.Constraint.incremental(*arguments)
        state._tune(**harness.eager_tuning(0))
        return state

    assert crosscheck_incremental(forced, family, walks=CASES // 2, max_n=300, rules=True) is None


def test_a_high_in_the_rest_from_before_fails():
    state = fg.Focus(rest=3, before=-1).incremental([0] * 500, [1] * 500)
    state._tune(**harness.eager_tuning(0))
    state.push()
    state.narrow(1, 1, 1)
    assert not state.propagate()
    state.pop()
    assert state.propagate() and state.hi[:3].tolist() == [0, 0, 1]


def test_late_reasons_hold_and_name_only_earlier_labels():
    rng, asked = np.random.default_rng(3), 0
    for _ in range(CASES):
        rule, lo, hi, count, total = random_start(rng, 70)
        state, depths = rule.incremental(lo, hi, count, total), np.where(lo == hi, -1, 99)
        pruned = []
        while state.propagate() and state.depth < 4 and (state.lo < state.hi).any():
            depths[state.pruned] = state.depth
            pruned += state.pruned.tolist()
            state.push()
            i, value = rng.choice(np.flatnonzero(state.lo < state.hi)), rng.integers(2)
            state.narrow(i, value, value)
            depths[i] = state.depth
            assert state.explain(i) is None
        for i in pruned[:: len(pruned) // 3 + 1]:
            reason, least, most = state.explain(i), np.zeros_like(lo), np.ones_like(hi)
            assert reason.claim == ("high" if state.lo[i] else "low")
            assert (depths[[*reason.high, *reason.low]] <= depths[i]).all()
            least[reason.high], most[reason.low] = 1, 0
            least[i] = most[i] = 1 - state.lo[i]
            assert not rule.propagate(least, most, count, total)
            asked += 1
    assert asked > CASES


def test_reasons_for_a_failure_a_minimum_and_under_an_earlier_limit():
    state = fg.Focus(max_length=2).incremental([1, 0, 0, 0, 0], [1] * 5, count=2)
    state.narrow(2, 1, 1)
    assert state.propagate() and state.explain() is None
    assert (state.explain("count").bound, state.explain("count").high.tolist()) == (2, [0, 2])
    state.push()
    state.limit(count=(0, 1))
    assert not state.propagate()
    assert (state.explain(4).claim, state.explain(4).high.tolist()) == ("low", [0, 2])
    state = fg.Focus(max_length=2).incremental([1, 0, 1], [1] * 3, count=1)
    assert not state.propagate() and state.explain().high.tolist() == [0, 2]
    for why, cause in (3, "there are 3 variables"), ("total", "a position or a cost"), (0.5, "why"):
        with pytest.raises((TypeError, ValueError), match=cause):
            state.explain(why)
