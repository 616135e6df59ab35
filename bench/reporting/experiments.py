"""The tables and the picture."""

from itertools import product
from pathlib import Path
from statistics import mean

from matplotlib.figure import Figure

from bench.experiments.grid import Study
from bench.experiments.running import Outcome, Results
from bench.reporting.pages import markdown
from focusgen._text import duration

# The instances that the paper solved, by problem and method, for each setting and then each size.
PAPER_SIZES = {"sports": (16, 20), "rentals": (40, 43, 45, 47, 50), "chords": (14, 16, 18, 20)}
PAPER_SEEDS = {"sports": 50, "rentals": 20, "chords": 30}
PAPER_SOLVED = {
    "sports": {
        "F": {7: (50, 49), 6: (50, 45), 5: (47, 39)},
        "D1": {7: (50, 43), 6: (49, 35), 5: (44, 29)},
    },
    "rentals": {
        "F": {0: (20, 20, 20, 19, 18), 1: (20, 20, 19, 16, 4), 2: (20, 20, 19, 15, 4)},
        "D1": {0: (20, 20, 20, 18, 17)},
    },
    "chords": {
        "F": {0: (30, 30, 28, 16), 1: (30, 30, 28, 14), 2: (30, 30, 28, 13)},
        "D1": {0: (30, 30, 28, 13)},
        "D2": {0: (30, 24, 13, 7), 1: (30, 23, 11, 7), 2: (30, 24, 12, 7)},
    },
}


def _cell(outcomes: list[Outcome]) -> str:
    """Solved, then their mean failures and time."""
    solved = [outcome for outcome in outcomes if outcome.complete]
    if solved:
        failures, times = mean(o.failures for o in solved), [o.seconds for o in solved]
        return f"{len(solved)}, {failures:,.0f}, {duration(mean(times))}"
    return "0" if outcomes else ""


def _progress(outcomes: list[Outcome]) -> str:
    """Solved, the mean failures and time of all, and the least count that each found."""
    counts = " ".join(str(o.points[0][0]) if o.points else "none" for o in outcomes)
    failures, seconds = mean(o.failures for o in outcomes), mean(o.seconds for o in outcomes)
    return f"{sum(o.complete for o in outcomes)}, {failures:,.0f}, {seconds:.0f} s; {counts}"


def _paper(problem: str, size: int, setting: int) -> str:
    sizes = PAPER_SIZES[problem]
    return ", ".join(
        f"{method} {solved[setting][sizes.index(size)]}"
        for method, solved in PAPER_SOLVED[problem].items()
        if setting in solved and size in sizes
    )


def table(study: Study, results: Results) -> str:
    in_paper = study.name in PAPER_SEEDS
    describe, rows = _progress if study.name == "scale" else _cell, []
    for size, setting in product(study.sizes, study.settings):
        jobs = [job for job in study.jobs() if (job.size, job.setting) == (size, setting)]
        cells = [describe([results[j] for j in jobs if j.method == m]) for m in study.methods]
        rows.append([f"{size:,}, {setting}", *cells])
        rows[-1] += [_paper(study.name, size, setting)] if in_paper else []
    header = [study.heading, *study.methods]
    header += [f"the paper, of {PAPER_SEEDS[study.name]}"] if in_paper else []
    if study.name == "hardest":
        times = ([results[j].seconds for j in study.jobs() if j.method == m] for m in study.methods)
        rows.append(["slowest", *(duration(max(seconds)) for seconds in times)])
    return f"{study.seeds} seeds, {study.seconds:g} s each.\n\n{markdown(header, rows)}"


def draw_frontiers(results: Results, path: Path) -> None:
    """For each problem with an h, the instance with the most points proved for all three."""
    proved = {job[:4]: outcome.points for job, outcome in results.items() if outcome.complete}
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for axes, problem in zip(figure.subplots(1, 2), ("rentals", "chords"), strict=True):
        instances = {
            (size, seed): [proved.get((problem, size, h, seed), []) for h in range(3)]
            for name, size, _, seed in proved
            if name == problem
        }
        (size, seed), frontiers = max(
            instances.items(),
            key=lambda item: (all(item[1]), len({tuple(p) for f in item[1] for p in f})),
            default=((0, 0), []),
        )
        for h, points in enumerate(frontiers):
            if points:
                style = {"label": f"h = {h}", "markersize": 11 - 3 * h, "marker": "os^"[h]}
                axes.plot(*zip(*points, strict=True), **style)
                axes.legend()
        axes.set(title=f"{problem}, size {size}, seed {seed}", xlabel="count", ylabel="total")
        axes.locator_params(integer=True)
    figure.savefig(path, dpi=90)
