import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from focusgen.files.cells import is_time, readings, shapes_of
from focusgen.planning import read_load


@pytest.fixture
def read(tmp_path):
    def read(text, *arguments, **options):
        (tmp_path / "data").write_text(text, "utf-8")
        return read_load(tmp_path / "data", *arguments, **options)

    return read


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S+00:00", "%d.%m.%Y %H:%M", "%m/%d/%y %I:%M %p",
        "%d %b %Y %H:%M", "%A %B %d %Y %H:%M", "%Y%m%dT%H%M", "%Y%m%d%H%M", "%d/%m/%Y;%H:%M",
        "%G-W%V-%uT%H:%M", "%d.%m.%Y\u00a0%H:%M Uhr", '="%Y-%m-%d %H:%M"', '" %Y%m%d%H%M "',
        "%d.%m.%Y %H:%M ",
    ],
)  # fmt: skip
def test_times_are_those_that_were_written(read, form):
    times = pd.date_range("1999-12-01", periods=3000, freq="47min")
    header = "date;time;load\n" if ";" in form else "time;load\n"
    load = read(header + "".join(f"{label};1\n" for label in times.strftime(form)))
    assert (load.times == times.to_numpy()).all()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("joint", ["-", "/", " - ", "\u2013", " to "])
@pytest.mark.parametrize(
    ("clock", "offset"),
    [
        ("%H:%M", 0), ("%H:%M:%S", 0), ("%I:%M %p", 0), ("%H:%M CET", 0), ("%H:%M UTC", 0),
        ("%H:%M+01:00", 1), ("%H:%M-05:00", -5), ("%I:%M%p GMT+0200", 2),
    ],
)  # fmt: skip
def test_the_end_of_a_range_is_not_taken_for_an_offset(read, clock, offset, joint):
    times = pd.date_range("2029-08-14", periods=31, freq="h")
    labels = times[:-1].strftime(f"%Y-%m-%d {clock}") + joint + times[1:].strftime(clock)
    load = read("time,load\n" + "".join(f"{label},1\n" for label in labels))
    assert (load.times == times[:-1] - pd.Timedelta(hours=offset)).all() and not load.notes


def test_an_unreadable_time_is_no_change_of_the_clocks(read):
    rows = [f"2029-08-14 0{hour}:00+02:00,1" for hour in range(5)]
    for odd in "", "soon", "2029-13-45 02:00":
        with pytest.raises(ValueError, match=r"line 3 .* time; correct it"):
            read("\n".join([*rows[:2], f"{odd},1", *rows[3:]]))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("remark", ["\u00e9t\u00e9", '"\u00e9t\n\u00e9"'])
@pytest.mark.parametrize("repeats", [False, True])
def test_a_file_of_many_blocks(tmp_path, encoding, remark, repeats):
    times = pd.date_range("2029-08-14", periods=20_000, freq="7s")
    values = np.random.default_rng(0).uniform(0, 9, len(times)).round(1 if repeats else 15)
    values[17_000] = np.nan
    rows = [f"{time},{value},ok" for time, value in zip(times, values, strict=True)]
    rows[19_000] = rows[19_000].replace("ok", remark)  # the first character that is not ASCII
    lines = ["time,load,remark", *rows[:9000], ",,", *rows[9000:], "", "# end", "", ""]
    (path := tmp_path / "data").write_text("\n".join(lines), encoding, newline="\r\n")
    load = read_load(path, "load", allow_missing=True)
    assert np.array_equal(load.values, values, equal_nan=True) and (load.times == times).all()
    last = 20_004 + remark.count("\n")
    assert f"line {last} is skipped as a comment" in load.notes[-1]
    assert read_load(path, "load", where={"remark": remark.strip('"')}).labels == [
        str(times[19_000])
    ]


def test_a_late_byte_that_is_no_text(read):
    with pytest.raises(ValueError, match="text; name its `encoding`"):
        read("t,load\n" + "1,2\n" * 200_000 + "1,\0\n1,2\n")


