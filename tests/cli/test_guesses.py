"""Files that mislead a guess, and the options that overrule one."""

import pytest

PLAN = "plan data --threshold 60 --max-length 4 --price 1 --json"
LOADS = [41, 72, 83, 44, 45, 46, 97, 48]
HOURS = [f"2027-05-10 {hour:02}:00" for hour in range(8)]


def table(header, form, times=HOURS):
    rows = (
        form.format(i=i + 1, t=t, x=x) for i, (t, x) in enumerate(zip(times, LOADS, strict=True))
    )
    return "\n".join([header, *rows, ""]).lstrip("\n")


PLAIN = table("time,load", "{t},{x}")
DAY_ENDS = [f"2027-05-{10 + (h > 24)} {h % 24:02}:00" for h in range(21, 29)]
TYPICAL = [f"2019-03-31 {h}:00" for h in range(20, 24)] + [f"2008-04-01 0{h}:00" for h in range(4)]
NO_YEAR = table("Date/Time,load", "{t},{x}", [f" 05/10  {h:02}:00:00" for h in range(1, 9)])
INDEXED = table("Hour,load", "{i},{x}")
LOGGED = [
    f"2027-05-10T{t}Z"
    for t in ("01:00", "01:01", "01:20", "01:23", "04:00", "04:08", "04:50", "09:30")
]
SPOILED = table("time,Wärme,note", "{t},{x},ok").encode().replace(b"44,ok", b"44,\xe8")
BY_DAY = (
    "day,"
    + ",".join(f"H{h + 1}" for h in range(24))
    + "\n2027-05-10,"
    + ",".join(map(str, LOADS + [1] * 16))
)
QUARTERS = HOURS[:5] + [f"2027-05-10 04:{minute}" for minute in (15, 30, 45)]
IN_KW = table("time,load", "{t},{x} kW")


@pytest.mark.parametrize(
    ("content", "options", "said"),
    [
        (table("time,load,bays", "{t},{x},3;4"), "--column load", ""),
        (table('"load"', '"{i}",{x}'), "", ""),
        (table('"time","load","amps"', '"{i}",{t},{x},9'), "--column load --max-length 4h", ""),
        (table("load", "{i},{x}"), "--separator ,", ""),
        (IN_KW, "--threshold 60kW", ""),
        (table("time,load \uff08kW\uff09,amps", "{t},{x},9"), "--column load", ""),
        (table("time,load", "{t},{x}", DAY_ENDS), "", ""),
        (table("time,load", "{t},{x}", DAY_ENDS), "--step 1h --max-length 4h", ""),
        (
            table("time,load", "{t},{x}", TYPICAL),
            "--time-column 0 --step 30min --max-length 2h",
            "",
        ),
        (SPOILED, "", "the encoding is cp1252"),
        ("Site:\t7\nHeight:\t20\nTilt:\t30\n\n" + PLAIN, "", "the header is on line 5"),
        (table("load,amps\n-,-", "{x},9"), "--column load", "a row of units"),
        (table("Year,Month,Day,Hour,load", "2027,5,10,{i},{x}"), "--max-length 4h", ""),
        (
            table("Date,load", "{t:.5f},{x}", [46517 + h / 24 for h in range(8)]),
            "--max-length 4h",
            "",
        ),
        (table("", "{t},{x}", [1809907200 + 3600 * h for h in range(8)]), "--max-length 4h", ""),
        (NO_YEAR, "--step 1h --max-length 4h", ""),
        (INDEXED, "--step 1h --max-length 4h", ""),
        (BY_DAY, "--max-length 4h", "a day of 24 slots"),
        (table("state,changed", "{x},{t}", LOGGED), "--step 1h", ""),
        (table("1,2\n3:4", "{i}:{x}"), "--separator : --header-line 2 --column 4", ""),
        (
            table("time,load", "{t},{x}", [f"130.2027/{h}" for h in range(8)]),
            "--time-format %j.%Y/%H --max-length 4h",
            "",
        ),
        (
            PLAIN.replace("load", "\u8ca0\u8377").encode("shift_jis"),
            "--encoding shift_jis --column \u8ca0\u8377",
            "",
        ),
    ],
)
def test_the_right_plan(run, content, options, said):
    done = run(f"{PLAN} {options}", content)
    assert done.json["intervals"] == [[1, 3], [6, 7]], done.err
    assert (said in done.err if said else not done.err) and "--sort" not in done.err


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (IN_KW, "--threshold 0.06MW", "--threshold is in MW, but load is in kW"),
        (table("time,load (kW)", "{t},{x}"), "--threshold 0.06MW", "is in kW"),
        (table("time,load (MW)", "{t},{x}"), "--threshold 60mW", "is in mW, but load (MW) is"),
        (INDEXED + "\nRates\nHour,rate\n1,90\n2,91\n", "", "line 12 (data row 9): a second table"),
        (SPOILED, "--encoding utf-8", "line 5 is not utf-8"),
        (NO_YEAR, "", "--step"),
        (table("time,load", "{t},{x}", TYPICAL), "--missing low", "with --time-column 0"),
        (table("time,load", "{t},{x}", TYPICAL), "--step 1h", "with --time-column 0"),
        (table("hour,load", "{t},{x}", [1, 2, 3, 4] * 2), "", "with --time-column 0"),
        (
            table("time,load", "{t},{x}", HOURS[:5] + HOURS[4:7]),
            "",
            "line 7 (data row 5): the time",
        ),
        (table("time,load", "{t},{x}", QUARTERS), "--missing low", "line 7 (data row 5): the step"),
        (
            table("time,load", "{t},{x}", QUARTERS[:4] + HOURS[5:7] + ["2027-05-10 06:20"] * 2)[
                :-20
            ],
            "",
            "the step",
        ),
        ("time;load\n1;950\n2;1,250\n3;1,300\n", "", "could be 1250 or 1.250"),
        ("time\tload\n1\t950\n2\t1.250\n", "", "could be 1.250 or 1250"),
        (PLAIN, "--price 2EUR --rent 50ct", "--price is in EUR, but the cost is in no known unit"),
        (table("time,load,a (ct),b (EUR)", "{t},{x},1,1"), "--rent a --penalty b", "convert one"),
        ('{"a": [{"x": 1}], "b": [{"x": 2}]}', "", "--sheet: a, b"),
        ('{"a": 1', "", "cannot be read as JSON"),
        (INDEXED, "--max-length 4h", "--step"),
        (table("load", "{i},{x}"), "", "--separator"),
        (
            "10,HEAD,1\n20,a,b,c,d\n30,1,5,6,7,8,9\n30,2,5,6,7,8,9\n90\n",
            "",
            "records of several types",
        ),
        (table("state,changed", "{x},{t}", LOGGED), "", "the step changes"),
        (PLAIN, "--time-format %d.%m.%Y", "does not fit --time-format"),
        (PLAIN + '"open,1\n', "", "quote is left open"),
    ],
)
def test_a_message_that_names_the_cause(run, content, options, cause):
    done = run(f"{PLAN} {options}", content)
    assert done.status == 2 and cause in done.err


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("time,load", "{{x}} {}"),
        ("time,load ({})", "{{x}}"),
        ("time,load\uff08{}\uff09", "{{x}}"),
        ("time,load_{}", "{{x}}"),
        ("time,load in {}", "{{x}}"),
        ("time,load\n-,[{}]", "{{x}}"),
    ],
)
@pytest.mark.parametrize(
    ("own", "given", "is_same"),
    [
        ("kW", "kW", True),
        ("KW", "kW", True),
        ("mw", "MW", True),
        ("MWh", "mwh", True),
        ("mJ", "mJ", True),
        ("kW", "MW", False),
        ("kWh", "kW", False),
        ("MJ", "mJ", False),
        ("MHz", "mHz", False),
        ("Mwh", "mWh", False),
    ],
)
def test_the_unit_of_the_threshold_wherever_the_file_gives_its_own(
    run, header, cell, own, given, is_same
):
    content = table(header.format(own), "{t}," + cell.format(own))
    done = run(f"{PLAN} --threshold 60{given}", content)
    if is_same:
        assert done.json["intervals"] == [[1, 3], [6, 7]] and "no known unit" not in done.err
    else:
        assert done.status == 2 and f"is in {given}, but" in done.err and f"is in {own}" in done.err


