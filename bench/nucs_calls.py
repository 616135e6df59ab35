"""The cost of our NuCS propagator, beside `filter` from Python and NuCS's own globals."""

from time import perf_counter
from typing import Any

import numpy as np
from nucs.problems.problem import Problem
from nucs.propagators.propagators import ALG_ALLDIFFERENT, ALG_GCC, COMPUTE_DOMAINS_FCTS
from numba import njit

from bench.timing import call_time, duration, markdown
from focusgen.generators import generate
from focusgen.solvers import nucs

N, CALLS = 50, 1000


@njit
def call_each(propagator: Any, batch: Any, parameters: Any) -> int:
    consistent = 0
    for domains in batch:
        consistent += propagator(domains, parameters) > 0
    return consistent


def jitted_time(algorithm: int, domains: Any, parameters: list[int]) -> float:
    given, times = np.array(parameters, np.int32), []
    for _ in range(300):
        batch = np.tile(np.array(domains, np.int32), (CALLS, 1, 1))
        start = perf_counter()
        consistent = call_each(COMPUTE_DOMAINS_FCTS[algorithm], batch, given)
        times.append((perf_counter() - start) / len(batch))
        assert consistent == len(batch)
    return min(times)


def nucs_calls() -> str:
    case, rng = generate("mixed", N), np.random.default_rng(0)
    problem = Problem([*zip(case.lo, case.hi, strict=True), (0, case.count), (0, case.total)])
    nucs.post(problem, case.constraint, range(N), count=N, total=N + 1)
    _, ours, parameters = problem.propagators[0]
    ranges = np.clip(rng.permutation(N)[:, None] + rng.integers(5, size=(N, 2)) * [-1, 1], 0, N - 1)
    times = {
        "`filter` from Python": call_time(case.constraint.propagator(N).filter, case),
        "ours in NuCS": jitted_time(ours, problem.domains, parameters),
        "`alldifferent`": jitted_time(ALG_ALLDIFFERENT, ranges, []),
        "`gcc`": jitted_time(ALG_GCC, ranges, [0] + [0] * N + [2] * N),
    }
    base = times["`filter` from Python"]
    rows = [(name, duration(seconds), f"{seconds / base:.2f}") for name, seconds in times.items()]
    return markdown(["call", "time", "ratio"], rows)
