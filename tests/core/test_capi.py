"""The C entry points, through ctypes. client.pyx reaches them from Cython, and NuCS by Numba."""

from ctypes import CFUNCTYPE, c_int, c_int64, c_void_p

import numpy as np
import pytest

import focusgen as fg
from focus_core.capi import ADDRESSES, incremental_bytes
from focusgen._constraints.parameters import rule_numbers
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


refilter = CFUNCTYPE(c_int, *[c_int64] * 3, c_int, *ARRAYS)(ADDRESSES["refilter_int32"])


@pytest.mark.parametrize("max_depth", [0, 2, 600])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("kind", ["mixed", "bursts", "ties"])
def test_refilter_follows_a_search_that_it_is_not_told_about(kind, weighted, max_depth):
    case, rng = generate(kind, 600, weighted=weighted), np.random.default_rng(0)
    head = 0, case.constraint.max_length, case.constraint.max_lows, weighted
    state = np.zeros(incremental_bytes(600, weighted, max_depth) + 3, np.uint8)
    costs = np.array([0, case.count + 2, 0, (case.total or 0) + 3], np.int32)
    stack = [(np.column_stack([case.lo, case.hi]).astype(np.int32), costs)]
    for step in range(400):
        bounds, costs = (array.copy() for array in stack[-1])
        i = rng.integers(600)
        bounds[i] = rng.choice(bounds[i])
        costs[1::2] = np.maximum(costs[1::2] - (rng.random(2) < 0.05), costs[::2])
        want = bounds.copy(), costs.copy()
        state = state.copy() if step % 97 == 0 else state
        at, memory = bounds.ctypes.data, (state.ctypes.data + 3, len(state) - 3)
        status = refilter(*head, 600, at, at + 4, 2, costs.ctypes.data, *memory)
        assert status == call(filter_for("int32"), head, *want)
        assert np.array_equal(bounds, want[0]) and np.array_equal(costs, want[1])
        stack += [(bounds, costs)] * (status > 0)
        if rng.random() < 0.15:
            del stack[rng.integers(1, len(stack) + 1) :]


@pytest.mark.parametrize("weighted", [False, True])
def test_both_ways_to_a_state_under_rules_follow_a_search(weighted):
    def link(name, *arguments):
        return CFUNCTYPE(c_int, *arguments)(ADDRESSES[name])

    rule = (fg.WeightedFocus if weighted else fg.Focus)(
        min_length=2, max_length=5, rest=2, before=1
    )
    n, head, rules = 600, (0, 5, 0, weighted), np.array([2, 2, 1, 0])
    untold, told = np.zeros((2, incremental_bytes(n, weighted, 9, True)), np.uint8)
    start = link(
        "incremental_rules_start", *[c_int64] * 3, c_int, c_void_p, c_int64, c_void_p, c_int64
    )
    assert start(*head, rules.ctypes.data, n, told.ctypes.data, 999) == -1
    assert start(*head, rules.ctypes.data, n, told.ctypes.data, len(told)) == 1
    again = link("refilter_rules_int32", *[c_int64] * 3, c_int, c_void_p, *ARRAYS)
    narrow = link("incremental_narrow", c_void_p, *[c_int64] * 3)
    propagate = link("incremental_propagate", c_void_p, c_void_p)
    rng, bounds, short = (
        np.random.default_rng(0),
        np.tile(np.int32([0, 1]), (n, 1)),
        np.int32(rules),
    )
    while len(places := np.flatnonzero(bounds[:, 0] < bounds[:, 1])):
        want = rule.propagate(*bounds.T, 40, 150 if weighted else None)
        costs, wide, at = np.int32([0, 40, 0, 150]), np.array([0, 40, 0, 150]), bounds.ctypes.data
        memory = untold.ctypes.data, len(untold)
        assert again(*head, short.ctypes.data, n, at, at + 4, 2, costs.ctypes.data, *memory) > 0
        assert propagate(told.ctypes.data, wide.ctypes.data) > 0
        assert np.array_equal(bounds.T, [want.lo, want.hi]) and costs.tolist() == wide.tolist()
        assert costs[0] == want.count[0] and (not weighted or costs[2] == want.total[0])
        if bounds[i := rng.choice(places), 0] < bounds[i, 1]:
            bounds[i] = value = int(rng.integers(2))
            narrow(told.ctypes.data, i, value, value)


def test_the_incremental_functions_refuse_bad_input():
    def function(name, *arguments):
        return CFUNCTYPE(c_int, *arguments)(ADDRESSES[f"incremental_{name}"])

    start = function("start", *[c_int64] * 3, c_int, c_int64, c_void_p, c_int64)
    narrow = function("narrow", c_void_p, *[c_int64] * 3)
    push, pop = function("push", c_void_p), function("pop", c_void_p)
    state = np.zeros(incremental_bytes(4, False, 1), np.uint8)
    at = state.ctypes.data
    assert incremental_bytes(-1, False, 0) == incremental_bytes(4, False, -1) == -1
    assert push(at) == push(None) == start(0, 0, 0, 0, 4, at, len(state)) == -1
    assert start(0, 2, 0, 1, 4, at, len(state)) == -1  # too small for a weighted one
    assert start(0, 2, 0, 0, 4, at, len(state)) == 1
    assert [pop(at), push(at), push(at), narrow(at, 4, 0, 0), narrow(at, 0, 1, 0)] == [
        -1,
        1,
        -1,
        -1,
        -1,
    ]
    assert [narrow(at, 0, 1, 1), narrow(at, 0, 0, 0), pop(at), narrow(at, 0, 0, 0)] == [1, 0, 1, 1]
    moved = state.copy()
    assert push(moved.ctypes.data) == -1


@pytest.mark.parametrize("dtype", ["int32", "int64"])
def test_filtering_under_the_rules(dtype):
    size = CFUNCTYPE(c_int64, c_int64)(ADDRESSES["rules_workspace_size"])(300)
    function = CFUNCTYPE(c_int, *[c_int64] * 3, c_int, c_void_p, *ARRAYS)(
        ADDRESSES[f"filter_rules_{dtype}"]
    )
    for ends, before, pause in ("closed", 2, None), ("open", -9, 4), ("cyclic", 0, 5):
        rules = {"min_length": 3, "rest": 2, "max_rest": pause, "before": before, "ends": ends}
        case = generate("mixed", 300, **rules)
        rule, want = (
            case.constraint,
            case.constraint.propagate(case.lo, case.hi, case.count, case.total),
        )
        lo, hi, costs = (
            np.array(x, dtype) for x in (case.lo, case.hi, [0, case.count, 0, case.total])
        )
        memory = np.full(size + 1, 0xAB, np.uint8)

        def status(rules, size, rule=rule, arrays=(lo, hi, costs, memory)):
            rules, (lo, hi, costs, memory) = np.array(rules, dtype), (x.ctypes.data for x in arrays)
            head = 0, rule.max_length, rule.max_lows, True, rules.ctypes.data
            return function(*head, 300, lo, hi, 1, costs, memory + 1, size)

        bad = (0, 0, 0, 0), (99, 0, 0, 0), (1, -1, 0, 0), (1, 0, 1, 2), (1, 0, 0, 3)
        bad += (1, 2, 0, 4, 1), (1, 0, 0, 7, 1)
        assert {status(rule_numbers(rule), size - 1), *(status(rules, size) for rules in bad)} == {
            -1
        }
        assert status(rule_numbers(rule), size) > 0 and np.array_equal([lo, hi], [want.lo, want.hi])
