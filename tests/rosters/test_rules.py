"""A real ward's rules: what each means, in words and figures, and at real sizes."""

import pickle
from dataclasses import replace
from math import inf

import numpy as np
import pandas as pd
import pytest

import focusgen as fg
from focusgen import rosters
from focusgen.rosters import (
    Apart,
    Cover,
    Pattern,
    Person,
    Runs,
    Shift,
    Together,
    Total,
    Ward,
    Window,
)
from focusgen.rosters._solving import search
from support.wards import HISTORY, SCENARIO, WEEK, planted, realistic

SHIFTS, WORK = [Shift("E"), Shift("N", 600)], ["E", "N"]


def days_of(text):
    return [None if x == "." else x for x in text]


def frame(**rows):
    return pd.DataFrame(list(map(days_of, rows.values())), list(rows), dtype=object)


def rows_in(roster):
    return ["".join(x or "." for x in row) for row in roster.to_frame().to_numpy().tolist()]


@pytest.mark.parametrize(
    ("rule", "past", "row", "want"),
    [
        (Runs("N", 3, cost=2), "", ".N.N", [(1, 4, "works N 1 day in a row; the fewest is 3")]),
        (Runs("N", 3, cost=2), "", "N...", []),
        (Runs("N", 3, cost=2), "N", "N...", [(0, 2, "works N 2 days in a row; the fewest is 3")]),
        (Runs(WORK, most=2, cost=1), "EE", "NN.", [(0, 2, "works 4 days in a row; the most is 2")]),
        (Runs(None, 2, cost=5), "E", ".E..", [(1, 5, "is back after 1 day off; the fewest is 2")]),
        (
            Runs(WORK, most=1, unit="weekends", cost=7), "E.", "......E",
            [(6, 7, "works 2 weekends in a row; the most is 1")],
        ),
        (Pattern(["N", None, WORK], cost=3), "N.", "EN.", [(0, 3, "has N, off, E in a row")]),
        (Pattern(["E", None], starts_on=5, cost=3), "", "E.E..E.", [(6, 3, "has E, off in a row")]),
        (
            Window(WORK, 3, most=1080, unit="minutes", cost=0.5), "N", "N.E.",
            [(x, 60, "works 20 hours in the 3 days up to this one; the most is 18")
             for x in (0, 1)],
        ),
        (
            Window(None, 7, 2, starts_on=0, cost=4), "", "EEEEEE..E",
            [(6, 4, "has 1 day off in the 7 days up to this one; the fewest is 2")],
        ),
        (
            Total("N", 4, cost=3, squared=True), "NN", "N.N",
            [(None, 12, "works N 2 times; the fewest is 4")],
        ),
        (
            Total(WORK, most=1, days=[0, 2, 9], cost=50), "", "EEN",
            [(2, 50, "works 2 shifts on 2 chosen days; the most is 1")],
        ),
    ],
)  # fmt: skip
def test_check_gives_each_cost_by_name_person_and_day(rule, past, row, want):
    def report(stated):
        person = Person("A", rules=[stated], past=days_of(past))
        return Ward(SHIFTS, [person], len(row), over=0).check(frame(A=row))

    soft, hard = report(replace(rule, name="mine")), report(replace(rule, cost=inf))
    assert [(x.day, x.cost, x.text) for x in soft.penalties] == want
    assert all((x.person, x.rule) == ("A", "mine") for x in soft.penalties)
    assert soft.cost == soft.rules == sum(cost for _, cost, _ in want)
    assert [(x.day, x.text) for x in hard.breaches] == [(day, text) for day, _, text in want]


def test_one_person_counts_in_several_rows_but_fills_one_post():
    staff = [Person("A", skills=["nurse", "senior"]), Person("B", skills=["nurse"]), Person("C")]
    for is_post, cost in (False, 0), (True, 10):
        cover = [
            Cover("E", "nurse", wanted=2, under=10, post=is_post),
            Cover("E", "senior", wanted=1, under=30, post=is_post),
        ]
        assert Ward(SHIFTS, staff, 1, cover=cover).check(frame(A="E", B="E", C="E")).cost == cost


