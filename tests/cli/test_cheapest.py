"""`focusgen cheapest`, as its users call it."""

import csv
import json
from itertools import product

import numpy as np
import pandas as pd
import pytest

from focusgen.cli import main

PRICES = [5, 1, 9, -2, 2, 8, 1, 3]


@pytest.fixture
def cheapest(tmp_path, capsys):
    def run(*options, prices=PRICES):
        rows = (
            f"2026-01-05 {i // 2:02}:{i % 2 * 30:02},{x},{int(i == 3)}"
            for i, x in enumerate(prices)
        )
        (tmp_path / "p.csv").write_text("\n".join(["time,price,off", *rows]))
        status = main(
            ["cheapest", str(tmp_path / "p.csv"), "--column", "price", *map(str, options)]
        )
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize(("total", "count", "least"), [(4, 2, 2), (5, 3, 1), (6, 1, 1), (0, 0, 3)])
def test_it_equals_brute_force(cheapest, total, count, least):
    costs = []
    for used in product([0, 1], repeat=8):
        lengths = np.diff(np.flatnonzero(np.diff(used, prepend=0, append=0)))[::2]
        if sum(used) == total and len(lengths) <= count and (lengths >= least).all():
            costs.append(np.dot(used, PRICES))
    status, out, _ = cheapest("--total", total, "--count", count, "--min-length", least, "--json")
    assert (status, json.loads(out)["cost"]) == (0, min(costs))


@pytest.mark.parametrize(
    ("options", "intervals"),
    [
        ("", [[3, 4]]),
        ("--total 90min --start-cost 9", [[1, 4]]),
        ("--total 8", [[0, 8]]),
        ("--total 2 --blocked off", [[1, 2], [6, 7]]),
        ("--total 2 --rest 1h", [[3, 4], [6, 7]]),
        ("--total 3 --before 1 --min-length 2", [[-1, 1], [3, 5]]),
        ("--total 4 --min-length 4 --ends cyclic --blocked off", [[6, 10]]),
        ("--max-rest 90min", [[3, 4], [6, 7]]),
        ("--max-rest 100min", [[3, 4], [6, 7]]),
        ("--total 90min..3h", [[1, 2], [3, 4], [6, 7]]),
        ("--total ..1h --dearest", [[2, 3], [5, 6]]),
        ("--total 7.. --dearest", [[0, 3], [4, 8]]),
        ("--total 3 --min-length 3 --max-price 8", [[3, 6]]),
        ("--total 1 --max-price -1,5", [[3, 4]]),
        ("--total 1 --until 01:30", [[1, 2]]),
        ("--total 1 --until 1:45", [[1, 2]]),
        ("--total 1 --until 2am", [[3, 4]]),
        ("--total 1 --from 01:40 --until 03:00", [[4, 5]]),
        ("--total 1 --from 2026-01-05T02:00", [[6, 7]]),
        ("--total 1 --from 05.01.2026 --until 2027-01-01", [[3, 4]]),
        ("--from 02:00 --before 1h --min-length 90min", [[2, 5]]),
        ("--before 9h --max-length 1h --total 2", [[-18, 0], [1, 2], [3, 4]]),
        ("--before -9h --max-rest 2h", [[0, 1], [3, 4]]),
    ],
)
def test_options(cheapest, options, intervals):
    assert json.loads(cheapest(*options.split(), "--json")[1])["intervals"] == intervals


def test_the_table_the_file_and_the_picture(cheapest, tmp_path):
    files = "--output", tmp_path / "out.csv", "--plot", tmp_path / "out.svg"
    status, out, _ = cheapest("--total", "2h", "--min-length", "1h", "--start-cost", 1, *files)
    assert status == 0 and out.endswith("blocks 2, slots 4, cost 6\n")
    rows = list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))
    assert rows[1] == [
        "2026-01-05 01:30",
        "2026-01-05 02:00",
        "2",
        "3",
        "5",
        "1",
        "2026-01-05 01:30",
        "2026-01-05 02:30",
    ]
    assert "Blocks 2, slots 4" in (tmp_path / "out.svg").read_text()


def test_a_slot_with_no_price(cheapest):
    assert cheapest("--total", 2, prices=[3, "", 1, 4])[0] == 2
    status, out, err = cheapest(
        "--total", 2, "--missing", "blocked", "--json", prices=[3, "", 1, 4]
    )
    assert (status, json.loads(out)["cost"]) == (0, 4) and "no price" in err


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ("--total 7 --max-length 2 --rest 1", 1, "the rules allow at most 6"),
        ("--total 3 --min-length 2 --max-length 2", 1, "add up to --total 3"),
        ("--before 1 --min-length 6 --blocked off", 1, "cannot reach --min-length"),
        (
            "--max-rest 1 --max-price 1",
            1,
            "--max-rest cannot be kept, given the slots that cannot be used "
            "from 2026-01-05 02:00 to 2026-01-05 02:30",
        ),
        ("--max-rest 1 --max-length 1 --count 2", 1, "--count is 2, but the rules need 4"),
        ("--min-length 3 --max-length 2", 2, "--min-length must be at most --max-length, 2"),
        ("--max-rest 10min", 2, "--rest must be at most --max-rest, 0"),
        ("--max-length 10min", 2, "--max-length is 10min, which is less than one slot of 0:30:00"),
        ("--total 2h..1h", 2, "--total has its least, 4 slots, above its most, 2"),
        ("--total 1..2h", 2, "needs a unit on both sides"),
        ("--total ..", 2, "--total: must be a whole number"),
        ("--total 5kWh", 2, "--total is an energy, so it needs --power"),
        ("--power 3.7", 2, "such as 3.7kW"),
        ("--power 0kW", 2, "must be above 0"),
        ("--power 1,500W", 2, "could be"),
        ("--power 2kW", 2, "--power needs the unit of price"),
        ("--price-per kWh", 2, "--price-per needs --power"),
        ("--until noon", 2, "--until must be such as 07:00"),
        ("--until 2026-01-05T02:00Z", 2, "--until has an offset"),
        (
            "--from 05:00",
            2,
            "--from 05:00 leaves no slot of the file, "
            "which is from 2026-01-05 00:00 to 2026-01-05 04:00",
        ),
        ("--until 00:10", 2, "leaves no slot"),
        ("--per-day 1 --time-column 0", 2, "--per-day needs the time of each slot"),
    ],
)
def test_no_schedule_and_bad_input(cheapest, options, status, cause):
    found, out, err = cheapest(*options.split())
    assert (found, out) == (status, "") and cause in err


