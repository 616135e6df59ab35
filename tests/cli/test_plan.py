import csv
import io
import os
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

PLAN = "plan data --threshold 60.5 --max-length 4"
VALUES = ["70.25", "60.5", "1200.5", "60.75", "3", "-2", "61"]
ROWS = [f"2024-01-{day:02},{value}" for day, value in enumerate(VALUES, 7)]
CLEAN = "\n".join(["time,load", *ROWS, ""])
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
WANT = {"frontier": [[2, 5], [3, 4]], "intervals": [[0, 1], [2, 4], [6, 7]]}


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes"])
    for name in sheets:
        page = book.create_sheet(name)
        page.append(["Load report"])
        page.append(["time", "load"])
        for day, value in enumerate(VALUES, 7):
            page.append([datetime(2024, 1, day), float(value)])
    book.save(file)
    return file.getvalue()


FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "one value a line": "\n".join(VALUES),
    "one column with decimal commas": "load\n" + "\n".join(VALUES).replace(".", ","),
    "semicolons": EUROPEAN,
    "grouped digits": EUROPEAN.replace("1200", "1.200"),
    "Excel's hint": f"sep=;\r\n{EUROPEAN}",
    "BOM and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without its mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.replace("load", "débit €").encode("cp1252"),
    "titles": f"Load report\nRows,7\n\n{CLEAN}",
    "blank rows": CLEAN.replace("\n", "\n\n  \n,\n"),
    "quoted": "\n".join(f'"{row}"'.replace(",", '","') for row in CLEAN.splitlines()),
    "percent": CLEAN.replace("\n", "%\n").replace("load%", "load"),
    "an index": ",time,load\n" + "\n".join(f"{i},{row}" for i, row in enumerate(ROWS)),
    "a summary row": f"{CLEAN}Total,1454\n",
    "xlsx": workbook("Data"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_file_gives_the_same_plan(run, form):
    done = run(f"{PLAN} --price 0,5 --json", FORMS[form])
    assert done.json == WANT


def test_picking_a_column_and_a_sheet(run):
    two = "time, Peak Load ,cost\n" + "\n".join(f"{row},1" for row in ROWS)
    assert "pick one with --column: Peak Load, cost" in run(PLAN, two).err
    assert run(f"{PLAN} --total 4 --json --column peak_load").json == WANT
    assert run(f"{PLAN} --total 4 --json --column 2").json == WANT
    assert "pick a sheet with --sheet: A, B" in run(PLAN, workbook("A", "B")).err
    assert run(f"{PLAN} --total 4 --json --sheet b").json == WANT


def test_the_trade_off_is_thinned_but_not_in_json(run):
    lines = run("plan data --threshold 0 --max-length 999", "1\n0\n" * 100).out.splitlines()
    assert len(lines) == 20 and lines[1].split() == ["1", "199"] and "18 of 100" in lines[-1]
    report = run("plan data --threshold 0 --max-length 999 --json").json
    assert list(report) == ["frontier"] and len(report["frontier"]) == 100


def test_prints_each_rental(run):
    lines = run(f"{PLAN} --count 2", CLEAN).out.splitlines()
    assert lines[1].split() == ["2024-01-07", "2024-01-10", "4", "1"]
    assert lines[-1] == "rentals 2, total length 5"


@pytest.mark.parametrize(
    ("limits", "advice"),
    [
        ("--count 1", "raise --count to 2"),
        ("--total 3", "raise --total to 4"),
        ("--count 2 --total 4", "raise --count to 3, or --total to 5"),
        ("--count 1 --total 3", "raise --count to 2 and --total to 5"),
        ("--count 2 --max-lows 0", "raise --count to 3"),
    ],
)
def test_no_plan_says_what_to_relax(run, limits, advice):
    done = run(f"{PLAN} {limits}", CLEAN)
    assert done.status == 1 and done.err.strip().endswith(advice)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (CLEAN.replace("60.75", ""), "", "line 5 (data row 3): load is empty"),
        (CLEAN.replace("70.25", "high"), "", "line 2 (data row 0): load 'high' is not a number"),
        ('load\n"1,200"\n5\n', "", "could be 1200 or 1.200"),
        ("t,load\n1,2,5\n2,3\n3,4\n", "", "line 2 (data row 0) has 3 cells"),
        (CLEAN, "--threshold 1,200", "could be 1200 or 1.200"),
        (CLEAN, "--price nan", "--price: must be a finite number"),
        (CLEAN, "--plot a.pdf", "--plot must name a .png or .svg"),
        (CLEAN, "--output data", "must be different files"),
        (CLEAN, "--output nowhere/a.csv", "there is no folder nowhere"),
        (b"PK\x03\x04", "", "cannot be read as .xlsx"),
        ("", "", "is empty"),
    ],
)
def test_bad_input(run, content, options, cause):
    done = run(f"{PLAN} {options}", content)
    assert done.status == 2 and cause in done.err