@pytest.mark.parametrize(
    ("name", "unit", "said"),
    [
        ("load (Mg)", "mg", "error: --threshold is in mg"),
        ("load (mA)", "MA", "error: --threshold is in MA"),
        ("load (EUR/MWh)", "EUR/mWh", "error: --threshold is in EUR/mWh"),
        ("load [kW] (north)", "MW", "error: --threshold is in MW"),
        ("load (m\u00b3)", "m3", ""),
        ("load (north)", "kW", "load (north) is in no known unit"),
        ("phase A", "kW", "phase A is in no known unit"),
        ("load_MA", "kW", "load_MA is in no known unit"),
        ("load (kilowatts)", "MW", "is in no known unit"),
    ],
)
def test_rarer_units_and_names_with_none(run, name, unit, said):
    done = run(f"{PLAN} --threshold 60{unit}", table(f"time,{name}", "{t},{x}"))
    assert said in done.err if said else not done.err


def test_the_unit_of_a_file_with_one_day_a_row(run):
    content = "day,0:00,12:00\n,kW,kW\n2027-05-10,5,80\n2027-05-11,80,5\n"
    assert run(f"{PLAN} --threshold 60kW", content).json["intervals"] == [[1, 3]]
    assert "is in kW" in run(f"{PLAN} --threshold 0.06MW").err


def test_a_gap_on_a_night_when_some_clocks_change(run):
    content = table("time,load", "{t},{x}", [f"2027-10-03 0{h}:00" for h in (0, 1, *range(3, 9))])
    assert "--time-zone" in run(f"{PLAN} --missing low", content).err
    assert "line 4 (data row 2): time has a gap" in run(f"{PLAN} --time-zone Europe/Paris").err
    assert run(f"{PLAN} --time-zone Australia/Sydney").json["intervals"] == [[1, 3], [6, 7]]


def test_bounds_are_whole_so_a_comma_groups_their_digits(run):
    content = 'lo,hi\n"2,400","2,600"\n0,"2,600"\n'
    assert run("filter data --threshold 2000 --json", content).json["labels"] == "PU"
