"""The kernels for shifts, in each build."""

import os

import numpy as np
import pytest

from focus_core.simd import cpu
from focusgen.rosters import _crosscheck
from focusgen.rosters._crosscheck import differences
from focusgen.rosters._one_person import label_tables
from focusgen.rosters._random_wards import random_ward, random_ward_with_rules
from focusgen.rosters._solving import search, solution, tables
from support.wards import invented, realistic

CASES = int(os.environ.get("FOCUSGEN_EXAMPLES", 100))


def each_build():
    default = cpu.in_use()
    try:
        for build in cpu.INSTRUCTION_SETS:
            cpu.use(build)
            yield build
    finally:
        cpu.use(default)


def remembered(function):
    """Its last argument, which only watches the clock, may differ."""
    known = {}

    def call(*arguments):
        key = tuple(tuple(x) if isinstance(x, list) else x for x in arguments[:-1])
        if key not in known:
            known[key] = function(*arguments)
        return known[key]

    return call


@pytest.fixture
def every_build(monkeypatch):
    """Each build answers each case, so that the slow twin solves it only once."""
    answers = _crosscheck._answers

    def from_each(*arguments):
        return [answer for _ in each_build() for answer in answers(*arguments)]

    monkeypatch.setattr(_crosscheck, "_answers", from_each)


def test_one_persons_cheapest_schedule_is_exact(every_build):
    assert list(differences(5 * CASES, 0, 12)) == []
    assert list(differences(CASES // 25, 1, 34)) == []


@pytest.mark.parametrize("states", [0, 6])
def test_windows_that_the_labels_keep_are_exact(every_build, states, monkeypatch):
    """With a few states, the automaton has a relaxation of the window."""
    monkeypatch.setattr(label_tables, "WINDOW_STATES", states)
    assert list(differences(2 * CASES, 2, 8)) == []


@pytest.mark.parametrize("draw", [random_ward, random_ward_with_rules])
def test_the_rounds_keep_every_rule(draw, monkeypatch):
    """`solve` checks its roster, and raises if the kernels have broken a rule."""
    monkeypatch.setattr(search, "FIXED_ROUNDS", (30, 30))
    monkeypatch.setattr(search, "FIXED_LP_ROWS", 0)
    monkeypatch.setattr(search, "FIXED_MIP_CELLS", 0)
    # What comes before the rounds is worked out for the first build only.
    for module, name in (solution, "conflict"), (solution, "given_way"), (tables, "label_tables"):
        monkeypatch.setattr(module, name, remembered(getattr(module, name)))
    rng, found = np.random.default_rng(0), []
    for _ in range(CASES):
        ward = draw(rng, 2, int(rng.integers(20, 80)), 3)
        found += [ward.solve() for _ in each_build()]
    assert all(x.bound <= x.cost for x in found) and any(x._rows for x in found)


@pytest.mark.parametrize("ward", [invented(12, 35), realistic(10, 14)], ids=["blocks", "labels"])
def test_both_builds_give_one_roster_and_so_do_threads(ward, monkeypatch):
    monkeypatch.setattr(search, "FIXED_ROUNDS", (200, 200))
    monkeypatch.setattr(search, "FIXED_LP_ROWS", 0)
    monkeypatch.delattr(tables.Tables, "any_schedule")  # the rounds must need no such help
    found = [ward.solve(seed=3, threads=threads) for threads, _ in enumerate(each_build(), 1)]
    assert all(x._rows == found[0]._rows for x in found)
    assert found[0].cost < np.inf