def test_the_times_to_switch(cheapest, run):
    out = cheapest("--total", 4, "--min-length", 2)[1]
    assert out.splitlines()[2].split() == ["2026-01-05", "03:00", "2026-01-05", "04:00", "2", "4"]
    assert json.loads(cheapest("--total", 1, "--json")[1]) == {
        "cost": -2,
        "intervals": [[3, 4]],
        "blocks": [{"on": "2026-01-05 01:30", "off": "2026-01-05 02:00", "length": 1, "cost": -2}],
    }
    for text, on, off in [
        ("5\n4\n-1\n", 2, 3),
        ("at,price\n23:00,5\n23:30,-1\n", "23:30", "00:00"),
        (
            "t,price\n1802000000,5\n1802003600,-1\n",
            "2027-02-07 12:33:20+00:00",
            "2027-02-07 13:33:20+00:00",
        ),
    ]:
        (block,) = run("cheapest data --json", text).json["blocks"]
        assert (block["on"], block["off"]) == (on, off)


def test_what_is_not_whole_slots_is_rounded_with_a_note(cheapest):
    _, out, err = cheapest("--total", "45min", "--max-length", "50min")
    assert "blocks 2, slots 2" in out
    assert "--total 45min is rounded up to 2 slots of 0:30:00" in err
    assert "--max-length 50min is rounded down to 1 slot of 0:30:00" in err


@pytest.mark.parametrize(
    ("name", "options", "summary"),
    [
        ("price (EUR/MWh)", "", "blocks 1, slots 3, 5.55 kWh, cost 0.111 EUR"),
        ("price (p/kWh)", "--start-cost 4p", "blocks 1, slots 3, 5.55 kWh, cost 115 p"),
        ("SEK_per_kWh", "--dearest", "blocks 2, slots 3, 5.55 kWh, cost 388.5"),
        ("price", "--price-per mwh", "blocks 1, slots 3, 5.55 kWh, cost 0.111"),
        (
            "price (EUR/MWh)",
            "--price-per kWh",
            "does not agree with price (EUR/MWh), which is per MWh",
        ),
    ],
)
def test_with_a_power_amounts_are_energy_and_costs_are_money(run, name, options, summary):
    rows = (f"0{i // 2}:{i % 2 * 3}0,{x}" for i, x in enumerate([90, 10, 20, 30, 90]))
    done = run(
        f"cheapest data --power 3.7kW --total 5kWh {options}", "\n".join([f"time,{name}", *rows])
    )
    assert (done.out or done.err).endswith(f"{summary}\n")


@pytest.mark.parametrize("first", ["2027-03-27 21:00", "2027-10-30 21:00"])
@pytest.mark.parametrize(
    ("form", "options"),
    [
        ("%Y-%m-%d %H:%M%z", ""),
        ("%Y-%m-%d %H:%M", "--time-zone Europe/Berlin"),
        ("%Y/%m/%d_%H:%M%z", "--time-format %Y/%m/%d_%H:%M%z"),
        ("UTC", "--time-zone Europe/Berlin"),
    ],
)
def test_each_day_on_the_wall_has_its_amount_when_the_clocks_change(run, first, form, options):
    times = pd.date_range(first, periods=54, freq="h", tz="Europe/Berlin")
    labels = times.tz_convert("UTC") if form == "UTC" else times.strftime(form)
    prices = np.random.default_rng(0).permutation(54) + 1
    text = "\n".join(["time,price", *(f"{t},{x}" for t, x in zip(labels, prices, strict=True))])
    found = run(f"cheapest data --per-day 4h --json {options}", text).json
    days = pd.Series(prices).groupby(times.date)
    assert sorted(days.size())[-2:] in ([23, 24], [24, 25]) and days.size().min() < 4
    assert found["cost"] == days.nsmallest(4).sum()
    assert run(f"cheapest data --per-day 24h.. --json {options}").json["cost"] >= prices.sum() - 54
    (block,) = run(f"cheapest data --total 1 --from 04:00 --until 05:00 --json {options}").json[
        "blocks"
    ]
    assert block["on"][11:16] == "04:00" and block["off"][11:16] == "05:00"


def test_a_partial_day_needs_what_the_rules_let_fit_and_a_whole_day_all(run):
    times = pd.date_range("2027-01-04 19:00", periods=29, freq="h")
    text = "\n".join(["time,price", *(f"{time},1" for time in times)])
    assert run("cheapest data --per-day 5h --max-length 2h --json", text).json["cost"] == 4 + 5
    done = run("cheapest data --per-day 17h --max-length 2h --json")
    assert (done.status, done.json["blocks"]) == (1, None)
    assert "--per-day on 2027-01-05 needs 17 slots, but the rules allow at most 16" in done.err
