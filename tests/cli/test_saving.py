"""An output replaces a file whole, and only where its owner allows that."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

LINE = "cheapest data --total 1 --output"


def test_a_write_protected_file_is_refused(run):
    Path("out.csv").write_text("published")
    Path("out.csv").chmod(0o444)
    assert "out.csv: it is write-protected" in run(f"{LINE} out.csv", "1\n2\n").err
    assert Path("out.csv").read_text() == "published"


def test_a_file_keeps_its_group_and_its_mode(run):
    group = 555 if os.geteuid() == 0 else max(os.getgroups(), default=os.getegid())
    Path("out.csv").touch(0o640)
    os.chown("out.csv", -1, group)
    assert run(f"{LINE} out.csv", "1\n2\n").status == 0
    assert (os.stat("out.csv").st_gid, os.stat("out.csv").st_mode & 0o777) == (group, 0o640)


def test_it_is_on_the_disk_before_it_has_its_name(run, monkeypatch):
    seen = []
    monkeypatch.setattr(os, "fsync", lambda x: seen.append((os.fstat(x).st_size, os.listdir())))
    assert run(f"{LINE} out.csv", "1\n2\n").status == 0
    assert seen[0][0] == os.stat("out.csv").st_size and "out.csv" not in seen[0][1]


def test_a_hard_link_to_the_input_is_the_input(run):
    run("cheapest data", "1\n2\n")
    os.link("data", "out.csv")
    assert "must be different files" in run(f"{LINE} out.csv").err


@pytest.mark.parametrize(
    "line",
    [
        "cheapest data --total 1 > /dev/full",
        "cheapest data --total 1 --output /dev/full",
        "roster --template ward.xlsx",
    ],
)
def test_a_failed_write_prints_one_line(run, line):
    run("cheapest data", "1\n2\n")
    command = f"ulimit -f 4; '{sys.executable}' -m focusgen {line}"
    done = subprocess.run(command, shell=True, capture_output=True, text=True)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1), done.stderr
    assert os.listdir() == ["data"]
