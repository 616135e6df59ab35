"""A roster as a picture. It grows with the ward, so that each cell can be read."""

from collections.abc import Sequence
from colorsys import hls_to_rgb
from typing import Any

import numpy as np

from focusgen._support.extras import require
from focusgen._support.text import printable
from focusgen.rosters._reports.facts import at_work
from focusgen.rosters._ward_data import Names, WardData

CELL, LARGEST, MOST_AREA = 0.24, 70, 2000  # in inches
SMALLEST_LETTERED = 0.11
WEEKEND, SHORT = "E4E4E4", "C0392B"
PLAIN = {"parse_math": False, "usetex": False}


def colours(count: int) -> list[str]:
    """Light enough for black letters. Hues a golden angle apart differ from their neighbours."""
    hues = ((0.13 + 0.382 * i, (0.78, 0.68, 0.85)[i // 5 % 3], 0.7) for i in range(count))
    return ["".join(f"{round(255 * x):02X}" for x in hls_to_rgb(*hue)) for hue in hues]


def marks_of(names: Sequence[str]) -> list[str]:
    """Up to three letters that tell the shifts apart, or else their numbers."""
    initials = ["".join(word[0] for word in name.split())[:3] for name in names]
    for marks in [name[:3] for name in names], initials:
        if len(set(marks)) == len(marks):
            return [printable(mark) for mark in marks]
    return [str(i + 1) for i in range(len(names))]


def _letter(axes: Any, cells: Any, marks: Sequence[str], points: float) -> None:
    """One collection of outlines for each shift, as a text for each cell would take minutes."""
    text_path = require("matplotlib.textpath", "plot").TextPath
    outline_of = require("matplotlib.path", "plot").Path
    for code, mark in enumerate(marks, 1):
        path = text_path((0, 0), mark.replace("$", r"\$"), size=points * min(0.6, 1.25 / len(mark)))
        box, (people, days) = path.get_extents(), np.nonzero(cells == code)
        outline = outline_of(path.vertices - (box.min + box.max) / 2, path.codes)
        size = (2 * np.abs(outline.vertices).max(initial=0)) ** 2
        axes.scatter(days, people, size, "black", marker=outline, linewidths=0)


def _name_days(axes: Any, ward: WardData, font: float) -> None:
    days = range(len(ward.days))
    is_dated = not isinstance(ward.days, range)
    mondays = [day for day in days if ward.weekday(day) == 0 or (day == 0 and ward.weekday(0) < 4)]
    weeks = [f"{ward.days[day]:%d %b}" if is_dated else f"day {day}" for day in mondays]
    axes.set_xticks(days, ["MTWTFSS"[ward.weekday(day)] for day in days], fontsize=font)
    above = axes.secondary_xaxis("top")
    above.set_xticks(np.array(mondays) - 0.5, weeks, fontsize=font, ha="left")
    above.tick_params(length=0, pad=font + 6)
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.vlines(np.array(mondays) - 0.5, -0.5, len(ward.staff) + 0.5, "0.45", lw=0.6)


def draw(ward: WardData, rows: Sequence[Names], title: str) -> Any:
    staff, days, names = len(ward.staff), len(ward.days), [shift.name for shift in ward.shifts]
    cell = min(CELL, LARGEST / max(staff, days), (MOST_AREA / (staff * days)) ** 0.5)
    font, marks, shades = min(8, 50 * cell), marks_of(names), colours(len(names))
    labels = [printable(person.name)[:30] for person in ward.staff] + ["people short"]
    left, width, height = 0.3 + max(map(len, labels)) * font / 105, cell * days, cell * (staff + 1)
    entries = [
        name if name == mark else f"{mark}: {name}"[:24]
        for name, mark in zip(names, marks, strict=True)
    ]
    across = max(int(max(width, 4) / (0.55 + 0.075 * max(map(len, entries)))), 1)
    below = 0.3 + 0.22 * -(-len(names) // across)
    size = left + max(width, 4) + 0.3, below + height + 0.85
    figure = require("matplotlib.figure", "plot").Figure(size)
    axes = figure.add_axes((left / size[0], below / size[1], width / size[0], height / size[1]))

    cells = np.array([[ward.codes[name] for name in row] for row in rows])
    short = (ward.need - at_work(ward, rows)).clip(0).sum(0).astype(int)
    is_weekend = np.array([ward.weekday(day) in ward.weekend for day in range(days)])
    palette = np.array(
        [list(bytes.fromhex(x)) for x in ("FFFFFF", *shades, "F5B7B1", WEEKEND)], np.uint8
    )
    shown = np.vstack([cells, (short > 0) * (len(names) + 1)])
    axes.imshow(
        palette[np.where((shown == 0) & is_weekend, -1, shown)], aspect="auto", interpolation="none"
    )
    axes.hlines(np.arange(staff) + 0.5, -0.5, days - 0.5, "white", lw=min(1.5, 6 * cell))
    if cell >= SMALLEST_LETTERED:
        _letter(axes, cells, marks, 72 * cell)
        for day in np.flatnonzero(short).tolist():
            axes.text(day, staff, short[day], fontsize=font, ha="center", va="center_baseline")
    _name_days(axes, ward, font)
    axes.set_yticks(range(staff + 1), labels, fontsize=font, **PLAIN)
    axes.set(xlim=(-0.5, days - 0.5), ylim=(staff + 0.5, -0.5))
    figure.text(left / size[0], 1 - 0.3 / size[1], title, fontsize=11, **PLAIN)
    patches = [require("matplotlib.patches", "plot").Patch(color=f"#{x}") for x in shades]
    legend = axes.legend(
        patches, [" " + printable(x) for x in entries], ncols=across, fontsize=8, frameon=False,
        loc="upper left", bbox_to_anchor=(0, 0), handletextpad=0.3,
    )  # fmt: skip
    for text in legend.get_texts():
        text.set(**PLAIN)
    return figure
