from pathlib import Path

import pytest

from focusgen.cli import bench


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(bench, "SECONDS_EACH", 0)


def test_a_table_with_progress(run):
    done = run("bench --max-n 150 --engine mincards --engine reference --plot b.svg")
    assert [line.split()[:2] for line in done.out.splitlines()[1:-1]] == [
        [n, engine] for n in ("10", "100", "150") for engine in ("mincards", "reference")
    ]
    assert "3 of 3: n = 150" in done.err and "reference" in Path("b.svg").read_text()


def test_an_engine_is_left_out_once_it_refuses(run, monkeypatch):
    monkeypatch.setattr(bench, "SLOWEST_TO_GO_ON", {})
    done = run("bench --max-n 200000 --kind ladder --json")
    largest = {timing["engine"]: timing["n"] for timing in done.json["timings"]}
    assert largest["convex"] == 200000 > largest["table"] and "above its limit" in done.err
    assert all(timing["seconds"] > 0 < timing["copies"] for timing in done.json["timings"])


@pytest.mark.parametrize("option", ["--max-n 0", "--kind x", "--engine x", "--plot a.pdf"])
def test_bad_input(run, option):
    done = run(f"bench {option}")
    assert done.status == 2 and option.split()[0] in done.err
