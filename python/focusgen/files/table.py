"""Delimited text as columns of cells. pandas splits off each column when it is first needed."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from focusgen._stored import restore
from focusgen._support.checks import Ints
from focusgen._support.messages import Message, Tell, Unclear
from focusgen.files import header
from focusgen.files.cells import SUMMARY, is_comment, is_time
from focusgen.files.layout import Layout
from focusgen.files.sources import read_bytes, read_text
from focusgen.files.text import Text

Cells = NDArray[np.object_]
_CLOSING = re.compile(rf"{SUMMARY.pattern}|\*+", re.I)


def _for_pandas(text: Text, width: int) -> Iterator[str]:
    """Under a header that is one cell too wide, so that a row with a cell too many shows."""
    yield text.delimiter.join(map(str, range(width + 1))) + "\n"
    for block, following in pairwise(chain(text.blocks(), [""])):
        yield block if following else block.rstrip()


class _Stream(io.TextIOBase):
    def __init__(self, blocks: Iterator[str]) -> None:
        self.blocks = blocks

    def read(self, size: int | None = None) -> str:
        return next(filter(None, self.blocks), "")


@dataclass(frozen=True)
class Table:
    source: str
    names: list[str]  # empty if there is no header
    kinds: tuple[str, ...]  # what each column mostly holds: number, time, text or empty
    separator: str | None
    decimal: str | None
    body: Text  # below the header
    cells: dict[int, Cells]  # of the columns that were split off, for every row of the body
    lines: Ints  # where each of this table's rows is in the file
    chosen: Ints | None = None  # which rows of the body they are, if not all in order; -1 for none
    units: tuple[str, ...] = ()  # the row below the header that gives them, if there is one
    varied: frozenset[int] = frozenset()  # the columns in whose first rows no cell comes twice

    __setstate__ = restore

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def width(self) -> int:
        return len(self.kinds)

    def name(self, column: int) -> str:
        return (column < len(self.names) and self.names[column]) or f"column {column + 1}"

    def split_off(self, columns: Iterable[int]) -> None:
        import pandas as pd

        if wanted := sorted(set(columns) - self.cells.keys()):
            # pandas looks each cell up among those it has seen, unless the column has a converter.
            # That saves memory where cells repeat, and elsewhere only costs time.
            varied = {str(c): str for c in wanted if c in self.varied}
            others = {str(c): object for c in wanted if c not in self.varied}
            options = {"converters": varied, "dtype": others}
            options |= {"na_filter": False, "skip_blank_lines": False}
            options |= {"sep": self.separator, "skipinitialspace": True, "index_col": False}
            stream = _Stream(_for_pandas(self.body, self.width))
            frame = pd.read_csv(stream, usecols=wanted, **options)
            self.cells.update({c: np.asarray(frame[str(c)], object) for c in wanted})

    def array(self, column: int, most: int | None = None) -> Cells:
        self.split_off([column])
        if self.chosen is None:
            return self.cells[column][:most]
        return np.where(self.chosen[:most] < 0, "", self.cells[column][self.chosen[:most]])

    def column(self, column: int, most: int | None = None) -> list[str]:
        return self.array(column, most).tolist()  # type: ignore[no-any-return]

    def distinct(self, column: int) -> tuple[list[str], Ints]:
        """Its cells in the order of their first rows, and which of them each row has."""
        import pandas as pd

        cell_of_row, cells = pd.factorize(self.array(column))
        return cells.tolist(), cell_of_row

    def take(self, rows: Ints) -> "Table":
        """-1 gives a row of empty cells, on the line of the row before it."""
        chosen = rows if self.chosen is None else np.where(rows < 0, -1, self.chosen[rows])
        filled = rows[np.maximum.accumulate(np.arange(len(rows)) * (rows >= 0))]
        return replace(self, lines=self.lines[filled], chosen=chosen)

    def where(self, row: int) -> str:
        gap = "the gap after " if self.chosen is not None and self.chosen[row] < 0 else ""
        return f"{self.source}, {gap}line {self.lines[row]} (data row {row})"

    def find(self, name: str) -> int:
        """A column by its name, or by its number from 1."""
        found = header.matches(self.names, name)
        if len(found) > 1:
            raise ValueError(
                f"{self.source} has {len(found)} columns named {name!r}; give the column's "
                f"number instead: {' or '.join(str(c + 1) for c in found[:20])}"
            )
        if found or name in map(str, range(1, self.width + 1)):
            return found[0] if found else int(name) - 1
        known = (
            f"its columns are {', '.join(self.names[:20])}" if self.names else "it has no header"
        )
        raise ValueError(f"{self.source} has no column {name!r}; {known}")

    def check_widths(self) -> None:
        most = len(self.names) if len(self.names) > 1 else self.width
        for column in range(most, self.width + 1):
            if "".join(cells := self.column(column)).strip():
                row = next(row for row, cell in enumerate(cells) if cell.strip())
                raise ValueError(
                    f"{self.where(row)} has {column + 1} cells or more, not {most}; "
                    f"if a number holds the separator {self.separator!r}, put it in quotes"
                )


def tell_skipped(tell: Tell, lines: Sequence[int] | Ints, why: str) -> None:
    if len(lines):
        more = f", and so are {len(lines) - 1:,} more" if len(lines) > 1 else ""
        tell(Message("note", f"line {lines[0]} is skipped as {why}{more}"))


def read_table(
    path: str, wanted: Sequence[str], layout: Layout, tell: Tell, only: bool = False
) -> Table:
    """`wanted` are column names, which help to find the header; `only` those may be needed."""
    source = "standard input" if path == "-" else path
    try:
        text = read_text(read_bytes(path), layout, tell)
        head = text.first_rows()
        names, kinds, above, units = header.read_header(head, wanted, layout, tell)
        tell_skipped(tell, units, "a row of units")
        body = replace(text, skipped=max(above, text.skipped))
        sample = zip(*(row for line, row in head.items() if line > above), strict=False)
        table = Table(
            source, names, kinds, text.delimiter, layout.decimal, body, {}, np.zeros(0, int),
            units=tuple(cell for line in units for cell in head[line]),
            varied=frozenset(c for c, cells in enumerate(sample) if len(set(cells)) == len(cells)),
        )  # fmt: skip
        needed = [c for name in wanted for c in header.matches(names, name)]
        needed += [c for c, kind in enumerate(kinds) if kind == "time" or not only]
        table.split_off([0, *needed, len(kinds)])
        return _rows_of_data(table, tell)
    except Unclear as error:
        said = error.message
        raise Unclear(f"{source}: {said.text}", said.option, said.ending) from None
    except (ValueError, csv.Error) as error:
        cause = "a quote is left open" if "EOF inside string" in str(error) else error
        raise ValueError(f"{source}: {cause}") from None


def _rows_of_data(table: Table, tell: Tell) -> Table:
    """Without blank rows, comments and a final summary."""
    firsts = table.cells[0]
    every = range(table.width + 1)
    lines = np.arange(len(firsts)) + table.body.skipped + 1
    odd = np.flatnonzero(is_odd := firsts < "$")  # empty, or it may begin with a space or #
    line_ends = (block.count("\n") for block in _for_pandas(table.body, table.width))
    if b'"' not in table.body.data or sum(line_ends) == len(firsts):
        odd_rows = table.body.rows_on(is_odd)
    else:  # a quoted cell holds a line end
        table.split_off(every)
        ends = sum(np.fromiter((x.count("\n") for x in c), int) for c in table.cells.values())
        lines += np.cumsum(ends) - ends
        odd_rows = ([table.cells[c][row] for c in every] for row in odd)
    rows = dict(zip(odd.tolist(), odd_rows, strict=False))
    blanks = [row for row, cells in rows.items() if not "".join(cells).strip()]
    comments = [row for row, cells in rows.items() if is_comment(cells)]
    tell_skipped(tell, lines[comments], "a comment")
    kept = np.delete(np.arange(len(firsts)), blanks + comments)
    if len(kept) > 1 and _CLOSING.fullmatch(last := firsts[kept[-1]].strip()):
        tell_skipped(tell, lines[kept[-1:]], f"a summary ({last[:40]})")
        kept = kept[:-1]
    if not len(kept):
        raise ValueError("it has no rows of numbers")
    if table.width == 1:  # there a blank row between two values is a slot with none
        kept = np.union1d(kept, np.array([row for row in blanks if kept[0] < row < kept[-1]], int))
    table = replace(table, lines=lines)
    return table if len(kept) == len(firsts) else table.take(kept)


def by_slot(table: Table, clocks: dict[int, str]) -> Table:
    """A table with one day a row, as one with a slot a row. Its last columns are time and value."""
    others = [c for c in range(table.width) if c not in clocks]
    columns = [np.repeat(table.array(c), len(clocks)) for c in others]
    # A row without a date, such as a total, gets no times either.
    dates = [table.column(c) for c in others if table.kinds[c] == "time"]
    is_day = np.array([not dates or is_time(dates[0][row]) for row in range(len(table))])
    columns.append(np.where(is_day[:, None], np.array([*clocks.values()], object), "").ravel())
    columns.append(np.column_stack(list(map(table.array, clocks))).ravel())
    columns.append(np.repeat(table.array(table.width), len(clocks)))
    return replace(
        table,
        names=[*map(table.name, others), "time of day", "value"],
        kinds=(*(table.kinds[c] for c in others), "time", "number"),
        cells=dict(enumerate(columns)),
        lines=np.repeat(table.lines, len(clocks)),
        chosen=None,
        varied=frozenset(),
        units=("",) * (len(others) + 1) + table.units[min(clocks) :][:1],
    )


def down_the_page(table: Table) -> Table:
    """A single line of numbers, as one column. Any other table stays as it is."""
    line = next(table.body.blocks(), "")
    may_have_decimal_commas = re.search(r",\d", line) and ", " in line and table.separator == ","
    if table.width < 3 or set(table.kinds) != {"number"} or may_have_decimal_commas:
        return table
    table.split_off(range(table.width))
    values = np.concatenate([table.array(column) for column in range(table.width)])
    return replace(
        table,
        kinds=("number",),
        cells={0: values, 1: np.full(len(values), "", object)},
        lines=np.repeat(table.lines, len(values)),
        chosen=None,
    )
