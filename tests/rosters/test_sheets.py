"""The sheets Rules, Cover and Holidays, and contracts, as a manager fills them in."""

import datetime
from math import inf

import pandas as pd
import pytest

from focusgen import rosters
from focusgen.cli import main
from focusgen.rosters import Absence, Cover, Person, Runs, Share, Shift, Ward, Window
from focusgen.rosters._files.rules_sheet import RULES
from support.workbooks import REQUESTS, march, period, read

HEAD = ["Rule", "For", "Except", "Shifts", "Least", "Most", "Days", "Others", "Importance"]
STAFF = [["Name", "Skills", "Hours a week"], ["A", "nurse, senior"], ["B", "Nurse"]]
SHIFTS = [
    ["Shift", "Start", "End", "Groups"],
    ["E", "7:00", "15:00", "Light"],
    ["L", "13:00", "21:00", "Light"],
    ["N", "21:00", "7:00"],
]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rule(kind, importance=7, **cells):
    return [kind, *(cells.get(column) for column in HEAD[1:-1]), importance]


def ward_with(*rules, **changed):
    sheets = {"Period": period(last=march(21)), "Staff": STAFF, "Shifts": SHIFTS}
    return read(**sheets | {"Rules": [HEAD, *rules]} | changed)


def report(ward, *rows):
    rows = [*rows, *[""] * len(ward.staff)][: len(ward.staff)]
    cells = [[x.strip(".") for x in row.ljust(len(ward.days), ".")] for row in rows]
    return ward.check(pd.DataFrame(cells, [x.name for x in ward.staff], list(ward.days)))


# A row, a roster that keeps it, one that does not, and how many times its importance that costs.
CASES = [
    (rule("days in a row", Most=2), ["EE.EE"], ["EELN"], 2),
    (rule("nights in a row", Least=3), [".NNN"], [".N.EE"], 2),
    (rule("same shift in a row", Shifts="Light", Most=1), ["ELNN"], ["EELL"], 2),
    (rule("days off in a row", Least=2), ["E..E"], ["E.E.E"], 2),
    (rule("days off after nights", Least=2), ["NN..E"], ["N.N.E"], 2),
    (rule("not followed by", Shifts="L", Others="E, off"), ["LN"], ["LEL"], 2),
    (rule("only followed by", Shifts="E", Others="Light"), ["EL.E"], ["EN"], 1),
    (rule("hours in any days", Days=3, Most="16:00"), ["EE.EE"], ["EEE"], 1),
    (rule("shifts in any days", Shifts="N", Days=4, Most=1), ["N...N"], ["N..N"], 1),
    (rule("hours in a calendar week", Most=16), [".....EEEE"], ["E.E...E"], 1),
    (rule("shifts in a calendar week", Days="Sunday", Most=1), [".....EE"], ["......EE"], 1),
    (rule("hours in the period", For="A", Least=16), ["EE"], ["E"], 1),
    (rule("shifts in the period", Except="senior", Most=0), ["EE"], ["", "EE"], 2),
    (rule("weekends in the period", Most=1), [".....EE"], ["......E.....E"], 1),
    (rule("whole weekends"), [".....EL"], [".....E.......E"], 2),
    (rule("weekends in a row", Most=1), [".....E.............E"], [".....E......E"], 1),
    (rule("never on", For="A", Days="Mon-Wed"), ["...E", "E"], ["EEEE"], 3),
    (rule("never on", Shifts="N"), ["EL"], ["N..N"], 2),
    (rule("only on", Days="Monday and Friday"), ["E...E"], ["EE"], 1),
    (rule("together", For="B", Others="senior"), ["EL", "E"], ["E", "LL"], 2),
    (rule("apart", For="nurse"), ["EL", "LE"], ["EL", "EE"], 1),
]


@pytest.mark.parametrize(("row", "good", "bad", "times"), CASES, ids=[x[0][0] for x in CASES])
def test_what_a_rule_means(row, good, bad, times):
    soft = ward_with(row)
    assert (report(soft, *good).rules, report(soft, *bad).rules) == (0, pytest.approx(7 * times))
    hard = ward_with([*row[:-1], "never"])
    assert not report(hard, *good).breaches
    assert {x.rule for x in report(hard, *bad).breaches} == {f"{row[0]} (sheet Rules, row 2)"}
    assert report(ward_with([*row[:-1], "off"]), *bad).rules == 0


