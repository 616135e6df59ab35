import _thread
import operator
import pickle
import signal
import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest

import focusgen as fg
from focusgen.generators import KINDS, generate
from focusgen.labels import from_bounds, to_bounds
from focusgen.testing import crosscheck_incremental
from support import harness

FAMILIES = pytest.mark.parametrize("family", harness.FAMILIES)
PAPER = fg.WeightedFocus(max_length=5)


def force_memos(monkeypatch):
    """Every state then uses its memos whenever they can answer, whatever they cost."""
    make = fg.Constraint.incremental

    def tuned(*arguments):
        state = make(*arguments)
        state._tune(**harness.eager_tuning(len(state.lo)))
        return state

    monkeypatch.setattr(fg.Constraint, "incremental", tuned)


@pytest.fixture(params=[True, False], ids=["memos forced", "as shipped"])
def either_way(request, monkeypatch):
    if request.param:
        force_memos(monkeypatch)


@pytest.fixture
def forced(monkeypatch):
    force_memos(monkeypatch)


def snapshot(state):
    return state.lo.tolist(), state.hi.tolist(), state.count, state.total


def check_propagate(rule, state):
    """It equals a fresh filter, and `pruned` is what changed."""
    lo, hi = state.lo.copy(), state.hi.copy()
    before, costs = (lo.copy(), hi.copy()), np.array([*state.count, *(state.total or (0, 0))])
    status = state.propagate()
    assert status is rule.propagator(len(lo)).filter(lo, hi, costs)
    assert np.array_equal(state.lo, lo) and np.array_equal(state.hi, hi)
    assert [*state.count, *(state.total or (0, 0))] == costs.tolist()
    changed = np.flatnonzero((lo != before[0]) | (hi != before[1]))
    assert sorted(state.pruned.tolist()) == changed.tolist()
    return status


@FAMILIES
def test_every_input_up_to_six_variables_reached_by_pops_and_decisions(family, forced):
    for n in harness.SMALL_SIZES:
        for rule in harness.all_constraints(family, n):
            state = rule.incremental(
                [0] * n, [1] * n, (0, n + 1), (0, n + 1) if rule.weighted else None
            )

            def filter_rows(lo, hi, costs, state=state, rule=rule):
                statuses = []
                for row, (least, most, ends) in enumerate(
                    zip(*(a.tolist() for a in (lo, hi, costs)), strict=True)
                ):
                    state.push()
                    for i, bounds in enumerate(zip(least, most, strict=True)):
                        state.narrow(i, *bounds)
                    state.limit(ends[:2], ends[2:] if rule.weighted else None)
                    statuses.append(state.propagate())
                    lo[row], hi[row], costs[row] = (
                        state.lo,
                        state.hi,
                        [*state.count, *(state.total or ends[2:])],
                    )
                    state.pop()
                return np.array(statuses)

            harness.check_exhaustively(rule, n, filter_rows)


@FAMILIES
def test_every_order_of_decisions_on_five_variables(family, forced):
    def visit(rule, state, depth):
        if check_propagate(rule, state) is not fg.Status.CONSISTENT or depth == 3:
            return
        before = snapshot(state)
        for i, value in product(np.flatnonzero(state.lo < state.hi).tolist(), (0, 1)):
            state.push()
            state.narrow(i, value, value)
            visit(rule, state, depth + 1)
            state.pop()
            assert snapshot(state) == before

    for rule, count in product(harness.all_constraints(family, 5), (1, 2)):
        for total in (2, 3, 4) if rule.weighted else [None]:
            visit(rule, rule.incremental([0] * 5, [1] * 5, count, total), 0)


@FAMILIES
def test_random_walks(family, either_way):
    assert crosscheck_incremental(family.incremental, family, walks=150, max_n=70) is None


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_dives_on_long_sequences_through_changes_of_slope(kind, weighted, either_way):
    rng = np.random.default_rng(1)
    for share, spare, slack in (0, 0, 0), (0.3, 0, 2), (0.6, 9, 0), (1, 1, 5):
        case = generate(kind, 2500, weighted=weighted, share=share)
        total = case.total + slack if weighted else None
        state = case.constraint.incremental(case.lo, case.hi, case.count + spare, total)
        for _ in range(120):
            if not check_propagate(case.constraint, state) or rng.random() < 0.1:
                for _ in range(min(state.depth, rng.integers(1, 9))):
                    state.pop()
            state.push()
            if rng.random() < 0.2:
                state.limit(max(state.count[1] - 1, state.count[0]))
            undetermined = np.flatnonzero(state.lo < state.hi)
            chosen = rng.permutation(undetermined)[: rng.choice([1, 1, 1, 4, 900])].tolist()
            for i, value in zip(chosen, rng.integers(2, size=len(chosen)).tolist(), strict=True):
                state.narrow(i, value, value)
            if state.count[0] == state.count[1] and rng.random() < 0.5:
                state.pop()


