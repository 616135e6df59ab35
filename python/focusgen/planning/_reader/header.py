"""From the first rows of a file: which is the header, and what each column holds."""

import re
from collections import Counter
from collections.abc import Sequence

from focusgen.planning._reader import cells

USUAL_NAMES = {"value", "values", "load"}


def matches(names: Sequence[str], name: str) -> list[int]:
    """The columns of this name: exactly, else loosely, else but for a unit, as in "load (kW)"."""
    for same in str.strip, cells.name_key, bare_key:
        if found := [i for i, other in enumerate(names) if other and same(other) == same(name)]:
            return found
    return []


def bare_key(name: str) -> str:
    return cells.name_key(re.split(r"[(\[]", name)[0] or name)


def kinds_of(row: Sequence[str]) -> list[str]:
    def kind(cell: str) -> str:
        if cells.is_missing(cell):
            return "empty"
        return "number" if cells.is_number(cell) else "time" if cells.is_time(cell) else "text"

    return list(map(kind, row))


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
    return bool(filled) and all(map(cells.is_unit, filled))


def clock_columns(names: Sequence[str], kinds: Sequence[str]) -> list[int]:
    """In a file with one day a row, the columns that are named by a time of day."""
    found = [c for c, name in enumerate(names[: len(kinds)]) if cells.is_clock(name)]
    return found if len(found) > 1 and "time" not in (kinds[c] for c in found) else []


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
