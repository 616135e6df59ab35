"""The picture of a plan."""

import re
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from focusgen._checks import Ints
from focusgen._extras import require
from focusgen._text import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLUMNS = 1200  # about the width of the series in pixels; more detail than this cannot be seen
LOAD, RENTED, MARK = "#1f4e79", ("#f9d776", "#ee9a3a"), "#c0392b"
PLAIN = {"parse_math": False, "usetex": False}  # users' text is not TeX


def draw(
    values: NDArray[Any],
    threshold: float,
    frontier: Ints,
    intervals: Ints | None,
    times: NDArray[Any] | None,
    label: str,
) -> "Figure":
    figure: Figure = require("matplotlib.figure", "plot").Figure(
        figsize=(14, 4.8), layout="constrained"
    )
    series, trade = figure.subplots(1, 2, width_ratios=[3, 1])
    _draw_series(series, values.astype(float), times)
    series.set_ylabel(printable(label)[:60], **PLAIN)
    series.axhline(threshold, color=MARK, ls="--", lw=1.2, label=f"threshold {threshold:g}")

    trade.plot(*frontier.T, "o-" if len(frontier) <= 40 else "-", color=LOAD, markersize=4)
    trade.set(xlabel="rentals", ylabel="rows rented", title="Trade-off")
    trade.locator_params(integer=True, nbins=5, min_n_ticks=1)
    trade.grid(alpha=0.3)
    if intervals is not None:
        count, total = len(intervals), int(np.diff(intervals).sum())
        _draw_rentals(series, intervals, len(values))
        series.set_title(
            f"Rentals: {count:,}. Rows rented: {total:,} of {len(values):,}.", loc="left"
        )
        trade.plot(count, total, "o", color=MARK, markersize=9, label="this plan")
        trade.legend()
    series.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False)
    return figure


def _bins(n: int) -> Ints:
    return np.linspace(0, n, min(n, COLUMNS) + 1).astype(np.int64)


def _draw_series(axes: Any, values: NDArray[np.float64], times: NDArray[Any] | None) -> None:
    n = len(values)
    edges = _bins(n)
    if n > COLUMNS:
        least, most = (end.reduceat(values, edges[:-1]) for end in (np.fmin, np.fmax))
        axes.stairs(most, edges - 0.5, baseline=least, fill=True, color="#a9c3dc", lw=0)
        axes.stairs(most, edges - 0.5, baseline=None, color=LOAD, lw=0.6)
        axes.use_sticky_edges = False
    elif n:
        axes.stairs(values, edges - 0.5, baseline=None, color=LOAD, lw=1.6 if n < 200 else 0.8)
    axes.set_xlim(-0.5, max(n, 1) - 0.5)
    if times is None:
        axes.set_xlabel("row")
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    else:
        rows = range(0, n, n // 7 + 1)
        names = [re.sub(r"[ T](?=\d?\d:)", "\n", printable(str(times[row]))[:26]) for row in rows]
        axes.set_xticks(rows, names, **PLAIN)


def _draw_rentals(axes: Any, intervals: Ints, n: int) -> None:
    whole_height = {"transform": axes.get_xaxis_transform(), "zorder": 0, "lw": 0}
    if len(intervals) <= COLUMNS:
        # Two shades in turn tell apart rentals that touch. None is narrower than a pixel.
        spans = [
            (start - 0.5, max(stop - start, n / COLUMNS)) for start, stop in intervals.tolist()
        ]
        colors = {"facecolors": list(RENTED), "alpha": 0.6}
    else:  # too many to tell apart: the shade is the share of rows rented
        edges, steps = _bins(n), np.zeros(n + 1, np.int8)
        steps[intervals[:, 0]] += 1
        steps[intervals[:, 1]] -= 1
        share = np.add.reduceat(np.cumsum(steps)[:n], edges[:-1]) / np.diff(edges)
        spans = list(zip(edges[:-1] - 0.5, np.diff(edges), strict=True))
        colors = {"facecolors": RENTED[1], "alpha": (share > 0) * (0.2 + 0.6 * share)}
    boxes = [[(x, 0), (x, 1), (x + width, 1), (x + width, 0)] for x, width in spans]
    polygons = require("matplotlib.collections", "plot").PolyCollection
    axes.add_collection(polygons(boxes, **colors, **whole_height), autolim=False)
    axes.fill_between([], [], color=RENTED[0], label="rented")
