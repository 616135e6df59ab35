"""A column of text as numbers. One decimal mark and one unit hold for the whole column."""

from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from focusgen._checks import INT64_MAX, INT64_MIN, Ints
from focusgen.planning._messages import Unclear
from focusgen.planning._reader.cells import JOINT, is_missing, readings, shapes_of, tidy
from focusgen.planning._reader.table import Table

NO_NUMBER = "nan"
_YES = {"1", "1.0", "1,0", "yes", "y", "true", "t", "x", "ja", "wahr", "oui", "vrai"}
_NO = {"0", "0.0", "0,0", "no", "n", "false", "f", "", "nein", "falsch", "non", "faux"}


def _cause(table: Table, column: int, row: int, problem: str) -> ValueError:
    cell = table.column(column)[row].strip()
    shown = f"{cell[:40]!r} {problem}" if cell else "is empty"
    return ValueError(f"{table.where(row)}: {table.name(column)} {shown}")


def decimal_mark(table: Table, column: int) -> str:
    shapes = shapes_of(table.column(column))
    options = {shape: readings(shape)[0] for shape in dict.fromkeys(shapes)}
    return table.decimal or _voted_mark(table, column, shapes, options, False)


def _voted_mark(
    table: Table, column: int, shapes: list[str], options: dict[str, dict[str, str]], is_whole: bool
) -> str:
    votes = {shape: next(iter(found)) for shape, found in options.items() if len(found) == 1}
    if len(set(votes.values())) == 1:
        return next(iter(votes.values()))
    if votes:
        return max(".,", key=list(map(votes.get, shapes)).count)
    # No cell settles it. 1.234 is a decimal unless semicolons hint at a European file, and there
    # 1,234 is one.
    usual = "," if table.separator == ";" else "."
    for shape, found in options.items():
        if found and found["."] != found[","] and "." not in found[usual]:
            if is_whole:
                return usual
            row = shapes.index(shape)
            both = " or ".join(readings(table.column(column)[row])[0].values())
            cause = _cause(table, column, row, f"could be {both}")
            raise Unclear(f"{cause}; say which with ", "decimal", " . or ,")
    return usual


def _canonical(table: Table, column: int, is_whole: bool = False) -> list[str]:
    """Each cell as Python writes a number, or NO_NUMBER."""
    cells = table.column(column)
    shapes = shapes_of(cells)
    parsed = {shape: readings(shape) for shape in dict.fromkeys(shapes)}
    options = {shape: found for shape, (found, _) in parsed.items()}
    mark = table.decimal or _voted_mark(table, column, shapes, options, is_whole)
    first_unit = next((unit for found, unit in parsed.values() if found), "")
    for shape, (found, unit) in parsed.items():
        if found and mark not in found:
            problem = f"does not fit this column's decimal mark {mark!r}"
            raise _cause(table, column, shapes.index(shape), problem)
        if found and unit != first_unit:
            raise _cause(table, column, shapes.index(shape), "has another unit than the first row")

    def stripped(text: str) -> str:
        for extra in first_unit * ("1" not in first_unit), " ", "\xa0", "'", *set(".,") - {mark}:
            text = text.replace(extra, "") if extra else text
        return text.replace(",", ".")

    # Most shapes need only that, which is done to the whole column at once.
    is_bare = all(stripped(shape) == shape for shape in options)
    numbers = cells if is_bare else stripped(JOINT.join(cells)).split(JOINT)
    odd = {shape for shape, found in options.items() if stripped(shape) != found.get(mark)}
    if odd:
        for row in np.flatnonzero(list(map(odd.__contains__, shapes))).tolist():
            numbers[row] = readings(cells[row])[0][mark] if options[shapes[row]] else NO_NUMBER
    return numbers


def real_numbers(
    table: Table, column: int, allow_missing: bool, could_allow: bool = False
) -> NDArray[np.float64]:
    """With `allow_missing`, a cell that is not a number gives NaN."""
    values = np.fromiter(map(float, _canonical(table, column)), float, len(table))
    for row in np.flatnonzero(np.isinf(values))[:1]:
        raise _cause(table, column, row, "is too large")
    gaps = np.flatnonzero(np.isnan(values))
    if len(gaps) == len(values):
        raise ValueError(f"{table.source}: {table.name(column)} holds no number")
    if len(gaps) and not allow_missing:
        missing = is_missing(table.column(column)[gaps[0]])
        error = _cause(table, column, gaps[0], "is missing" if missing else "is not a number")
        if could_allow:
            raise Unclear(f"{error}; correct it, or say how to treat such rows with ", "missing")
        raise ValueError(f"{error}; correct it")
    return values


def whole_numbers(table: Table, column: int) -> Ints:
    values: dict[str, int] = {}
    texts = _canonical(table, column, is_whole=True)
    for row, text in enumerate(texts):
        if text in values:
            continue
        if text == NO_NUMBER:
            raise _cause(table, column, row, "is not a number")
        number = Decimal(text)
        if not INT64_MIN <= number <= INT64_MAX:
            raise _cause(table, column, row, "does not fit in int64")
        if number != int(number):
            raise _cause(table, column, row, "is not a whole number")
        values[text] = int(number)
    return np.array([values[text] for text in texts], np.int64)


def flags(table: Table, column: int) -> NDArray[np.bool_]:
    """An empty cell is false."""
    cells = table.column(column)
    words = {cell: tidy(cell).casefold() for cell in dict.fromkeys(cells)}
    for cell, word in words.items():
        if word not in _YES | _NO:
            raise _cause(table, column, cells.index(cell), "is not 1/0, yes/no or true/false")
    true = {cell for cell, word in words.items() if word in _YES}
    return np.fromiter(map(true.__contains__, cells), bool, len(cells))
