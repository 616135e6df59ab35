"""A column of text as numbers. One decimal mark and one unit hold for the whole column."""

import sys
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from focusgen._support.checks import INT64_MAX, INT64_MIN, Ints, first_true
from focusgen._support.messages import Unclear
from focusgen.files.cells import JOINT, in_blocks, is_missing, readings, shapes_of, tidy
from focusgen.files.table import Table

NO_NUMBER = "nan"
_YES = {"1", "1.0", "1,0", "yes", "y", "true", "t", "x", "ja", "wahr", "oui", "vrai"}
_NO = {"0", "0.0", "0,0", "no", "n", "false", "f", "", "nein", "falsch", "non", "faux"}


class _Column:
    """Where a series repeats its values, as most do, each distinct cell is read once."""

    def __init__(self, table: Table, column: int) -> None:
        self.table = table
        self.name = table.name(column)
        if column in table.varied:
            self.cells = table.column(column)
            self.cell_of_row = np.arange(len(table))
        else:
            self.cells, self.cell_of_row = table.distinct(column)

    @cached_property
    def shapes(self) -> list[str]:
        return list(map(sys.intern, chain.from_iterable(map(shapes_of, in_blocks(self.cells)))))

    @cached_property
    def read(self) -> dict[str, tuple[dict[str, str], str]]:
        return {shape: readings(shape) for shape in dict.fromkeys(self.shapes)}

    def error(self, cell: int, problem: str) -> ValueError:
        row = int(np.argmax(self.cell_of_row == cell))
        text = self.cells[cell].strip()
        shown = f"{text[:40]!r} {problem}" if text else "is empty"
        return ValueError(f"{self.table.where(row)}: {self.name} {shown}")

    def decimal_mark(self, is_whole: bool = False) -> str:
        if self.table.decimal:
            return self.table.decimal
        options = {shape: found for shape, (found, _) in self.read.items()}
        votes = {shape: next(iter(found)) for shape, found in options.items() if len(found) == 1}
        if len(set(votes.values())) == 1:
            return next(iter(votes.values()))
        if votes:
            by_row = np.array([votes.get(shape, "") for shape in self.shapes])[self.cell_of_row]
            return max(".,", key=by_row.tolist().count)
        # No cell settles it. Only between commas is 1.234 surely a decimal.
        usual = "," if self.table.separator == ";" else "."
        for shape, found in options.items():
            is_sure = self.table.separator == "," and "," not in shape
            if not (is_whole or is_sure) and found and found["."] != found[","]:
                cell = self.shapes.index(shape)
                both = " or ".join(readings(self.cells[cell])[0].values())
                cause = self.error(cell, f"could be {both}")
                raise Unclear(f"{cause}; say which with ", "decimal", " . or ,")
        return usual

    def canonical(self, is_whole: bool = False) -> Iterator[str]:
        """Each cell as Python writes a number, or NO_NUMBER."""
        mark = self.decimal_mark(is_whole)
        first_unit = next((unit for found, unit in self.read.values() if found), "")
        for shape, (found, unit) in self.read.items():
            if found and mark not in found:
                problem = f"does not fit this column's decimal mark {mark!r}"
                raise self.error(self.shapes.index(shape), problem)
            if found and unit != first_unit:
                raise self.error(self.shapes.index(shape), "has another unit than the first row")
        extras = first_unit * ("1" not in first_unit), " ", "\xa0", "'", *set(".,") - {mark}

        def stripped(text: str) -> str:
            for extra in filter(None, extras):
                text = text.replace(extra, "")
            return text.replace(",", ".")

        # Most shapes need only that, which is done to many cells at once.
        blocks = (stripped(JOINT.join(cells)).split(JOINT) for cells in in_blocks(self.cells))
        numbers = chain.from_iterable(blocks)
        odd = {x: found for x, (found, _) in self.read.items() if stripped(x) != found.get(mark)}

        def mended(number: str, cell: str, shape: str) -> str:
            if shape not in odd:
                return number
            return readings(cell)[0][mark] if odd[shape] else NO_NUMBER

        return map(mended, numbers, self.cells, self.shapes) if odd else numbers


def decimal_mark(table: Table, column: int) -> str:
    return _Column(table, column).decimal_mark()


def real_numbers(
    table: Table, column: int, allow_missing: bool, could_allow: bool = False
) -> NDArray[np.float64]:
    """With `allow_missing`, a cell that is not a number gives NaN."""
    found = _Column(table, column)
    values = np.fromiter(map(float, found.canonical()), float, len(found.cells))
    if (cell := first_true(np.isinf(values))) is not None:
        raise found.error(cell, "is too large")
    gaps = np.flatnonzero(np.isnan(values))
    if len(gaps) == len(values):
        raise ValueError(f"{table.source}: {found.name} holds no number")
    if len(gaps) and not allow_missing:
        missing = is_missing(found.cells[gaps[0]])
        error = found.error(gaps[0], "is missing" if missing else "is not a number")
        if could_allow:
            raise Unclear(f"{error}; correct it, or say how to treat such rows with ", "missing")
        raise ValueError(f"{error}; correct it")
    return values.take(found.cell_of_row)


def whole_numbers(table: Table, column: int) -> Ints:
    found = _Column(table, column)
    numbers = list(map(Decimal, found.canonical(is_whole=True)))
    for cell, number in enumerate(numbers):
        if number.is_nan():
            raise found.error(cell, "is not a number")
        if not INT64_MIN <= number <= INT64_MAX:
            raise found.error(cell, "does not fit in int64")
        if number != int(number):
            raise found.error(cell, "is not a whole number")
    return np.array(list(map(int, numbers)), np.int64).take(found.cell_of_row)


def flags(table: Table, column: int) -> NDArray[np.bool_]:
    """An empty cell is false."""
    found = _Column(table, column)
    words = [tidy(cell).casefold() for cell in found.cells]
    for cell, word in enumerate(words):
        if word not in _YES | _NO:
            raise found.error(cell, "is not 1/0, yes/no or true/false")
    return np.array([word in _YES for word in words], bool).take(found.cell_of_row)
