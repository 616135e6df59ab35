"""What the benchmarks share: timing on a noisy machine, and Markdown tables."""

import os
import platform
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from time import perf_counter

import numpy as np

from focusgen.generators import Instance

DOCS = Path(__file__).parents[1] / "docs"


def best_time(call: Callable[[], object], budget: float = 0.3) -> float:
    """Seconds for the fastest of at least three calls."""
    times: list[float] = []
    while len(times) < 3 or sum(times) < budget:
        start = perf_counter()
        call()
        times.append(perf_counter() - start)
    return min(times)


def arrays_of(case: Instance) -> list[np.ndarray]:
    return [np.array(a, np.int32) for a in (case.lo, case.hi, [0, case.count, 0, case.total or 0])]


def call_time(call: Callable[..., object], case: Instance, budget: float = 0.3) -> float:
    """Seconds for call(lo, hi, costs), with fresh int32 arrays each time."""
    given, times = arrays_of(case), []
    stop = perf_counter() + budget
    while len(times) < 4 or perf_counter() < stop:
        batch = [[a.copy() for a in given] for _ in range(1 + 5000 // len(case.lo))]
        start = perf_counter()
        for lo, hi, costs in batch:
            call(lo, hi, costs)
        times.append((perf_counter() - start) / len(batch))
    return min(times)


def scaled(value: float, units: Sequence[str]) -> str:
    """Three digits, in the largest of `units` that fits. Each is 1,000 times the one before."""
    power = min(len(units) - 1, max(0, int(np.log10(max(value, 1) * 1.0005) // 3)))
    return f"{float(f'{value / 1000**power:.3g}'):,g} {units[power]}"


def duration(seconds: float) -> str:
    return scaled(seconds * 1e9, ["ns", "µs", "ms", "s"])


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{platform.system()}, Python {platform.python_version()}, NumPy {np.__version__}"
    )


def fill(page: Path, name: str, text: str) -> None:
    """Replaces what stands between the page's <!-- name --> and <!-- end --> marks."""
    before, mark, rest = page.read_text().partition(f"<!-- {name} -->\n")
    page.write_text(f"{before}{mark}{text}\n{rest[rest.index('<!-- end -->') :]}")
    print(text, end="\n\n", flush=True)
