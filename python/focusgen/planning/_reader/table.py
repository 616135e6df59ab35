"""From rows of text to a table of columns."""

import gc
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, compress

import numpy as np

from focusgen._checks import Ints
from focusgen.planning._messages import Message, Tell, Unclear
from focusgen.planning._reader import header
from focusgen.planning._reader.cells import JOINT, SUMMARY, is_comment, is_time
from focusgen.planning._reader.rows import SAMPLE, Block, Blocks, read_rows


@dataclass(frozen=True)
class Table:
    source: str
    names: list[str]  # empty if there is no header
    kinds: tuple[str, ...]  # what each column mostly holds: number, time, text or empty
    separator: str | None
    decimal: str | None
    stored: list[list[str]]  # each column as a few joined strings, a tenth the size of its cells
    lines: Ints  # where each row is in the file
    too_wide: dict[int, int]  # by line, how many cells it has
    chosen: Ints | None = None  # which of the stored rows these are, if not all in order

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def width(self) -> int:
        return len(self.kinds)

    def name(self, column: int) -> str:
        named = column < len(self.names) and self.names[column]
        return named or f"column {column + 1}"

    def text(self, column: int) -> str:
        return JOINT.join(self.stored[column] if self.chosen is None else self.column(column))

    def column(self, column: int) -> list[str]:
        cells = JOINT.join(self.stored[column]).split(JOINT)
        return cells if self.chosen is None else list(map(cells.__getitem__, self.chosen.tolist()))

    def head(self, column: int) -> list[str]:
        if self.chosen is not None:
            return self.take(np.arange(min(SAMPLE, len(self)))).column(column)
        return JOINT.join(self.stored[column][:SAMPLE]).split(JOINT, SAMPLE)[:SAMPLE]

    def take(self, rows: Ints) -> "Table":
        chosen = rows if self.chosen is None else self.chosen[rows]
        return replace(self, lines=self.lines[rows], chosen=chosen)

    def where(self, row: int) -> str:
        return f"{self.source}, line {self.lines[row]} (data row {row})"

    def find(self, name: str) -> int:
        """A column by its name, or by its number from 1."""
        found = header.matches(self.names, name)
        if len(found) > 1:
            raise ValueError(
                f"{self.source} has {len(found)} columns named {name!r}; give the column's "
                f"number instead: {' or '.join(str(c + 1) for c in found[:20])}"
            )
        if found:
            return found[0]
        if name in map(str, range(1, self.width + 1)):
            return int(name) - 1
        known = (
            f"its columns are {', '.join(self.names[:20])}" if self.names else "it has no header"
        )
        raise ValueError(f"{self.source} has no column {name!r}; {known}")

    def check_widths(self) -> None:
        for row in np.flatnonzero(np.isin(self.lines, list(self.too_wide)))[:1]:
            width = len(self.names) if len(self.names) > 1 else self.width
            raise ValueError(
                f"{self.where(row)} has {self.too_wide[self.lines[row]]} cells, not {width}; "
                f"if a number holds the separator {self.separator!r}, put it in quotes"
            )


def tell_skipped(tell: Tell, source: str, lines: Sequence[int], why: str) -> None:
    if lines:
        more = f", and so are {len(lines) - 1:,} more" * (len(lines) > 1)
        tell(Message("note", f"{source}: line {lines[0]} is skipped as {why}{more}"))


def read_table(
    path: str, wanted: Sequence[str], sheet: str | None, decimal: str | None, tell: Tell
) -> Table:
    """`wanted` are column names that help to tell the header from titles above it."""
    source = "standard input" if path == "-" else path
    was_collecting = gc.isenabled()
    gc.disable()  # a million small lists would set off collections that find nothing
    try:
        blocks, separator = read_rows(path, sheet, decimal)
        names, kinds, blocks = _below_header(blocks, wanted, source, tell)
        table = Table(source, names, kinds, separator, decimal, [], np.zeros(0, np.int64), {})
        return _fill(table, blocks, tell)
    except Unclear as error:
        said = error.message
        raise Unclear(f"{source}: {said.text}", said.option, said.ending) from None
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None
    finally:
        if was_collecting:
            gc.enable()


def _is_filled(row: list[str]) -> bool:
    """A quoted empty cell alone on its line is how a missing value is written."""
    return bool("".join(row).strip()) or row == [""]


