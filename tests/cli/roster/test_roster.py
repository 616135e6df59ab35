"""`focusgen roster`, as a ward's manager uses it."""

import _thread
import datetime
import os
import shutil
import signal
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import focusgen as fg
from focusgen import rosters
from focusgen.rosters import Person, Shift, Ward
from focusgen.rosters._random_wards import random_ward
from focusgen.rosters._reports import tables, template
from focusgen.rosters._solving import search
from focusgen.rosters._ward import data_of, ward_of
from support.wards import invented

EXAMPLE = Path(__file__).parents[3] / "examples/ward.xlsx"
# Its rules are in the columns of the sheets Staff and Shifts.
PLAIN = Path(__file__).parents[2] / "api/stored/version2_template.xlsx"


def edited(change, source=PLAIN, target="edited.xlsx"):
    book = openpyxl.load_workbook(source)
    change(book)
    book.save(target)
    return target


def put(sheet, **cells):
    def change(book):
        for place, value in cells.items():
            book[sheet][place] = value

    return change


def test_the_example_is_the_template(run):
    assert run("roster --template ward.xlsx").status == 0
    assert rosters.read("ward.xlsx") == rosters.read(EXAMPLE)
    assert "exists" in run("roster --template ward.xlsx").err


def test_from_a_workbook_to_next_month(run):
    shutil.copy(PLAIN, "ward.xlsx")
    edited(put("Staff", A18="=Nurse 16"), "ward.xlsx", "ward.xlsx")  # a formula has no value yet
    assert "sheet Staff, cell A18: its formula has no value" in run("roster ward.xlsx").err

    def as_text(book):
        for cell in book["Staff"]["A18"], book["Requests"]["A11"]:
            cell.value, cell.data_type = "=Nurse 16", "s"

    edited(as_text, "ward.xlsx", "ward.xlsx")
    done = run("roster ward.xlsx --output march.xlsx --plot march.png")
    assert done.status == 0 and "No rule is broken." in done.out and "Nurse 7 " in done.out
    book = openpyxl.load_workbook("march.xlsx")
    assert book.sheetnames == ["Roster", "Cover", "People", "Wishes not met", "Summary", "Record"]
    assert (book["Roster"].freeze_panes, book["Roster"]["A20"].data_type) == ("B5", "s")
    march = run("roster ward.xlsx --check march.xlsx --json --output march.csv")
    assert march.status == 0 and f"Cost {march.json['cost']:g}:" in done.out
    assert "'=Nurse 16" in Path("march.csv").read_text("utf-8")
    assert run("roster ward.xlsx --check march.csv --json").json == march.json

    edited(put("Roster", J5=" n "), "march.xlsx")  # on a day of leave
    done = run("roster ward.xlsx --check edited.xlsx")
    assert (
        done.status == 1 and "Nurse 1, Tue 2027-03-09: has N, but must have a day off" in done.out
    )
    edited(put("Roster", J5="NN"), "march.xlsx")
    assert (
        "cell J5: 'NN' is no shift; the nearest is 'N'"
        in run("roster ward.xlsx --check edited.xlsx").err
    )

    ill = next(name for name, row in march.json["roster"].items() if row[9] and row[10])
    edited(
        lambda book: book["Requests"].append([ill, "leave", None, "10.03.2027", "12.03.2027"]),
        "ward.xlsx",
    )
    revised = run(
        "roster edited.xlsx --revise march.xlsx --from 2027-03-10 --output r.xlsx --json"
    ).json
    assert revised["roster"][ill][9:12] == [""] * 3 and 2 <= len(revised["changes"]) < 30
    assert all(row[:9] == march.json["roster"][name][:9] for name, row in revised["roster"].items())

    edited(put("Period", B2="2027-04-01", B3="2027-04-30"), "ward.xlsx", "april.xlsx")
    april = run("roster april.xlsx --after r.xlsx --json")
    assert "outside the period" in april.err
    for name, row in april.json["roster"].items():
        both = "".join(x or "." for x in revised["roster"][name] + row)
        assert (
            not any(x in both for x in ("NE", "NL", "LE", "NNNN"))
            and max(map(len, both.split("."))) <= 5
        )
    assert "must have 2027-02-28" in run("roster ward.xlsx --after r.xlsx").err


