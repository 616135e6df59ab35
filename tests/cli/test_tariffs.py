from pathlib import Path

import highspy
import pandas as pd
import pytest

SITE = Path(__file__).parents[2] / "examples/site.csv"
PLAN = "plan data --threshold 5 --max-length 2h"
TARIFF = "--rent rate --price fee --blocked shut --min-length 60min"


def content(rates=("0.1", "0.25"), marks=("0", "1"), separator=","):
    rows = [["time", "load", "rate", "fee", "shut"]]
    for row, load in enumerate([9, 1, 1, 9, 1, 1, 1, 9]):
        rows.append([f"{row // 2}:{row % 2 * 3}0", load, rates[row > 3], 1, marks[row == 4]])
    return "\n".join(separator.join(map(str, row)) for row in rows)


@pytest.mark.parametrize(
    "saved",
    [
        content(),
        content(["0,10 \u20ac", "0,25 \u20ac"], ["no", "Yes"], ";").encode("cp1252"),
        content(['"0,1"', '"0,25"'], ["FALSE", "TRUE"]),
        content(["$0.10", "$0.25"], ["", "x"], "\t"),
    ],
    ids=range(4),
)
def test_columns_as_people_save_them(run, saved):
    assert run(f"{PLAN} {TARIFF} --json", saved).json == {
        "frontier": [[2, 6]], "intervals": [[0, 4], [6, 8]], "cost": 2.9, "unserved": [],
        "least_costs": [[2, 2.9]],
    }  # fmt: skip


def test_the_table_and_the_files(run):
    lines = run(f"{PLAN} {TARIFF} --penalty 2 --count 1 --output p.csv --plot p.svg", content()).out
    assert [line.split() for line in lines.splitlines()[1:4]] == [
        ["0", "6"],
        ["1", "3.4"],
        ["2", "2.9"],
    ]
    assert lines.endswith("rentals 1, total length 4, cost 3.4, unserved rows 1\n")
    assert Path("p.csv").read_text().splitlines()[1] == "0:00,1:30,4,2,0,4,1.4"
    assert "least cost" in Path("p.svg").read_text()


def test_no_plan(run):
    done = run(f"{PLAN} {TARIFF} --min-length 4 --json", content())
    assert "row 7 (3:30) cannot be served, given --min-length and --blocked" in done.err
    assert done.json == {"rows": [7], "rules": ["min_length", "blocked"], "remedies": []}
    assert run(f"{PLAN} {TARIFF} --count 1").err.strip().endswith("raise --count to 2")


def test_a_longest_pause(run):
    line, loads = "plan data --threshold 60 --max-length 1 --max-rest 2 --json", "70\n" + "0\n" * 5
    assert run(line, loads).json["intervals"] == [[0, 1], [3, 4]]
    done = run(f"{line} --max-lows 0", loads)
    assert "--max-rest and --max-lows cannot be kept together" in done.err
    assert done.json == {"rows": [], "rules": ["max_rest", "max_lows"], "remedies": []}


@pytest.mark.parametrize(
    ("saved", "options", "cause"),
    [
        (content(), "--rest 45min", "--rest must be a whole number of rows of 0:30:00"),
        (content(), "--rest 8x", "or such as 8h"),
        (content(), "--rent cost", "no column 'cost'"),
        (content(), "--total 4", "--total cannot be limited"),
        (content(["1", "-1e13"]), "", "line 6 (data row 4): --rent must be at least -1,000"),
        (content(["1", ""]), "", "line 6 (data row 4): rate is empty"),
        (content(marks=["0", "2"]), "", "line 6 (data row 4): shut '2' is not 1/0"),
    ],
    ids=range(7),
)
def test_bad_input(run, saved, options, cause):
    assert cause in run(f"{PLAN} {TARIFF} --column load {options}", saved).err


def test_the_manuals_case_costs_the_same_in_highs(run):
    options = (
        "--max-length 10h --min-length 4h --price 40 --rent rate --blocked closed --penalty 120"
    )
    found = run(f"plan data --threshold 60 {options} --json", SITE.read_bytes()).json
    site = pd.read_csv(SITE, sep=";", decimal=",")
    rates = site["rate"].str[:-2].str.replace(",", ".").astype(float)
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)
    rentals = {
        range(start, stop): model.addBinary(40 + rates[start:stop].sum())
        for start in range(len(site))
        for stop in range(start + 4, min(start + 10, len(site)) + 1)
        if (site["closed"][start:stop] == "no").all()
    }
    for row, load in enumerate(site["load (kW)"]):
        idle_or_unserved = model.addBinary(120 * (load > 60))
        model.addConstr(
            idle_or_unserved + sum(x for rows, x in rentals.items() if row in rows) == 1
        )
    model.run()
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    assert found["cost"] == pytest.approx(model.getObjectiveValue(), abs=1e-6) and found["unserved"]


@pytest.mark.parametrize("option", ["--rent 1", "--min-length 1", "--rest 0"])
def test_an_option_at_its_default_picks_a_plan(run, option):
    line, loads = f"plan data --threshold 60 --max-length 3 {option} --json", "70\n0\n70\n"
    report = run(line, loads).json
    assert (report["intervals"], report["cost"]) == ([[0, 1], [2, 3]], 2)
    assert run(f"{line} --count 0", loads).json == {
        "frontier": report["frontier"],
        "remedies": [{"count": 1}],
    }


def test_no_part_of_a_label_is_a_formula_where_a_semicolon_splits_it(run, tmp_path):
    content = 'name,load\n"x;=1+1",70\n"y; ""@A1",0\n"z;-2+3",70\n'
    options = (
        "--threshold 60 --max-length 3 --price 0 --time-column name --step 1h --output out.csv"
    )
    assert run(f"plan data {options}", content).status == 0
    text = (tmp_path / "out.csv").read_text()
    assert '"x;\'=1+1"' in text and "z;'-2+3" in text
