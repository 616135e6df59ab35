"""Threads that really run at once. What a GIL would make pass is skipped under one."""

import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Barrier

import numpy as np
import pytest

import focusgen as fg
from focusgen.generators import generate

NO_GIL = pytest.mark.skipif(
    not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="there is a GIL"
)


def together(*calls):
    barrier = Barrier(len(calls))
    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(lambda call: (barrier.wait(), call())[1], calls))


@NO_GIL
def test_importing_leaves_the_gil_off():
    code = "import sys, focusgen.cli; print(sys._is_gil_enabled())"
    found = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert found.strip() == "False"


@pytest.mark.parametrize(
    "n", [pytest.param(200, marks=NO_GIL), 3000]
)  # a long call gives the GIL up
@pytest.mark.parametrize("is_shared", [True, False], ids=["one propagator", "two"])
def test_two_threads_get_right_answers_or_a_refusal(n, is_shared):
    cases = [generate("mixed", n, seed) for seed in range(2)]
    rule = cases[0].constraint
    first = rule.propagator(n)

    def right_answers(case, propagator):
        want, answered = rule.propagate(case.lo, case.hi, case.count, case.total), 0
        while answered < 300:
            lo, hi, costs = case.lo.copy(), case.hi.copy(), np.array([0, case.count, 0, case.total])
            with suppress(*[RuntimeError] * is_shared):
                propagator.filter(lo, hi, costs)
                assert (lo == want.lo).all() and (hi == want.hi).all()
                answered += 1
        return answered

    second = first if is_shared else rule.propagator(n)
    calls = lambda: right_answers(cases[0], first), lambda: right_answers(cases[1], second)
    assert together(*calls) == [300, 300]


@NO_GIL
def test_two_threads_cannot_break_one_incremental_state():
    state = fg.Focus(max_length=3).incremental([0] * 400, [1] * 400, count=40)

    def dive(seed):
        for i in np.random.default_rng(seed).integers(400, size=5000).tolist():
            state.push()
            state.narrow(i, 1, 1)
            state.propagate()
            state.pop()

    together(lambda: dive(0), lambda: dive(1))
    assert (state.depth, state.lo.sum(), state.hi.sum()) == (0, 0, 400)