def test_what_the_columns_of_limits_say():
    ward = rosters.read(PLAIN)
    assert ward.shifts == (
        Shift("E", 450), Shift("L", 450, not_followed_by=["E"]),
        Shift("N", 570, not_followed_by=["E", "L"], max_in_a_row=3),
    )  # fmt: skip
    first = ward.staff[0]
    assert (first.min_minutes, first.max_minutes) == (32 * 60 * 24 // 7, 38 * 60 * 24 // 7 + 1)
    assert first.fixed == dict.fromkeys(range(7, 14)) and ward.staff[3].wants == {
        (5, None): 2,
        (6, None): 2,
    }
    assert ward.need[0, [0, 5, 21, 28]].tolist() == [4, 3, 4, 3] and ward.need[1, 28] == 3


def respelled(how):
    def change(book):
        for cell in (cell for page in book for row in page.iter_rows() for cell in row):
            cell.value = how(cell.value)

    return change


def dates_as(form):
    return respelled(lambda x: x.strftime(form) if isinstance(x, datetime.date) else x)


def with_titles_and_extras(book):
    for page in book:
        page.insert_cols(1)
        page.insert_rows(4)
        page.cell(1 + (page.title != "Period"), 1, "Phone")
        page.cell(6, 1, "by the door")
        page.insert_rows(1, 2)
        page["A1"] = "Ward 7"


@pytest.mark.parametrize(
    "change",
    [
        respelled(
            lambda x: f" {x.upper()} " if isinstance(x, str) and not x.startswith("Nurse") else x
        ),
        respelled(lambda x: str(x).replace(".", ",") if isinstance(x, int | float) else x),
        respelled(lambda x: f"{x:%I:%M %p}" if isinstance(x, datetime.time) else x),
        *map(dates_as, ["%d.%m.%Y", "%m/%d/%Y", "%d %b %Y", "%Y-%m-%d", "%d/%m/%y"]),
        put("Shifts", D3="7:30", D4=datetime.time(7, 30), D5="9,5 h", B3="7", C3="15.00"),
        put("Staff", B3=datetime.timedelta(hours=32), C3="38:00"),
        put("Requests", A3=" nurse  1", C7="Off"),
        with_titles_and_extras,
    ],
)
@pytest.mark.filterwarnings("ignore:.*is left out")
def test_as_people_save_it(run, change):
    assert rosters.read(edited(change)) == rosters.read(PLAIN)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (
            put("Requests", A4="Nurce 6"),
            "sheet Requests, cell A4: 'Nurce 6' is no person; the nearest is 'Nurse 6'",
        ),
        (put("Requests", C6="Ee"), "cell C6: 'Ee' is no shift; the nearest is 'E'"),
        (put("Requests", E3="2027-03-01"), "cell E3: '2027-03-01' is before"),
        (put("Requests", D3="soon"), "cell D3: 'soon' is no date"),
        (
            put("Staff", I2="Most wekends"),
            "cell I2: 'Most wekends' is no column here; the nearest is 'Most weekends'",
        ),
        (put("Staff", M2="max nights"), "cell M2: 'max nights' is no column here"),
        (put("Staff", G3="five"), "cell G3: 'five' is not a whole number"),
        (put("Staff", A4="Nurse 1"), "cell A4: 'Nurse 1' comes twice"),
        (put("Cover", D2="Nights"), "cell D2: 'Nights' is no column here"),
        (put("Cover", A4="Mon"), "cell B4: an earlier row has this day and shift"),
        (put("Period", A4="Least hours betwen shifts"), "is no setting; the nearest is"),
        (put("Shifts", B3=7), "cell B3: it is a number of days"),
        (put("Shifts", C3=None), "cell C3: 'E' needs a start and an end"),
        (lambda book: setattr(book["Requests"], "title", "Wishes"), "no sheet 'Requests'"),
        (
            lambda book: (
                book["Requests"].delete_rows(3, 9),
                put("Period", B2="01/03/2027", B3="02/03/2027")(book),
            ),
            "could be swapped",
        ),
    ],
)
def test_an_error_names_its_cell(run, change, cause):
    done = run(f"roster {edited(change)}")
    assert done.status == 2 and cause in done.err


def test_any_ward_converts_to_a_workbook_and_back(run):
    wards = [random_ward(np.random.default_rng(seed), 4, 1 + seed, 3) for seed in range(25)]
    for ward in [*wards, invented(5, 60, minutes=(455, 690))]:
        Path("ward.xlsx").write_bytes(template.workbook(tables.tables_of(data_of(ward))))
        again = data_of(rosters.read("ward.xlsx"))
        staff = [replace(person, absences=()) for person in again.staff]
        assert ward_of(again.replacing(staff=staff)) == ward
    cost = run("roster ward.xlsx --time-limit 0.3 --output out.xlsx --json").json["cost"]
    assert ward.check("out.xlsx").cost == cost


