"""`focusgen cheapest` plans the hours that a file means, and never passes a limit."""

import datetime
import json
import time
from itertools import pairwise

import numpy as np
import openpyxl
import pandas as pd
import pytest


def hourly(prices, first="2027-01-15 00:00", zone=""):
    times = pd.date_range(first, periods=len(prices), freq="h")
    return "time,price\n" + "".join(f"{t}{zone},{x}\n" for t, x in zip(times, prices, strict=True))


def switching(done):
    return [(block["on"][11:16], block["off"][11:16]) for block in done.json["blocks"]]


@pytest.mark.parametrize(
    ("options", "blocks"),
    [
        ("--total ..10kWh --power 7kW --price-per kWh", [("00:00", "01:00")]),
        ("--per-day ..90min", [("00:00", "01:00")]),
        ("--per-day 30min..150min", [("00:00", "02:00")]),
        ("--rest 1h --before -5min", [("01:00", "03:00")]),
        ("--rest 90min --before -30min", [("01:00", "03:00")]),
        ("--dearest --max-rest 2h --before -5min", [("01:00", "02:00"), ("03:00", "06:00")]),
        ("--dearest --min-length 1h --before 5min", [("00:00", "01:00"), ("03:00", "06:00")]),
        ("--max-length 2h --before 5min", [("00:00", "01:00"), ("02:00", "03:00")]),
    ],
)
def test_no_limit_is_rounded_the_unsafe_way(run, options, blocks):
    assert (
        switching(run(f"cheapest data --json {options}", hourly([-5, -4, -3, 9, 9, 9]))) == blocks
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--total 70min..80min", "has its least, 2 slots, above its most, 1"),
        ("--min-length 1h --max-length 1h --before 5min", "leaves no whole slots"),
        ("--per-day 2h --from 02:00", "say with --done"),
        ("--done 2h", "--done needs --per-day"),
        ("--per-day 2h --day-starts noon", "--day-starts must be such as 12:00"),
    ],
)
def test_what_cannot_be_kept_is_refused(run, options, cause):
    assert cause in run(f"cheapest data {options}", hourly([1] * 6)).err


@pytest.mark.parametrize("name", ["HourEnding", "Time"])
@pytest.mark.parametrize("form", ["{}", "{:02}:00"])
def test_an_hour_that_ends_its_slot(run, name, form):
    rows = (f"01/15/2027,{form.format(h)},{1 if h == 3 else 50}\n" for h in range(1, 25))
    done = run("cheapest data --total 1h --json --column p", f"Date,{name},p\n{''.join(rows)}")
    assert switching(done) == [("02:00", "03:00")]


def test_a_column_of_ends_alone_and_beside_the_starts(run):
    text = hourly([5, 1, 5], zone="+01:00").replace("time", "valid_to")
    assert switching(run("cheapest data --total 1h --json", text)) == [("00:00", "01:00")]
    rows = (f"2027-01-15 0{h + 1}:00,2027-01-15 0{h}:00,{x}\n" for h, x in enumerate([5, 1, 5]))
    text = f"valid_to,valid_from,price\n{''.join(rows)}"
    assert switching(run("cheapest data --total 1h --json", text)) == [("01:00", "02:00")]


@pytest.mark.parametrize("form", ["2027-01-11 {},2027-01-11 {}", "2027-01-11 {} - {},x"])
@pytest.mark.parametrize("options", ["", "--missing blocked"])
def test_a_row_that_lasts_two_slots_is_no_gap(run, form, options):
    ends = ["01:00", "01:30", "02:00", "03:00", "03:30", "04:00"]
    rows = (f"{form.format(*pair)},1\n" for pair in pairwise(ends))
    text = f"start,{'end' if 'x' not in form else 'site'},price\n{''.join(rows)}"
    cause = "line 4 (data row 2): the rows differ in length"
    assert cause in run(f"cheapest data --total 1h {options}", text).err


