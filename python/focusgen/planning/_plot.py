"""The picture of a plan, and that of the cheapest slots."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from focusgen._support.checks import Ints
from focusgen._support.extras import require
from focusgen._support.text import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLUMNS = 1000  # about the width of the series in pixels; more detail than this cannot be seen
SHARES = 200  # bars in the strip that gives the share of rows rented
LOAD = "#1f4e79"
RANGE = "#6f9bc4"
RENTED = "#f5b942"
BLOCKED = "#d9d9d9"
MARK = "#c0392b"
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}  # users' text is not TeX


@dataclass(frozen=True)
class Picture:
    values: NDArray[np.float64]
    threshold: float
    times: NDArray[Any] | None
    label: str
    intervals: Ints | None
    unserved: Ints
    blocked: NDArray[np.bool_]
    trade: NDArray[Any]  # rows of (rentals, cost), or without a cost of (rentals, rows rented)
    cost: float | None


def draw(picture: Picture) -> "Figure":
    figure: Figure = require("matplotlib.figure", "plot").Figure(
        figsize=(14, 4.8), layout="constrained"
    )
    values = picture.values
    intervals = picture.intervals
    n = len(picture.values)
    # A rental that is narrower than a pixel cannot be shaded without looking longer than it is.
    has_strip = intervals is not None and n > COLUMNS
    grid = figure.add_gridspec(
        1 + has_strip, 2, width_ratios=[3, 1], height_ratios=[3, 1][: 1 + has_strip]
    )
    series = figure.add_subplot(grid[0, 0])
    trade = figure.add_subplot(grid[:, 1])
    bottom = figure.add_subplot(grid[1, 0], sharex=series) if has_strip else series
    _draw_series(series, values)
    series.set_ylabel(printable(picture.label)[:60], **PLAIN)
    threshold = picture.threshold
    series.axhline(threshold, color=MARK, ls="--", lw=1.2, label=f"threshold {threshold:g}")
    _draw_times(bottom, picture.times, n)

    trade.plot(
        *picture.trade.T, "o-" if len(picture.trade) <= 40 else "-", color=LOAD, markersize=4
    )
    measure = "rows rented" if picture.cost is None else "least cost"
    trade.set(xlabel="rentals", ylabel=measure, title="Trade-off")
    trade.locator_params(
        "both" if picture.cost is None else "x", integer=True, nbins=5, min_n_ticks=1
    )
    trade.grid(alpha=0.3)
    if intervals is not None:
        count = len(intervals)
        total = int(np.diff(intervals).sum())
        if has_strip:
            series.tick_params(labelbottom=False)
            _draw_shares(bottom, intervals, picture.blocked, "rented")
        else:
            _draw_spans(series, intervals, picture.blocked, "rented")
        if len(rows := picture.unserved):
            rows = rows[np.unique(rows * COLUMNS // n, return_index=True)[1]]
            series.plot(
                rows,
                values[rows],
                "x",
                color=MARK,
                ms=5,
                label=f"unserved: {len(picture.unserved):,}",
            )
        title = f"Rentals: {count:,}. Rows rented: {total:,} of {n:,} ({total / max(n, 1):.0%})."
        title += "" if picture.cost is None else f" Cost: {picture.cost:,.10g}."
        series.set_title(title, loc="left")
        height = total if picture.cost is None else picture.cost
        trade.plot(count, height, "o", color=MARK, markersize=9, label="this plan")
        trade.legend()
    entries = {axes: axes.get_legend_handles_labels()[0] for axes in (series, bottom)}
    handles = [handle for found in entries.values() for handle in found]
    figure.legend(handles=handles, loc="outside lower left", ncols=6, frameon=False)
    return figure


def draw_slots(
    prices: NDArray[np.float64],
    times: NDArray[Any] | None,
    label: str,
    used: NDArray[np.bool_],
    blocked: NDArray[np.bool_],
    title: str,
) -> "Figure":
    figure: Figure = require("matplotlib.figure", "plot").Figure((11, 4), layout="constrained")
    has_strip = len(prices) > COLUMNS
    ratios = [3, 1][: 1 + has_strip]
    axes = figure.subplots(len(ratios), sharex=True, squeeze=False, height_ratios=ratios)[:, 0]
    _draw_series(axes[0], prices)
    axes[0].set_ylabel(printable(label)[:60], **PLAIN)
    axes[0].set_title(title, loc="left", **PLAIN)
    (_draw_shares if has_strip else _draw_spans)(axes[-1], _runs(used), blocked, "used")
    _draw_times(axes[-1], times, len(prices))
    if used.any() or blocked.any() or has_strip:
        figure.legend(loc="outside lower left", ncols=3, frameon=False)
    return figure


def _runs(flags: NDArray[np.bool_]) -> Ints:
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def _bins(n: int, most: int) -> Ints:
    return np.linspace(0, n, min(n, most) + 1).astype(np.int64)


def _draw_series(axes: Any, values: NDArray[np.float64]) -> None:
    n = len(values)
    edges = _bins(n, COLUMNS)
    if n > COLUMNS:
        least, most = (end.reduceat(values, edges[:-1]) for end in (np.fmin, np.fmax))
        name = f"range of each {n / COLUMNS:,.0f} rows"
        style = {"fill": True, "facecolor": RANGE, "edgecolor": RANGE, "lw": 0.5, "label": name}
        axes.stairs(most, edges - 0.5, baseline=least, **style)
        axes.use_sticky_edges = False
    elif n:
        axes.stairs(values, edges - 0.5, baseline=None, color=LOAD, lw=1.4 if n <= 400 else 0.8)
    axes.set_xlim(-0.5, max(n, 1) - 0.5)


def _draw_times(axes: Any, times: NDArray[Any] | None, n: int) -> None:
    if times is None:
        axes.set_xlabel("row")
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
        return
    rows: Any = np.arange(0, n, n // 7 + 1)
    names = [str(times[row]) for row in rows]
    if times.dtype.kind == "M" and n > 1:
        times = times.astype("M8[ms]")
        if (
            times[0] < times[-1]
            and not np.isnat(times).any()
            and (np.diff(times) >= -np.timedelta64(1, "h")).all()
        ):
            dates = require("matplotlib.dates", "plot")
            ticks = dates.AutoDateLocator(minticks=3, maxticks=9).tick_values(
                *times[[0, -1]].tolist()
            )
            rows = np.searchsorted(dates.date2num(times), ticks - 1e-8)
            rows = np.unique(rows[(rows < n) & (ticks >= dates.date2num(times[0]))])
        names = np.datetime_as_string(times[rows], unit="auto").tolist()
    names = [re.sub(r"[ T](?=\d?\d:)", "\n", printable(name)[:26]) for name in names]
    axes.set_xticks(rows, names, **PLAIN)


def _draw_spans(axes: Any, intervals: Ints, blocked: NDArray[np.bool_], label: str) -> None:
    whole_height = {"transform": axes.get_xaxis_transform(), "zorder": 0}
    for spans, color, name in (intervals, RENTED, label), (_runs(blocked), BLOCKED, "blocked"):
        if len(spans):
            bars = [(start - 0.5, stop - start) for start, stop in spans.tolist()]
            axes.broken_barh(bars, (0, 1), color=color, alpha=0.6, lw=0, label=name, **whole_height)
    if len(joints := intervals[1:, 0][intervals[1:, 0] == intervals[:-1, 1]]):
        style = {"color": "#8a5a00", "lw": 0.8, "ls": ":", "label": "a new rental starts"}
        axes.vlines(joints - 0.5, 0, 1, **style, **whole_height)


def _draw_shares(axes: Any, intervals: Ints, blocked: NDArray[np.bool_], label: str) -> None:
    n = len(blocked)
    edges = _bins(n, SHARES)
    runs = np.diff(intervals.ravel(), prepend=0, append=n)
    is_rented = np.repeat(np.arange(len(runs)) % 2, runs)
    rented, closed = (
        100 * np.add.reduceat(a, edges[:-1]) / np.diff(edges) for a in (is_rented, blocked * 1)
    )
    axes.stairs(rented, edges - 0.5, fill=True, color=RENTED, lw=0, label=label)
    if closed.any():
        axes.stairs(
            100 - closed, edges - 0.5, baseline=100, fill=True, color=BLOCKED, lw=0, label="blocked"
        )
    axes.set(ylim=(0, 100), yticks=[0, 50, 100], ylabel="% of rows")
