"""Invented files in the shapes of real price services', and rows that were disturbed."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import focusgen as fg
from focusgen.planning import plan
from support import harness

EXPORTS = Path(__file__).with_name("exports")


@pytest.mark.parametrize(
    ("number", "options", "said"),
    [
        (39, "", "name the zone with --time-zone"),
        (39, "--missing blocked", "name the zone with --time-zone"),
        (39, "--time-zone Europe/Berlin", "blocks 1, slots 3, cost 33\n"),
        (40, "--column 6", "--step"),
        (40, "--column 6 --step 1h", "cost 127.75"),
        (41, "", "each line is a series"),
        (42, "", "the times are those of HourUTC"),
        (42, "--time-zone Europe/Berlin", "2027-06-09 02:00+02:00"),
        (43, "", "\u6771\u306e\u4fa1\u683c"),
        (43, "--column 4", "slots 6, cost 30.3"),
        (44, "", "2027-02-09 02:00 UTC"),
        (44, "--time-zone Asia/Tokyo", "2027-02-09 11:00+09:00"),
        (45, "", "blocks 1, slots 3, cost 127\n"),
    ],
)
def test_price_files(run, number, options, said):
    (path,) = EXPORTS.glob(f"{number}-*")
    done = run(f"cheapest data --total 3h --count 1 {options}", path.read_bytes())
    assert said in done.out + done.err


def test_blocks_touch_only_on_request_and_units_are_not_dropped(run):
    prices = "price (EUR)\n9\n1\n1\n1\n1\n1\n1\n9\n"
    assert run("cheapest data --total 6 --max-length 2 --json", prices).json["cost"] == 22
    assert run("cheapest data --total 6 --max-length 2 --rest 0 --json").json["cost"] == 6
    assert "is in ct, but price (EUR) is in EUR" in run("cheapest data --start-cost 50ct").err
    assert run("cheapest data --total 6 --start-cost 2\u20ac --json").json["cost"] == 8


@pytest.mark.parametrize("command", ["cheapest", "plan"])
def test_the_help_of_total_says_which_limit_it_is(run, capsys, command):
    with pytest.raises(SystemExit):
        run(f"{command} --help")
    words = capsys.readouterr().out.split("\n  --total ")[1].split()[1:3]
    assert words == {"cheapest": ["exactly", "so"], "plan": ["at", "most"]}[command]


FORMS = "%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p", "%Y-%m-%dT%H:%M+01:00", "%H:%M"


def disturbed(rng, n):
    """The first and the last row stay, as nothing would show their loss."""
    rows = np.arange(n)
    if rng.random() < 0.5:
        rows = np.delete(rows, rng.integers(1, n - 1, rng.integers(1, 4)))
    if rng.random() < 0.25:
        rows = np.sort(np.append(rows, rng.choice(rows)))
    return [rows, rows[::-1], rng.permutation(rows), np.roll(rows, 5)][rng.integers(4)]


@pytest.mark.parametrize("seed", [0, 1, *map(harness.beyond_the_quick_run, (2, 3))])
def test_disturbed_rows_give_the_right_result_or_a_refusal(run, seed):
    rng, answered = np.random.default_rng(seed), 0
    for _ in range(40):
        form, n = str(rng.choice(FORMS)), int(rng.integers(12, 40))
        times = pd.date_range(
            "2027-02-03 01:00", periods=n, freq="30min" if form == "%H:%M" else "2h"
        )
        values, rows = rng.integers(1, 99, n), disturbed(rng, n)
        text = "time,value\n" + "".join(f"{times[i]:{form}},{values[i]}\n" for i in rows)
        is_there, is_repeated = np.isin(np.arange(n), rows), len(set(rows)) < len(rows)
        rule, limits = fg.Focus(min_length=2, rest=1, before=1), {"min_total": 4, "max_total": 4}
        cheapest = fg.cheapest(rule, [0] * n, is_there, high_cost=values, **limits)
        planned = plan(np.where(is_there, values, 0), 60, 3, price=1).intervals.tolist()
        for line, missing, want in [
            (
                "cheapest data --total 4 --min-length 2 --before 1",
                "blocked",
                cheapest.intervals.tolist(),
            ),
            ("plan data --threshold 60 --max-length 3 --price 1", "low", planned),
        ]:
            assert run(f"{line} --json", text).status == 2 or (is_there.all() and not is_repeated)
            done = run(f"{line} --json --missing {missing}")
            assert done.status == 2 or (done.json["intervals"] == want and not is_repeated), text
            assert done.status == 0 or is_repeated or not is_there.all(), done.err
            answered += done.status == 0
        for index in times[rows], times[rows].strftime(form):
            try:
                found = plan(pd.Series(values[rows], index), 60, 3, price=1, missing="low")
            except ValueError:
                assert is_repeated or not is_there.all()
            else:
                assert found.intervals.tolist() == planned and len(found.index) == n
    assert answered > 45


@pytest.mark.parametrize("kind", ["naive", "zoned", "period", "text", "date", "delta"])
def test_a_series_is_put_in_time_order_with_what_goes_with_it(kind):
    times = pd.date_range("2027-02-03", periods=6, freq="D")
    forms = {"zoned": times.tz_localize("Asia/Tokyo"), "period": times.to_period()}
    forms |= {"text": times.strftime("%Y-%m-%d %H:%M"), "date": pd.Index(times.date)}
    index = (forms | {"naive": times, "delta": times - times[0]})[kind]
    series = pd.Series([70, 1, 70, 70, 1], index[[5, 4, 3, 1, 0]])
    with pytest.raises(ValueError, match=r"has no row for .* with `missing`"):
        plan(series, 60, 2, price=0)
    found = plan(series, 60, "2d", penalty=9, blocked=series.index == index[5], missing="low")
    assert (found.intervals.tolist(), found.unserved.tolist()) == ([[1, 2], [3, 4]], [5])
    assert found.index.tolist() == index.tolist()


@pytest.mark.parametrize("rows", [[2, 1, 0], [0, 1, 1], [0, 1, 3]])
def test_cheapest_refuses_times_that_are_not_consecutive(rows):
    prices = pd.Series([1, 2, 3], pd.date_range("2027-02-03", periods=4, freq="h")[rows])
    with pytest.raises(ValueError, match="high_cost goes from"):
        fg.cheapest(fg.Focus(), [0] * 3, [1] * 3, high_cost=prices)
