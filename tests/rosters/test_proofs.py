"""A bound is true before anything rounds it, and a roster outlives HiGHS."""

from math import inf

import numpy as np
import pytest

import focusgen as fg
from focusgen import _highs
from focusgen.rosters import Person, Shift, Ward
from focusgen.rosters._solving import search


def needs_highs():
    """Its prices alone give the bound 43, and its optimum is 44."""
    rng, n = np.random.default_rng(6), 14
    blocks = fg.Focus(min_length=2, max_length=4, rest=2, ends="open")
    rules = {"blocks": blocks, "max_weekends": 1, "min_minutes": 2400, "max_minutes": 3600}

    def wishes():
        return {
            (int(rng.integers(n)), "EN"[rng.integers(2)]): int(rng.integers(1, 9)) for _ in range(6)
        }

    staff = [Person(name, **rules, wants=wishes()) for name in "ABC"]
    shifts = [Shift("E"), Shift("N", 600, not_followed_by=["E"])]
    return Ward(shifts, staff, n, need={name: rng.integers(0, 2, n) for name in "EN"})


@pytest.mark.parametrize("part", [1, np.pi / 3])
def test_weights_near_a_billion_give_no_false_proof(part):
    def ward(base):
        staff = [Person(x, blocks=fg.Focus(min_length=2, max_length=3, rest=2)) for x in "AB"]
        under = {"E": base + part * np.random.default_rng(1).integers(0, 4, 7)}
        return Ward([Shift("E")], staff, 7, need=2, under=under, over=base)

    best, found = ward(1e9).check(ward(100).solve()).cost, ward(1e9).solve()
    assert found.bound <= best and (found.cost == best or not found.proved)


def test_a_bound_above_a_roster_is_dropped(monkeypatch):
    raise_bound = search.Search._raise_bound
    monkeypatch.setattr(search.Search, "_raise_bound", lambda x, value: raise_bound(x, value + 9))
    found = needs_highs().solve()
    assert (found.bound, found.proved) == (0, False) and found.cost < inf


def test_a_time_limit_still_proves_a_tiny_ward():
    shifts = [Shift("E", 690, not_followed_by=["E"], max_in_a_row=1), Shift("L", 1)]
    shifts += [Shift("N", 720, not_followed_by=["L"], max_in_a_row=1)]
    first = Person(
        "A", blocks=fg.Focus(max_length=1, rest=2, max_rest=3, ends="open"), max_minutes=698,
        avoids={(0, "N"): 1, (0, None): 2, (1, "E"): 1},
    )  # fmt: skip
    second = Person(
        "B", blocks=fg.Focus(rest=2, ends="open"), max_minutes=379, max_shifts={"L": 0, "N": 0},
        avoids={(1, "E"): 1000001, (1, "L"): 999999, (0, "L"): 1},
    )  # fmt: skip
    need = {"E": [0, 1], "L": [1, 0], "N": [2, 0]}
    under = {"E": inf, "L": [0, 999999], "N": [2, 0]}
    over = {"E": [999999, 2], "L": [0, 2], "N": [999999, 1000001]}
    found = Ward(shifts, [first, second], 2, need, under, over).solve(time_limit=60, threads=1)
    assert (found.cost, found.proved) == (7, True)


def test_a_lost_worker_costs_only_the_proof(monkeypatch):
    start = _highs.Worker.start
    _highs._close_idle()
    monkeypatch.setattr(_highs.Worker, "start", lambda x: (start(x), x.process.kill()))
    found = needs_highs().solve()
    assert (found.cost, found.proved) == (44, False) and 0 < found.bound < 44
