import pickle
import threading
import tracemalloc
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

import focusgen as fg
from focusgen.generators import generate
from focusgen.labels import to_bounds
from focusgen.limits import MAX_TABLE_BYTES
from support import harness

PAPER = fg.WeightedFocus(max_length=5)


def paper_arrays(dtype=np.int32):
    lo, hi = to_bounds("PUPPUPUP")
    return {"lo": lo.astype(dtype), "hi": hi.astype(dtype), "costs": np.array([0, 2, 0, 7], dtype)}


def arrays_of(case):
    return case.lo.copy(), case.hi.copy(), np.array([0, case.count, 0, case.total])


def read_only(array):
    array.flags.writeable = False
    return array


@pytest.mark.parametrize("bounds_type", [np.int32, np.int64])
@pytest.mark.parametrize("costs_type", [np.int32, np.int64])
def test_filters_in_place(bounds_type, costs_type):
    arrays = paper_arrays(bounds_type) | {"costs": np.array([0, 2, 0, 7], costs_type)}
    assert PAPER.propagator(8).filter(**arrays) is fg.Status.ENTAILED
    assert arrays["lo"].tolist() == arrays["hi"].tolist() == [1, 1, 1, 1, 0, 1, 1, 1]
    assert arrays["costs"].tolist() == [2, 2, 7, 7]


def test_unweighted_constraints_ignore_the_total():
    arrays = paper_arrays() | {"costs": np.array([0, 2, 9, -9])}
    assert fg.Focus(max_length=5).propagator(8).filter(**arrays) is fg.Status.CONSISTENT
    assert arrays["costs"].tolist() == [2, 2, 9, -9]


@pytest.mark.parametrize(
    ("name", "value", "error", "cause"),
    [
        ("lo", [1] * 8, TypeError, "lo must be a NumPy array"),
        ("lo", np.ones(8), TypeError, "lo must have dtype"),
        ("lo", np.ones(8, np.uint32), TypeError, "lo must have dtype"),
        ("lo", np.ones(8, np.int16), TypeError, "lo must have dtype"),
        ("lo", np.ones(8, np.dtype("i4").newbyteorder()), TypeError, "lo must have dtype"),
        ("hi", np.ones(8, np.int64), TypeError, "hi must have the dtype of lo"),
        ("hi", np.ones(7, np.int32), ValueError, r"hi must have shape \(8,\)"),
        ("hi", np.ones((1, 8), np.int32), ValueError, "hi must have shape"),
        ("hi", np.ones(16, np.int32)[::2], ValueError, "hi must be contiguous"),
        ("hi", np.ones(33, np.int8)[1:].view(np.int32), ValueError, "hi must be .* aligned"),
        ("hi", read_only(np.ones(8, np.int32)), ValueError, "hi is read-only"),
        ("hi", np.array([1, 1, 1, 0, 1, 1, 1, 1], np.int32), ValueError, r"lo\[3\] = 1 is above"),
        ("costs", np.ones(2, np.int32), ValueError, r"costs must have shape \(4,\)"),
        ("costs", np.array([3, 2, 0, 7]), ValueError, r"costs\[0\] = 3, the minimum of count"),
        ("costs", np.array([0, 2, 8, 7]), ValueError, r"costs\[2\] = 8, the minimum of total"),
    ],
)
def test_refuses_bad_arrays_and_changes_nothing(name, value, error, cause):
    arrays = paper_arrays() | {name: value}
    before = {key: np.array(array) for key, array in arrays.items()}
    propagator = PAPER.propagator(8)
    with pytest.raises(error, match=cause):
        propagator.filter(**arrays)
    assert all(np.array_equal(arrays[key], before[key]) for key in arrays)
    assert propagator.filter(**paper_arrays()) is fg.Status.ENTAILED


@pytest.mark.parametrize(
    ("starts", "cause"),
    [((0, 7, 20), "lo and hi"), ((3, 12, 0), "costs and lo"), ((0, 8, 15), "costs and hi")],
)
def test_refuses_overlapping_arrays(starts, cause):
    memory = np.zeros(24, np.int32)
    arrays = [memory[start : start + size] for start, size in zip(starts, (8, 8, 4), strict=True)]
    with pytest.raises(ValueError, match=f"{cause} overlap"):
        PAPER.propagator(8).filter(*arrays)
    assert PAPER.propagator(8).filter(memory[:8], memory[8:16], memory[16:20])


@pytest.mark.parametrize("dtype", [np.int32, np.int64])
def test_nothing_overflows_at_the_ends_of_the_types(family, engine, dtype):
    least, most = int(np.iinfo(dtype).min), int(np.iinfo(dtype).max)

    def run(threshold, count):
        constraint = harness.make(family, 2**63 - 1, 2**63 - 1, threshold)
        lo, hi = np.full(2, least, dtype), np.full(2, most, dtype)
        costs = np.array([least, count, least, most], dtype)
        status = constraint.propagator(2, engine).filter(lo, hi, costs)
        return bool(status), hi.tolist(), int(costs[0])

    assert run(least, 0) == (True, [least, least], 0)
    assert run(most - 1, 0) == (True, [most - 1, most - 1], 0)
    assert run(most, 0) == run(2**63 - 1, most) == (True, [most, most], 0)
    assert run(0, least) == (False, [most, most], least)
    if dtype is np.int32:
        assert run(most + 1, 0) == run(2**32, 0) == (True, [most, most], 0)
        assert run(least - 1, 1) == run(-(2**63), most) == (True, [most, most], 1)


