"""A column of text as numbers. One decimal mark and one unit hold for the whole column."""

import re
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from focusgen._checks import INT64_MAX, INT64_MIN, Ints
from focusgen.planning._reader.cells import is_missing, readings
from focusgen.planning._reader.table import Table

_NOT_PLAIN = re.compile(r"[^-+0-9eE., \n]")


def _cause(table: Table, column: int, row: int, problem: str) -> ValueError:
    cell = table.column(column)[row].strip()
    shown = f"{cell[:40]!r} {problem}" if cell else "is empty"
    return ValueError(f"{table.where(row)}: {table.name(column)} {shown}")


def _decimal_mark(table: Table, column: int, options: list[dict[str, str]]) -> str:
    if table.decimal:
        return table.decimal
    votes = [next(iter(found)) for found in options if len(found) == 1]
    if votes:
        return max(".,", key=votes.count)
    # No cell settles it. 1.234 is a decimal unless semicolons hint at a European file, and there
    # 1,234 is one.
    usual = "," if table.separator == ";" else "."
    for row, found in enumerate(options):
        if found and found["."] != found[","] and "." not in found[usual]:
            both = f"{found['.']} or {found[',']}"
            raise _cause(
                table, column, row, f"could be {both}; say which with --decimal . or --decimal ,"
            )
    return usual


def _canonical(table: Table, column: int) -> list[str | None]:
    """Each cell as Python writes a number, or None if it is none."""
    cells = table.column(column)
    parsed = {cell: readings(cell) for cell in set(cells)}
    mark = _decimal_mark(table, column, [parsed[cell][0] for cell in cells])
    units = [unit for found, unit in map(parsed.__getitem__, cells) if found]
    for row, cell in enumerate(cells):
        found, unit = parsed[cell]
        if found and mark not in found:
            raise _cause(table, column, row, f"does not fit this column's decimal mark {mark!r}")
        if found and unit != units[0]:
            raise _cause(table, column, row, "has another unit than the first row")
    return [parsed[cell][0].get(mark) for cell in cells]


def _plain_floats(table: Table, column: int) -> NDArray[np.float64] | None:
    """The quick way, for a column with nothing but plain numbers and one evident decimal mark."""
    text = "\n".join(table.column(column))
    for unit in "%$\u20ac":
        at_an_end = max(f"{text}\n".count(f"{unit}\n"), f"\n{text}".count(f"\n{unit}"))
        if at_an_end == text.count(unit) == len(table.rows):
            text = text.replace(unit, "")
            break
    mark = table.decimal or ("," if table.separator == ";" and "." not in text else ".")
    if _NOT_PLAIN.search(text) or {".": ",", ",": "."}[mark] in text:
        return None
    if mark == "." and table.separator == ";" and not re.search(r"\.(?!\d{3}\b)", text):
        return None
    try:
        values = np.array(list(map(float, text.replace(",", ".").split("\n"))))
    except ValueError:
        return None
    return values if len(values) == len(table.rows) else None


def real_numbers(table: Table, column: int, allow_missing: bool) -> NDArray[np.float64]:
    """With `allow_missing`, a cell that is not a number gives NaN."""
    values = _plain_floats(table, column)
    if values is None:
        values = np.array([float(text or "nan") for text in _canonical(table, column)])
    for row in np.flatnonzero(np.isinf(values))[:1]:
        raise _cause(table, column, row, "is too large")
    gaps = np.flatnonzero(np.isnan(values))
    if len(gaps) == len(values):
        raise ValueError(f"{table.source}: {table.name(column)} holds no number")
    if len(gaps) and not allow_missing:
        missing = is_missing(table.column(column)[gaps[0]])
        error = _cause(table, column, gaps[0], "is missing" if missing else "is not a number")
        raise ValueError(f"{error}; correct it, or say how to treat such rows with --missing")
    return values


def whole_numbers(table: Table, column: int) -> Ints:
    values: dict[str | None, int] = {}
    texts = _canonical(table, column)
    for row, text in enumerate(texts):
        if text in values:
            continue
        if text is None:
            raise _cause(table, column, row, "is not a number")
        number = Decimal(text)
        if not INT64_MIN <= number <= INT64_MAX:
            raise _cause(table, column, row, "does not fit in int64")
        if number != int(number):
            raise _cause(table, column, row, "is not a whole number")
        values[text] = int(number)
    return np.array([values[text] for text in texts], np.int64)
