"""A roster as a picture. It grows with the ward, so that each cell can be read."""

from colorsys import hls_to_rgb
from typing import Any

import numpy as np

from focusgen._support.extras import require
from focusgen._support.text import printable
from focusgen.rosters._reports.facts import Facts
from focusgen.rosters._ward_data import WardData

# Sizes are in inches.
CELL = 0.24
LARGEST = 70
MOST_AREA = 2000
SMALLEST_LETTERED = 0.11
LETTER = 0.062
MOST_LETTERS = 24  # that are shown of a name
WEEKEND = "E4E4E4"
HOLIDAY = "DDD2F2"
ABSENT = "B8C4CE"
SHORT = "F5B7B1"
CHANGED = "C0392B"
PLAIN = {"parse_math": False, "usetex": False}


def colours(count: int) -> list[str]:
    """Light enough for black letters. Hues a golden angle apart differ from their neighbours."""
    hues = ((0.13 + 0.382 * i, (0.78, 0.68, 0.85)[i // 5 % 3], 0.7) for i in range(count))
    return ["".join(f"{round(255 * x):02X}" for x in hls_to_rgb(*hue)) for hue in hues]


def _letter(axes: Any, entries: Any, points: float) -> None:
    """One collection of outlines for each text, as a text for each cell would take minutes."""
    text_path = require("matplotlib.textpath", "plot").TextPath
    outline_of = require("matplotlib.path", "plot").Path
    for entry in set(entries.flat) - {""}:
        path = text_path((0, 0), printable(entry)[:MOST_LETTERS].replace("$", r"\$"), size=points)
        box = path.get_extents()
        people, days = np.nonzero(entries == entry)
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


def _key(facts: Facts) -> list[tuple[str, dict[str, Any]]]:
    """Each entry's words, and the look of its patch."""
    shades = dict(zip(facts.ward.names[1:], colours(len(facts.ward.shifts)), strict=True))
    found: list[tuple[str, dict[str, Any]]] = [
        (f"{name[:MOST_LETTERS]}: {meaning}", {"color": f"#{shades.get(name, ABSENT)}"})
        for name, meaning in facts.key().items()
    ]
    if facts.ward.particulars.holidays:
        found.append(("public holiday", {"color": f"#{HOLIDAY}"}))
    if facts.changed:
        found.append(("changed", {"fill": False, "edgecolor": f"#{CHANGED}", "linewidth": 1.5}))
    return found


def _shades(facts: Facts, short: Any) -> Any:
    """Red, green and blue by row and day. The last row has the people short."""
    ward = facts.ward
    names = "FFFFFF", *colours(len(ward.shifts)), SHORT, ABSENT, HOLIDAY, WEEKEND
    background = [-1 if ward.weekday(day) in ward.weekend else 0 for day in range(len(ward.days))]
    for day in ward.particulars.holidays:
        background[day] = -2
    shown = np.vstack([facts.schedules, np.where(short > 0, -4, 0)])
    for person, absent in enumerate(facts.absences):
        shown[person, list(absent)] = -3
    palette = np.array([list(bytes.fromhex(name)) for name in names], np.uint8)
    return palette[np.where(shown == 0, background, shown)]


def draw(facts: Facts) -> Any:
    ward = facts.ward
    key = _key(facts)
    entries = np.array(facts.entries, object)
    staff, days = entries.shape
    stretch = max(min(max(map(len, entries.flat)), MOST_LETTERS) * LETTER + 0.08, CELL) / CELL
    cell = min(
        CELL, LARGEST / max(staff, stretch * days), (MOST_AREA / (stretch * staff * days)) ** 0.5
    )
    font = min(8, 50 * cell)
    width = stretch * cell * days
    height = cell * (staff + 1)
    labels = [printable(person.name)[:30] for person in ward.staff] + ["people short"]
    left = 0.3 + max(map(len, labels)) * font / 105
    room = max(width, 4, 0.1 * len(facts.title))
    across = max(int(room / (0.55 + 0.065 * max(len(words) for words, _ in key))), 1)
    below = 0.3 + 0.22 * -(-len(key) // across)
    size = left + room + 0.3, below + height + 0.85
    figure = require("matplotlib.figure", "plot").Figure(size)
    axes = figure.add_axes((left / size[0], below / size[1], width / size[0], height / size[1]))

    short = sum(((row.wanted - there).clip(0) for row, there in facts.cover), np.zeros(days))
    axes.imshow(_shades(facts, short), aspect="auto", interpolation="none")
    axes.hlines(np.arange(staff) + 0.5, -0.5, days - 0.5, "white", lw=min(1.5, 6 * cell))
    if cell >= SMALLEST_LETTERED:
        _letter(axes, entries, 31 * cell)
        for day in np.flatnonzero(short).tolist():
            axes.text(day, staff, int(short[day]), fontsize=font, ha="center", va="center_baseline")
    patches = require("matplotlib.patches", "plot")
    for person, day in facts.changed:
        axes.add_patch(patches.Rectangle((day - 0.5, person - 0.5), 1, 1, zorder=3, **key[-1][1]))
    _name_days(axes, ward, font)
    axes.set_yticks(range(staff + 1), labels, fontsize=font, **PLAIN)
    axes.set(xlim=(-0.5, days - 0.5), ylim=(staff + 0.5, -0.5))
    figure.text(left / size[0], 1 - 0.3 / size[1], printable(facts.title), fontsize=11, **PLAIN)
    legend = axes.legend(
        [patches.Patch(**look) for _, look in key], [" " + printable(words) for words, _ in key],
        ncols=across, fontsize=8, frameon=False, loc="upper left", bbox_to_anchor=(0, 0),
        handletextpad=0.3,
    )  # fmt: skip
    for text in legend.get_texts():
        text.set(**PLAIN)
    return figure
