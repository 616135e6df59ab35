"""A ward's workbook, or a roster's file, is read as its author meant it, or refused."""

import datetime
from math import inf
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from focusgen.cli import main
from focusgen.rosters import Person, Shift, Ward
from support.workbooks import REQUESTS, march, period, read, save


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def broken(ward, *rows):
    frame = pd.DataFrame(list(rows), [x.name for x in ward.staff], list(ward.days))
    return ward.check(frame).breaches


def leave(first, last=None):
    return [REQUESTS, ["A", "leave", None, first, last]]


def test_both_weekly_limits_leave_out_the_days_of_leave():
    staff = [["Name", "Least hours a week", "Most hours a week"], ["A", 28, 35]]
    person = read(Staff=staff, Requests=leave(march(1), march(14))).staff[0]
    assert (person.min_minutes, person.max_minutes) == (17 * 4 * 60, 17 * 5 * 60)


def test_no_shift_runs_into_leave_even_after_the_last_day():
    cover = [["Day", "N"], ["Mon", 1], ["Tue", 1], ["Thu", 1], ["Fri", 1]]
    requests = [*leave(march(3)), ["A", "leave", None, march(6), march(9)]]
    with pytest.warns(match="outside the period"):
        ward = read(
            Period=period(last=march(5)), Staff=[["Name"], ["A"]], Cover=cover, Requests=requests
        )
    assert ward.solve().to_frame().loc["A"].tolist() == ["N", "", "", "N", ""]
    assert [x.day for x in broken(ward, ["", "N", "", "", "E"])] == [march(2)]


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("Whole weekends", "yes"),
        ("Paired", True),
        ("Days off after nights", 3),
        ("Absent", "Wednesday"),
        ("Mentor", "B"),
        ("Prefers", "N"),
        ("Part", "80%"),
        ("Restrictions", "no nights please"),
        (None, "yes"),
    ],
)
def test_an_unknown_column_that_could_be_a_rule_is_refused(heading, value):
    with pytest.raises(ValueError, match=r"sheet Staff, cell B[12]: .*'Note'"):
        read(Staff=[["Name", heading], ["A", value], ["B"]])
    assert read(Staff=[["Name", f"Note: {heading}"], ["A", value], ["B"]]) == read()


@pytest.mark.parametrize("value", ["01632 960123", 1632960123, "a@example.org"])
def test_any_other_column_is_named_and_left_out(value):
    with pytest.warns(match="the column 'Contact' is left out"):
        assert read(Staff=[["Name", "Contact"], ["A", value], ["B"]]) == read()


@pytest.mark.parametrize("midnight", ["24:00", datetime.timedelta(1), 1.0])
def test_a_start_at_24_is_the_end_of_its_day(midnight):
    def as_time(book):
        if midnight == 1:
            book["Shifts"]["B4"].number_format = "h:mm"

    shifts = [["Shift", "Start", "End"], ["E", "8:00", "16:00"], ["L", "16:00", "24:00"]]
    ward = read(
        as_time,
        Period=period(0, 1, Least_hours_between_shifts=11),
        Shifts=[*shifts, ["N", midnight, "8:00"]],
        Staff=[["Name"], ["A"]],
    )
    assert len(broken(ward, ["N", "E"])) == 1 and not broken(ward, ["L", "N"])


def test_hours_between_shifts_hold_over_several_days():
    ward = read(
        Period=period(last=march(4), Least_hours_between_shifts=48), Staff=[["Name"], ["A"]]
    )
    rows = "E.E.", "E.N.", "E..E", "N..E", "N.N.", ".NN."
    is_kept = [not broken(ward, [x.strip(".") for x in row]) for row in rows]
    assert is_kept == [False, True, True, True, False, False]


@pytest.mark.parametrize(
    ("zone", "days"), [("Europe/London", [28]), ("Asia/Tokyo", []), (None, [14, 28])]
)
def test_hours_between_shifts_hold_when_the_clocks_change(zone, days):
    ward = read(
        Period=period(Least_hours_between_shifts=11, Time_zone=zone),
        Shifts=[["Shift", "Start", "End"], ["E", "7:00", "15:00"], ["D", "8:00", "20:00"]],
        Staff=[["Name"], ["A"]],
    )
    assert [x.day for x in broken(ward, list("DE" * 16)[:31])] == list(map(march, days))


def test_a_formula_with_no_value_is_refused():
    with pytest.raises(ValueError, match="sheet Staff, cell B3: its formula has no value"):
        read(Staff=[["Name", "Most hours"], ["A", 100], ["B", "=B2*0.5"]])


def test_a_merged_value_counts_in_each_cell():
    staff = [["Name", "Most N shifts"], ["A", 0], ["B"]]
    ward = read(lambda book: book["Staff"].merge_cells("B2:B3"), Staff=staff)
    assert [x.max_shifts for x in ward.staff] == [{"N": 0}] * 2
    book = openpyxl.Workbook()
    for row in ["Name", *ward.days], ["A", "N"], ["B"]:
        book.active.append(row)
    book.active.merge_cells("B2:J2")
    book.save("roster.xlsx")
    assert "9 " in ward.check("roster.xlsx").breaches[0].text


