import csv
import io

from hypothesis import given, settings
from hypothesis import strategies as st

from focus_core.columns import plain_columns

CELLS = st.sampled_from(
    ["1", "a b ", " 2", "", '"3,4"', ' ""', "\u20ac", "#", '"', 'a"', '"a"b', "\t"]
)
LINES = st.lists(CELLS, min_size=2, max_size=3).map(",".join) | st.just("1,2")


@settings(max_examples=5 * settings().max_examples)
@given(lines=st.lists(LINES, max_size=5), end=st.sampled_from(["", "\n"]))
def test_it_reads_what_csv_does_as_far_as_it_goes(lines, end):
    data = ("\n".join(lines) + end).encode()
    stop, count, columns = plain_columns(data, 0, ord(","))
    rows = list(csv.reader(io.StringIO(data.decode()), skipinitialspace=True))[:count]
    assert columns == ["\0".join(cells) for cells in zip(*rows, strict=True)]
    assert data[:stop].decode() == "".join(f"{line}\n" for line in lines[:count])


def test_it_takes_a_long_file_in_parts_and_stays_inside_it():
    data = b'"a", b\n' * 40_000
    stop, count, _ = plain_columns(data, 0, ord(","))
    assert (count, plain_columns(data, stop, ord(","))[:2]) == (2**15, (len(data), 40_000 - count))
    assert plain_columns(data, -1, 44)[1] == plain_columns(data, len(data), 44)[1] == 0
    assert plain_columns(b"a," * 70_000 + b"\n", 0, 44)[1] == 0
