"""What users stored with a release must open, whole. The files in stored/ are never written again.

version1.* were made by commit c00745b, version2* by 414a246, version3.pickle by ee6abef,
version4.pickle by e7cc325, version5.pickle and version1's workbooks by f159a04, and
version6.pickle and version2_ward.xlsx by a1d2322, and version2_template.xlsx by a3a1431. Those of
pickles 7 and workbooks 3 were made by focusgen 0.5.0.

What each version of the pickles added: 2, a Plan's cost, unserved rows, index and tariff; 3, rules,
a Load's text, and a Plan that owes its frontier; 4, a Load's bytes; 5, Ward, Roster, and a coupled
Solution's rule; 6, max_rest, quotas and a Schedule's cause; 7, public names, and a ward's rules,
contracts and shares. Workbooks of version 2 have max_rest, and those of version 3 the sheet Rules
and a roster's balances.
"""

import pickle
import pydoc
import shutil
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest
from nucs.solvers.backtrack_solver import BacktrackSolver
from pysat.solvers import Cadical195
from scipy import optimize, sparse

import focusgen as fg
from bench.experiments.grid import Job
from bench.experiments.running import run
from focusgen import rosters
from focusgen.planning import plan
from support import harness

STORED = Path(__file__).with_name("stored")
LO, HI = [12, 0, 15, 0, 0, 11], [20, 5, 20, 20, 20, 20]


def opened(name):
    return pickle.loads((STORED / f"{name}.pickle").read_bytes())


@pytest.fixture(scope="module", params=["version1", "version2"])
def stored(request):
    return opened(request.param)


@pytest.fixture(scope="module")
def second():
    return opened("version2")


def test_constraints_and_statuses(stored):
    assert stored["constraints"] == [
        fg.Focus(max_length=3, threshold=-2),
        fg.SpringyFocus(max_length=4, max_lows=2),
        fg.WeightedFocus(max_length=5),
        fg.WeightedSpringyFocus(max_length=4, max_lows=1, threshold=10),
    ]
    assert stored["constraints"][3].frontier(LO, HI).tolist() == [[2, 4], [3, 3]]
    assert all(old is new for old, new in zip(stored["statuses"], fg.Status, strict=True))


def test_a_propagator_of_each_engine(stored):
    answers = []
    for propagator in stored["propagators"]:
        lo, hi, costs = np.array(LO), np.array(HI), np.array([0, 2, 0, 4])
        assert propagator.n == 6 and propagator.filter(lo, hi, costs)
        answers.append((hi.tolist(), costs.tolist()))
    weighted, unweighted = ([20, 5, 20, 10, 10, 20], [2, 2, 4, 4]), (HI, [2, 2, 0, 4])
    assert answers == [weighted] * 4 + [unweighted] * 3


def test_results(stored):
    assert harness.outcome(stored["result"]) == (True, LO, [20, 5, 20, 10, 10, 20], (2, 2), (4, 4))
    why = stored["explanation"]
    assert (why.claim, why.high.tolist(), why.low.tolist(), why.bound) == (
        "low",
        [0, 2, 5],
        [],
        None,
    )
    case = stored["instance"]
    least = {12: 9, 20: 6}[len(case.lo)]
    assert case.constraint.propagate(case.lo, case.hi, case.count, case.total).total == (least,) * 2
    assert "misses a pruning on 'P' with count 0" in str(stored["fault"])
    assert (stored["frontier"].complete, stored["frontier"].points[0].total) == (True, 6)


def test_plans(stored):
    found, trade_off = stored["plan"], stored["trade_off"]
    assert (found.values.tolist(), found.threshold) == ([70, 20, 65.5, 10, 10, 10, 80], 60)
    assert found.frontier.tolist() == trade_off.frontier.tolist() == [[1, 7], [2, 4], [3, 3]]
    assert (found.intervals.tolist(), found.idle.tolist()) == ([[0, 3], [6, 7]], [1, 0])
    assert trade_off.intervals is None and found.plot().axes and repr(found)
    assert str(stored["no_plan"]) == "there is no plan; raise count to 2"


