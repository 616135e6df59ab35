"""The habits of real exports, in invented files that are saved in many ways."""

import csv
import io
import re
from datetime import datetime, timedelta
from itertools import cycle

import pytest

PLAN = "plan data --max-length 4 --price 1 --threshold 60 --json"
DATES = "%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d-%b-%y", "%a %d %B %Y", "%Y/%m/%d"
CLOCKS = cycle([" %H:%M", " %H:%M:%S", " %I:%M %p", " %H:%M:%S.%f"])
DIALECTS = cycle(
    [(",", "utf-8"), (";", "cp1252"), ("\t", "utf-16"), ("|", "utf-8-sig"), (",", "utf-16")]
)
START = datetime(2029, 8, 14)


def at(hours, start=START):
    return start + timedelta(hours=hours)


def day(days):
    return at(24 * days).date()


def series(hours, values, start=START):
    return [[at(hour, start), value] for hour, value in zip(hours, values, strict=True)]


@pytest.fixture(params=list(zip(DATES, CLOCKS, DIALECTS, strict=False)), ids=str)
def plan(request, run):
    date, clock, (separator, encoding) = request.param

    def spell(cell):
        if isinstance(cell, tuple):
            return " - ".join(map(spell, cell))
        if hasattr(cell, "strftime"):
            return cell.strftime(date + clock if isinstance(cell, datetime) else date)
        return cell

    def plan(rows, options=""):
        text = io.StringIO()
        csv.writer(text, delimiter=separator).writerows(map(spell, row) for row in rows)
        done = run(f"{PLAN} {options}", text.getvalue().encode(encoding))
        done.intervals = done.json and done.json["intervals"]
        return done

    return plan


HEADER = ["when", "power"]
PEAK = series(range(6), [5, 80, 81, 5, 5, 5])


@pytest.mark.parametrize(
    ("rows", "line"),
    [
        ([*PEAK, ["", 181]], 8),
        ([*PEAK, ["Maximum", 81], ["Printed on 1 May at 9:00"]], 8),
        ([*PEAK[:2], ["Subtotal", 85], *PEAK[2:]], 4),
        ([*PEAK, ["Subject to revision", "see", "the", "terms"]], 8),
        ([*PEAK[:2], ["# power cut", "probably", "short"], *PEAK[2:]], 4),
        ([["", "MW"], *PEAK], 2),
        ([["dd/mm/yyyy hh:mm", "(furlongs)"], *PEAK], 2),
    ],
)
@pytest.mark.parametrize("options", ["", "--missing high --column power"])
def test_rows_that_are_no_slots_are_skipped_with_a_note(plan, rows, line, options):
    done = plan([HEADER, *rows], options)
    assert done.intervals == [[1, 3]] and f"line {line} is skipped" in done.err


@pytest.mark.parametrize("odd", ["", "about two", "2029-13-45 02:00"])
def test_an_unreadable_time_is_named(plan, odd):
    rows = series(range(7), [5, 5, 80, 5, 5, 5, 5])
    rows[2][0] = odd
    assert re.search(
        r"error: data, line 4 .* time; correct it, .* --step", plan([HEADER, *rows]).err
    )
    assert plan([HEADER, *rows], "--step 1h").intervals == [[2, 3]]
    assert plan([HEADER, *rows[::-1]], "--step 1h").intervals == [[2, 3]]


def test_a_last_value_with_no_time_is_no_total(plan):
    assert "line 8 (data row 6): its value has no time" in plan([HEADER, *PEAK, ["", 99]]).err


def test_a_range_stands_for_its_start(plan):
    rows = [HEADER, *([(at(h), at(h + 1)), 5] for h in (0, 1, 2, 6, 7))]
    assert "line 5 (data row 3): time has a gap" in plan(rows).err
    assert plan(rows, "--missing high").intervals == [[3, 6]]


@pytest.mark.parametrize(
    ("name", "numbers", "options"),
    [
        ("Hour Ending", [23, 24, 1, 2, 7], ""),
        ("hr", [22, 23, 0, 1, 6], "--time-column day,hr"),
        ("SP", [47, 48, 1, 2, 7], "--column power"),
        ("SP", [47, 48, 1, 2, 7], "--time-column day --time-column SP"),
        ("ends", ["23:00", "24:00", "01:00", "02:00", "07:00"], ""),
        ("slot", ["22:00-23:00", "23:00-00:00", "00:00-01:00", "01:00-02:00", "06:00-07:00"], ""),
    ],
)
def test_a_date_and_its_hour_are_one_time(plan, name, numbers, options):
    rows = [[day(i > 1), number, 80 * (i == 1)] for i, number in enumerate(numbers)]
    done = plan([["day", name, "power"], *rows], options)
    assert re.search(f"line 6 .* has a gap from .* {numbers[3]} to", done.err)
    done = plan([["day", name, "power"], *rows], f"{options} --missing high")
    assert done.intervals == [[1, 2], [4, 8]]


@pytest.mark.parametrize("is_stacked", [False, True])
def test_several_series_in_one_file(plan, is_stacked):
    rows = [
        [at(h), "ok", zone, 80 * (zone == "east")] for h in range(3) for zone in ("east", "west")
    ]
    rows = [["when", "state", "zone", "power"], *sorted(rows, key=lambda r: r[2] * is_stacked)]
    for options in "", "--step 1h":
        assert plan(rows, options).err.endswith("pick one with --where zone=east\n")
    done = plan(rows, "--where zone=East")
    assert done.intervals == [[0, 3]]
    assert "it has east, west" in plan(rows, "--where zone=up").err


