"""The template's ward over three months, as its manager lives with it."""

import datetime
import json
import re
from pathlib import Path

import icalendar
import numpy as np
import openpyxl
import pytest

from focusgen.cli import main

HOURS = {"": 0, "E": 7.5, "L": 7.5, "LD": 12, "N": 11.5}


@pytest.fixture
def roster(tmp_path, monkeypatch, capsys):
    def run(options, status=0):
        assert main(["roster", *options.split()]) == status
        done = capsys.readouterr()
        return json.loads(done.out) if "--json" in options and status < 2 else done.out + done.err

    monkeypatch.chdir(tmp_path)
    run("--template ward.xlsx")
    return run


def edit(path, change, target=None):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(target or path)


def assert_acceptable(rows, first):
    """Of rows of shifts, from their definitions. A run at either end is not judged."""
    texts = ["".join(x[:1] or "." for x in row) for row in rows]
    lone = sum(len(re.findall("(?<=[^N])N(?=[^N])", text)) for text in texts)
    assert lone <= 0.05 * sum(text.count("N") for text in texts)
    saturdays = range((5 - first.weekday()) % 7, len(texts[0]) - 1, 7)
    off = [text[day : day + 2].count(".") for text in texts for day in saturdays]
    assert off.count(1) <= 0.1 * (off.count(0) + off.count(1))
    for row in rows:
        assert np.convolve([HOURS[x] for x in row], np.ones(7)).max() <= 48


def assert_even(balances):
    for balance in balances:
        if not balance["name"].startswith("holidays"):
            assert abs(balance["carried_forward"]) <= (720 if balance["name"] == "contract" else 1)


def events_in(folder, name):
    (path,) = Path(folder).glob(f"{name.replace(' ', '-')}-*.ics")
    return icalendar.Calendar.from_ical(path.read_bytes()).walk("VEVENT")


def test_three_months_with_an_illness_in_each(roster):
    rows, after, totals = {}, "", {}
    for month in 3, 4, 5:
        first, last = datetime.date(2027, month, 1), datetime.date(2027, month, 31 - (month == 4))

        def this_month(book, first=first, last=last):
            book["Period"]["B3"], book["Period"]["B4"] = first, last

        edit("ward.xlsx", this_month)
        planned = roster(f"ward.xlsx {after} --output planned.xlsx --calendars all --json")
        assert_acceptable(planned["roster"].values(), first)
        assert_even(planned["balances"])

        ill = [name for name, row in planned["roster"].items() if row[9] and row[10]][month - 3]
        days = first.replace(day=10), first.replace(day=12)
        edit("ward.xlsx", lambda book, row=(ill, "sick", None, *days): book["Requests"].append(row))
        before = {str(x["UID"]): x for x in events_in("all", ill)}
        revised = roster(
            f"ward.xlsx --revise planned.xlsx --from {days[0]} --output {month}.xlsx "
            "--calendars all --json"
        )
        assert not revised["breaches"] and revised["roster"][ill][9:12] == [""] * 3
        assert len(revised["changes"]) < 25
        assert revised["people"][ill]["hours"] < planned["people"][ill]["hours"]
        events = events_in("all", ill)
        assert len({str(x["UID"]) for x in events}) == len(events)
        (sick,) = (x for x in events if x.decoded("DTSTART") == days[0])
        assert sick["SEQUENCE"] > before[str(sick["UID"])]["SEQUENCE"]
        assert roster(f"ward.xlsx --check {month}.xlsx --json")["balances"] == revised["balances"]

        for name, row in revised["roster"].items():
            rows[name] = rows.get(name, []) + row
        for x in revised["balances"]:
            key = x["person"], x["name"]
            totals[key] = totals.get(key, 0) + x["worked"] + x["credited"] - x["due"]
            assert x["carried_forward"] == pytest.approx(
                totals[key], abs=1 if "contract" in key else 0.03
            )
        after = f"--after {month}.xlsx"
    del rows["Agency nurse"]
    assert_acceptable(rows.values(), datetime.date(2027, 3, 1))
    shares = [abs(x) for (_, name), x in totals.items() if name.startswith(("nights", "weekends"))]
    assert max(shares) < 2 and np.mean(shares) < 0.5