@pytest.mark.parametrize("n", [16 * 1024 - 1, 16 * 1024, 20_001])
@pytest.mark.parametrize(("max_length", "max_lows"), [(2100, 99), (5000, 150), (9999, 0)])
def test_unweighted_intervals_that_span_thousands_of_variables(n, max_length, max_lows, forced):
    rng, rule = np.random.default_rng(n), fg.SpringyFocus(max_length=max_length, max_lows=max_lows)
    labels = rng.random(n)
    lo, hi = labels < 0.002, labels < 1 - (max_lows + 0.3) / max_length
    state = rule.incremental(lo, hi, rule.propagate(lo, hi).count[0])
    for _ in range(300):
        if not check_propagate(rule, state) or rng.random() < 0.2:
            for _ in range(min(state.depth, rng.integers(1, 9))):
                state.pop()
        state.push()
        for i in rng.permutation(np.flatnonzero(state.lo < state.hi))[: rng.choice([1, 1, 30])]:
            state.narrow(i, value := int(rng.random() < 0.1), value)


@pytest.mark.parametrize("seed", range(6))
def test_a_memo_that_runs_out_of_scratch_memory_loses_no_pruning(seed, forced):
    """Falling gaps leave many starts that are worth keeping."""
    rng = np.random.default_rng(seed)
    ladder = "".join("P" + "U" * gap for gap in range(22 + 2 * seed, 0, -1))
    labels = (ladder + "PU" * 300 + ladder[::-1]) * 2
    lo, hi = to_bounds(labels[: len(labels) // 8 * 8 - 1])
    for max_length in range(len(ladder), len(lo) // 2, 37):
        rule = fg.WeightedFocus(max_length=max_length)
        count, total = rule.frontier(lo, hi)[0].tolist()
        state = rule.incremental(lo, hi, count, total + 40)
        for _ in range(12):
            if not check_propagate(rule, state) or (state.lo == state.hi).all():
                break
            state.limit(total=max(state.total[1] - 5, state.total[0]))
            state.narrow(rng.choice(np.flatnonzero(state.lo < state.hi)), 1, 1)


@pytest.mark.parametrize("max_length", [1, 2])
def test_a_sweep_over_more_highs_than_its_scratch_memory_holds(max_length, forced):
    rule, (lo, hi) = fg.WeightedFocus(max_length=max_length), to_bounds("P" * 2 * 10**6 + "UPU")
    count, total = rule.frontier(lo, hi)[0].tolist()
    assert check_propagate(rule, rule.incremental(lo, hi, count, total + 1))


def test_a_price_of_a_million_does_not_overflow(forced):
    labels = "P" + "U" * 10**6 + "P" + "NP" * 10**5 + "UUU"
    rule = fg.WeightedFocus(max_length=10**6 + 2)
    state = rule.incremental(*to_bounds(labels), 10**5 + 1, len(labels) - 10**5 - 1)
    assert check_propagate(rule, state)
    state.narrow(len(labels) - 2, 1, 1)
    assert check_propagate(rule, state)


def test_an_empty_domain_fails_until_the_pop():
    state = PAPER.incremental(*to_bounds("PUPPUPUP"), 2, 7)
    before = snapshot(state)
    for empty in (
        lambda: state.narrow(0, 0, 0),
        lambda: state.narrow(1, 1, 0),
        lambda: state.limit((3, 4)),
    ):
        state.push()
        empty()
        assert state.propagate() is state.propagate() is fg.Status.FAILED
        assert snapshot(state) == before and not len(state.pruned)
        state.pop()
    assert state.propagate() is fg.Status.ENTAILED
    assert from_bounds(state.lo, state.hi) == "PPPPNPPP"


def test_bad_calls_change_nothing():
    lo, hi = to_bounds("PUPPUPUP")
    state = fg.Focus(max_length=5).incremental(lo, hi, 2)
    before, lo[:] = snapshot(state), 7
    for call, error, cause in [
        (lambda: state.narrow(8, 0, 0), IndexError, "i is position 8, but there are 8"),
        (lambda: state.narrow(-1, 0, 0), IndexError, "i is position -1"),
        (lambda: state.narrow(1, 0.5, 1), TypeError, "lo must be an integer"),
        (lambda: state.narrow(1, 0, 2**63), ValueError, "hi does not fit"),
        (lambda: state.limit((2, 1)), ValueError, "count has its minimum 2 above"),
        (lambda: state.limit("1"), TypeError, "count must be an integer"),
        (lambda: state.limit(1, 3), TypeError, "total is only for the weighted"),
        (state.pop, IndexError, "no matching push"),
        (lambda: pickle.dumps(state), TypeError, "cannot be pickled"),
        (lambda: state.lo.fill(0), ValueError, "read-only"),
        (lambda: state.hi.setflags(write=True), ValueError, "WRITEABLE"),
        (lambda: PAPER.incremental([2], [1]), ValueError, r"lo\[0\] = 2 is above"),
    ]:
        with pytest.raises(error, match=cause):
            call()
    assert snapshot(state) == before and state.propagate()


def test_the_bounds_outlive_their_state():
    hi = PAPER.incremental([0] * 10**5, [7] * 10**5).hi
    PAPER.incremental([1] * 10**5, [1] * 10**5)
    assert (hi == 7).all()


@pytest.mark.parametrize(("weighted", "most"), [(False, 33), (True, 124)])
def test_the_stated_memory(weighted, most):
    case = generate("mixed", 2**20 + 1, weighted=weighted)
    tracemalloc.start()
    state = case.constraint.incremental(case.lo, case.hi, case.count, case.total)
    state.propagate()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert 16 < held / len(case.lo) <= most


def test_a_second_thread_gets_a_clear_error():
    case = generate("mixed", 10**6)
    state = case.constraint.incremental(case.lo, case.hi, case.count, case.total)
    refusals = []

    def intrude(*_):
        with ThreadPoolExecutor(1) as pool:
            refusals.append(str(pool.submit(state.limit).exception()))

    # No Python code runs between the two calls, so the signal is first seen inside the second.
    before = signal.signal(signal.SIGINT, intrude)
    try:
        list(map(operator.call, [_thread.interrupt_main, state.propagate]))
    finally:
        signal.signal(signal.SIGINT, before)
    assert refusals == ["this state is in use by another thread; give each its own"]
    assert check_propagate(case.constraint, state)


SURVIVES = """
import _thread, operator, resource, signal, sys
from focusgen.generators import generate
case = generate("mixed", 4_000_000)
want = case.constraint.propagate(case.lo, case.hi, case.count, case.total)
state = case.constraint.incremental(case.lo, case.hi, case.count, case.total)
state.push()
allowed = resource.getrlimit(resource.RLIMIT_AS)
try:
    if sys.argv[1] == "KeyboardInterrupt":
        signal.signal(signal.SIGINT, signal.default_int_handler)
        list(map(operator.call, [_thread.interrupt_main, state.propagate]))
    else:
        pages = int(open("/proc/self/statm").read().split()[0])
        resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + 2**22, allowed[1]))
    state.propagate()
except (KeyboardInterrupt, MemoryError) as error:
    resource.setrlimit(resource.RLIMIT_AS, allowed)
    print(type(error).__name__, (state.hi == case.hi).all(), state.count[0])
print(bool(state.propagate()), (state.hi == want.hi).all(), (state.lo == want.lo).all())
"""


@pytest.mark.parametrize(
    "error", ["KeyboardInterrupt", pytest.param("MemoryError", marks=harness.LIMITS_MEMORY)]
)
def test_the_state_survives(error):
    done = subprocess.run([sys.executable, "-c", SURVIVES, error], capture_output=True, text=True)
    assert done.stdout.split() == [error, "True", "0", "True", "True", "True"], done.stderr


@pytest.mark.parametrize("family", harness.FAMILIES)
def test_loose_limits_from_left_to_right_with_the_minima_read_now_and_then(family):
    """A `propagate` then owes the minima, also past a push, a pop and further decisions."""
    rng = np.random.default_rng(0)
    for length, lows in (8, 0), (9, 2), (None, 999), (5, 3):
        rule = family(max_length=length, **{"max_lows": lows} if family.springy else {})
        lo, hi = to_bounds("".join(rng.choice(list("PUUN"), 600, p=[0.3, 0.34, 0.34, 0.02])))
        count, total = (rule.frontier(lo, hi)[0] + rng.integers(5, 40, 2)).tolist()
        state = rule.incremental(lo, hi, count, total if rule.weighted else None)
        for step in range(200):
            given = state.lo.copy(), state.hi.copy(), count, total if rule.weighted else None
            want = rule.propagate(*given)
            assert bool(state.propagate()) == want.feasible
            if not want or not len(places := np.flatnonzero(state.lo < state.hi)):
                break
            assert (state.lo == want.lo).all() and (state.hi == want.hi).all()
            state.push()
            state.narrow(places[0], *[rng.integers(2)] * 2)
            if step % 7 == 0:
                state.propagate()
                state.pop()
            if rng.random() < 0.2:
                assert (state.count, state.total) == (want.count, want.total)
            if step % 30 == 29:
                count, total = count - 1, min(total, state.lo.sum() + 420) - 1
                state.limit(count, total if rule.weighted else None)


def test_the_price_near_the_fewest_intervals_on_a_long_sequence():
    rng = np.random.default_rng(0)
    for length, lows in (64, 0), (20, 2), (100, 9):
        rule = fg.WeightedSpringyFocus(max_length=length, max_lows=lows)
        lo, hi = to_bounds(
            "".join(rng.choice(list("PUN"), 20_000, p=[0.5, 0.5 - lows / 99, lows / 99]))
        )
        for count, total in rule.frontier(lo, hi)[[0, 1, 2, 3, 5, 9, 20, 50]].tolist():
            assert rule.propagate(lo, hi, count, total).count == (count, count)
            assert not rule.propagate(lo, hi, count, total - 1)
