"""The manual's pictures that are not measurements: `make figures`."""

import doctest
import os
import shlex
import shutil
from itertools import product

import numpy as np
from matplotlib.figure import Figure

import focusgen as fg
from bench.reporting.pages import DOCS
from focusgen.cli import main
from focusgen.labels import to_bounds

PLANS = {
    "plan.png": "examples/load.csv --threshold 60 --max-length 24 --price 4",
    "tariff.png": "examples/site.csv --threshold 60 --max-length 10h --min-length 4h --price 40 "
    "--rent rate --blocked closed --penalty 120",
}
SLOTS = (
    "examples/prices.csv --per-day 10h --min-length 1h --max-rest 3h --power 2kW --price-per kWh"
)


def what_each_allows() -> Figure:
    rules = {
        "Focus": (fg.Focus(max_length=5), None),
        "SpringyFocus, max_lows 1": (fg.SpringyFocus(max_length=5, max_lows=1), None),
        "WeightedFocus, total 6": (fg.WeightedFocus(max_length=5), 6),
        "WeightedSpringyFocus,\nmax_lows 1, total 6": (
            fg.WeightedSpringyFocus(max_length=5, max_lows=1),
            6,
        ),
    }
    sequences = "0110000110", "0101001100", "1111001110", "1011010010"
    figure = Figure(figsize=(11, 4), layout="constrained")
    figure.suptitle(
        "At most 2 intervals of at most 5. Tall bars are high, and intervals are shaded."
    )
    cases = product(rules.items(), sequences)
    for axes, ((title, (rule, total)), digits) in zip(
        figure.subplots(4, 4).flat, cases, strict=True
    ):
        values = np.array(list(digits), int)
        cover = rule.cover(values, values, 2, total)
        axes.bar(range(10), values + 0.25, 0.6, color="#bbbbbb" if cover is None else "#1f4e79")
        for start, stop in [] if cover is None else cover:
            axes.axvspan(start - 0.42, stop - 0.58, color="#f5b942", alpha=0.6, zorder=0, lw=0)
        if cover is None:
            axes.text(4.5, 1.4, "not allowed", ha="center", color="#c0392b")
        axes.set(xticks=[], yticks=[], ylim=(0, 1.85), xlim=(-0.7, 9.7))
        if digits == sequences[0]:
            axes.set_ylabel(title, rotation=0, ha="right", va="center")
    return figure


def a_price() -> Figure:
    rule = fg.WeightedFocus(max_length=7)
    figure = Figure(figsize=(6.5, 3.8), layout="constrained")
    axes = figure.add_subplot(xlabel="count", ylabel="least total", xticks=range(2, 6))
    for labels, name in ("PUPPUUPUUUP", "g"), ("PUPPUUPUPUP", "g with position 8 high"):
        axes.plot(*rule.frontier(*to_bounds(labels)).T, "o-", label=name)
    axes.plot([2, 5], [7, 4], ":", color="grey", label="total + count = 9, the least at price 1")
    axes.plot([2, 5], [8, 5], "--", color="#c0392b", label="the same, plus the slack")
    axes.plot(3, 7, "s", color="#c0392b", label="the limits")
    axes.legend(fontsize=8)
    return figure


def labels() -> Figure:
    """A sketch, and not a measurement."""
    states = ["rested", "1 day at work", "2 days at work", "3 days at work", "1 day off"]
    arcs = {0: [0, 1], 1: [2], 2: [3, 4], 3: [4], 4: [0]}
    figure = Figure(figsize=(8, 3.4), layout="constrained")
    axes = figure.add_subplot(xlabel="day", xticks=range(9), ylim=(4.5, -1.3))
    axes.set_yticks(range(len(states)), states)
    for day, state in product(range(8), arcs):
        for following in arcs[state]:
            axes.plot([day, day + 1], [state, following], "o-", color="0.85", markersize=4)
    kept = [([0, 1, 2, 3, 4], [4, 0, 1, 2, 3]), ([0, 0, 0, 1, 2], [2, 4, 0, 0, 0])]
    for colour, (so_far, way_on) in zip(("#1f77b4", "#c0392b"), kept, strict=True):
        axes.plot(so_far, "o-", color=colour)
        axes.plot(range(4, 9), way_on, "--", color=colour)
        shifts = sum(state in (1, 2, 3) for state in so_far)
        axes.annotate(f"{shifts} shifts", (4, so_far[-1]), (-52, -3), textcoords="offset points")
    axes.plot([], [], "o-", color="black", label="a label: a state, and the totals so far")
    axes.plot([], [], "--", color="black", label="the cheapest way on, from the backward pass")
    axes.legend(loc="upper center", ncols=2, frameon=False, fontsize=8)
    return figure


if __name__ == "__main__":
    labels().savefig(DOCS / "labels.png", dpi=90)
    what_each_allows().savefig(DOCS / "constraints.png", dpi=90)
    a_price().savefig(DOCS / "price.png", dpi=90)
    os.chdir(DOCS.parent)
    for name, line in PLANS.items():
        main(["plan", *shlex.split(line), "--plot", str(DOCS / name)])
    main(["cheapest", *shlex.split(SLOTS), "--plot", str(DOCS / "cheapest-slots.png")])
    main(["roster", "examples/ward.xlsx", "--plot", str(DOCS / "roster.png")])
    doctest.testfile(str(DOCS / "unit-commitment.md"), module_relative=False)  # it draws its own
    shutil.move("unit-commitment.png", DOCS / "unit-commitment.png")
