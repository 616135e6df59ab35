"""The cost of our NuCS propagator, beside `filter` from Python and NuCS's own globals."""

from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np
from nucs.problems.problem import Problem
from nucs.propagators import propagators
from numba import njit

from bench.reporting.pages import markdown
from focusgen._support.text import duration
from focusgen.cli.timing import call_time
from focusgen.generators import generate
from focusgen.solvers import nucs

N = 50
CALLS = 200


def jitted_timer(algorithm: int, domains: Any, parameters: list[int]) -> Callable[[], float]:
    propagator = propagators.COMPUTE_DOMAINS_FCTS[algorithm]
    given = (np.array(parameters, np.int32),)
    if hasattr(propagators, "GET_STATE_FCTS"):  # since NuCS 19
        size = sum(propagators.GET_STATE_FCTS[algorithm](len(domains), parameters))
        given += (np.zeros(size, np.int32),)

    @njit
    def call_each(batch: Any, arguments: Any) -> int:
        consistent = 0
        for i in range(len(batch)):
            consistent += propagator(batch[i], *arguments) > 0
        return consistent

    def seconds() -> float:
        batch = np.tile(np.array(domains, np.int32), (CALLS, 1, 1))
        start = perf_counter()
        consistent = call_each(batch, given)
        elapsed = perf_counter() - start
        assert consistent == CALLS
        return elapsed / CALLS

    return seconds


def nucs_calls() -> str:
    case = generate("mixed", N)
    rng = np.random.default_rng(0)
    problem = Problem([*zip(case.lo, case.hi, strict=True), (0, case.count), (0, case.total)])
    nucs.post(problem, case.constraint, range(N), count=N, total=N + 1)
    _, ours, parameters = problem.propagators[0]
    ranges = np.clip(rng.permutation(N)[:, None] + rng.integers(5, size=(N, 2)) * [-1, 1], 0, N - 1)
    timers = {
        "`filter` from Python": lambda: call_time(case.constraint.propagator(N).filter, case, 0),
        "ours in NuCS": jitted_timer(ours, problem.domains, parameters),
        "`alldifferent`": jitted_timer(propagators.ALG_ALLDIFFERENT, ranges, []),
        "`gcc`": jitted_timer(propagators.ALG_GCC, ranges, [0] + [0] * N + [2] * N),
    }
    # In turns, so that all four meet the same noise.
    times = np.min([[timer() for timer in timers.values()] for _ in range(1000)], axis=0)
    rows = zip(timers, map(duration, times), (f"{t / times[0]:.2f}" for t in times), strict=True)
    return markdown(["call", "time", "ratio"], rows)
