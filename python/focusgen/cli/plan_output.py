"""A plan as a table, as JSON and as CSV."""

import csv
import io
from collections.abc import Sequence

import numpy as np

from focusgen._support.text import inert
from focusgen.cli.options import print_table
from focusgen.planning import Plan
from focusgen.planning._result import has_tariff, rentals_of

SCREEN_ROWS = 18


def rows_of(found: Plan, labels: Sequence[str] | None) -> list[Sequence[object]]:
    """The rentals, or else the frontier, below a header."""
    if found.intervals is None:
        return [["rentals", "total"], *found.frontier.tolist()]
    names: Sequence[object] = range(len(found.values)) if labels is None else labels
    columns = rentals_of(found, lambda rows: [names[row] for row in rows.tolist()])
    costs = columns.pop("cost")
    if has_tariff(found):
        columns["cost"] = [f"{cost:.12g}" for cost in costs.tolist()]
    cells = (column if isinstance(column, list) else column.tolist() for column in columns.values())
    return [list(columns), *zip(*cells, strict=True)]


def show(found: Plan, rows: list[Sequence[object]], has_price: bool) -> None:
    if found.intervals is None:
        points = len(rows) - 1
        kept = np.unique(np.linspace(1, points, SCREEN_ROWS).round().astype(int))
        print_table([rows[0], *(rows[i] for i in kept)])
        print(f"{len(kept)} of {points:,} best plans; pick one with --count, --total or --price")
        return
    footer = f"rentals {len(found.intervals)}, total length {np.diff(found.intervals).sum()}"
    if has_price or has_tariff(found):
        footer += f", cost {found.cost:.12g}"
    if len(found.unserved):
        footer += f", unserved rows {len(found.unserved)}"
    if has_tariff(found):
        costs = found.least_costs(SCREEN_ROWS).items()
        print_table(
            [["rentals", "least cost"], *([count, f"{cost:.12g}"] for count, cost in costs)]
        )
        print()
    print_table([(*row[:4], *row[6:]) for row in rows])
    print(footer)


def report(found: Plan, is_tariff: bool = False) -> dict[str, object]:
    parts: dict[str, object] = {"frontier": found.frontier.tolist()}
    if found.intervals is not None:
        parts["intervals"] = found.intervals.tolist()
    if is_tariff or has_tariff(found):
        parts |= {"cost": found.cost, "unserved": found.unserved.tolist()}
        parts["least_costs"] = list(found.least_costs().items())
    return parts


def as_csv(rows: list[Sequence[object]]) -> bytes:
    text = io.StringIO()
    cells = [[inert(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    # Where the list separator is ";", a spreadsheet would split a bare cell there.
    splits = any(isinstance(cell, str) and ";" in cell for row in cells for cell in row)
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC if splits else csv.QUOTE_MINIMAL).writerows(cells)
    return text.getvalue().encode()
