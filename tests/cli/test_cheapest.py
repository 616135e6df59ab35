"""`focusgen cheapest`, as its users call it."""

import csv
import json
from itertools import product

import numpy as np
import pytest

from focusgen.cli import main

PRICES = [5, 1, 9, -2, 2, 8, 1, 3]


@pytest.fixture
def cheapest(tmp_path, capsys):
    def run(*options, prices=PRICES):
        rows = (
            f"2026-01-05 {i // 2:02}:{i % 2 * 30:02},{x},{int(i == 3)}"
            for i, x in enumerate(prices)
        )
        (tmp_path / "p.csv").write_text("\n".join(["time,price,off", *rows]))
        status = main(
            ["cheapest", str(tmp_path / "p.csv"), "--column", "price", *map(str, options)]
        )
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize(("total", "count", "least"), [(4, 2, 2), (5, 3, 1), (6, 1, 1), (0, 0, 3)])
def test_it_equals_brute_force(cheapest, total, count, least):
    costs = []
    for used in product([0, 1], repeat=8):
        lengths = np.diff(np.flatnonzero(np.diff(used, prepend=0, append=0)))[::2]
        if sum(used) == total and len(lengths) <= count and (lengths >= least).all():
            costs.append(np.dot(used, PRICES))
    status, out, _ = cheapest("--total", total, "--count", count, "--min-length", least, "--json")
    assert (status, json.loads(out)["cost"]) == (0, min(costs))


@pytest.mark.parametrize(
    ("options", "intervals"),
    [
        ("", [[3, 4]]),
        ("--total 90min --start-cost 9", [[1, 4]]),
        ("--total 8", [[0, 8]]),
        ("--total 2 --blocked off", [[1, 2], [6, 7]]),
        ("--total 2 --rest 1h", [[3, 4], [6, 7]]),
        ("--total 3 --before 1 --min-length 2", [[-1, 1], [3, 5]]),
        ("--total 4 --min-length 4 --ends cyclic --blocked off", [[6, 10]]),
    ],
)
def test_options(cheapest, options, intervals):
    assert json.loads(cheapest(*options.split(), "--json")[1])["intervals"] == intervals


def test_the_table_the_file_and_the_picture(cheapest, tmp_path):
    files = "--output", tmp_path / "out.csv", "--plot", tmp_path / "out.svg"
    status, out, _ = cheapest("--total", "2h", "--min-length", "1h", "--start-cost", 1, *files)
    assert status == 0 and out.endswith("blocks 2, slots 4, cost 6\n")
    rows = list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))
    assert rows[1] == ["2026-01-05 01:30", "2026-01-05 02:00", "2", "3", "5", "1"]
    assert "Blocks 2, slots 4" in (tmp_path / "out.svg").read_text()


def test_a_slot_with_no_price(cheapest):
    assert cheapest("--total", 2, prices=[3, "", 1, 4])[0] == 2
    status, out, err = cheapest(
        "--total", 2, "--missing", "blocked", "--json", prices=[3, "", 1, 4]
    )
    assert (status, json.loads(out)["cost"]) == (0, 4) and "no price" in err


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ("--total 7 --max-length 2 --rest 1", 1, "the rules allow at most 6"),
        ("--total 3 --min-length 2 --max-length 2", 1, "add up to --total 3"),
        ("--before 1 --min-length 6 --blocked off", 1, "cannot reach --min-length"),
        ("--total 45min", 2, "--total must be a whole number of rows"),
        ("--min-length 3 --max-length 2", 2, "min_length"),
    ],
)
def test_no_schedule_and_bad_input(cheapest, options, status, cause):
    found, out, err = cheapest(*options.split())
    assert (found, out) == (status, "") and cause in err
