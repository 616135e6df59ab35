"""From the first rows of a file: which is the header, and what each column holds."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from focusgen._support.messages import Tell, tell_guess
from focusgen.files import cells
from focusgen.files.layout import Layout

USUAL_NAMES = {"value", "values", "load"}
_PERIOD = re.compile(r"(?:h|he|hr|hour|p|sp|period)[ _]?(\d\d?)", re.I)


def matches(names: Sequence[str], name: str) -> list[int]:
    """The columns of this name: exactly, else loosely, else but for a unit, as in "load (kW)"."""
    for same in str.strip, cells.name_key, bare_key:
        if found := [i for i, other in enumerate(names) if other and same(other) == same(name)]:
            return found
    return []


def bare_key(name: str) -> str:
    return cells.name_key(re.split(r"[(\[]", cells.plain(name))[0] or name)


def column_kinds(shapes: list[list[str]], width: int) -> tuple[str, ...]:
    data = [shape for shape in shapes if "number" in shape] or shapes[-1:]
    usual = Counter(map(len, data)).most_common(1)[0][0]
    kinds = []
    for column in range(max(width, usual)):
        seen = Counter(shape[column] for shape in reversed(data) if column < len(shape))
        del seen["empty"]
        kinds.append(seen.most_common(1)[0][0] if seen else "empty")
    return tuple(kinds)


def is_units(row: Sequence[str]) -> bool:
    filled = [cell for cell in row if not cells.is_missing(cell)]
    return all(map(cells.is_unit, filled)) if filled else len(row) > 1 and set(row) == {"-"}


def clock_columns(names: Sequence[str], kinds: Sequence[str]) -> dict[int, str]:
    """In a file with one day a row, the columns of the slots, each with its time of day."""
    found = {c: name for c, name in enumerate(names[: len(kinds)]) if cells.is_clock(name)}
    if found and found[max(found)] in ("0:00", "00:00", "00:00:00"):  # it ends the day
        found[max(found)] = "24:00"
    periods = {c: int(m[1]) for c, name in enumerate(names) if (m := _PERIOD.fullmatch(name))}
    if len(periods) in (24, 48, 96) and set(np.diff([*periods.values()])) == {1}:
        minutes = range(0, 1440, 1440 // len(periods))
        found = {c: f"{m // 60:02}:{m % 60:02}" for c, m in zip(periods, minutes, strict=True)}
    return found if len(found) > 1 and "time" not in (kinds[c] for c in found) else {}


def read_header(
    head: dict[int, list[str]], wanted: Sequence[str], layout: Layout, tell: Tell
) -> tuple[list[str], tuple[str, ...], int, list[int]]:
    """The names, the columns' kinds, how many lines are above the data, and any line of units."""
    if not head:
        where = f" from line {layout.header_line}" if layout.header_line else ""
        raise ValueError(f"it is empty{where}")
    lines = list(head)
    rows = list(head.values())
    shapes = cells.kinds_of(rows)
    widths = {row[0]: len(row) for row in rows}
    if (
        all(map(str.isdecimal, widths))
        and len(set(widths.values())) > 2
        and len(widths) < len(rows)
    ):
        raise ValueError(
            f"its lines are records of several types ({', '.join(list(widths)[:9])}), not a table; "
            "export it with a row for each slot or each day, under a header"
        )
    for line, row in list(head.items())[:9]:
        across = [*filter(None, row[1:])]
        if (
            len(across) > 22
            and not cells.is_time(row[0])
            and across == list(map(str, range(1, len(across) + 1)))
        ):
            raise ValueError(
                f"line {line} numbers the slots across, so each line is a series; save it with a "
                f"row for each slot, or if each line is a day, name the columns H1 to H24"
            )
    top = (
        find_header(rows, shapes, wanted)
        if layout.header_line is None
        else -(not layout.header_line)
    )
    names = [name.strip() for name in rows[top]] if top >= 0 else []
    if (
        layout.header_line is None
        and names[:1] == [*filter(None, names)]
        and len(rows[-1 - len(rows) // 2]) > 3
    ):
        names = []  # a tag or a title, above rows that have no header
    elif top > 0:
        tell_guess(tell, f"the header is on line {lines[top]}", "header_line")
    units = [lines[top + 1]] if names and top + 2 < len(rows) and is_units(rows[top + 1]) else []
    first = top + 1 + len(units)
    if first == len(rows):
        raise ValueError("it has no rows of numbers")
    is_numbered = [row[0] for row in rows[first:]] == list(
        map(str, range(1, len(rows) - first + 1))
    )
    if (
        names
        and is_numbered
        and all(len(row) == len(names) + 1 and row[-1] for row in rows[first:])
    ):
        names = ["", *names]  # R names no column for its row numbers
    return names, column_kinds(shapes[first:], len(names)), lines[first - 1] if first else 0, units


def find_header(head: list[list[str]], shapes: list[list[str]], wanted: Sequence[str]) -> int:
    """Its index, or -1. It is a row of text before the first row that looks like the data."""
    kinds = column_kinds(shapes, 0)
    needed = [column for column, kind in enumerate(kinds) if kind in ("number", "time")]
    like_data = (
        i
        for i, shape in enumerate(shapes)
        if needed and all(c < len(shape) and shape[c] == kinds[c] for c in needed)
    )
    start = next(like_data, len(shapes))
    if by_day := [i for i in range(start) if clock_columns(head[i], kinds)]:
        return by_day[-1]
    texts = [i for i, shape in enumerate(shapes) if set(shape) - {"empty"} == {"text"}]
    # The wanted names mark the header even below a title that looks like data, such as "Rows,120".
    named = [i for i in texts if wanted and all(matches(head[i], name) for name in wanted)]
    above = [i for i in texts if i < start]
    above = [
        i
        for i in above
        if not (is_units(head[i]) and i - 1 in above and len(head[i - 1]) >= len(head[i]))
    ]
    usual = [i for i in above if USUAL_NAMES & set(map(cells.name_key, head[i]))]
    widest = sorted(
        above,
        key=lambda i: (min(shapes[i].count("text"), len(kinds)), not cells.is_comment(head[i])),
    )
    return ([i for i in named if i < start] or named[:1] or usual or widest or [-1])[-1]
