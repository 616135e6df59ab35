"""The C entry points, through ctypes. client.pyx reaches them from Cython, and NuCS by Numba."""

from ctypes import CFUNCTYPE, c_int, c_int64, c_void_p

import numpy as np
import pytest

from focus_core.capi import ADDRESSES
from focusgen.generators import KINDS, generate
from focusgen.labels import from_bounds, to_bounds
from focusgen.limits import MAX_VARIABLES
from support import harness

ARRAYS = c_int64, c_void_p, c_void_p, c_int64, c_void_p, c_void_p, c_int64
workspace_size = CFUNCTYPE(c_int64, c_int64)(ADDRESSES["workspace_size"])
cover_int32 = CFUNCTYPE(c_int, *[c_int64] * 4, *ARRAYS)(ADDRESSES["cover_int32"])


def call(function, head, bounds, costs, short=0):
    """On interleaved bounds, with a misaligned and dirty workspace, no larger than asked."""
    size, low = workspace_size(len(bounds)) - short, bounds.ctypes.data
    memory = np.full(size + 1, 0xAB, np.uint8)
    tail = low, low + bounds.itemsize, 2, costs.ctypes.data, memory.ctypes.data + 1, size
    return function(*head, len(bounds), *tail)


def filter_for(dtype):
    return CFUNCTYPE(c_int, *[c_int64] * 3, c_int, *ARRAYS)(ADDRESSES[f"filter_{dtype}"])


@pytest.mark.parametrize("dtype", ["int32", "int64"])
@pytest.mark.parametrize("family", harness.FAMILIES)
def test_strided_filtering_meets_the_definitions(family, dtype):
    rule, function = harness.make(family, 3, 1), filter_for(dtype)

    def filter_rows(lo, hi, costs):
        bounds, narrow = np.stack([lo, hi], axis=2).astype(dtype), costs.astype(dtype)
        head = 0, rule.max_length, rule.max_lows, rule.weighted
        statuses = [call(function, head, *row) for row in zip(bounds, narrow, strict=True)]
        lo[:], hi[:], costs[:] = bounds[..., 0], bounds[..., 1], narrow
        return np.array(statuses)

    for n in range(6):
        harness.check_exhaustively(rule, n, filter_rows)


@pytest.mark.parametrize("kind", KINDS)
def test_cover_marks_the_best_cover(kind):
    case = generate(kind, 300)
    rule, bounds = case.constraint, np.column_stack([case.lo, case.hi]).astype(np.int32)
    head, covered = (0, rule.max_length, rule.max_lows), np.full(300, 7, np.uint8)
    assert call(cover_int32, (*head, -1), bounds, covered) == 0
    assert call(cover_int32, (*head, case.count), bounds, covered) == 1
    cover = rule.cover(case.lo, case.hi, case.count).tolist()
    assert covered.tolist() == [any(a <= i < b for a, b in cover) for i in range(300)]


@pytest.mark.parametrize("stride", [1, 2, 3])
def test_bounds_in_separate_arrays_with_any_stride(stride):
    lo, hi = (np.repeat(side, stride) for side in to_bounds("PUPUUU"))
    costs, memory = np.array([0, 1]), np.empty(workspace_size(6), np.uint8)
    arrays = lo.ctypes.data, hi.ctypes.data, stride, costs.ctypes.data, memory.ctypes.data
    assert filter_for("int64")(0, 4, 0, 0, 6, *arrays, len(memory)) == 1
    assert from_bounds(lo[::stride], hi[::stride]) == "PPPUNN"
    assert stride == 1 or from_bounds(lo[1::stride], hi[1::stride]) == "PUPUUU"


def test_bad_input_is_a_status():
    function, bounds, costs = filter_for("int64"), np.array([[0, 1]]), np.zeros(4, np.int64)
    assert workspace_size(-1) == workspace_size(MAX_VARIABLES + 1) == -1
    assert call(function, (0, 0, 0, 1), bounds, costs) == -1
    assert call(function, (0, 1, -1, 1), bounds, costs) == -1
    assert call(function, (0, 1, 0, 1), bounds, costs, short=1) == -1
    assert call(function, (0, 1, 0, 1), np.array([[1, 0]]), costs) == -1
    assert bounds.tolist() == [[0, 1]]
