"""Wards of real sizes, their causes and their bad input."""

import _thread
import pickle
import signal
import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import focusgen as fg
from focusgen import limits, rosters
from focusgen.rosters import Person, Shift, Ward
from focusgen.rosters._solving import search as _solving
from support.wards import TEXT, invented

E, N = Shift("E"), Shift("N", 600, not_followed_by=["E"], max_in_a_row=2)


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"load": 1.4},
        {"load": 0.6},
        {"minutes": (455, 480, 690)},
        {"under": np.inf, "load": 0.7},
    ],
    ids=str,
)
def test_a_month_ends_within_one_missing_person_of_its_bound(change):
    found = invented(20, 28, **change).solve()
    assert found.bound <= found.cost <= found.bound + 99


def test_the_scale_of_the_weights_does_not_matter():
    plain = invented(10, 21).solve()
    for scale in 1e-3, 1e3:
        found = invented(10, 21, scale=scale).solve()
        assert (found.cost, found.bound) == pytest.approx(
            (plain.cost * scale, plain.bound * scale), 0.01
        )


def test_a_seed_gives_its_roster_again():
    ward = invented(8, 28)
    first, again, other = (
        ward.solve(seed=s, threads=t).to_frame() for s, t in [(0, 1), (0, 2), (1, 2)]
    )
    assert first.equals(again) and not first.equals(other)


def test_long_blocks_many_shifts_and_exact_minutes(monkeypatch):
    monkeypatch.setattr(_solving, "FIXED_ROUNDS", (20, 20))
    assert invented(4, 731, minutes=(480,) * 63 + (600,), longest=28).solve().cost < np.inf
    exact = Person("A", blocks=fg.Focus(max_length=5), min_minutes=9160, max_minutes=9160)
    ward = Ward([Shift("E", 455), Shift("N", 690)], [exact], 28, need=1)
    assert sorted(ward.solve().to_frame().loc["A"].value_counts()[["E", "N"]]) == [8, 8]


@pytest.mark.parametrize("threads", [1, 2])
def test_a_time_limit_and_a_bar(threads, capsys):
    found = invented(30, 91).solve(time_limit=1, threads=threads, progress=True)
    assert (
        found.bound <= found.cost < np.inf and f"cost {found.cost:,.8g}" in capsys.readouterr().err
    )
    found = invented(30, 91).solve(time_limit=0, threads=threads)
    assert (found.cost, found.proved) == (np.inf, False) and found.cause.startswith(
        "none was found"
    )
    with pytest.raises(ValueError, match="there is no roster to show"):
        found.to_frame()


@pytest.mark.parametrize("time_limit", [None, 600])
def test_ctrl_c_gives_the_best_so_far(time_limit, monkeypatch):
    offer, once = _solving.Search._offer, threading.Lock()

    def interrupting(search, *arguments):
        offer(search, *arguments)
        if search.cost < np.inf and once.acquire(False):
            _thread.interrupt_main()

    monkeypatch.setattr(_solving.Search, "_offer", interrupting)
    before, threads = (
        signal.signal(signal.SIGINT, signal.default_int_handler),
        threading.active_count(),
    )
    found = (ward := invented(100, 182)).solve(time_limit)
    signal.signal(signal.SIGINT, before)
    assert found._was_interrupted and ward.check(found).cost == found.cost
    assert threading.active_count() <= threads


@pytest.mark.external
def test_many_seeds_on_a_local_cluster():
    from distributed import Client

    ward = invented(6, 14)
    with Client(
        n_workers=1, threads_per_worker=1, dashboard_address=None, host="127.0.0.1"
    ) as client:
        found = client.gather([client.submit(ward.solve, seed=seed) for seed in range(2)])
    assert found[1].to_frame().equals(ward.solve(seed=1).to_frame())
    assert pickle.loads(pickle.dumps(ward)) == ward != invented(6, 14, seed=1)


@pytest.mark.parametrize(
    ("rules", "cover", "cause"),
    [
        (
            {"min_minutes": 5000, "max_minutes": 4000},
            {},
            "'A' cannot keep these together: min_minutes (at least 83.33 hours), max_minutes",
        ),
        (
            {"fixed": {1: None, 3: "N", 4: "E", 9: "E"}},
            {},
            "(never N, then E), fixed (N on day 3, E on day 4)",
        ),
        ({"fixed": {0: "N"}, "past": ["N", "N"]}, {}, "fixed (N on day 0), past (which ends N, N)"),
        ({"fixed": {5: "E"}, "max_weekends": 0}, {}, "(at most 0 weekends), fixed (E on day 5)"),
        (
            {"min_minutes": 2000, "max_shifts": {"E": 1, "N": 1}},
            {},
            "max_shifts (at most E 1 time, at most N 1 time)",
        ),
        (
            {"fixed": {2: None}},
            {"need": {"E": 1}},
            "under is hard, and on day 2 E needs 1, but 0 can work it",
        ),
        ({}, {"need": 1}, "on day 0 E, N need 2, but 1 can"),
        (
            {"fixed": {2: "N"}},
            {"over": np.inf},
            "the shifts that are fixed break it for N on day 2",
        ),
        (
            {"max_minutes": 900},
            {"need": {"E": 1}},
            "needs 14 shifts of E in all, but the rules of those who can work them allow 1",
        ),
        (
            {},
            {"need": {"N": [0] * 11 + [1] * 3}},
            "needs 3 shifts of N in all, but the rules of those who can work them allow 2",
        ),
        ({}, {"need": {"N": [1] + [0] * 13, "E": [0, 1] + [0] * 12}}, "2 shifts of E, N in all"),
    ],
)
def test_the_cause_of_no_roster(rules, cover, cause):
    found = Ward([E, N], [Person("A", **rules)], 14, under=np.inf, **cover).solve()
    assert (found.cost, found.bound, found.proved) == (
        np.inf,
        np.inf,
        True,
    ) and cause in found.cause


