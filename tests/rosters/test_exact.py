"""One person's schedule, the check and whole tiny wards, against the definitions."""

import os
from dataclasses import replace
from itertools import product
from math import inf

import numpy as np
import pandas as pd
import pytest

from focusgen import _highs
from focusgen.reference.shifts import least_cost
from focusgen.rosters import Ward
from focusgen.rosters._mip import Mip
from focusgen.rosters._random_wards import random_ward, random_ward_with_rules
from focusgen.rosters._solving import search
from focusgen.rosters._ward import data_of
from support import harness
from support.brute_force import BruteForce, schedules_of

CASES = int(os.environ.get("FOCUSGEN_EXAMPLES", 100))
DRAWS = pytest.mark.parametrize("draw", [random_ward, random_ward_with_rules])


def tiny(draw, rng):
    return draw(rng, *[(2, 5, 2), (3, 4, 2), (2, 9, 1), (3, 2, 3)][rng.integers(4)])


def cheapest(rows, costs):
    paid = (sum(c.get(x, 0) for c, x in zip(costs, row, strict=True)) + rows[row] for row in rows)
    return min(paid, default=inf)


def alone(draw, rng):
    ward = draw(rng, 1, *[(3, 3), (5, 2), (8, 1), (1, 2)][rng.integers(4)])
    staff = [replace(ward.staff[0], wants={}, avoids={})]
    return Ward(
        ward.shifts, staff, ward.days, over=0, weekend=ward.weekend, weekend_eve=ward.weekend_eve
    )


@DRAWS
def test_the_check_and_the_twin_agree_on_every_schedule(draw):
    rng = np.random.default_rng(0)
    for _ in range(3 * CASES):
        ward = alone(draw, rng)
        costs = [{x.name: 9 * rng.normal() for x in ward.shifts} for _ in ward.days]
        calendar = ward.days[0].weekday(), ward.weekend, ward.weekend_eve
        want = cheapest(schedules_of(ward, 0), costs)
        assert least_cost(ward.shifts, ward.staff[0], costs, *calendar) == pytest.approx(want)


@DRAWS
def test_the_rows_for_highs_agree_with_the_twin(draw):
    rng = np.random.default_rng(1)
    with _highs.worker() as highs:
        for _ in range(CASES):
            ward = draw(rng, 1, int(rng.choice([2, 9, 16, 23])), 1)
            prices = rng.integers(0, 9, (len(ward.days), 2)).tolist()
            avoids = {
                (day, x): prices[day][bool(x)]
                for day, x in product(range(len(prices)), [None, "E"])
            }
            person = replace(ward.staff[0], wants={}, avoids=avoids)
            calendar = ward.days[0].weekday(), ward.weekend, ward.weekend_eve
            want = least_cost(
                ward.shifts, person, [{"E": on - off} for off, on in prices], *calendar
            )
            problem = data_of(ward).replacing(staff=[person], cover=(), need=0, over=0).problem
            answers = dict(highs.run(Mip(problem, 1).job(None, {"mip_rel_gap": 0.0}), lambda: None))
            got = inf if answers["end"] == "kInfeasible" else answers["bound"]
            assert got == pytest.approx(want + sum(off for off, _ in prices), abs=0.01), person


@DRAWS
@pytest.mark.parametrize("seed", [0, harness.beyond_the_quick_run(1), 2])
def test_tiny_wards_agree_with_brute_force(draw, seed, monkeypatch):
    """With the last seed the rounds hardly run, so that HiGHS must find the roster too."""
    monkeypatch.setattr(search, "FIXED_ROUNDS", (1, 1) if seed == 2 else (100, 100))
    rng, solved = np.random.default_rng(seed), 0
    for _ in range(CASES):
        ward = tiny(draw, rng)
        found, want = ward.solve(seed=seed, threads=1), BruteForce(ward).least()
        assert (found.cost, found.bound, found.proved) == (want, want, True), ward.staff
        if want < inf:
            report = ward.check(found.to_frame())
            assert (report.cost, report.breaches, found.cause) == (want, [], None)
            assert sum(penalty.cost for penalty in report.penalties) == want
            solved += 1
        else:
            assert not found.cause.startswith("none was found")
            assert found.nearest.breaches == ward.check(found.nearest).breaches != []
    assert solved > CASES // 6


@DRAWS
def test_revisions_agree_with_brute_force(draw, monkeypatch):
    """The old roster is any that keeps each person's rules, and then an optimal one."""
    monkeypatch.setattr(search, "FIXED_ROUNDS", (50, 50))
    rng, changed = np.random.default_rng(3), 0
    for _ in range(CASES):
        ward = tiny(draw, rng)
        everything, start = BruteForce(ward), int(rng.integers(len(ward.days)))
        if everything.least() == inf:
            continue
        old = everything.any_roster(rng)
        found = ward.revise(old, ward.days[start], 2, threads=1)
        want = everything.least_revision(old, start, 2)
        assert (found.cost, found.bound, found.proved) == (want, want, True), (ward.staff, old)
        changed += bool(found.changes)
        for change_cost in 0, None:
            again = ward.revise(everything.best_roster(), start, change_cost, threads=1)
            assert (again.changes, again.cost) == ([], everything.least())
    assert changed > CASES // 12


@DRAWS
def test_the_bound_from_prices_alone_is_true(draw, monkeypatch):
    """Also where no table counts the minutes or the limits."""
    monkeypatch.setattr(search, "FIXED_MIP_CELLS", 0)
    monkeypatch.setattr(search, "FIXED_ROUNDS", (20, 20))
    rng, claims, raise_bound = np.random.default_rng(7), [], search.Search._raise_bound

    def recording(found, value):
        claims.append(value * found._costs.unit)
        raise_bound(found, value)

    monkeypatch.setattr(search.Search, "_raise_bound", recording)
    for case in range(CASES):
        monkeypatch.setattr(search, "FIXED_PRICING", 1e7 * (case % 2))
        ward = draw(rng, 2, 5, 2)
        claims.clear()
        found = ward.solve(threads=1)
        assert max([found.bound, *claims]) <= BruteForce(ward).least() <= found.cost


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
        (frame.replace("", "Q"), "'Q' is no shift"),
    ]:
        with pytest.raises(ValueError, match=cause):
            ward.check(bad)
