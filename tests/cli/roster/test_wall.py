"""What `focusgen roster` shows and saves."""

import datetime
from pathlib import Path

import icalendar
import openpyxl

from support.workbooks import REQUESTS, march, period, save

RULES = ["Rule", "For", "Least", "Most", "Importance"]
EVERY_DAY = [["Day", "E"], ["Every day", 1]]


def week(**changed):
    settings = period(last=march(7), Ward="Ward 7", Time_zone="Europe/Paris")
    return save(**{"Period": settings, "Cover": EVERY_DAY} | changed)


def test_conflicts_give_the_nearest_roster_in_the_workbooks_words(run):
    week(
        Staff=[["Name", "Hours a week", "Most weekends"], ["A", 70, 0], ["B"], ["C", 8]],
        Rules=[RULES, ["days in a row", "B", None, 1, "never"]],
        Requests=[REQUESTS, ["B", "must work", "E", march(1), march(2)]],
    )
    done = run("roster ward.xlsx --output out.xlsx")
    first, second = done.err.splitlines()
    assert done.status == 1 and "so this is the nearest one" in done.out
    assert "'Most weekends' in sheet Staff, cell C2 (at most 0 weekends)" in first
    assert "'Hours a week' in sheet Staff, cell B2 (at least 60 hours)" in first
    assert "sheet Requests, row 2 (E from Mon 2027-03-01 to Tue 2027-03-02)" in second
    assert "days in a row (sheet Rules, row 2) (at most 1 day in a row)" in second
    assert "Broken rules" in openpyxl.load_workbook("out.xlsx")
    answer = run("roster ward.xlsx --json").json
    assert answer["cost"] is None and {x["name"] for x in answer["breaches"]} == {"A", "B"}


def test_gaps_that_matter_come_first_and_an_agency_row_fills_them(run):
    cover = [["Day", "E", "Cost if short"], ["Mon", 2, "low"], ["Tue", 2, "high"]]
    week(Staff=[["Name"], ["A"]], Cover=cover)
    assert [x["day"] for x in run("roster ward.xlsx --json").json["short"]] == [
        "2027-03-02",
        "2027-03-01",
    ]
    week(Staff=[["Name", "Agency cost"], ["A"], ["Agency", 20]], Cover=cover)
    done = run("roster ward.xlsx")
    assert "agency shifts: 1 time; Agency works 1 shift" in done.out and "%" not in done.out
    assert run("roster ward.xlsx --json").json["roster"]["Agency"][:2] == ["", "E"]


def test_the_sheet_and_the_picture(run):
    sheets = {
        "Shifts": [
            ["Shift", "Start", "End"],
            ["E senior", "7:00", "15:00"],
            ["E student", "7:00", "15:00"],
        ],
        "Cover": [["Day", "E senior"], ["Every day", 1]],
        "Holidays": [["Date", "Holiday"], [march(5), "Feast"]],
    }
    week(**sheets, Requests=[REQUESTS, ["B", "leave", None, march(1), march(7)]])
    assert "E senior E senior" in run("roster ward.xlsx --output old.xlsx").out
    week(
        **sheets,
        Requests=[
            REQUESTS,
            ["B", "leave", None, march(1), march(7)],
            ["A", "sick", None, march(3)],
        ],
    )
    run("roster ward.xlsx --revise old.xlsx --from 2027-03-03 --output new.xlsx --plot new.svg")
    page, picture = openpyxl.load_workbook("new.xlsx")["Roster"], Path("new.svg").read_text()
    assert page["A1"].value == "Ward 7, 1 March 2027 to 7 March 2027"
    assert (page["D5"].value, page["D6"].value) == ("S", "AL")
    assert (page["D5"].border.left.style, page["C5"].border.left.style) == ("medium", "thin")
    assert page["F4"].fill.fgColor != page["E4"].fill.fgColor and "Feast" in page["A9"].value
    for text in page["A1"].value, "E senior: 7:00 to 15:00, 8 h", "S: sick", "holiday", "changed":
        assert text in picture


def test_balances_of_an_edited_roster_must_be_renewed(run):
    staff = [["Name", "Hours a week"], ["A", 56]]
    week(Staff=staff)
    run("roster ward.xlsx --output first.xlsx")
    book = openpyxl.load_workbook("first.xlsx")
    book["Roster"]["B5"] = None
    book.save("first.xlsx")
    save("next.xlsx", Period=period(march(8), march(14)), Staff=staff, Cover=EVERY_DAY)
    assert "renew them by --check with --output" in run("roster next.xlsx --after first.xlsx").err
    run("roster ward.xlsx --check first.xlsx --output renewed.xlsx")
    (balance,) = run("roster next.xlsx --after renewed.xlsx --json").json["balances"]
    assert balance["brought_forward"] == -480


def test_calendars_are_updated_and_keep_names_as_text(run):
    names = ["../A;B", "a", "A", "CON"]

    def events():
        files = sorted(Path("calendars").iterdir())
        assert len(files) == 4 and not list(Path().glob("*.ics"))
        return [icalendar.Calendar.from_ical(x.read_bytes()).walk("VEVENT") for x in files]

    sheets = {
        "Staff": [["Name"], *([x] for x in names)],
        "Shifts": [["Shift", "Start", "End"], ["N;1", "21:00", "7:00"]],
    }
    week(**sheets, Cover=[["Day", "N;1"], ["Mon", 4], ["Tue", 4]])
    run("roster ward.xlsx --output old.csv --calendars calendars")
    monday, tuesday = events()[0]
    assert str(monday["SUMMARY"]) == "N;1, Ward 7"
    assert monday.decoded("DTEND") == datetime.datetime(2027, 3, 2, 6, tzinfo=datetime.UTC)
    week(**sheets, Cover=[["Day", "N;1"], ["Mon", 4]])
    revise = "--revise old.csv --from 2027-03-02 --change-cost 0"
    assert not run(f"roster ward.xlsx {revise} --calendars calendars").err
    kept, gone = events()[0]
    assert kept == monday and (gone["UID"], gone["STATUS"]) == (tuesday["UID"], "CANCELLED")
    assert gone["SEQUENCE"] > tuesday["SEQUENCE"]