def test_a_past_that_broke_the_rules_ends_at_once():
    person = Person("A", blocks=fg.Focus(max_length=3, rest=2), past=["N"] * 6)
    assert Ward([E, N], [person], 4, need={"N": 1}).solve().to_frame().loc["A"].tolist() == [
        "",
        "",
        "N",
        "N",
    ]


def test_dates_name_the_days_and_place_the_weekends():
    days = pd.date_range("2027-03-06", periods=4)  # from a Saturday
    person = Person(
        "A", max_weekends=0, fixed={"2027-03-08": "N"}, wants={(days[3].date(), None): 500}
    )
    ward = Ward([E, N], [person], days, need={"N": pd.Series([1, 1, 1, 0], days[::-1])})
    found = ward.solve()
    assert found.cost == 200 and found.to_frame().loc["A", days[2].date()] == "N"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"staff": [Person("A"), Person("A")]}, "the name 'A' 2 times"),
        ({"staff": [Person("A", fixed={14: "E"})]}, "fixed of 'A': 14 is no day from 0 to 13"),
        (
            {"staff": [Person("A", wants={(0, "e"): 1})]},
            "wants of 'A': 'e' is no shift; the nearest is 'E'",
        ),
        (
            {"staff": [Person("A", avoids={(0, "E"): -1})]},
            r"avoids of 'A' at \(0, 'E'\) must be from 0",
        ),
        ({"staff": [Person("A", max_shifts={"L": 1})]}, "max_shifts of 'A': 'L' is no shift"),
        ({"staff": [Person("A", past=["L"])]}, "past of 'A'"),
        ({"staff": []}, "staff must have 1 to 2,000 entries"),
        ({"shifts": [N]}, "not_followed_by of shift 'N': 'E' is no shift"),
        ({"shifts": [Shift(str(i)) for i in range(101)]}, "shifts must have 1 to 100"),
        ({"days": limits.MAX_DAYS + 1}, "days must be at most 1,100"),
        ({"days": ["2027-01-01", "2027-01-03"]}, r"days\[1\] is 2027-01-03"),
        ({"need": {"E": [1, 2]}}, "one for each of 14 days"),
        ({"need": {"E": [1] * 13 + [0.5]}}, r"need\['E'\] on day 13 must be whole"),
        ({"under": np.nan}, "under must be from 0"),
    ],
)
def test_bad_input(change, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        Ward(**{"shifts": [E, N], "staff": [Person("A")], "days": 14} | change)


@pytest.mark.parametrize(
    "change", [{"blocks": fg.Focus(before=1)}, {"min_minutes": -1}, {"past": "EE"}]
)
def test_a_bad_person_is_named(change):
    with pytest.raises((TypeError, ValueError), match="of 'A'"):
        replace(Person("A"), **change)


def test_the_benchmarks_text(tmp_path):
    (path := tmp_path / "ward.txt").write_text(TEXT, newline="\r\n")
    person = Person(
        "A", blocks=fg.Focus(min_length=2, max_length=5, rest=2, ends="open"), min_minutes=960,
        max_minutes=2400, max_weekends=1, max_shifts={"E": 7, "N": 2}, fixed={0: None, 3: None},
        wants={(1, "N"): 2}, avoids={(2, "E"): 3},
    )  # fmt: skip
    cover = [{"E": 0, "N": np.eye(7)[1] * x} for x in (1, 100, 1)]
    assert rosters.read(path) == Ward([E, replace(N, max_in_a_row=None)], [person], 7, *cover)
    for old, new, cause in (
        ("A,1,N", "B,1,N", "line 12: 'B' is no person"),
        (",600", ",ten", "line 6"),
    ):
        path.write_text(TEXT.replace(old, new))
        with pytest.raises(ValueError, match=cause):
            rosters.read(path)


def test_the_picture_keeps_names_as_text(tmp_path):
    ward = Ward([Shift("$a$ b"), Shift("_N")], [Person("$x^$")], 9, need={"_N": 1})
    ward.solve().plot().savefig(tmp_path / "roster.svg")
    assert "$x^$" in (tmp_path / "roster.svg").read_text()