@given(st.text("0159.,'- e$():/", max_size=9))
def test_a_shape_reads_as_its_cell_does(cell):
    assert is_time(shapes_of([cell])[0]) == is_time(cell)
    assert readings(shapes_of([cell])[0])[0].keys() == readings(cell)[0].keys()


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("0,125|1,5|-3", [0.125, 1.5, -3]),
        ("1.000,5 \u20ac|(2,5 \u20ac)|3- \u20ac", [1000.5, -2.5, -3]),
        ("$1,000.50|-$2|$-3e2", [1000.5, -2, -300]),
        ("1\u202f000,5 m\u00b3|\u22122 m\u00b3", [1000.5, -2]),
        ("0,12 EUR/kWh|1e2 EUR/kWh", [0.12, 100]),
    ],
)
def test_numbers_as_people_write_them(read, cells, values):
    load = read("t;a;b\n" + "".join(f"{i};1;{c}\n" for i, c in enumerate(cells.split("|"))), "a")
    assert load.numbers("b").tolist() == values


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("1,5|2,5|2,5|3.25", "line 5 .* '3.25' does not fit this column's decimal mark ','"),
        ("1.5|2,5|3.25", "line 3 .* '2,5' does not fit this column's decimal mark '.'"),
        ("1 kW|2 kW|3 MW", "line 4 .* '3 MW' has another unit"),
    ],
)
def test_one_decimal_mark_and_one_unit_hold_for_a_column(read, cells, cause):
    with pytest.raises(ValueError, match=cause):
        read("t;a\n" + "".join(f"{i};{c}\n" for i, c in enumerate(cells.split("|"))), "a")


def test_a_blank_line_among_single_values_is_a_slot(read):
    with pytest.raises(ValueError, match=r"line 3 .* is empty"):
        read("\n1\n\n2\n \n3\n\n")
    values = read("\n1\n\n2\n \n3\n\n", allow_missing=True).values
    assert np.array_equal(values, [1, np.nan, 2, np.nan, 3], equal_nan=True)


@pytest.mark.parametrize(
    ("ranges", "hours"),
    [
        ("9:00-10:00 PM|10:00-11:00 PM|11:00-12:00 AM", [21, 22, 23]),
        ("10:00 - 11:00 am|11:00 - 12:00 pm|12:00 - 1:00 pm", [10, 11, 12]),
        ("08:00-17:00", [8]),
        ("08:00-12:00", [8]),
        ("06:00-18:00|18:00-06:00", [6, 18]),
        ("08:00-05:00|09:00-05:00", [13, 14]),
    ],
)
def test_the_start_of_a_range_or_a_time_with_an_offset(read, ranges, hours):
    load = read("time,load\n" + "".join(f"2025-03-03 {x},1\n" for x in ranges.split("|")))
    assert pd.DatetimeIndex(load.times).hour.tolist() == hours


def test_a_midnight_that_may_end_its_day(read):
    text = "time,load\n" + "".join(f"2025-03-03 {h % 24}:00,{h}\n" for h in range(1, 25))
    with pytest.raises(ValueError, match="may begin its day or end it"):
        read(text)
    assert read(text, sort=True).values[:2].tolist() == [24, 1]
    assert read(text + "2025-03-04 1:00,25\n").values.tolist() == list(range(1, 26))


def test_options_and_notes(read):
    text = "time,site,load,shut\n2:00,a,3,TRUE\n1:00,a,x,no\n1:00,b,1,0\n0:00,a,1,\nThe end\n"
    with pytest.raises(ValueError, match=r"line 3 .* with `allow_missing`"):
        read(text, "load", where={"site": "a"})
    with pytest.raises(ValueError, match="several series") as caught:
        read(text, 3, allow_missing=True)
    assert "line 6 is skipped" in caught.value.__notes__[0]
    load = read(text, "load", where={"site": "a"}, allow_missing=True)
    assert np.array_equal(load.values, [1, np.nan, 3], equal_nan=True) and load.times is None
    assert load.labels == ["0:00", "1:00", "2:00"] and load.flags("shut").tolist() == [0, 0, 1]
    with pytest.raises(ValueError, match="site 'a' is not 1/0"):
        load.flags("site")


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_lines_are_counted_across_blocks_and_quoted_line_ends(read, end):
    rows = [f'{i},"a\nb",1' if i % 700 == 0 else f"{i},a,1" for i in range(2000)]
    with pytest.raises(ValueError, match=r"line 2006 \(data row 2000\)"):
        read(end.join(["t,remark,load", *rows, "", "2000,a,x"]))
    assert read(end.join(["t,remark,load", *rows, "Total,,9", ""])).labels == list(
        map(str, range(2000))
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"column": 1.5}, "column must be a str"),
        ({"time_column": [1, 2, 1]}, "one or two columns"),
        ({"where": "a=b"}, "where must be a Mapping"),
        ({"decimal": ";"}, "`decimal` must be"),
        ({"encoding": "hex"}, "`encoding` must be"),
        ({"separator": ",;"}, "`separator` must be"),
        ({"header_line": -1}, "`header_line` must be"),
        ({"header_line": 9}, "empty from line 9"),
        ({"time_zone": "../Mars"}, "`time_zone` must be"),
        ({"time_column": 1, "column": 2, "time_format": "%Q"}, "time_format"),
        ({"step": "0h"}, "`step` must be a duration"),
        ({"column": 2, "sort": True}, "no times to sort by"),
    ],
)
def test_bad_input(read, options, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        read("a,b\n1,2\n", **options)
