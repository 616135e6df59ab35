"""Measures the tables and the plot of docs/performance.md: `make performance`."""

import sys
import tracemalloc

import numpy as np
from matplotlib.figure import Figure

from bench.micro.decisions import decisions, solver_nodes
from bench.micro.explanations import explanations
from bench.micro.nucs_calls import nucs_calls
from bench.reporting.pages import DOCS, fill, machine, markdown
from focusgen._text import duration, scaled
from focusgen._timing import arrays_of, best_time, call_time, filter_time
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
        rows.append([f"{n:,}"])
        for title, (engine, weighted, largest) in ENGINES.items():
            if n > largest:
                rows[-1].append("")
                continue
            case = generate("mixed", n, weighted=weighted)
            seconds, size = filter_time(case, engine), peak_memory(case, engine)
            points[title].append((n, seconds, size))
            rows[-1].append(f"{duration(seconds)}, {scaled(size, ['B', 'kB', 'MB'])}")

    figure = Figure(figsize=(10, 4), layout="constrained")
    for column, label in enumerate(["seconds for one call", "peak bytes"], 1):
        axes = figure.add_subplot(1, 2, column, xlabel="variables", ylabel=label)
        axes.grid(alpha=0.3)
        for title, series in points.items():
            style = "o--" if "reference" in title else "o-"
            axes.loglog(*np.array(series)[:, [0, column]].T, style, label=title, markersize=4)
    figure.axes[0].legend()
    figure.savefig(DOCS / "performance.png", dpi=90)
    return markdown(["n", *ENGINES], rows)


def kinds() -> str:
    rows = []
    for title, kind, share in [*((k, k, 0.3) for k in KINDS), ("one interval", "unlimited", 0)]:
        small, large, huge = (generate(kind, 10**power, share=share) for power in (4, 6, 7))
        per_variable = [filter_time(case) / len(case.lo) for case in (large, huge)]
        rows.append([
            title,
            f"{filter_time(small, 'table') / filter_time(small, 'convex'):,.1f}",
            *(f"{seconds * 1e9:.1f}" for seconds in per_variable),
            f"{per_variable[1] / per_variable[0]:.2f}",
        ])  # fmt: skip
    return markdown(["kind", "table / convex at 10^4", "ns at 10^6", "ns at 10^7", "growth"], rows)


def short_calls() -> str:
    rows = []
    for n in 20, 50, 200:
        case = generate("mixed", n)
        add = call_time(lambda lo, hi, _: np.add(lo, hi, lo), case)
        unweighted = filter_time(generate("mixed", n, weighted=False))
        rows.append([n, f"{unweighted / add:.1f}", f"{filter_time(case) / add:.1f}"])
    return markdown(["n", "unweighted / `numpy.add`", "weighted / `numpy.add`"], rows)


def batch() -> str:
    case = generate("mixed", 1000)
    call = case.constraint.propagator(1000).filter_batch
    times = {}
    for threads in (1, 2) * 10:
        batches = [[np.tile(a, (2000, 1)) for a in arrays_of(case)] for _ in range(3)]
        seconds = best_time(lambda: call(*batches.pop(), threads), budget=0)  # noqa: B023
        times[threads] = min(seconds, times.get(threads, seconds))
    ratio = times[1] / times[2]
    return f"On 2,000 rows of 1,000 variables, two threads are {ratio:.2f} times as fast as one."


SECTIONS = [
    machine,
    scaling,
    kinds,
    short_calls,
    batch,
    decisions,
    solver_nodes,
    nucs_calls,
    explanations,
]

if __name__ == "__main__":
    for section in SECTIONS:
        if section.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            fill(DOCS / "performance.md", section.__name__, section())
