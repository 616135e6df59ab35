"""What users stored with a release must open, whole. The files in stored/ are never written again.

version1.* were made by commit c00745b.
"""

import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest

import focusgen as fg
from bench.experiments.grid import Job
from bench.experiments.running import run
from support import harness

STORED = Path(__file__).with_name("stored")
LO, HI = [12, 0, 15, 0, 0, 11], [20, 5, 20, 20, 20, 20]


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((STORED / "version1.pickle").read_bytes())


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
    assert case.constraint.propagate(case.lo, case.hi, case.count, case.total).total == (9, 9)
    assert "misses a pruning on 'P' with count 0" in str(stored["fault"])
    assert (stored["frontier"].complete, stored["frontier"].points[0].total) == (True, 6)


def test_plans(stored):
    found, trade_off = stored["plan"], stored["trade_off"]
    assert (found.values.tolist(), found.threshold) == ([70, 20, 65.5, 10, 10, 10, 80], 60)
    assert found.frontier.tolist() == trade_off.frontier.tolist() == [[1, 7], [2, 4], [3, 3]]
    assert (found.intervals.tolist(), found.idle.tolist()) == ([[0, 3], [6, 7]], [1, 0])
    assert trade_off.intervals is None and found.plot().axes and repr(found)
    assert str(stored["no_plan"]) == "there is no plan; raise count to 2"


def test_a_line_of_results_is_read_and_not_run_again(tmp_path):
    log = Path(shutil.copy(STORED / "version1.jsonl", tmp_path))
    job = Job("rentals", 14, 1, 0, "PySAT-CNF", 60)
    assert run([job], log, None)[job][:4] == ([[2, 6]], True, 32, 0.003482775000009042)