def test_each_rule_of_the_list_has_a_case():
    others = {x for x in RULES if x.startswith(("fair share", "contracted"))}
    assert {row[0] for row, *_ in CASES} | others == set(RULES)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (rule("nights in a rov", Most=2), "cell A2: .* the nearest is 'nights in a row'"),
        (rule("days in a row", None, Most=2), "cell I2: a rule needs an importance"),
        (rule("days in a row", "very", Most=2), "cell I2: 'very' is not never, high"),
        (rule("days in a row"), "cell F2: .* needs a least or a most"),
        (rule("days in a row", Least=3, Most=2), "cell E2: it is above the most"),
        (rule("days in a row", Most=2, Days=7), "cell G2: .* takes nothing under 'Days'"),
        (rule("days in a row", Most=2, For="nurses"), "cell B2: 'nurses' is no person or skill"),
        (rule("hours in any days", Most=48), "cell G2: .* needs an entry under 'Days'"),
        (rule("hours in any days", Most=48, Days=5000), "row 2: length of Window must be at most"),
        (rule("never on", Days="Wendsday"), "cell G2: 'wendsday' is no weekday"),
        (rule("fair share of nights", "never"), "cell I2: a share cannot be hard"),
    ],
)
def test_a_bad_rule_names_its_cell(row, cause):
    with pytest.raises(ValueError, match=f"sheet Rules, {cause}"):
        ward_with(row)


def test_the_weekend_and_the_night_before_are_settings():
    settings = period(last=march(21), Weekend="Fri, Sat", Night_before_the_weekend_counts="yes")
    ward = ward_with(rule("weekends in the period", Most=0), Period=settings)
    assert [report(ward, x).rules for x in ("...E..N", "...N", "....E")] == [0, 7, 7]


def test_cover_by_group_skill_and_kind_of_day():
    cover = [
        ["Day", "Skill", "Light", "N"],
        ["Every day", "nurse", "1-2", 1],
        ["Weekend", "nurse", "1 to 1"],
        ["Holiday", "nurse", 0],
        [march(3), "nurse", 5],
        ["Weekdays", "senior", None, 1],
    ]
    holidays = [["Date"], [march(2)], [march(3)], [datetime.date(2027, 12, 25)]]
    nights, light, seniors = ward_with(Cover=cover, Holidays=holidays).cover
    assert (light.of, light.least[:7], light.wanted[:7]) == (
        ("E", "L"), (1, 0, 0, 1, 1, 1, 1), (2, 0, 5, 2, 2, 1, 1),
    )  # fmt: skip
    assert (nights.over[0], seniors.over[0], seniors.wanted[4:6]) == (1, 0, (1, 0))


@pytest.mark.parametrize(
    ("value", "cause"),
    [(march(4), "turned it into a date"), ("4-3", "least must come first"), ("2+", "not a whole")],
)
def test_a_doubtful_need_is_refused(value, cause):
    with pytest.raises(ValueError, match=f"sheet Cover, cell B2: .*{cause}"):
        ward_with(Cover=[["Day", "E"], ["Monday", value]])


def test_a_misspelt_skill_is_refused_and_a_row_of_sums_is_no_person():
    cover = [["Day", "Skill", "E"], ["Monday", "nurse", 1], ["Monday", "band 5", 1]]
    staff = [["Name", "Skills"], ["A", "nurse, band 5"], ["B", "band 6, porter"], ["Total"]]
    with pytest.warns(match="cell A4: the row of sums is left out"):
        assert len(ward_with(Staff=staff, Cover=cover).staff) == 2
    for skill in "nurse.", "nurce", "nurses":
        with pytest.raises(
            ValueError, match=f"cell B3: nothing asks for '{skill}', but for 'nurse'"
        ):
            ward_with(Staff=[*staff[:2], ["B", skill]], Cover=cover)


@pytest.mark.parametrize("heading", ["Day", "When"])
def test_a_shift_may_be_called_day(heading):
    shifts = [["Shift", "Hours"], ["Day", 12], ["Night", 12]]
    ward = ward_with(Shifts=shifts, Cover=[[heading, "Night", "Day"], ["Monday", 1, 2]])
    assert ward.need[:, 0].tolist() == [2, 1]
    assert main(["roster", "ward.xlsx", "--template", "new.xlsx"]) == 0
    assert rosters.read("new.xlsx") == ward