def test_a_time_of_day_needs_a_zone_where_the_file_is_in_utc(run, monkeypatch):
    first = int(pd.Timestamp("2027-07-01 18:00", tz="Europe/Berlin").timestamp())
    rows = [{"start_timestamp": (first + 3600 * h) * 1000, "price": 99 - h} for h in range(24)]
    line = "cheapest data --total 2h --until 07:00 --json"
    assert "--time-zone" in run(line, json.dumps({"data": rows})).err
    assert "--time-zone" in run("cheapest data --per-day 2h").err
    assert switching(run(f"{line} --time-zone Europe/Berlin")) == [("05:00", "07:00")]
    for zone, status in ("Europe/Berlin", 2), ("UTC", 0):
        with monkeypatch.context() as patch:
            patch.setenv("TZ", zone)
            time.tzset()
            assert run(line, hourly([1] * 9, zone="Z")).status == status
        time.tzset()


def test_planning_again_every_hour_gives_each_day_its_amount(run):
    prices, used = np.random.default_rng(1).integers(1, 99, 48), []
    text = hourly(prices)
    for hour in range(48):
        start = pd.Timestamp("2027-01-15") + pd.Timedelta(hours=hour)
        done = sum(used[hour // 24 * 24 :])
        line = f"cheapest data --per-day 10h --from {start.isoformat()} --done {done}h --json"
        used.append(any(a <= hour < b for a, b in run(line, text).json["intervals"]))
    assert prices @ used == np.sort(prices.reshape(2, 24))[:, :10].sum() and sum(used) == 20


def test_a_day_from_noon_to_noon(run):
    prices = [9] * 48
    prices[11:13], prices[35:37] = [1, 1], [5, 5]
    text = hourly(prices, "2027-01-11 12:00")
    assert run("cheapest data --per-day 1h --day-starts 12:00 --json", text).json["cost"] == 6


def records(day, hours, prices):
    pairs = zip(hours, prices, strict=True)
    return [{"at": f"2027-01-{day}T{h:02}:00+01:00", "price": {"total": x}} for h, x in pairs]


BOTH = {"today": records(11, (21, 22, 23), (9, 8, 2)), "tomorrow": records(12, (0, 1), (1, 7))}
PRICES = [9, 8.5, 2, 1, 7]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (json.dumps({"data": {"homes": [{"prices": BOTH}]}}), ""),
        (json.dumps(BOTH), ""),
        (json.dumps(BOTH | {"other": [{"id": 1}]}), "--sheet today,tomorrow"),
        (json.dumps(PRICES), ""),
        (json.dumps({"today": PRICES, "tomorrow": []}), ""),
        (json.dumps({"today": PRICES[:3], "tomorrow": PRICES[3:]}), "--sheet today,tomorrow"),
        (json.dumps({"time": [1802000000 + 3600 * i for i in range(5)], "price": PRICES}), ""),
        (", ".join(map(str, PRICES)), ""),
        ("; ".join(map(str, PRICES)).replace(".", ","), ""),
    ],
)
def test_nested_records_and_plain_lists(run, content, options):
    found = run(f"cheapest data --total 2 --json {options}", content).json
    assert (found["cost"], found["intervals"]) == (3, [[2, 4]])


@pytest.mark.parametrize(
    "content",
    [
        json.dumps({"buy": BOTH["today"], "sell": BOTH["today"]}),
        json.dumps({"today": PRICES, "tomorrow": PRICES}),
        "5,5, 4,5, 1,5",
    ],
)
def test_lists_that_may_be_several_series_are_refused(run, content):
    assert "pick " in run("cheapest data --total 2", content).err


def test_a_workbook_of_prices(run):
    book = openpyxl.Workbook()
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    for row in ["date", "price", "closed"], [44985, 1, "yes"], [44986, 2], [44987, 3]:
        book.active.append(row)
    book.active.merge_cells("C2:C3")
    book.save("p.xlsx")
    line = "cheapest p.xlsx --column price --blocked closed --total 1 --json"
    assert run(line).json["blocks"][0]["on"].startswith(str(datetime.date(2027, 3, 3)))
    book.active["C4"] = "=B4>2"
    book.save("p.xlsx")
    assert "cell C4: its formula has no value" in run(line).err
