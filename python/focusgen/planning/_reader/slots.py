"""Which rows and which column of a table are the series."""

import re
from collections.abc import Collection, Mapping

import numpy as np

from focusgen._checks import Ints
from focusgen.planning._messages import Message, Tell, Unclear
from focusgen.planning._reader import cells
from focusgen.planning._reader.header import USUAL_NAMES, bare_key
from focusgen.planning._reader.table import Table
from focusgen.planning._reader.times import counts_slots
from focusgen.planning._steps import Seconds, usual_step


def rows_where(table: Table, wanted: Mapping[int, str]) -> Table:
    for column, value in wanted.items():
        found, cell_of_row = table.distinct(column)
        keys = list(map(cells.tidy, found))
        exact, folded = cells.tidy(value), value.strip().casefold()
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
            tell(Message("note", f"{table.source}: the values are those of {table.name(loads[0])}"))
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
    """Of the rows without a time, those that are no slot: totals, footers, remarks and units.

    A row with a value between two times is a slot, unless they leave no room for it and its label
    is that of a total.
    """
    untimed, timed = np.flatnonzero(np.isnan(times)), np.flatnonzero(~np.isnan(times))
    if not len(untimed):
        return untimed
    kinds = np.array(cells.kinds_of([table.take(untimed).column(column)])[0])
    names = [labels[row] for row in untimed]
    is_time = np.array(list(map(cells.is_time, names)))
    has_clock = np.array([bool(re.search(r"\d:\d", name)) for name in names])
    is_total = np.array([not name or bool(cells.SUMMARY.search(name)) for name in names])
    after = np.searchsorted(timed, untimed)
    is_inner = (after > 0) & (after < len(timed))
    ends = times[timed[np.clip([after - 1, after], 0, len(timed) - 1)]]
    has_room = is_inner & (np.abs(ends[1] - ends[0]) > 1.5 * usual_step(times[timed]))
    is_slot = (kinds == "number") & (has_room | has_clock | (is_inner & ~is_total))
    extra: Ints = untimed[~(is_slot | (is_time & (has_room | has_clock)))]
    way = np.sign(np.median(np.diff(times[timed]))) if len(timed) > 1 else 0
    is_heading = is_inner & ~is_total & ~is_time & (kinds == "text")
    for row in untimed[is_heading & (way * (ends[1] - ends[0]) < 0)][:1]:
        raise ValueError(f"{table.where(row)}: a second table starts here; keep one in the file")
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
