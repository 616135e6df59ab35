"""The tables and the pictures."""

from collections.abc import Sequence
from pathlib import Path
from statistics import mean, median_low

from matplotlib.figure import Figure

from bench.experiments.grid import Study
from bench.experiments.running import Outcome, Results
from bench.reporting.pages import markdown
from focusgen._support.text import duration

# The instances that the paper solved, by problem and method, for each setting and then each size.
PAPER_SIZES = {"league": (16, 20), "rentals": (40, 43, 45, 47, 50), "chords": (14, 16, 18, 20)}
PAPER_SEEDS = {"league": 50, "rentals": 20, "chords": 30}
PAPER_SOLVED = {
    "league": {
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


def _row(study: Study, by_size: list[list[Outcome]]) -> list[str]:
    """The share solved at each size, and then figures over all sizes."""
    cells = [f"{mean(o.complete for o in outcomes):.0%}" for outcomes in by_size]
    outcomes = [outcome for outcomes in by_size for outcome in outcomes]
    if study.name == "scale":
        least = [[o.points[0][0] for o in outcomes if o.points] for outcomes in by_size]
        return cells + [f"{mean(c):.1f}" if len(c) == study.seeds else "none" for c in least]
    # An unsolved instance counts as worse than any solved one.
    unsolved, seconds = median_low((not o.complete, o.seconds) for o in outcomes)
    _, failures = median_low((not o.complete, o.failures) for o in outcomes)
    cells += ["", ""] if unsolved else [duration(seconds), f"{failures:,}"]
    if study.name == "hardest":
        is_done = all(o.complete for o in outcomes)
        cells.append(duration(max(o.seconds for o in outcomes)) if is_done else "")
    return cells


def _paper_rows(study: Study, setting: int) -> list[list[object]]:
    rows: list[list[object]] = []
    for method, solved in PAPER_SOLVED.get(study.name, {}).items():
        counts = dict(zip(PAPER_SIZES[study.name], solved.get(setting, ()), strict=False))
        shares = {size: f"{count / PAPER_SEEDS[study.name]:.0%}" for size, count in counts.items()}
        cells = [shares.get(size, "") for size in study.sizes]
        rows += [[f"*{method} in the paper*", setting, *cells, "", ""]] * any(cells)
    return rows


def table(study: Study, results: Results) -> str:
    rows: list[list[object]] = []
    for setting in study.settings:
        for method in study.methods:
            jobs = [job for job in study.jobs() if (job.setting, job.method) == (setting, method)]
            by_size = [[results[job] for job in jobs if job.size == size] for size in study.sizes]
            rows += [[method, setting, *_row(study, by_size)]] if jobs else []
        rows += _paper_rows(study, setting)
    sizes = [f"{study.size_name} = {size:,}" for size in study.sizes]
    figures = ["median time", "median failures"]
    if study.name == "hardest":
        figures.append("slowest")
    elif study.name == "scale":
        figures = [f"least count, {size}" for size in sizes]
    header = ["method", study.setting_name, *(f"solved, {size}" for size in sizes), *figures]
    return f"{study.seeds} seeds, {study.seconds:g} s each.\n\n{markdown(header, rows)}"


def draw_solved(studies: Sequence[Study], results: Results, path: Path) -> None:
    """For each study, the share of its instances that each method solves within a given time."""
    figure = Figure(figsize=(12, 8), layout="constrained")
    drawn = [study for study in studies if study.name != "scale"]
    solvers = list(dict.fromkeys(m.split()[0] for study in drawn for m in study.methods))
    dashes = {"counter": "--", "running": ":"}
    for place, study in enumerate(drawn, 1):
        axes = figure.add_subplot(2, 3, place, title=study.name, xscale="log")
        instances = len(study.sizes) * len(study.settings) * study.seeds
        for method in study.methods:
            outcomes = [results[job] for job in study.jobs() if job.method == method]
            if len(outcomes) < instances:
                continue  # D1 takes only the easiest, so its curve would flatter it
            times = sorted(min(o.seconds, study.seconds) for o in outcomes if o.complete)
            shares = [100 * solved / instances for solved in range(len(times) + 1)]
            solver, _, encoding = method.partition(" ")
            style = {"color": f"C{solvers.index(solver)}", "ls": dashes.get(encoding, "-")}
            axes.step([*times, study.seconds], shares, where="pre", label=method, **style)
        axes.set(xlabel="seconds", ylabel="% solved", ylim=(-2, 102))
        axes.grid(alpha=0.3)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=3, fontsize=8)
    figure.savefig(path, dpi=90)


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