def test_a_table_past_its_limit_is_refused_before_it_is_allocated():
    case = generate("mixed", 100_000)
    propagator = case.constraint.propagator(100_000, "table")
    arrays = arrays_of(case)
    tracemalloc.start()
    with pytest.raises(ValueError, match=f"engine 'table'.*{MAX_TABLE_BYTES:,}"):
        propagator.filter(*arrays)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100_000
    assert np.array_equal(arrays[0], case.lo)


@pytest.mark.parametrize("name", ["auto", "table", "convex"])
def test_a_warm_call_allocates_nothing(name):
    case = generate("mixed", 2000)
    call = case.constraint.propagator(2000, name).filter
    call(*arrays_of(case))
    lo, hi, costs = arrays_of(case)
    tracemalloc.start()
    call(lo, hi, costs)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak == 0


def test_the_workspace_is_at_most_23_bytes_a_variable():
    tracemalloc.start()
    PAPER.propagator(10**6)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 10**6 < peak <= 23 * 10**6


@pytest.mark.parametrize("name", ["auto", "table"])
@pytest.mark.parametrize("threads", [1, 2, 10**9])
def test_a_batch_equals_its_rows(threads, name):
    cases = [generate("mixed", 400, seed) for seed in range(10)] * 70
    lo, hi, costs = (np.array(side) for side in zip(*map(arrays_of, cases), strict=True))
    costs[::3, 3] -= 1
    propagator = cases[0].constraint.propagator(400, name)
    rows = [[array[i].copy() for array in (lo, hi, costs)] for i in range(len(cases))]
    statuses = propagator.filter_batch(lo, hi, costs, threads=threads)
    assert statuses.tolist() == [propagator.filter(*row) for row in rows]
    assert [np.array(side).tolist() for side in zip(*rows, strict=True)] == [
        array.tolist() for array in (lo, hi, costs)
    ]


def test_a_bad_row_is_named_and_no_row_changes():
    lo, hi, costs = (np.tile(array, (40_000, 1)) for array in paper_arrays().values())
    hi[[30_000, 39_999], 2] = 0
    with pytest.raises(ValueError, match=r"lo\[30000, 2\]"):
        PAPER.propagator(8).filter_batch(lo, hi, costs, threads=2)
    assert not lo[:, 1].any()
    with pytest.raises(ValueError, match="equally many rows"):
        PAPER.propagator(8).filter_batch(lo, hi, costs[1:])
    with pytest.raises(ValueError, match="threads must be at least 1"):
        PAPER.propagator(8).filter_batch(lo, hi, costs, threads=0)
    with pytest.raises(TypeError, match="threads must be an integer"):
        PAPER.propagator(8).filter_batch(lo, hi, costs, threads=1.5)
    assert PAPER.propagator(8).filter_batch(lo[:0], hi[:0], costs[:0]).shape == (0,)


def test_a_table_past_its_limit_leaves_the_whole_batch_unchanged():
    lo, hi = np.zeros((2, 50_000), np.int32), np.ones((2, 50_000), np.int32)
    costs = np.array([[0, 0, 0, 0], [0, 9, 0, 50_000]])
    with pytest.raises(ValueError, match="engine 'table'"):
        PAPER.propagator(50_000, "table").filter_batch(lo, hi, costs)
    assert hi.all()


def test_threads_that_share_a_propagator_get_right_answers_or_a_clear_error():
    cases = [generate("mixed", 50_000, seed) for seed in range(2)]
    shared = cases[0].constraint.propagator(50_000)
    outcomes = []

    def work(case):
        want = case.constraint.propagate(case.lo, case.hi, case.count, case.total)
        for _ in range(40):
            lo, hi, costs = arrays_of(case)
            try:
                shared.filter(lo, hi, costs)
                outcomes.append(np.array_equal(lo, want.lo) and np.array_equal(hi, want.hi))
            except RuntimeError as error:
                outcomes.append("in use by another thread" in str(error))

    threads = [threading.Thread(target=work, args=(case,)) for case in cases]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert outcomes == [True] * 80


def test_propagators_pickle(family, engine):
    constraint = harness.make(family, 5, 1, threshold=0)
    copy = pickle.loads(pickle.dumps(constraint.propagator(8, engine)))
    arrays = paper_arrays()
    want = constraint.propagate(arrays["lo"], arrays["hi"], 2, 7 if constraint.weighted else None)
    assert copy.n == 8 and copy.filter(**arrays)
    assert (arrays["lo"].tolist(), arrays["hi"].tolist()) == (want.lo.tolist(), want.hi.tolist())


def test_a_process_pool_can_use_them():
    with ProcessPoolExecutor(1) as pool:
        status = pool.submit(PAPER.propagator(8).filter, **paper_arrays())
        result = pool.submit(PAPER.propagate, *to_bounds("PUPPUPUP"), 2, 7)
        assert status.result() is fg.Status.ENTAILED
        assert result.result().total == (7, 7)


@pytest.mark.parametrize(
    ("weighted", "name"), [(1, "tabel"), (1, "mincards"), (0, "table"), (0, 3)]
)
def test_the_compiled_class_refuses_an_engine_that_does_not_fit(weighted, name):
    with pytest.raises(ValueError, match=f"engine must be one of .*, not {name!r}"):
        fg.Propagator(3, 0, 2, 0, weighted, name)