@pytest.mark.parametrize(
    ("first", "last", "cause"),
    [
        ("2027-03-08 - 2027-03-14", None, "write one day"),
        ("8 March 2027 to 14 March 2027", None, "write one day"),
        ("March 15-27", None, "write one day"),
        ("8-14/03", None, "write one day"),
        ("March 25", "March 28", "with its year"),
        ("03/2027", None, "write one day"),
        (datetime.date(2026, 3, 8), datetime.date(2026, 3, 14), "only by its year"),
        (datetime.date(2028, 2, 29), datetime.date(2028, 3, 1), "only by its year"),
    ],
)
def test_leave_on_doubtful_days_is_refused(first, last, cause):
    with pytest.raises(ValueError, match=f"sheet Requests, cell D2: .*{cause}"):
        read(Requests=leave(first, last))


@pytest.mark.parametrize("day", ["Mon, 8th March 2027", "8-Mar-27", "2027-03-08T00:00", "20270308"])
def test_a_whole_date_as_text(day):
    assert read(Requests=leave(day)).staff[0].fixed == {7: None}


def test_dates_as_numbers_count_from_the_workbooks_own_first_day():
    def as_on_a_mac(book):
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904

    assert read(as_on_a_mac, Period=period(44985, 45015)) == read(Period=period(46447, 46477))


def test_an_empty_cell_of_a_date_keeps_its_weekdays():
    head = ["Day", "E", "N", "Cost if short"]
    ward = read(Cover=[head, ["Monday", 1, 1, "never"], [march(8), 2]])
    assert (ward.need[:, 7].tolist(), ward.under[:, 7].tolist()) == ([2, 1], [inf, inf])
    ward = read(Cover=[head, ["Monday", 1, 1], [march(8), None, None, "never"]])
    assert (ward.need[0, 7], ward.under[0, 7], ward.under[0, 0]) == (1, inf, 100)


@pytest.mark.parametrize(("own", "usual"), [("never", None), (None, "never")])
def test_a_wish_can_be_hard(own, usual):
    requests = [REQUESTS, ["A", "avoids", "N", march(1), None, own]]
    ward = read(
        Period=period(last=march(3), Cost_of_a_wish=usual),
        Staff=[["Name"], ["A"]],
        Cover=[["Day", "N"], ["Mon", 1], ["Tue", 1]],
        Requests=[*requests, ["A", "avoids", "off", march(3), None, own]],
    )
    found = ward.solve()
    assert found.cost == 101 and found.to_frame().loc["A"].tolist()[:2] == ["", "N"]
    assert len(broken(ward, ["N", "N", ""])) == 2


def test_formatted_empty_cells_are_no_cells():
    def formatted(book):
        for row in range(100, 20_100):
            book["Staff"].cell(row, 16384).number_format = "0.0"

    assert read(formatted) == read()


@pytest.mark.parametrize(
    ("days", "text", "cause"),
    [
        (["2027-03-01"], "Name,2027-02-28\nA,E\nC,E\n", "'C' is no person, and 'B' has no row"),
        (["2027-03-01"], "Name,2027-02-28\nA,E\nB,E\nA,\n", "'A' comes twice"),
        (["2027-03-01"], "Name,2027-02-28,2027-02-28\nA,E,\nB,E,\n", "2 times"),
        (1, "Name,30,31,1,2\nA,,,E,E\nB,,,,\n", "must be in order"),
        (1, "Name,3,1,2\nA,,E,E\nB,,,\n", "must be in order"),
    ],
)
def test_a_doubtful_past_is_refused(days, text, cause):
    Path("last.csv").write_text(text)
    with pytest.raises(ValueError, match=cause):
        Ward([Shift("E")], [Person("A"), Person("B")], days).after("last.csv")


def test_staff_may_come_and_go():
    Path("last.csv").write_text("Name,0\nA,E\nC,E\n")
    staff = [Person("A"), Person("B", past=[None])]
    assert [x.past for x in Ward([Shift("E")], staff, 1).after("last.csv").staff] == [
        ("E",),
        (None,),
    ]


NAMES = [
    "\u0645\u200c\u0646",
    "=1",
    "+x",
    "'q'",
    'a"b',
    "a;=b",
    "a,b",
    "#1",
    "7",
    "\u202eA",
    "a\u00adb",
]


@pytest.mark.parametrize("output", ["out.xlsx", "out.csv"])
@pytest.mark.parametrize("shift", ["E", "-", "@E", "1", "E\u200d1", "7:00", "off"])
def test_what_is_written_can_be_read(output, shift, capsys):
    def as_text(book):
        for cell in *book["Staff"]["A"], *book["Shifts"]["A"], *book["Cover"][1]:
            cell.data_type = "s"

    save(
        edit=as_text,
        Period=period(last=march(3)),
        Shifts=[["Shift", "Hours"], [shift, 8]],
        Staff=[["Name"], *([name] for name in NAMES)],
        Cover=[["Day", shift], ["Mon", len(NAMES)], ["Tue", 1]],
    )
    assert main(["roster", "ward.xlsx", "--output", output]) == 0
    assert main(["roster", "ward.xlsx", "--check", output]) == 0
    assert capsys.readouterr().out.count("Cost 0:") == 2