def test_missing_values_on_request(run):
    done = run(f"{PLAN} --total 4 --json --missing previous", CLEAN.replace("60.75", "n/a"))
    assert done.json == WANT and "counted as previous: 1" in done.err


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        ("2024-01-01T00:00 2024-01-01T01:00 2024-01-01T03:00", "(data row 2): time has a gap"),
        (
            "30.01.2024 31.01.2024 31.01.2024 01.02.2024",
            "(data row 2): the time 31.01.2024 repeats",
        ),
        ("3 2 1", None),
        ("1/1/24_9:00_AM 1/1/24_10:00_AM 1/1/24_1:00_PM", "has a gap"),
        ("Mon_1_Jan_2024 Tue_2_Jan_2024 Fri_5_Jan_2024", "has a gap"),
        ("2024-01-01;23:00 2024-01-02;00:00 2024-01-02;02:00", "(data row 2): time has a gap"),
        ("dawn noon dusk", "cannot be read as a time"),
        ("01/11/2024 01/12/2024 01/13/2024", None),
        ("30/01/2024 31/01/2024 01/02/2024", None),
        ("20240130 20240131 20240201", None),
        ("2024-01 2024-02 2024-03 2024-04", None),
        ("23:00 0:00 1:00", None),
        (
            "2024-03-31T00:00+01:00 2024-03-31T01:00+01:00 2024-03-31T03:00+02:00",
            None,
        ),
    ],
)
def test_refuses_rows_that_are_not_consecutive(run, times, cause):
    header = "date;time;load" if ";" in times else "time;load"
    done = run(PLAN, "\n".join([header, *(f"{t.replace('_', ' ')};7" for t in times.split())]))
    assert done.status == 2 and cause in done.err if cause else (done.status, done.err) == (0, "")


def test_written_files_keep_text_as_text(run):
    content = "when,$\\cost$\n=1+1,70\n@x,0\n-5,70\n"
    assert run(
        f"{PLAN} --time-column when --step 1h --price 0 --output p.csv --plot p.SVG", content
    ).out
    rows = list(csv.reader(Path("p.csv").read_text().splitlines()))
    assert rows[1:] == [["'=1+1", "'=1+1", "1", "0", "0", "1"], ["-5", "-5", "1", "0", "2", "3"]]
    assert "$\\cost$" in Path("p.SVG").read_text()


def test_a_failed_write_leaves_the_old_file(run, monkeypatch):
    Path("p.csv").write_text("old")
    run(PLAN, CLEAN)

    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    assert "p.csv: No space left" in run(f"{PLAN} --count 2 --output p.csv").err
    assert sorted(os.listdir()) == ["data", "p.csv"] and Path("p.csv").read_text() == "old"


def test_a_sheet_with_percentages_and_a_styled_cell_far_away(run):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row, share in enumerate([0.7, 0.1, 0.61], 1):
        book.active.cell(row, 1, share).number_format = "0%"
    book.active["XFD1000000"].number_format = "0.0"
    book.save(file)
    assert run(f"{PLAN} --price 0 --json", file.getvalue()).json["intervals"] == [[0, 1], [2, 3]]


@pytest.mark.parametrize(
    ("form", "value"), [("0.0%", 0.615), ('0.0"%"', 61.5), (r"0.0\%", 61.5), ('0.0" %"', 61.5)]
)
def test_a_percent_sign_that_is_only_text_does_not_scale(run, form, value):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row, share in enumerate([1, 0.5], 1):
        book.active.cell(row, 1, value * share).number_format = form
    book.save(file)
    assert run(f"{PLAN} --price 0 --json", file.getvalue()).json["intervals"] == [[0, 1]]