@pytest.mark.parametrize("order", [[5, 4, 3, 2, 1, 0], [3, 4, 5, 0, 1, 2]])
def test_sorting(plan, order):
    rows = series(range(0, 48, 8), [5, 5, 80, 80, 5, 5])
    rows = [HEADER, *(rows[i] for i in order)]
    for options in "", "--sort", "--step 8h":
        assert plan(rows, options).intervals == [[2, 4]]


@pytest.mark.parametrize("clocks", ["00:00 08:00 16:00", "8:00 16:00 0:00"])
def test_one_day_a_row(plan, clocks):
    rows = [[7, day(0), 5, 5, 80, 90], [7, day(1), 80, 5, 5, 90], ["", "", 85, 10, 85, 180]]
    done = plan([["meter", "day", *clocks.split(), "total"], *rows])
    assert done.intervals == [[2, 4]]


@pytest.mark.parametrize(
    "cells", [["5 MW", "80 MW", "5 MW"], ["offline"] * 5 + [80], [""] * 300 + [80]], ids=len
)
def test_a_column_that_hardly_looks_numeric_is_not_passed_over(plan, cells):
    rows = [["when", "fans", "power"], *([at(h), 2, cell] for h, cell in enumerate(cells))]
    assert "pick one with --column: fans, power" in plan(rows).err
    assert len(plan(rows, "--column power --missing low").intervals) == 1


def test_a_picked_column_is_named(plan):
    assert "those of power" in plan([[*HEADER, "state"], *([*row, "ok"] for row in PEAK)]).err


def test_columns_of_one_name_are_picked_by_number(plan):
    rows = [[*HEADER, "power"], *([*row, 0] for row in PEAK)]
    assert "column number: 2 (power), 3 (power)" in plan(rows).err
    assert "number instead: 2 or 3" in plan(rows, "--column power").err
    assert plan(rows, "--column 2").intervals == [[1, 3]]


@pytest.mark.parametrize("options", ["", "--decimal ,"])
def test_a_threshold_that_the_file_would_read_otherwise(run, options):
    line, content = f"{PLAN} {options} --threshold", "t;power\n1;1.800,5\n2;2.100,5\n"
    assert re.search(r"could be 2 or.* 2000;", run(f"{line} 2.000", content).err)
    assert run(f"{line} 2000").json["intervals"] == [[1, 2]]
    assert run(f"{PLAN} --threshold 2.000", "1.5\n2.5\n").json["intervals"] == [[1, 2]]


SPRING, AUTUMN = datetime(2029, 3, 25), datetime(2029, 10, 28)


@pytest.mark.parametrize(
    ("start", "hours", "change"),
    [
        (SPRING, [0, 1, 3, 4], "starts"),
        (datetime(2029, 3, 11), [1, 1.5, 3, 3.5], "starts"),
        (AUTUMN, [1, 2, 2, 3], "ends"),
        (AUTUMN, [1.5, 2, 2.5, 2, 2.5, 3], "ends"),
        (AUTUMN, [1.5, 2, 2, 2.5, 2.5, 3], "ends"),
        (SPRING, [1, 2, 2, 3], None),
        (SPRING, [10, 11, 13, 14], None),
        (AUTUMN, [0, 1, 3, 4], None),
        (START, [0, 1, 3, 4], None),
    ],
)
def test_daylight_saving_time(plan, start, hours, change):
    rows = [HEADER, *series(hours, [5] * len(hours), start)]
    done = plan(rows)
    assert done.status == 2
    assert bool(change) == (f"time {change}; name the zone with --time-zone" in done.err)
    zone = "America/Chicago" if start.day == 11 else "Europe/Berlin"
    assert plan(rows, f"--time-zone {zone}").status == (0 if change else 2)


def test_daylight_saving_time_with_a_mark_or_in_periods(run, plan):
    rows = [f"2029-11-04 0{h},{5 + 70 * ('D' in h)}" for h in ("1:00", "2:00", "2:00 DST", "3:00")]
    assert "--time-zone" in run(PLAN, "\n".join(rows)).err
    assert run(f"{PLAN} --time-zone America/Chicago").json["intervals"] == [[2, 3]]
    for start, periods in (SPRING, 46), (AUTUMN, 50):
        days = [(at(24 * d, start).date(), 48 if d else periods) for d in (-1, 0, 1)]
        rows = [["day", "period", "power"], *([d, p + 1, 5] for d, n in days for p in range(n))]
        rows[-1][2] = 80
        assert "--time-zone" in plan(rows).err
        assert plan(rows, "--time-zone Europe/London").intervals == [[95 + periods, 96 + periods]]


def test_sorting_keeps_the_repeated_hour_whole(plan):
    rows = series([1.5, 2, 2.5, 2, 2.5, 3, 3.5], [5, 80, 80, 5, 5, 5, 5], AUTUMN)
    for order in rows, rows[::-1]:
        assert plan([HEADER, *order], "--time-zone Europe/Berlin").intervals == [[1, 3]]
    shuffled = [HEADER, *(rows[i] for i in (0, 3, 6, 1, 2, 4, 5))]
    assert "do not show which is first" in plan(shuffled, "--time-zone Europe/Berlin").err


@pytest.mark.parametrize("remark", ["above the mean", "# 2 is off"])
def test_a_timed_row_is_a_slot_whatever_its_first_cell(plan, remark):
    rows = [["remark", *HEADER], ["", at(0), 5], ["", at(1), 5], [remark, at(2), 80]]
    assert plan(rows).intervals == [[2, 3]]
