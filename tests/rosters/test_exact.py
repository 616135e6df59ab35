"""One person's schedule, the check and whole tiny wards, against the definitions."""

import os
from functools import reduce
from itertools import product

import numpy as np
import pandas as pd
import pytest

from focusgen.reference.shifts import least_cost
from focusgen.rosters._check import breaches_of
from focusgen.rosters._crosscheck import random_ward
from focusgen.rosters._solving import search as _solving
from focusgen.rosters._ward import data_of

CASES = int(os.environ.get("FOCUSGEN_EXAMPLES", 100))


def schedules_of(ward, person):
    rows = product([None, *(x.name for x in ward.shifts)], repeat=len(ward.days))
    return [row for row in rows if not breaches_of(data_of(ward), person, row)]


def test_the_check_and_the_twin_agree_on_every_schedule():
    rng = np.random.default_rng(0)
    for _ in range(3 * CASES):
        ward = random_ward(rng, 1, *[(3, 3), (5, 2), (8, 1), (1, 2)][rng.integers(4)])
        costs = [{x.name: rng.normal() for x in ward.shifts} for _ in ward.days]
        rows = schedules_of(ward, ward.staff[0])
        want = min(
            (sum(c.get(x, 0) for c, x in zip(costs, row, strict=True)) for row in rows),
            default=np.inf,
        )
        assert least_cost(
            ward.shifts, ward.staff[0], costs, ward.days[0].weekday()
        ) == pytest.approx(want)


def brute_force(ward):
    names, cells, wishes = np.array([x.name for x in ward.shifts], object), [], []
    for person in ward.staff:
        rows = schedules_of(ward, person)
        cells.append(np.array(rows, object).reshape(-1, 1, len(ward.days)) == names[:, None])
        wishes.append([
            sum(w for (d, x), w in person.wants.items() if row[d] != x)
            + sum(w for (d, x), w in person.avoids.items() if row[d] == x)
            for row in rows
        ])  # fmt: skip
    there = reduce(
        lambda a, b: (a[:, None] + b).reshape(-1, *ward.need.shape), (1 * x for x in cells)
    )
    weights = np.where(there < ward.need, ward.under, np.where(there > ward.need, ward.over, 0))
    cover = (weights * np.abs(there - ward.need)).sum((1, 2))
    return (cover + reduce(np.add.outer, wishes).ravel()).min(initial=np.inf)


@pytest.mark.parametrize("seed", range(3))
def test_tiny_wards_agree_with_brute_force(seed, monkeypatch):
    """With the last seed the rounds hardly run, so that HiGHS must find the roster too."""
    monkeypatch.setattr(_solving, "FIXED_ROUNDS", (1, 1) if seed == 2 else (150, 300))
    rng, solved = np.random.default_rng(seed), 0
    for _ in range(CASES):
        ward = random_ward(rng, *[(2, 5, 2), (3, 4, 2), (2, 9, 1), (3, 2, 3)][rng.integers(4)])
        found, want = ward.solve(seed=seed), brute_force(ward)
        assert (found.cost, found.bound, found.proved) == (want, want, True), ward.staff
        if want < np.inf:
            report = ward.check(found.to_frame())
            assert (report.cost, report.breaches, found.cause) == (want, [], None)
            solved += 1
        else:
            assert not found.cause.startswith("none was found")
    assert solved > CASES // 6


def test_the_bound_from_prices_alone_is_true(monkeypatch):
    """Also where no table counts the minutes or the limits."""
    monkeypatch.setattr(_solving, "FIXED_MIP_CELLS", 0)
    monkeypatch.setattr(_solving, "FIXED_ROUNDS", (20, 20))
    rng, claims, raise_bound = np.random.default_rng(7), [], _solving.Search._raise_bound

    def recording(search, value):
        claims.append(value * search._problem.unit)
        raise_bound(search, value)

    monkeypatch.setattr(_solving.Search, "_raise_bound", recording)
    for case in range(CASES):
        monkeypatch.setattr(_solving, "FIXED_PRICING", 1e7 * (case % 2))
        ward = random_ward(rng, 2, 5, 2)
        claims.clear()
        found = ward.solve()
        assert max([found.bound, *claims]) <= brute_force(ward) <= found.cost


def test_a_roster_is_read_by_its_labels():
    ward = next(
        x
        for x in (random_ward(np.random.default_rng(i), 3, 6, 2) for i in range(99))
        if x.solve().cost < np.inf
    )
    frame = ward.solve().to_frame()
    turned = frame.iloc[::-1, ::-1].replace("", np.nan).rename(columns=pd.Timestamp)
    assert ward.check(turned) == ward.check(frame)
    for bad, cause in [
        (frame.iloc[1:], "has no row for 'P0'"),
        (frame.iloc[:, [0, 0, 1, 2, 3, 4, 5]], "once, not 2 times"),
        (frame.rename({"P1": "Q1"}), "'Q1' is no person; the nearest is 'P1'"),
        (frame.replace("", "X"), "'X' is no shift"),
    ]:
        with pytest.raises(ValueError, match=cause):
            ward.check(bad)