def test_loads(second):
    load, gappy = second["load"], second["load_with_a_gap"]
    assert (load.name, len(load.values), load.labels[61]) == ("load (kW)", 168, "06.09.2025 13:00")
    assert load.times[61] == np.datetime64("2025-09-06T13:00")
    tariff = {"rent": load.numbers("rate"), "blocked": load.flags("closed"), "penalty": 120}
    assert plan(load, 60, "10h", min_length="4h", price=40, **tariff).cost == 775.75
    assert gappy.values.tolist() == [70.5, 20, 65, 10, 80] and "on line 2" in gappy.notes[0]
    with pytest.raises(ValueError, match="has no row for 2025-03-01 03:00"):
        plan(gappy, 60, "2h")
    assert plan(gappy, 60, "2h", price=0, missing="low").intervals[:2].tolist() == [[0, 1], [2, 3]]


def test_plans_with_costs(second):
    found = second["tariff_plan"]
    assert (found.cost, found.unserved.tolist(), found.intervals[0].tolist()) == (
        775.75,
        [61],
        [6, 10],
    )
    assert list(found.least_costs().values()) == [1440, 1194, 985, 859, 824, 789, 775.75]
    assert found.to_frame().cost.tolist() == [106.75, 114, 85, 85, 114, 151]
    assert str(found.to_frame()["first"][0]) == "2025-09-04 06:00:00" and found.plot().axes
    assert second["used_tariff_plan"].to_frame().cost.tolist() == [3.75, 1.5]
    assert second["priced_plan"].least_costs() == {1: 8.5, 2: 7}
    error = second["tariff_no_plan"]
    assert (error.rows, error.rules, error.remedies) == ([61], ("blocked",), [])
    assert "the high row 61 (06.09.2025 13:00) cannot be served, given blocked" in str(error)


def test_encodings(second):
    f, m = second["cnf"], second["linear"]
    with Cadical195(f.clauses) as solver:
        assert [solver.solve([1, 4, -digit]) for digit in f.total] == [False] * 4
        assert solver.solve([1, 4]) and f.dimacs().startswith(f"p cnf {f.nv} ")
    rows = sparse.csr_array((m.data, m.indices, m.indptr), (len(m.row_lower), len(m.lower)))
    least = optimize.milp(
        np.arange(len(m.lower)) == m.total,
        integrality=m.integrality,
        bounds=(m.lower, m.upper),
        constraints=(rows, m.row_lower, m.row_upper),
    )
    assert round(least.fun) == 4 and repr(m) and repr(f)


def test_what_the_helpers_for_testing_return(second):
    assert "given:    lo [4], hi [4], count (1, 1)\n  after:" in str(second["walk_fault"])
    assert second["cards"][1].plen == 2 and second["cells"][3][1].length == 3


def test_models_that_hold_a_constraint():
    models = opened("version2_models")
    assert len(pickle.loads(models["python_constraint"]).getSolutions()) == 6
    if version("pulp").startswith("3."):  # a solver opens only its own release's pickles
        assert pickle.loads(models["pulp_cover"]).intervals().tolist() == [[0, 3]]
    if version("nucs").startswith("14."):
        assert (
            len(BacktrackSolver(pickle.loads(models["nucs"]), log_level="ERROR").find_all()) == 12
        )
    model, found = pickle.loads(models["cpmpy"]), set()
    xs = model.constraints[0].args[-3:]
    model.solveAll(display=lambda: found.add(tuple(x.value() for x in xs)))
    assert len(found) == 6


def test_rules_schedules_and_a_plan_that_owes_its_frontier():
    third = opened("version3")
    assert third["rule"] == fg.Focus(min_length=2, max_length=5, rest=2, before=-1, ends="open")
    assert third["rule"].max_rest is None and third["schedule"].cause is None
    lo, hi = np.array([0, 1, 0]), np.array([1, 1, 1])
    assert third["propagator"].filter(lo, hi, np.array([0, 1, 0, 3]))
    assert (lo.tolist(), hi.tolist()) == ([0, 1, 1], [0, 1, 1])
    assert (third["schedule"].cost, third["schedule"].intervals.tolist()) == (7, [[1, 3], [6, 8]])
    assert third["solution"].cost == third["problem"].solve().cost == 44
    assert third["solution"].to_frame().shape == (4, 8)
    assert third["load"].numbers("rate")[6:8].tolist() == [11.25, 18.5]
    assert third["plan"].frontier.tolist() == [[2, 4], [3, 3]]


