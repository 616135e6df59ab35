"""Which rows and which column of a table are the series."""

from collections.abc import Collection, Mapping
from contextlib import suppress

import numpy as np

from focusgen._support.checks import Ints
from focusgen._support.messages import Tell, Unclear, tell_guess
from focusgen.files import cells
from focusgen.files.header import USUAL_NAMES, bare_key
from focusgen.files.numbers import real_numbers
from focusgen.files.series.steps import Seconds
from focusgen.files.series.times import counts_slots
from focusgen.files.table import Table


def rows_where(table: Table, wanted: Mapping[int, str]) -> Table:
    for column, value in wanted.items():
        found, cell_of_row = table.distinct(column)
        keys = list(map(cells.tidy, found))
        exact = cells.tidy(value)
        folded = value.strip().casefold()
        is_same = [key == exact for key in keys]
        if not any(is_same):
            is_same = [key.casefold() == folded for key in keys]
        if not any(is_same):
            known = ", ".join(list(dict.fromkeys(keys))[:20])
            name = table.name(column)
            raise ValueError(f"{table.source} has no row where {name} is {value!r}; it has {known}")
        table = table.take(np.flatnonzero(np.take(is_same, cell_of_row)))
    return table


def value_column(table: Table, taken: Collection[int], tell: Tell) -> int:
    """The one column that could be the values. Any number in a column makes it a candidate."""
    if table.width == 1:
        return 0

    def could_be(column: int) -> bool:
        if table.kinds[column] == "number" or bare_key(table.name(column)) in USUAL_NAMES:
            return True
        return any(map(cells.is_number, set(cells.shapes_of(table.column(column)))))

    # A lone index beside a column that could not be read must not be taken for the load.
    others = [c for c in range(table.width) if c not in taken and not counts_slots(table, c)]
    loads = [c for c in others if table.kinds[c] != "time" and could_be(c)]
    if len(loads) == 1:
        if len(others) > 1:
            tell_guess(tell, f"the values are those of {table.name(loads[0])}", "column")
        return loads[0]
    shown = (loads or range(table.width))[:20]
    names = [table.name(c) for c in shown]
    if len(set(names)) < len(names):
        numbered = ", ".join(f"{c + 1} ({name})" for c, name in zip(shown, names, strict=True))
        choices = f", by its column number: {numbered}"
    else:
        choices = f": {', '.join(names)}"
    cause = "several columns" if loads else "no clear column"
    raise Unclear(f"{table.source} has {cause} of numbers; pick one with ", "column", choices)


def rows_without_slot(table: Table, times: Seconds, labels: list[str], column: int) -> Ints:
    """Of the rows without a time, those that have no value, and those that are totals."""
    untimed = np.flatnonzero(np.isnan(times))
    timed = np.flatnonzero(~np.isnan(times))
    if not len(untimed):
        return untimed
    kinds = np.array(cells.kinds_of([table.take(untimed).column(column)])[0])
    is_extra = (kinds != "number") | [bool(cells.SUMMARY.search(labels[row])) for row in untimed]
    if len(last := untimed[~is_extra & (untimed > timed[-1])]):
        with suppress(ValueError):  # below the times, what adds up to the rest is its total
            total, summed = (
                np.nansum(real_numbers(table.take(x), column, True)) for x in (last, timed)
            )
            is_extra |= np.isin(untimed, last) & np.isclose(total, summed, 1e-3, 0)
    for row in untimed[(kinds == "text") & (timed[0] < untimed) & (untimed < timed[-1])][-1:]:
        if np.isin(times[row:], times[:row]).sum() > 1:
            raise ValueError(
                f"{table.where(row)}: a second table starts here; keep one in the file"
            )
    extra: Ints = untimed[is_extra]
    return extra


def series_column(table: Table, times: Seconds, taken: Collection[int]) -> int | None:
    """Where times come several times over, the column that tells their rows apart."""
    _, moment, copies = np.unique(times, return_inverse=True, return_counts=True)
    repeats = len(times) - len(copies)
    for column in range(table.width) if 4 * repeats >= len(times) else ():
        if column not in taken:
            found, cell_of_row = table.distinct(column)
            if len(found) <= copies.max():
                pairs = moment * len(found) + cell_of_row
                if 10 * (len(times) - len(np.unique(pairs))) < repeats:
                    return column
    return None