@pytest.mark.external
@pytest.mark.skipif(not shutil.which("soffice") and "CI" not in os.environ, reason="no LibreOffice")
def test_workbooks_that_libreoffice_saved_again(run, tmp_path):
    cost = run(f"roster {EXAMPLE} --time-limit 0.3 --output out.xlsx --json").json["cost"]
    convert = (
        "soffice",
        f"-env:UserInstallation={tmp_path.as_uri()}/profile",
        "--headless",
        "--convert-to",
    )
    subprocess.run([*convert, "xlsx", "--outdir", "again", EXAMPLE, "out.xlsx"], check=True)
    assert (ward := rosters.read("again/ward.xlsx")) == rosters.read(EXAMPLE)
    assert ward.check("again/out.xlsx").cost == cost


def test_ctrl_c_saves_the_best_so_far(run, monkeypatch):
    make_run = search.Search._make_run
    monkeypatch.setattr(
        search.Search,
        "_make_run",
        lambda x, *_: (make_run(x, 0, 0.2), _thread.interrupt_main())[0],
    )
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    done = run(f"roster {edited(put('Cover', B3=20))} --time-limit 99 --threads 1 --output out.csv")
    signal.signal(signal.SIGINT, before)
    assert done.status == 130 and not rosters.read(PLAIN).check("out.csv").breaches


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ("--revise a.xlsx", 2, "--revise needs --from"),
        ("--output edited.xlsx", 2, "must be different files"),
        ("--output a.ods", 2, "must name a .xlsx or .csv"),
        ("--output nowhere/a.csv", 2, "no folder nowhere"),
        ("--revise a.xlsx --from 2027-04-01", 2, "--from: 2027-04-01 is no day"),
        ("--time-limit soon", 2, "must be a number"),
        (
            "",
            1,
            "'Least hours a week' in sheet Staff, cell B3 (at least",
        ),
    ],
)
def test_bad_options_and_no_roster(run, options, status, cause):
    done = run(f"roster {edited(put('Staff', B3=60))} {options}")
    assert done.status == status and cause in done.err


def test_a_revision_keeps_a_broken_past_and_excuses_what_illness_forbids():
    person = Person(
        "A", blocks=fg.Focus(min_length=2, max_length=3), min_minutes=7 * 480, max_weekends=1
    )
    ward = Ward([Shift("E")], [replace(person, fixed={6: None, 7: None, 8: None})], 9, need=1)
    old = pd.DataFrame([["E"] * 4 + ["", "E", "E", "E", ""]], ["A"])
    found = ward.revise(old, 6)
    assert found.changes == [("A", 6, "E", None), ("A", 7, "E", None)]
    assert [x.rule for x in ward.check(found).breaches] == [
        "max_length",
        "min_length",
        "min_minutes",
    ]
    assert Ward([Shift("E")], [person], 9, need=1).revise(old, 6).changes == []  # one weekend


def test_the_longest_pause_in_a_workbook_a_check_and_a_revision(run):
    name = edited(put("Staff", I4=3))
    assert rosters.read(name).staff[1].blocks.max_rest == 3
    row = "".join(x or "." for x in run(f"roster {name} --json").json["roster"]["Nurse 2"])
    assert "...." not in row

    person = Person("A", blocks=fg.Focus(max_length=3, max_rest=2))
    ward = Ward([Shift("E")], [replace(person, fixed=dict.fromkeys(range(4, 8)))], 9, need=0)
    assert "fixed (a day off from day 4 to day 6)" in ward.solve().cause
    found = ward.revise(pd.DataFrame([["", "", "E"] * 3], ["A"]), 3)
    assert [(x.day, x.text) for x in ward.check(found).breaches] == [
        (6, "has 4 days off in a row; the most is 2")
    ]


@pytest.mark.parametrize(
    "change",
    [
        respelled(lambda x: f" {x.upper()} " if isinstance(x, str) and " in " in x else x),
        respelled(lambda x: str(x).replace(".", ",") if isinstance(x, int | float) else x),
        respelled(lambda x: {"2-3": "2 \u2013 3", "high": 60, "never": "Never"}.get(x, x)),
        dates_as("%d.%m.%Y"),
    ],
)
def test_the_example_as_people_save_it(run, change):
    assert rosters.read(edited(change, EXAMPLE)) == rosters.read(EXAMPLE)


@pytest.mark.parametrize("name", ["version1_ward", "version2_ward", "version2_template", None])
def test_template_converts_a_workbook(run, name):
    source = PLAIN.with_stem(name) if name else EXAMPLE
    edited(put("Staff", T2="Note: phone", T3="0123"), source)
    assert run("roster edited.xlsx --template new.xlsx").status == 0
    old, new = (data_of(rosters.read(path)) for path in (source, "new.xlsx"))
    assert ward_of(old) == ward_of(new) and old.particulars.spans == new.particulars.spans
    book = openpyxl.load_workbook("new.xlsx")
    assert "Rules" in book and "0123" in [cell.value for cell in book["Staff"][3]]
