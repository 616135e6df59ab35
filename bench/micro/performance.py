"""Measures the tables and the plot of docs/performance.md: `make performance`."""

import sys
import tracemalloc
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from bench.micro.costs import cost_memory, costs
from bench.micro.decisions import decisions, solver_nodes
from bench.micro.explanations import explanations
from bench.micro.heat_pump import heat_pump
from bench.micro.nucs_calls import nucs_calls
from bench.micro.reading import reading
from bench.micro.tariffs import tariffs
from bench.reporting.pages import DOCS, fill, machine, markdown
from focusgen._support.text import duration
from focusgen.cli.timing import arrays_of, best_time, call_time, copy_time, filter_time
from focusgen.generators import KINDS, Instance, generate

# By title: the engine, whether the constraint is weighted, and the largest n that is practical.
ENGINES = {
    "convex": ("convex", True, 10**7),
    "table": ("table", True, 10**4),
    "reference, weighted": ("reference", True, 10**3),
    "mincards": ("mincards", False, 10**7),
    "reference, unweighted": ("reference", False, 10**5),
}


def peak_memory(case: Instance, engine: str) -> int:
    arrays = arrays_of(case)
    tracemalloc.start()
    case.constraint.propagator(len(case.lo), engine).filter(*arrays)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def scaling() -> str:
    points: dict[str, list[tuple[int, float, int]]] = {title: [] for title in ENGINES}
    rows = []
    for n in (10**power for power in range(1, 8)):
        copy = copy_time(generate("mixed", n))
        rows.append([f"{n:,}", duration(copy)])
        for title, (engine, weighted, largest) in ENGINES.items():
            if n > largest:
                rows[-1].append("")
                continue
            case = generate("mixed", n, weighted=weighted)
            seconds = filter_time(case, engine)
            size = peak_memory(case, engine)
            points[title].append((n, seconds, size))
            rows[-1].append(f"{seconds / copy:,.1f}")

    figure = Figure(figsize=(10, 4), layout="constrained")
    for column, label in enumerate(["seconds for one call", "peak bytes"], 1):
        axes = figure.add_subplot(1, 2, column, xlabel="variables", ylabel=label)
        axes.grid(alpha=0.3)
        for title, series in points.items():
            style = "o--" if "reference" in title else "o-"
            axes.loglog(*np.array(series)[:, [0, column]].T, style, label=title, markersize=4)
    figure.axes[0].legend()
    figure.savefig(DOCS / "performance.png", dpi=90)
    return markdown(["n", "one copy", *ENGINES], rows)


def kinds() -> str:
    rows = []
    for title, kind, share in [*((k, k, 0.3) for k in KINDS), ("one interval", "unlimited", 0)]:
        small, large, huge = (generate(kind, 10**power, share=share) for power in (4, 6, 7))
        calls = generate(kind, 10**6, weighted=False), large
        copy = copy_time(large)
        times = list(map(filter_time, calls))
        rows.append([
            title,
            *(cell for seconds in times for cell in (duration(seconds), f"{seconds / copy:.1f}")),
            f"{filter_time(huge) / times[1]:.0f}",
            f"{filter_time(small, 'table') / filter_time(small, 'convex'):,.1f}",
        ])  # fmt: skip
    header = ["kind", "unweighted", "in copies", "weighted", "in copies", "10^7 / 10^6"]
    return markdown([*header, "table / convex at 10^4"], rows)


def rules() -> str:
    rows = []
    for n in 364, 10**4, 10**6:
        cases = (generate("mixed", n, min_length=2, rest=1, ends=e) for e in ("open", "cyclic"))
        plain = filter_time(generate("mixed", n))
        rows.append([f"{n:,}", *(f"{filter_time(case) / plain:,.0f}" for case in cases)])
    return markdown(["n", "open ends", "a cycle"], rows)


def short_calls() -> str:
    rows = []
    for n in 20, 50, 200:
        case = generate("mixed", n)
        add = call_time(lambda lo, hi, _: np.add(lo, hi, lo), case)
        unweighted = filter_time(generate("mixed", n, weighted=False))
        rows.append([n, f"{unweighted / add:.1f}", f"{filter_time(case) / add:.1f}"])
    return markdown(["n", "unweighted / `numpy.add`", "weighted / `numpy.add`"], rows)


def _gain(call: Callable[..., object], arrays: Sequence[NDArray[Any]]) -> float:
    times: dict[int, float] = {}
    for threads in (1, 2) * 20:
        fresh = [[a.copy() for a in arrays] for _ in range(3)]
        seconds = best_time(lambda: call(*fresh.pop(), threads), budget=0)  # noqa: B023
        times[threads] = min(seconds, times.get(threads, seconds))
    return times[1] / times[2]


def two_threads() -> str:
    row = generate("mixed", 1000)
    long = generate("mixed", 10**6)
    rows = [np.tile(a, (2000, 1)) for a in arrays_of(row)]
    batch = _gain(row.constraint.propagator(1000).filter_batch, rows)
    one = _gain(long.constraint.propagator(10**6).filter, arrays_of(long))
    return (
        f"Two threads are {batch:.2f} times as fast as one on 2,000 rows of 1,000 variables, "
        f"and {one:.2f} times on one weighted sequence of 10^6."
    )


SECTIONS = [
    machine,
    scaling,
    kinds,
    rules,
    short_calls,
    two_threads,
    decisions,
    solver_nodes,
    nucs_calls,
    explanations,
    costs,
    cost_memory,
    heat_pump,
    tariffs,
    reading,
]

if __name__ == "__main__":
    for section in SECTIONS:
        if section.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            fill(DOCS / "performance.md", section.__name__, section())
