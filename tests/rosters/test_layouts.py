"""A roster as people keep it."""

import datetime
from pathlib import Path

import pytest

from focusgen.rosters import Person, Shift, Ward
from support.workbooks import march, period, read

SHIFTS, STAFF = [Shift("E"), Shift("L")], [Person("P1"), Person("P2")]
DAYS, BODY = "2027-03-13,2027-03-14\n", "P1,E,\nP2,,L\n"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(text):
    Path("roster.csv").write_text(text)
    return "roster.csv"


def weekend():
    return Ward(SHIFTS, STAFF, [march(13), march(14)], need={"E": [1, 0], "L": [0, 1]})


@pytest.mark.parametrize(
    "text",
    [
        f"Name,{DAYS},Sat,Sun\n{BODY}",
        f",S,S\nName,{DAYS}{BODY}On duty,1,1\nE,1,0\n",
        f"Staff Name,Grade,{DAYS}P1,RN,E,\nP2,RN,,L\n",
        f"Grade,Name,Hours,{DAYS.strip()},Total\n5,P1,37.5,E,,8\n6,P2,30,,L,8\n",
        f"Name,Sat - 13/03,Sun - 14/03\n{BODY}",
        f"Name,Sat 13th,Sun 14th\n{BODY}",
        "Name,Mar 13,Mar 14\nNurses,,\nP1,E,\nCount,1,0\nHelpers,,\nP2,,L\n",
        f"March 2027,,\nName,13,14\n{BODY},1,1\n",
        "Name,2027-03-13\nP1,E\nP2,\n\nName,2027-03-14\nP2,L\nP1,\n",
        "Week 1,12,13\nP1,L,E\nP2,,\nTotal,1,1\nWeek 2,14\nP1,\nP2,L\n",
        "Date,P1,P2\n2027-03-13,E,\n2027-03-14,,L\n",
        "Day,Weekday,P1,P2,Count\n13,Sat,E,off,1\n14,Sun,X,L,1\n",
        "Date,Day,E,L\n2027-03-13,Saturday,P1,\n2027-03-14,Sunday,,P2\n",
        f"Shift,{DAYS}E,P1,\nL,,P2\n",
    ],
)
def test_layouts(text):
    assert weekend().check(saved(text)).cost == 0
    pasts = [x.past[-2:] for x in Ward(SHIFTS, STAFF, [march(15)]).after("roster.csv").staff]
    assert pasts == [("E", None), (None, "L")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"Name,13,14\n,Mon,Tue\n{BODY}", "headed '13' to '14', which cannot be days in a row"),
        (f"February 2027,,\nName,13,14\n{BODY}", "weekdays and months; write whole dates"),
        (f"Name,Sat,Sun\n{BODY}", "its layout is not known"),
        (f"Name,{DAYS}P1,E,\nP3,,L\n", "cell A3: 'P3' is no person"),
        (f"Name,{DAYS}{BODY}P1,,E\n", "'P1' comes twice"),
        (f"Name,{DAYS}P1,E,W\nP2,,L\n", "cell C2: 'W' is no shift.*sheet Codes"),
        (f"Shift,{DAYS}E,P1,\nL,P1,P2\n", "'P1' has two shifts on this day"),
        ("Name,2027-03-13\nP1,E\nP2,\nName,2027-03-14\nP1,\n", "no row for 'P2' on Sun"),
    ],
)
def test_what_is_doubtful_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        weekend().check(saved(text))


def test_the_days_of_a_month():
    path = saved(f"Name,{','.join(map(str, range(1, 32)))}\nP1{',E' * 31}\nP2{',' * 31}\n")
    assert Ward(SHIFTS, STAFF, list(map(march, range(1, 32))), {"E": 1}).check(path).cost == 0
    assert Ward(SHIFTS, STAFF, [datetime.date(2027, 4, 1)]).after(path).staff[0].past == ("E",) * 31
    with pytest.raises(ValueError, match="cannot be days in a row with Fri 2027-04-30"):
        Ward(SHIFTS, STAFF, [datetime.date(2027, 5, 1)]).after(path)


@pytest.mark.parametrize(
    "code", ["OFF", "-", "X", "0", "D/O", "AL", "off (part time)", ".", "Sick"]
)
def test_the_usual_codes(code):
    assert weekend().check(saved(f"Name,{DAYS}P1,E,{code}\nP2,{code},L\n")).cost == 0


def test_a_wards_own_codes_give_credit():
    ward = read(
        Period=period(last=march(2)),
        Staff=[["Name", "Hours a week"], ["A", 35]],
        Codes=[["Code", "Means"], ["U", "leave"], ["F", "day off"]],
    )
    report = ward.check(saved("Name,2027-03-01,2027-03-02\nA,u,F\n"))
    assert report.balances[0].credited == 300
    with pytest.raises(ValueError, match="'AL' is no shift"):
        ward.check(saved("Name,2027-03-01,2027-03-02\nA,AL,F\n"))
