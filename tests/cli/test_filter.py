import subprocess
import sys
from importlib.metadata import version

import pytest

import focusgen as fg
from focusgen.cli import main

LIMITS = "--max-length 5 --count 2 --total 7"


def test_shows_before_and_after(run):
    assert run(f"filter PUPPUPUP {LIMITS}").out.splitlines() == [
        "before  PUPPUPUP",
        "after   PPPPNPPP",
        "pruned   ^  ^ ^",
        "count   2 to 2",
        "total   7 to 7",
    ]


@pytest.mark.parametrize("name", fg.WeightedFocus.engines)
def test_json(run, name):
    done = run(f"filter puppupup {LIMITS} --json --threshold -3 --engine {name}")
    assert done.json == {"feasible": True, "labels": "PPPPNPPP", "count": [2, 2], "total": [7, 7]}


def test_no_solution_is_status_1_and_max_lows_can_give_one(run):
    done = run("filter PNP --max-length 3 --count 1 --json")
    assert (done.status, done.json["feasible"]) == (1, False)
    assert run("filter PNP --max-length 3 --count 1 --max-lows 1").status == 0


def test_no_solution_is_said_before_a_long_explanation(run, monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(fg.Focus, "explain", interrupt)
    assert "no solution" in run(f"filter {'P' * 10_000} --max-length 2 --count 1").err


def test_no_solution_marks_its_cause(run):
    done = run("filter PPNUPP --max-length 9 --count 1")
    assert done.out.splitlines()[:2] == ["before  PPNUPP", "because P N P"]
    report = run("filter PPNUPP --max-length 9 --count 1 --json").json["explanation"]
    assert report == {"claim": "no solution", "high": [0, 4], "low": [2], "bound": None}


@pytest.mark.parametrize(
    ("why", "because", "verdict"),
    [
        ("1", "P?P", "position 1 must be high, given the limits and the marked positions"),
        ("4", "P   ?", "position 4 must be low"),
        ("count", "P", "count is at least 1"),
        ("3", None, "filtering leaves position 3 as it is"),
    ],
)
def test_why(run, why, because, verdict):
    lines = run(f"filter PUPUU --max-length 4 --count 1 --why {why}").out.splitlines()
    assert lines[-1].startswith(verdict)
    assert [line[8:] for line in lines if line.startswith("because")] == [because] * bool(because)
    assert run("filter PUPUU --max-length 4 --why 5").status == 2


@pytest.mark.parametrize(
    "content",
    [
        "lo,hi\n11,12\n  \n-4,20\n11,11\n3,30\n",
        "Bounds\n\nname; HI ;Lo\r\na;12;11\r\nb;20,0;-4\r\nc;11;11\r\nd;30;3\r\n",
        "11 12\n-4 20\n11 11\n3 30",
    ],
)
def test_reads_bounds_from_a_file(run, content):
    done = run("filter data --max-length 3 --count 1 --threshold 10 --json", content)
    assert done.json["labels"] == "PPPN"


@pytest.mark.parametrize(
    ("line", "content", "cause"),
    [
        ("filter PXP --max-length 2", None, "labels[1] is 'X'"),
        ("filter PUP --max-length", None, "--max-length"),
        ("filter PUP --max-length 0", None, "--max-length: must be at least 1"),
        ("filter PUP --max-length 2 --count x", None, "--count: must be a whole number"),
        ("filter PUP --max-length 2 --engine table", None, "engine must be one of"),
        ("filter missing.csv --max-length 2", None, "missing.csv: No such file"),
        ("filter data --max-length 2", "lo,hi\n0,1\n3,2\n", "line 3 (data row 1): lo 3 is above"),
        ("filter data --max-length 2", "lo,hi\n0,1\n0,1.5\n", "'1.5' is not a whole number"),
        ("filter data --max-length 2", "lo,hi\n0,1\n0,\n", "line 3 (data row 1): hi is empty"),
        ("filter data --max-length 2", "lo,hi\n0,1e30\n", "does not fit in int64"),
        ("filter data --max-length 2", "a,b\n0,1\n", "no column 'lo'"),
        ("", None, "COMMAND"),
    ],
)
def test_bad_input_is_status_2_with_its_cause(run, line, content, cause):
    done = run(line, content)
    assert done.status == 2 and cause in done.err


def test_crosscheck_passes_and_can_fail(run, monkeypatch):
    assert run("crosscheck --cases 10").status == 0
    right = fg.Focus.propagate
    monkeypatch.setattr(
        fg.Focus,
        "propagate",
        lambda *given, engine: right(*given, engine) if engine == "reference" else None,
    )
    done = run("crosscheck --cases 10 --max-n 20")
    assert done.status == 1 and "loses a solution" in done.out


def test_python_dash_m_reads_standard_input():
    command = [sys.executable, "-m", "focusgen", "filter", "-", "--max-length", "1", "--count", "1"]
    done = subprocess.run(command, input="lo,hi\n1,1\n0,1\n", capture_output=True, text=True)
    assert (done.returncode, done.stdout.splitlines()[1]) == (0, "after   PN")


def test_the_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out.split() == [fg.__version__] == [version("focusgen")]


def test_rules(run):
    found = run("filter UUUPUUU --min-length 2 --rest 2 --before 1 --max-length 2 --json").json
    assert found["labels"] == "PNNPPNN"
    assert run("filter PNP --ends cyclic --count 1 --engine auto").status == 0
    assert run("filter PNP --min-length 2").status == 1
    assert "cannot take a constraint with rest" in run("filter P --rest 1 --engine mincards").err
