"""Timing on a noisy machine."""

from collections.abc import Callable
from time import perf_counter

import numpy as np
from numpy.typing import NDArray

from focusgen.generators import Instance


def best_time(call: Callable[[], object], budget: float = 0.3) -> float:
    """Seconds for the fastest of at least three calls."""
    times: list[float] = []
    stop = perf_counter() + budget
    while len(times) < 3 or perf_counter() < stop:
        start = perf_counter()
        call()
        times.append(perf_counter() - start)
    return min(times)


def arrays_of(case: Instance) -> list[NDArray[np.int32]]:
    return [np.array(a, np.int32) for a in (case.lo, case.hi, [0, case.count, 0, case.total or 0])]


def call_time(call: Callable[..., object], case: Instance, budget: float = 0.3) -> float:
    """Seconds for call(lo, hi, costs), with fresh int32 arrays each time."""
    times: list[float] = []
    given = arrays_of(case)
    stop = perf_counter() + budget
    while len(times) < 4 or perf_counter() < stop:
        batch = [[a.copy() for a in given] for _ in range(1 + 5000 // len(case.lo))]
        start = perf_counter()
        for lo, hi, costs in batch:
            call(lo, hi, costs)
        times.append((perf_counter() - start) / len(batch))
    return min(times)


def filter_time(case: Instance, engine: str = "auto", budget: float = 0.3) -> float:
    return call_time(case.constraint.propagator(len(case.lo), engine).filter, case, budget)


def copy_time(case: Instance, budget: float = 0.3) -> float:
    """Seconds to copy lo and hi once, which no filter can beat on a long sequence."""
    lo, hi, _ = arrays_of(case)
    least = lo.copy()
    most = hi.copy()
    repeats = 1 + 5000 // len(lo)

    def copy() -> None:
        for _ in range(repeats):
            least[:] = lo
            most[:] = hi

    return best_time(copy, budget) / repeats
