"""Any file gives a plan or a one-line error, and a well-formed one gives its own numbers."""

import csv
import io

from hypothesis import given, settings
from hypothesis import strategies as st

from focusgen.planning import plan

MARKS = ",,;;\t\n\n\n\r\"' -.e%$(\0\ufeff\u0663\u00b2"
NUMBERS = "1", "25", "1.5", "1,000", "NaN", "1e999", "9" * 30
WORDS = (
    "lo",
    "hi",
    "time",
    "load",
    "2024-01-31",
    "31/1/24",
    "9:00",
    "Total",
    "sep=",
    "#",
    "kW",
    "hour",
)
PIECES = st.sampled_from([*MARKS, *NUMBERS, *WORDS])
TEXT = st.lists(PIECES, max_size=30).map("".join)
ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])


@settings(max_examples=4 * settings().max_examples)
@given(
    content=st.binary(max_size=40) | st.builds(str.encode, TEXT, ENCODINGS, st.just("ignore")),
    command=st.sampled_from(
        [
            "filter",
            "plan --threshold 2 --price 1",
            "plan --threshold 2 --missing low",
            "plan --threshold 2 --missing low --sort",
            "plan --threshold 2 --column 3 --time-column 1,2",
        ]
    ),
)
def test_any_file(run, content, command):
    done = run(f"{command} data --max-length 2", content)
    assert done.out if done.status == 0 else "error: data" in done.err


@settings(max_examples=2 * settings().max_examples)
@given(
    cents=st.lists(st.integers(-(10**6), 10**6), min_size=1, max_size=8),
    separator=st.sampled_from(",;\t|"),
    mark=st.sampled_from(".,"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    titles=st.lists(st.sampled_from([[], ["Report"], ["Site", "North"]]), max_size=2),
    with_time=st.booleans(),
    encoding=ENCODINGS,
)
def test_any_way_of_saving(
    run, cents, separator, mark, quoting, newline, titles, with_time, encoding
):
    rows = [["Time", "Load"]]
    rows += [[f"{hour}:00", f"{c / 100:.2f}".replace(".", mark)] for hour, c in enumerate(cents)]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=newline)
    writer.writerows(titles + [row[not with_time :] for row in rows])
    threshold = sorted(cents)[len(cents) // 2]
    line = f"plan data --threshold={threshold / 100} --max-length 3 --price 0 --json"
    done = run(line, text.getvalue().encode(encoding))
    assert done.json["intervals"] == plan(cents, threshold, 3, price=0).intervals.tolist()