def test_absences_are_credited_against_the_contract():
    staff = [["Name", "Hours a week", "Hours brought forward"], ["A", 35, "-7:30"], ["B"]]
    requests = [
        [*REQUESTS, "Hours a day"],
        ["A", "leave", None, march(1), march(7)],
        ["A", "study", None, march(8), None, None, 7.5],
        ["A", "sick", None, march(9)],
    ]
    ward = ward_with(Staff=staff, Requests=requests)
    checked = report(ward, ".........EEEE..EEEE")
    (balance,) = checked.balances
    assert (balance.due / 60, balance.credited / 60, balance.carried_forward / 60) == (
        105,
        47.5,
        -1,
    )
    assert not checked.breaches
    (breach,) = report(ward, ".........EEEE..EE").breaches
    assert breach.text == "works 48 hours; the contract leaves 65"
    soft = ward_with(rule("contracted hours", 100), Staff=staff, Requests=requests)
    assert report(soft, ".........EEEE..EE").rules == pytest.approx(100 * 1.2**2)


def test_no_rule_holds_an_absence_against_anyone():
    rules = [Runs(None, most=2), Window("E", 3, least=1)]
    person = Person("A", rules=rules, absences=[Absence(range(2, 7))])
    ward = Ward([Shift("E")], [person], 10)
    assert not report(ward, ".........E").breaches
    assert [x.day for x in report(ward, "..E").breaches if x.rule == "leave"] == [2]
    assert ward.solve().to_frame().loc["A"].tolist().count("E") == 1


def test_a_share_goes_by_contract_leave_and_what_is_carried():
    staff = [
        Person("A", contract=2400, contract_cost=0),
        Person("B", contract=1200, contract_cost=0),
        Person("C", contract=2400, contract_cost=0, absences=[Absence(range(10))]),
        Person("D", contract=2400, contract_cost=0, max_shifts={"N": 0}),
    ]
    cover = [Cover("N", wanted=1, over=9), Share("N", name="nights")]
    ward = Ward([Shift("N")], staff, 20, cover=cover)
    nights = [x for x in ward.check(ward.solve()).balances if x.name == "nights"]
    assert [(x.worked, x.due) for x in nights] == [(10, 10), (5, 5), (5, 5), (0, 0)]
    staff[:2] = (
        Person(name, contract=minutes, contract_cost=0, carried={"nights": ahead})
        for name, minutes, ahead in (("A", 2400, 2), ("B", 1200, -2))
    )
    found = Ward([Shift("N")], staff, 20, cover=cover).solve()
    assert (found.to_frame() == "N").sum(axis=1).tolist() == [8, 7, 5, 0]


@pytest.mark.parametrize(
    ("person", "cover", "cause"),
    [
        ({"carried": {"nigths": 1}}, [Share("N", name="nights")], "the nearest is 'nights'"),
        ({"absences": [Absence([1]), Absence([1], "sick")]}, [], "has day 1 twice"),
        ({"absences": [Absence([7])]}, [], "7 is no day from 0 to 6"),
        ({}, [Share("N"), Share("N", unit="weekends")], "needs a name of its own"),
    ],
)
def test_bad_contracts_and_shares(person, cover, cause):
    with pytest.raises(ValueError, match=cause):
        Ward([Shift("N")], [Person("A", **person)], 7, cover=cover)
    with pytest.raises(ValueError, match="cost of Share must be from 0"):
        Share("N", cost=inf)


def test_whoever_falls_ill_does_not_make_the_hours_up():
    def ward(*absences):
        return Ward([Shift("D", 720)], [Person("A", contract=2160, absences=absences)], 14, over=0)

    old = pd.DataFrame([[x.strip(".") for x in "..DDD....DDD.."]], ["A"])
    ill = ward(Absence([2, 3, 4], "sick"))
    found = ill.revise(old, 2)
    assert [day for _, day, _, _ in found.changes] == [2, 3, 4]
    assert [(x.credited, x.carried_forward) for x in ill.check(found).balances] == [(2160, 0)]
    assert ward().after(found).staff[0].carried == {"contract": 0}
