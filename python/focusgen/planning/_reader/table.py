"""Delimited text as columns of cells. pandas splits off each column when it is first needed."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from focusgen._checks import Ints
from focusgen.planning._messages import Message, Tell, Unclear
from focusgen.planning._reader import header
from focusgen.planning._reader.cells import JOINT, SUMMARY, is_comment, is_time
from focusgen.planning._reader.text import NO_SEPARATOR, Layout, first_rows, read_text

Cells = NDArray[np.object_]


@dataclass(frozen=True)
class Table:
    source: str
    names: list[str]  # empty if there is no header
    kinds: tuple[str, ...]  # what each column mostly holds: number, time, text or empty
    separator: str | None
    decimal: str | None
    body: bytes  # the text below the header, with a header that is one cell too wide
    cells: dict[int, Cells]  # of the columns that were split off, for every row of the body
    lines: Ints  # where each of this table's rows is in the file
    chosen: Ints | None = None  # which rows of the body they are, if not all in order
    units: tuple[str, ...] = ()  # the row below the header that gives them, if there is one

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored = enumerate(state.pop("stored", ()))  # version 2 has each column as joined strings
        cells = {c: np.array(JOINT.join(parts).split(JOINT), object) for c, parts in stored}
        vars(self).update({"body": b"", "cells": cells} | state)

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
            options = {"dtype": object, "na_filter": False, "skip_blank_lines": False}
            options |= {"sep": self.separator, "skipinitialspace": True, "index_col": False}
            frame = pd.read_csv(io.BytesIO(self.body), usecols=wanted, **options)
            self.cells.update({c: frame[str(c)].to_numpy() for c in wanted})

    def array(self, column: int, most: int | None = None) -> Cells:
        self.split_off([column])
        return self.cells[column][slice(most) if self.chosen is None else self.chosen[:most]]

    def column(self, column: int, most: int | None = None) -> list[str]:
        return self.array(column, most).tolist()  # type: ignore[no-any-return]

    def distinct(self, column: int) -> tuple[list[str], Ints]:
        """Its cells in the order of their first rows, and which of them each row has."""
        import pandas as pd

        cell_of_row, cells = pd.factorize(self.array(column))
        return cells.tolist(), cell_of_row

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


def tell_skipped(tell: Tell, source: str, lines: Sequence[int] | Ints, why: str) -> None:
    if len(lines):
        more = f", and so are {len(lines) - 1:,} more" * (len(lines) > 1)
        tell(Message("note", f"{source}: line {lines[0]} is skipped as {why}{more}"))


def read_table(
    path: str, wanted: Sequence[str], layout: Layout, tell: Tell, only: bool = False
) -> Table:
    """`wanted` are column names, which help to find the header; `only` those may be needed."""
    source = "standard input" if path == "-" else path
    try:
        text, separator = read_text(path, layout)
        head = first_rows(text, separator, max((layout.header_line or 0) - 1, 0))
        names, kinds, above, units = header.read_header(head, wanted, layout)
        tell_skipped(tell, source, units, "a row of units")
        if separator == NO_SEPARATOR:
            text = re.sub(r'(?m)^""$', "n/a", text)
        data = text.encode()
        del text
        body = _body(data, above, separator.join(map(str, range(len(kinds) + 1))))
        del data
        table = Table(source, names, kinds, separator, layout.decimal, body, {}, np.zeros(0, int))
        table = replace(table, units=tuple(cell for line in units for cell in head[line]))
        needed = [c for name in wanted for c in header.matches(names, name)]
        needed += [c for c, kind in enumerate(kinds) if kind == "time" or not only]
        table.split_off([0, *needed, len(kinds)])
        return _rows_of_data(table, above, tell)
    except Unclear as error:
        said = error.message
        raise Unclear(f"{source}: {said.text}", said.option, said.ending) from None
    except (ValueError, csv.Error) as error:
        cause = "a quote is left open" if "EOF inside string" in str(error) else error
        raise ValueError(f"{source}: {cause}") from None


def _body(data: bytes, above: int, first_line: str) -> bytes:
    """In one copy, as the text may be large. Blank lines that are left are skipped as rows."""
    start, tail = sum(map(len, islice(io.BytesIO(data), above))), data[-(1 << 16) :]
    stop = len(data) - len(tail) + len(tail.rstrip())
    return b"".join([f"{first_line}\n".encode(), memoryview(data)[start:stop]])


def _rows_of_data(table: Table, above: int, tell: Tell) -> Table:
    """Without blank rows, comments and a final summary."""
    firsts, every = table.cells[0], range(table.width + 1)
    lines = np.arange(len(firsts)) + above + 1
    if b'"' in table.body and len(firsts) != table.body.count(b"\n"):  # a cell holds a line end
        table.split_off(every)
        ends = sum(np.fromiter((x.count("\n") for x in c), int) for c in table.cells.values())
        lines += np.cumsum(ends) - ends
    odd = np.flatnonzero(np.isin(firsts.astype("U1"), ["", " ", "\t", "#"]))
    table.split_off(every if len(odd) else ())
    rows = {row: [table.cells[c][row] for c in every] for row in odd.tolist()}
    blanks = [row for row, cells in rows.items() if not "".join(cells).strip()]
    comments = [row for row, cells in rows.items() if is_comment(cells)]
    tell_skipped(tell, table.source, lines[comments], "a comment")
    kept = np.delete(np.arange(len(firsts)), blanks + comments)
    if len(kept) > 1 and SUMMARY.fullmatch(last := firsts[kept[-1]].strip()):
        tell_skipped(tell, table.source, lines[kept[-1:]], f"a summary ({last[:40]})")
        kept = kept[:-1]
    if not len(kept):
        raise ValueError("it has no rows of numbers")
    if table.width == 1 and (inner := [row for row in blanks if kept[0] < row < kept[-1]]):
        count = f"{len(inner)} skipped, from line {lines[inner[0]]}"
        tell(Message("note", f"{table.source}: blank lines are not slots; {count}"))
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
        units=("",) * (len(others) + 1) + table.units[min(clocks) :][:1],
    )
