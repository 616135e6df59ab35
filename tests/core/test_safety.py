import gc
import os
import re
import subprocess
import sys
import threading
import tracemalloc

import numpy as np
import pytest

from focusgen.generators import generate
from support import harness

UNIX = pytest.mark.skipif(os.name != "posix", reason="needs timers and resource limits")


@pytest.mark.parametrize("name", ["auto", "table"])
@pytest.mark.parametrize("weighted", [False, True])
def test_a_thread_that_writes_meanwhile_cannot_crash_a_call(weighted, name):
    case = generate("mixed", 3000, weighted=weighted)
    call = case.constraint.propagator(3000, name if weighted else "auto").filter
    limits = [0, case.count, 0, case.total or 0]
    want = case.constraint.propagate(case.lo, case.hi, case.count, case.total)
    memory = np.full((2, 3000 + 2 * 64), -7)  # with guards on both sides
    (lo, hi), costs = memory[:, 64:-64], np.array(limits)
    lo[:], hi[:], done, scribbles = case.lo, case.hi, threading.Event(), [0]

    def scribble():
        rng = np.random.default_rng(0)
        while not done.is_set():
            np.copyto(lo, np.roll(case.lo, shift := rng.integers(3)))
            np.copyto(hi, np.roll(case.hi, shift))
            costs[:] = 0, case.count + rng.integers(-1, 9), 0, rng.integers(1000, 1600)
            scribbles[0] += 1

    thread, overlapped = threading.Thread(target=scribble), 0
    thread.start()
    try:
        while overlapped < 40:  # calls that gave an answer while the other thread wrote
            before = scribbles[0]
            try:
                call(lo, hi, costs)
                overlapped += scribbles[0] > before
            except ValueError as error:
                assert re.fullmatch(
                    r"(lo|costs)\[\d+\] = .* above .*|.* changed during .*", str(error)
                )
            assert {0, 1} >= {*np.unique(memory[:, 64:-64]).tolist()}
    finally:
        done.set()
        thread.join()
    assert (memory[:, :64] == -7).all() and (memory[:, -64:] == -7).all()
    lo[:], hi[:], costs[:] = case.lo, case.hi, limits
    assert call(lo, hi, costs) and (lo == want.lo).all() and (hi == want.hi).all()


OUT_OF_MEMORY = """
import resource, numpy as np, focusgen as fg
rule, n = fg.WeightedFocus(max_length=3), 20_000
table = rule.propagator(n, "table")
lo, hi, many = np.zeros(n, int), np.ones(n, int), np.zeros(10**7, np.int8)
pages = int(open("/proc/self/statm").read().split()[0])
resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + 2**28,) * 2)
for call in (
    lambda: table.filter(lo, hi, np.array([0, 1, 0, n])),
    lambda: rule.propagator(2 * 10**7),
    lambda: rule.frontier(many, many),
):
    try:
        call()
    except MemoryError:
        print("MemoryError")
print(hi.sum(), table.filter(lo, hi, np.array([0, 0, 0, 1])).name, hi.sum())
"""


@harness.LIMITS_MEMORY
def test_a_failed_allocation_is_a_memory_error_and_the_propagator_works_afterwards():
    done = subprocess.run([sys.executable, "-c", OUT_OF_MEMORY], capture_output=True, text=True)
    assert done.stdout.split() == ["MemoryError"] * 3 + ["20000", "ENTAILED", "0"], done.stderr


INTERRUPTED = """
import _thread, functools, operator, signal, sys, numpy as np
from focusgen.generators import generate
engine, n, rows = sys.argv[1], *map(int, sys.argv[2:])
case = generate("mixed", n)
lo, hi, costs = (np.tile(a, (rows, 1)) for a in (case.lo, case.hi, [0, case.count, 0, case.total]))
propagator = case.constraint.propagator(n, engine)
def interrupt_once_begun(*_):
    if costs[0, 0]:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        raise KeyboardInterrupt
try:
    if rows > 1:
        signal.signal(signal.SIGVTALRM, interrupt_once_begun)
        signal.setitimer(signal.ITIMER_VIRTUAL, 1e-4, 1e-4)
        propagator.filter_batch(lo, hi, costs, 2)
    else:  # no Python code runs between the two calls, so the signal is first seen in the second
        signal.signal(signal.SIGINT, signal.default_int_handler)
        calls = _thread.interrupt_main, functools.partial(propagator.filter, *lo, *hi, *costs)
        list(map(operator.call, calls))
except KeyboardInterrupt:
    print("unfinished", costs[-1, 0] == 0 and (hi[-1] == case.hi).all())
print("usable", bool(propagator.filter(lo[-1], hi[-1], costs[-1])))
"""


@UNIX
@pytest.mark.parametrize(
    "call", ["convex 4000000 1", "table 25000 1", "reference 300 1", "auto 1000 20000"]
)
def test_ctrl_c_stops_a_call_before_its_end(call):
    command = [sys.executable, "-c", INTERRUPTED, *call.split()]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout.split() == ["unfinished", "True", "usable", "True"], done.stderr


STORMED = """
import _thread, signal, numpy as np
from focusgen.generators import generate
case = generate("mixed", 100_000)
call = case.constraint.propagator(100_000).filter_batch
given = [np.tile(a, (8, 1)) for a in (case.lo, case.hi, [0, case.count, 0, case.total])]
armed, stopped, late = False, 0, 0
def interrupt(*_):
    if armed and arrays[2][:, 0].any():
        raise KeyboardInterrupt
signal.signal(signal.SIGALRM, interrupt)
signal.setitimer(signal.ITIMER_REAL, 2e-4, 2e-4)
while stopped < 30:
    arrays = [a.copy() for a in given]
    try:
        armed = True
        call(*arrays, 2)
        armed = False
    except KeyboardInterrupt:
        armed = False
    costs = arrays[2].copy()
    while _thread._count():
        pass
    stopped, late = stopped + (not costs[:, 0].all()), late + (costs != arrays[2]).any()
signal.setitimer(signal.ITIMER_REAL, 0)
print(stopped, late)
"""


@UNIX
def test_no_helper_writes_after_an_interrupted_batch_has_returned():
    done = subprocess.run([sys.executable, "-c", STORMED], capture_output=True, text=True)
    assert done.stdout.split() == ["30", "0"], done.stderr


def test_a_million_calls_leak_nothing():
    case = generate("mixed", 20)
    rule, arguments = case.constraint, (case.lo, case.hi, case.count, case.total)
    call, costs = rule.propagator(20).filter, np.array([0, case.count, 0, case.total])

    def work(calls):
        for _ in range(calls):
            call(case.lo, case.hi, costs)
        for _ in range(calls // 1000):
            rule.propagate(*arguments, "table")
            rule.cover(*arguments)
            rule.frontier(case.lo, case.hi)
            rule.explain(case.lo, case.hi, 0)
            rule.propagator(20).filter_batch(case.lo[None], case.hi[None], costs[None])
            try:
                call(case.hi + 1, case.lo, costs)
            except ValueError:
                continue

    tracemalloc.start()
    work(10**5)
    gc.collect()
    held, references = [tracemalloc.get_traced_memory()[0]], sys.getrefcount(costs)
    for _ in range(2):  # a leak grows in each round; a table of Python's own may grow in one
        work(10**6)
        gc.collect()
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert np.diff(held).min() < 8000 and sys.getrefcount(costs) == references