def test_a_load_that_has_yet_to_decode_a_column():
    load = opened("version4")["load"]
    assert (load.values.tolist(), load.numbers("rate").tolist()) == ([70.5, 20], [11.25, 18.5])


def test_wards_rosters_and_a_solution_that_keeps_its_rule():
    fifth = opened("version5")
    ward, roster = fifth["ward"], fifth["roster"]
    assert (ward.staff[5].fixed, ward.shifts[1].max_in_a_row) == ({3: None}, 3)
    assert ward.check(roster.to_frame()).cost == roster.cost == ward.solve().cost == 2
    assert [(breach.person, breach.rule) for breach in fifth["report"].breaches] == [("F", "fixed")]
    assert [x.tolist() for x in fifth["solution"].intervals] == [[[0, 2], [4, 6]], [[2, 4]]]
    assert fifth["load"].numbers("rate").tolist() == [11.25, 18.5]


def test_a_ward_workbook_and_its_roster():
    ward = rosters.read(STORED / "version1_ward.xlsx")
    assert (len(ward.staff), len(ward.days), ward.shifts[2].minutes) == (16, 31, 570)
    report = ward.check(STORED / "version1_roster.xlsx")
    nights_into_leave = [("Nurse 1", 7), ("Nurse 9", 21)]
    assert report.cost == 0
    assert [(x.person, x.day.day) for x in report.breaches] == nights_into_leave
    assert {person.blocks.max_rest for person in ward.staff} == {None}


def test_the_template_of_the_second_version():
    ward = rosters.read(STORED / "version2_template.xlsx")
    assert (len(ward.staff), ward.staff[0].fixed) == (16, dict.fromkeys(range(7, 14)))


def test_max_rest_quotas_and_a_cause():
    sixth = opened("version6")
    assert sixth["rule"] == fg.Focus(min_length=2, rest=1, max_rest=2, before=-5)
    lo, hi = np.zeros(4, int), np.ones(4, int)
    assert sixth["propagator"].filter(lo, hi, np.array([0, 4, 0, 4])) and lo.sum() == 2
    assert sixth["no_schedule"].cause == "quotas[0] allows 1 position, but the rules need 2"
    assert sixth["problem"].solve().cost == 9
    read = rosters.read(STORED / "version2_ward.xlsx")
    staff = [replace(person, absences=()) for person in read.staff]
    assert sixth["ward"] == rosters.Ward(
        read.shifts, staff, read.days, read.need, read.under, read.over
    )
    assert sixth["ward"].solve().cost == 2


def test_a_ward_with_rules_and_its_nearest_roster():
    seventh = opened("version7")
    ward, roster, report = seventh["ward"], seventh["roster"], seventh["report"]
    assert ward == rosters.read(STORED / "version3_ward.xlsx")
    assert ward.check(roster) == report and roster.cost == report.cost
    assert [x.rule for x in seventh["no_roster"].nearest.breaches] == ["Total"]
    assert seventh["rules"][-1] == rosters.Apart(["A", "B"], cost=2)


def test_a_workbook_with_rules_and_a_roster_with_balances():
    ward = rosters.read(STORED / "version3_ward.xlsx")
    report = ward.check(STORED / "version3_roster.xlsx")
    assert report == opened("version7")["report"] and len(report.balances) == 85
    person = rosters.Person("Senior 1", contract=2250)
    april = rosters.Ward(ward.shifts, [person], ["2027-04-01"]).after(
        STORED / "version3_roster.xlsx"
    )
    assert april.staff[0].carried == {
        "contract": pytest.approx(report.balances[0].carried_forward, abs=0.3)
    }


def test_a_line_of_results_is_read_and_not_run_again(tmp_path):
    log = Path(shutil.copy(STORED / "version1.jsonl", tmp_path))
    job = Job("rentals", 14, 1, 0, "PySAT-CNF", 60)
    assert run([job], log, None)[job][:4] == ([[2, 6]], True, 32, 0.003482775000009042)


def test_public_classes_pickle_under_their_public_names():
    names = [line.split("(")[0] for line in STORED.with_name("surface.txt").read_text().split()]
    for name in (x for x in names if x.startswith("focusgen.")):
        if isinstance(kind := pydoc.locate(name), type):
            assert pickle.dumps(kind, 0).split()[0] == f"c{name.rpartition('.')[0]}".encode()