def test_company():
    cover = [Together("A", ["B"], cost=15), Apart(["B", "C"])]
    ward = Ward(SHIFTS, list(map(Person, "ABC")), 3, cover=cover)
    report = ward.check(frame(A="EN.", B="EEN", C=".NN"))
    assert [(x.person, x.day, x.text) for x in report.penalties] == [("A", 1, "works N without B")]
    assert [(x.day, x.text) for x in report.breaches] == [(2, "N has more than one of B, C")]


def test_the_weekend_is_a_setting():
    person = Person("A", rules=[Total(WORK, most=0, unit="weekends")])
    ward = Ward(SHIFTS, [person], 7, need={"N": 1}, weekend=[4, 5], weekend_eve=["N"])
    assert rows_in(ward.solve()) == ["NNN...N"]
    assert pickle.loads(pickle.dumps(ward)) == ward


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Runs("N", 3, 2), "most of Runs must be at least its least, 3"),
        (lambda: Runs([], 3), "must have at least one shift"),
        (lambda: Runs("N", unit="weeks"), "unit of Runs must be 'days' or 'weekends'"),
        (lambda: Pattern("NE"), "sequence of Pattern must be a list"),
        (lambda: Pattern(["N"], starts_on=7), "starts_on of Pattern must be at most 6"),
        (lambda: Window("N", 0), "length of Window must be at least 1"),
        (lambda: Total("N", cost=np.nan), "cost of Total must be from 0"),
        (lambda: Together("A", ["A"]), "other than 'A'"),
        (
            lambda: Person("A", rules=[Cover("E")]),
            r"rules\[0\] of 'A' must be a rule on one person",
        ),
        (lambda: Ward(SHIFTS, [Person("A", rules=[Runs("n")])], 7), "of 'A': 'n' is no shift"),
        (lambda: Ward(SHIFTS, [Person("A")], 7, cover=[Cover("E", None, 2, 1)]), "below its least"),
        (lambda: Ward(SHIFTS, [Person("A")], 7, cover=[Apart(["A", "B"])]), "'B' is no person"),
        (lambda: Ward(SHIFTS, [Person("A")], 7, weekend=[1, 5]), "days in a row"),
    ],
)
def test_a_bad_rule_is_named(make, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        make()


def test_too_many_states_are_refused_by_the_rules_name():
    rules = [Runs("E", 2), Pattern(["N", *[[None, *WORK]] * 20, "E"], name="three weeks on")]
    with pytest.raises(ValueError, match=r"'three weeks on', those of 'A' need more than 20,000"):
        Ward(SHIFTS, [Person("A", rules=rules)], 56, need=1).solve()


def test_a_conflict_names_everyone_and_has_the_nearest_roster():
    staff = [
        Person("A", rules=[Total(WORK, 6, name="six"), Runs(WORK, most=2, name="two")]),
        Person("B"),
        Person("C", fixed={1: "N", 2: "E"}, rules=[Pattern(["N", "E"], name="rest")]),
    ]
    found = Ward(SHIFTS, staff, 7, need={"E": 1}).solve()
    assert found.cause.splitlines() == [
        "'A' cannot keep these together: six (at least 6 shifts), two (at most 2 days in a row)",
        "'C' cannot keep these together: fixed (N on day 1, E on day 2), rest (never N, then E)",
    ]
    assert [(x.person, x.rule) for x in found.nearest.breaches] == [("A", "six"), ("C", "rest")]
    assert found.nearest.breaches[0].text == "works 5 shifts; the fewest is 6"


def test_a_shortage_is_named_as_a_sum():
    staff = [Person(x, skills=["senior"], rules=[Total("N", most=7)]) for x in "ABCD"]
    found = Ward(SHIFTS, [*staff, Person("E")], 30, cover=[Cover("N", "senior", 1)]).solve()
    assert "needs 30 shifts of N (senior) in all" in found.cause and "allow 28" in found.cause
    assert len(found.nearest.breaches) == 2


@pytest.mark.parametrize("max_rest", [None, 7])
def test_a_revision_invents_no_past(max_rest):
    person = Person("A", blocks=fg.Focus(rest=2, max_rest=max_rest))
    ward = Ward(SHIFTS, [person], 5, need={"E": [0, 1, 0, 0, 0]}, under=inf, over=100)
    found = ward.revise(frame(A="..E.."), 1, 5)
    assert (rows_in(found), found.cost, found.proved) == ([".E..."], 10, True)
    person = Person("A", blocks=fg.Focus(min_length=3, ends="open"))
    ward = Ward(SHIFTS, [person], 5, need={"N": [1, 1, 0, 0, 0]})
    assert ward.revise(frame(A="NN..."), 1).changes == []


@pytest.mark.parametrize("seconds", [0, 0.2])
def test_a_revision_is_never_worse_than_a_valid_roster(seconds):
    ward, old = planted(40, 56, (450, 480, 600, 720), spare=2)
    found = ward.revise(old, 3, time_limit=seconds, threads=1)
    assert found.cost <= ward.check(old).cost


def test_a_block_that_the_last_roster_began_gives_way_to_leave():
    person = Person("A", rules=[Runs("N", 3)], fixed={1: None})
    ward = Ward(SHIFTS, [person], 4, need={"N": 1}).after(frame(A="..N"))
    assert rows_in(ward.solve()) == ["N.NN"]


def test_tight_limits_on_six_shifts(monkeypatch):
    monkeypatch.setattr(search, "FIXED_ROUNDS", (30, 30))
    assert planted(6, 91, (480, 480, 600) * 2)[0].solve().cost < inf


@pytest.mark.parametrize("seed", range(3))
def test_tight_hard_cover(seed):
    ward, roster = planted(8, 28, (480, 480, 600), seed=seed, under=inf)
    assert ward.solve().cost <= ward.check(roster).cost + 10


def test_equal_least_and_most_hours(monkeypatch):
    monkeypatch.setattr(search, "FIXED_ROUNDS", (30, 30))
    ward, _ = planted(20, 28, (455, 470, 605, 690, 365, 485, 241, 517), slack=0, spare=28)
    staff = [replace(x, max_minutes=x.min_minutes) for x in ward.staff]
    assert Ward(ward.shifts, staff, 28, need=1).solve().cost < inf


@pytest.mark.parametrize(
    ("ward", "most"),
    [
        (lambda: realistic(14, 28), 521),
        (lambda: realistic(20, 56, seed=1), 239),
        (lambda: realistic(12, 28, minutes=(450, 480, 360, 690, 240, 600), is_personal=True), 648),
    ],
)
def test_the_quality_of_fixed_work(ward, most, monkeypatch):
    """Each limit is about 2% above the worst cost of six seeds."""
    monkeypatch.setattr(search, "FIXED_ROUNDS", (400, 400))
    monkeypatch.setattr(search, "FIXED_LP_ROWS", 0)
    found = ward().solve()
    assert found.bound <= found.cost <= most


def read_competition(folder, old="", new=""):
    for name, text in ("scenario", SCENARIO), ("history", HISTORY), ("week", WEEK):
        (folder / name).write_text(text.replace(old, new), newline="\r\n")
    return rosters.read(folder / "scenario", folder / "history", folder / "week")


def test_the_competitions_files(tmp_path):
    rows = frame(A="N..EEE.", B="E......").replace({"E": "Early", "N": "Night"})
    report = read_competition(tmp_path).check(rows)
    assert [(x.person, x.rule, x.cost) for x in report.penalties] == [
        ("A", "days in a row", 30),
        ("A", "weekends", 30),
        ("A", "whole weekends", 30),
        ("B", "avoids", 10),
        ("B", "days in a row", 30),
        ("B", "days off in a row", 90),
        ("B", "shifts", 40),
        (None, "cover", 30),
    ]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("WEEKS = 1", "WEEKS = 4", "needs a history and 4 weeks, not 1"),
        ("B Full 1 Nurse\n", "", "line 14: NURSES has 1 lines, not 2"),
        ("B Full 1 Nurse", "B", "line 16: its list must come after"),
        ("B Any Mon", "B Late Mon", "week: line 9: 'Late' is no shift"),
        ("A 0 0 Night", "A 5 0 Night", "before the first week"),
        ("HISTORY\n0", "PAST\n0", "must begin with HISTORY"),
    ],
)
def test_a_bad_file_of_the_competition(tmp_path, old, new, cause):
    with pytest.raises(ValueError, match=cause):
        read_competition(tmp_path, old, new)