def _below_header(
    blocks: Blocks, wanted: Sequence[str], source: str, tell: Tell
) -> tuple[list[str], tuple[str, ...], Blocks]:
    """The names, the kinds of the columns, and the rest of the rows."""
    lines: list[int] = []
    rows: list[list[str]] = []
    filled: list[int] = []
    for block in blocks:
        more_rows = block.rows()
        if found := [i for i, row in enumerate(more_rows, len(rows)) if _is_filled(row)]:
            filled += found
            lines += block.lines
            rows += more_rows
        if len(filled) >= SAMPLE:
            break
    if not filled:
        raise ValueError("it is empty")
    head = [rows[i] for i in filled[:SAMPLE]]
    shapes = list(map(header.kinds_of, head))
    top = header.find_header(head, shapes, wanted)
    names = [name.strip() for name in head[top]] if top >= 0 else []
    if top > 0:
        line = lines[filled[top]]
        tell(
            Message("note", f"{source}: the header is on line {line}; the lines above are skipped")
        )
    if names and top + 2 < len(head) and header.is_units(head[top + 1]):
        top += 1
        tell_skipped(tell, source, [lines[filled[top]]], "a row of units")
    if top + 1 == len(head):
        raise ValueError("it has no rows of numbers")
    rest = chain([Block(lines[filled[top + 1] :], [], rows[filled[top + 1] :])], blocks)
    return names, header.column_kinds(shapes[top + 1 :], len(names)), rest


def _fill(table: Table, blocks: Blocks, tell: Tell) -> Table:
    width, most = table.width, len(table.names) if len(table.names) > 1 else table.width
    stored: list[list[str]] = [[] for _ in range(width)]
    kept, blanks, too_wide, last = [], [], {}, ""
    comments: list[int] = []
    for block in blocks:
        lines, columns = block.lines, block.columns
        if not len(columns) == width == most:
            rows = block.rows()
            blanks += [line for line, row in zip(lines, rows, strict=True) if not _is_filled(row)]
            comments += compress(lines, (bool(row) and is_comment(row) for row in rows))
            is_data = [_is_filled(row) and not is_comment(row) for row in rows]
            lines, rows = list(compress(lines, is_data)), list(compress(rows, is_data))
            for line, row in zip(lines, rows, strict=True):
                if len(row) > most and "".join(row[most:]).strip():
                    too_wide[line] = len(row)
                row[width:] = [""] * (width - len(row))
            columns = list(map(JOINT.join, zip(*rows, strict=True)))
        if lines:
            kept.append(np.arange(lines[0], lines[-1] + 1) if isinstance(lines, range) else lines)
            last = columns[0].rpartition(JOINT)[2].strip()
            for parts, text in zip(stored, columns, strict=True):
                parts.append(text)
    if not kept:
        raise ValueError("it has no rows of numbers")
    table = replace(table, stored=stored, lines=np.concatenate(kept), too_wide=too_wide)
    tell_skipped(tell, table.source, comments, "a comment")
    if len(table) > 1 and SUMMARY.fullmatch(last):
        tell_skipped(tell, table.source, [table.lines[-1]], f"a summary ({last[:40]})")
        table = table.take(np.arange(len(table) - 1))
    if width == 1 and (inner := [n for n in blanks if table.lines[0] < n < table.lines[-1]]):
        count = f"{len(inner)} skipped, from line {inner[0]}"
        tell(Message("note", f"{table.source}: blank lines are not slots; {count}"))
    return table


def by_slot(table: Table, clocks: list[int]) -> Table:
    """A table with one day a row, as one with a slot a row. Its last columns are time and value."""
    others = [c for c in range(table.width) if c not in clocks]
    times = [table.names[c] for c in clocks]
    if times[-1] in ("0:00", "00:00", "00:00:00"):  # it ends the day
        times[-1] = "24:00"
    stored = [[JOINT.join([cell] * len(clocks)) for cell in table.column(c)] for c in others]
    # A row without a date, such as a total, gets no times either.
    dates = [table.column(c) for c in others if table.kinds[c] == "time"]
    is_day = map(is_time, dates[0]) if dates else [True] * len(table)
    stored.append([JOINT.join(times if dated else [""] * len(times)) for dated in is_day])
    stored.append(list(map(JOINT.join, zip(*map(table.column, clocks), strict=True))))
    return replace(
        table,
        names=[*map(table.name, others), "time of day", "value"],
        kinds=(*(table.kinds[c] for c in others), "time", "number"),
        stored=stored,
        lines=np.repeat(table.lines, len(clocks)),
        chosen=None,
    )
