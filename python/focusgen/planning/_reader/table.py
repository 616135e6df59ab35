"""From rows of text to a table: which row is the header, and which rows are data."""

import gc
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from focusgen.planning._reader.cells import is_missing, is_number, is_time, name_key
from focusgen.planning._reader.rows import SAMPLE, read_rows

_USUAL_NAMES = {"value", "values", "load"}
_SUMMARY = re.compile(r"(grand )?(totals?|sum|summe|gesamt|average|mean)\W*", re.I)


@dataclass(frozen=True)
class Table:
    source: str
    names: list[str]  # empty if there is no header
    rows: list[list[str]]
    lines: list[int]  # where each row is in the file
    kinds: tuple[str, ...]  # what each column mostly holds: number, time, text or empty
    separator: str | None
    decimal: str | None

    @property
    def width(self) -> int:
        return len(self.kinds)

    def name(self, column: int) -> str:
        named = column < len(self.names) and self.names[column]
        return named or f"column {column + 1}"

    def column(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def where(self, row: int) -> str:
        return f"{self.source}, line {self.lines[row]} (data row {row})"

    def find(self, name: str) -> int:
        """A column by its name, or by its number from 1."""
        found = _matches(self.names, name)
        if len(found) > 1:
            raise ValueError(f"{self.source} has {len(found)} columns named {name!r}")
        if found:
            return found[0]
        if name in map(str, range(1, self.width + 1)):
            return int(name) - 1
        known = (
            f"its columns are {', '.join(self.names[:20])}" if self.names else "it has no header"
        )
        raise ValueError(f"{self.source} has no column {name!r}; {known}")


def _matches(names: Sequence[str], name: str) -> list[int]:
    """The columns of this name: exactly, else loosely, else but for a unit, as in "load (kW)"."""
    for same in str.strip, name_key, lambda text: name_key(re.split(r"[(\[]", text)[0] or text):
        if found := [i for i, other in enumerate(names) if other and same(other) == same(name)]:
            return found
    return []


def _kind(cell: str) -> str:
    if is_missing(cell):
        return "empty"
    return "number" if is_number(cell) else "time" if is_time(cell) else "text"


def _column_kinds(shapes: list[list[str]], width: int) -> tuple[str, ...]:
    data = [shape for shape in shapes if "number" in shape] or shapes[-1:]
    usual = Counter(map(len, data)).most_common(1)[0][0]
    kinds = []
    for column in range(max(width, usual)):
        seen = Counter(shape[column] for shape in reversed(data) if column < len(shape))
        del seen["empty"]
        kinds.append(seen.most_common(1)[0][0] if seen else "empty")
    return tuple(kinds)


def _find_header(head: list[list[str]], shapes: list[list[str]], wanted: Sequence[str]) -> int:
    """Its index, or -1. It is a row of text before the first row that looks like the data."""
    kinds = _column_kinds(shapes, 0)
    needed = [column for column, kind in enumerate(kinds) if kind in ("number", "time")]
    like_data = (
        i
        for i, shape in enumerate(shapes)
        if needed and all(c < len(shape) and shape[c] == kinds[c] for c in needed)
    )
    start = next(like_data, len(shapes))
    texts = [i for i, shape in enumerate(shapes) if set(shape) - {"empty"} == {"text"}]
    # The wanted names mark the header even below a title that looks like data, such as "Rows,120".
    named = [i for i in texts if wanted and all(_matches(head[i], name) for name in wanted)]
    above = [i for i in texts if i < start]
    usual = [i for i in above if _USUAL_NAMES & set(map(name_key, head[i]))]
    widest = sorted(above, key=lambda i: shapes[i].count("text"))
    return ([i for i in named if i < start] or named[:1] or usual or widest or [-1])[-1]


def read_table(
    path: str,
    wanted: Sequence[str],
    sheet: str | None,
    decimal: str | None,
    tell: Callable[[str], None],
) -> Table:
    """`wanted` are column names that help to tell the header from titles above it."""
    source = "standard input" if path == "-" else path
    lines, rows, blanks = [], [], []
    gc.disable()  # a million small lists would set off collections that find nothing
    try:
        numbered, separator = read_rows(path, sheet, decimal)
        for line, row in numbered:
            # A quoted empty cell alone on its line is how a missing value is written.
            if "".join(row).strip() or row == [""]:
                lines.append(line)
                rows.append(row)
            else:
                blanks.append(line)
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None
    finally:
        gc.enable()
    if not rows:
        raise ValueError(f"{source} is empty")

    shapes = [list(map(_kind, row)) for row in rows[:SAMPLE]]
    header = _find_header(rows[:SAMPLE], shapes, wanted)
    names = [name.strip() for name in rows[header]] if header >= 0 else []
    if header > 0:
        tell(f"note: {source}: the header is on line {lines[header]}; the lines above are skipped")
    lines, rows, shapes = lines[header + 1 :], rows[header + 1 :], shapes[header + 1 :]
    if len(rows) > 1 and _SUMMARY.fullmatch(rows[-1][0].strip()):
        tell(f"note: {source}: line {lines.pop()} is skipped as a summary ({rows.pop()[0]})")
    if not shapes:
        raise ValueError(f"{source} has no rows of numbers")

    kinds = _column_kinds(shapes, len(names))
    table = Table(source, names, rows, lines, kinds, separator, decimal)
    _check_widths(table)
    inner = [line for line in blanks if lines[0] < line < lines[-1]]
    if inner and table.width == 1:
        tell(
            f"note: {source}: blank lines are not slots; {len(inner)} skipped, from line {inner[0]}"
        )
    return table


def _check_widths(table: Table) -> None:
    width = len(table.names) if len(table.names) > 1 else table.width
    for i, row in enumerate(table.rows):
        if len(row) > width and "".join(row[width:]).strip():
            raise ValueError(
                f"{table.where(i)} has {len(row)} cells, not {width}; "
                f"if a number holds the separator {table.separator!r}, put it in quotes"
            )
