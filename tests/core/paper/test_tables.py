from math import inf

import numpy as np
import pytest

import focusgen as fg
from focusgen.labels import to_bounds
from focusgen.reference import springy, weighted
from focusgen.tables import f_and_b, pre_and_suf
from support import harness
from support.printed import DUMMY, printed_table

BUILDS = pytest.mark.parametrize("engine", ["table:avx2", "table:portable"], indirect=True)


@BUILDS
def test_the_papers_table_1(engine):
    f, _ = f_and_b(fg.WeightedFocus(max_length=5), *to_bounds("PUPPUPUP"), total=7)
    dummy = [inf, inf]
    assert f.tolist() == [
        [[1, 1], [1, inf], [2, 1], [2, 2], [2, inf], [3, 1], [3, inf], [4, 1]],
        [dummy, [1, 2], [1, 3], [1, 4], [1, inf], [2, 1], [2, inf], [3, 1]],
        [dummy, dummy, dummy, dummy, [1, 5], [2, 1], [2, 2], [2, 3]],
    ]


def test_f_is_the_papers_weighted_focus_table():
    for labels in harness.all_labels(6):
        f, _ = f_and_b(fg.WeightedFocus(max_length=3), *to_bounds(labels), total=6)
        printed = printed_table(labels, 3, 0, len(f), springy=False)
        for c, j in np.ndindex(f.shape[:2]):
            q, length, _ = printed.get((c, j), DUMMY)
            assert f[c, j].tolist() == [q, length if length <= 3 else inf]


@BUILDS
def test_tables_equal_the_reference(engine):
    constraint = fg.WeightedSpringyFocus(max_length=5, max_lows=2)
    for labels in [*harness.all_labels(5), "PNUPNNPUUNP" * 30]:
        tables = f_and_b(constraint, *to_bounds(labels), total=len(labels), exact=False)
        for table, letters in zip(tables, (labels, labels[::-1]), strict=True):
            want = weighted.table(letters, 5, 2, len(labels) - labels.count("P"))[1:]
            assert np.array_equal(table, np.array(want).transpose(1, 0, 2))


def test_pre_and_suf_equal_the_reference():
    for constraint in harness.all_constraints(fg.SpringyFocus, 5):
        for labels in harness.all_labels(5):
            arrays = pre_and_suf(constraint, *to_bounds(labels))
            for array, letters in zip(arrays, (labels, labels[::-1]), strict=True):
                want = springy.min_cards(letters, constraint.max_length, constraint.max_lows)
                assert list(map(tuple, array.tolist())) == want


def test_edges_and_bad_input():
    constraint = fg.WeightedFocus(max_length=2)
    assert f_and_b(constraint, [1, 1], [1, 1], total=1)[0].shape == (0, 2, 2)
    assert f_and_b(constraint, [], [], total=1)[0].shape == (1, 0, 2)
    with pytest.raises(ValueError, match="limit"):
        f_and_b(constraint, [0] * 10**4, [1] * 10**4, total=10**4)
    with pytest.raises(TypeError, match="constraint must be a weighted"):
        f_and_b(fg.Focus(max_length=2), [1], [1], total=1)
    with pytest.raises(TypeError, match="constraint must be a focusgen"):
        pre_and_suf(fg.Focus, [1], [1])


def test_an_oversized_table_recommends_no_engine():
    with pytest.raises(ValueError, match=r"^the table for these lo, hi and total needs [^;]*$"):
        f_and_b(fg.WeightedFocus(max_length=3), [0] * 20_000, [1] * 20_000, 20_000)
