"""`focusgen plan`: from a file of loads to rental periods."""

import argparse
import csv
import io
import json
import math
import os
from collections.abc import Sequence
from typing import get_args

import numpy as np

from focusgen._text import inert
from focusgen.cli.options import Commands, add_file_options, print_table, tell, whole_number
from focusgen.cli.saving import check_picture, save, save_picture
from focusgen.planning import NoPlan, Plan, plan
from focusgen.planning._plan import Missing
from focusgen.planning._reader.cells import readings
from focusgen.planning._reader.numbers import real_numbers
from focusgen.planning._reader.table import Table, read_table
from focusgen.planning._reader.times import counts_slots, time_columns, time_labels, time_warnings

SCREEN_ROWS = 18


def decimal_number(text: str) -> float:
    found = readings(text)[0]
    if len(set(found.values())) > 1 and "," in text:
        raise argparse.ArgumentTypeError(f"{text} could be {found['.']} or {found[',']}")
    number = float(next(iter(found.values()), "nan"))
    if not math.isfinite(number):
        raise argparse.ArgumentTypeError(f"must be a finite number, not {text!r}")
    return number


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "plan",
        help="turn a load series into rental periods",
        description="Prints the trade-off between the number of rentals and their total length. "
        "--count, --total or --price picks one plan.",
    )
    add, whole = parser.add_argument, {"type": whole_number(0), "metavar": "N"}
    add("file", help="CSV, TSV, one value a line or .xlsx; - for standard input")
    add("--threshold", type=decimal_number, required=True, help="rows above it must be rented")
    add("--max-length", type=whole_number(1), required=True, metavar="N", help="longest rental")
    add("--max-lows", **whole, help="most idle rows in one rental (default: no limit)")
    add("--count", **whole, help="the shortest plan with at most N rentals")
    add("--total", **whole, help="the plan of fewest rentals with at most N rows")
    add("--price", type=decimal_number, help="the cheapest plan, if a rental costs so many rows")
    add("--json", action="store_true")
    add("--output", metavar="FILE.csv", help="write the plan, or else the trade-off")
    add("--plot", metavar="FILE", help="draw a .png or .svg")
    group = add_file_options(parser)
    group.add_argument("--column", metavar="NAME", help="the values, by name or number from 1")
    group.add_argument("--time-column", metavar="NAME")
    group.add_argument(
        "--missing",
        choices=get_args(Missing),
        default="error",
        help="what an empty or non-numeric value counts as (default: error)",
    )
    parser.set_defaults(run=run)


def value_column(table: Table, name: str | None, time_column: int | None) -> int:
    if name is not None:
        return table.find(name)
    numeric = [c for c, kind in enumerate(table.kinds) if kind == "number" and c != time_column]
    # A lone index beside a column that could not be read must not be taken for the load.
    loads = [c for c in numeric if not counts_slots(table, c) or table.width == 1]
    if len(loads) == 1:
        return loads[0]
    if table.width == 1:
        return 0
    names = ", ".join(table.name(c) for c in (loads or range(table.width))[:20])
    cause = "several columns" if loads else "no clear column"
    raise ValueError(f"{table.source} has {cause} of numbers; pick one with --column: {names}")


def rows_of(found: Plan, times: Sequence[str] | None) -> list[list[object]]:
    """The rentals, or else the frontier, below a header."""
    if found.intervals is None or found.idle is None:
        return [["rentals", "total"], *found.frontier.tolist()]
    names: Sequence[object] = range(len(found.values)) if times is None else times
    rentals = zip(found.intervals.tolist(), found.idle.tolist(), strict=True)
    return [
        ["first", "last", "length", "idle", "start", "stop"],
        *([names[a], names[b - 1], b - a, idle, a, b] for (a, b), idle in rentals),
    ]


def show(found: Plan, rows: list[list[object]], price: float | None) -> None:
    if found.intervals is None:
        points = len(rows) - 1
        kept = np.unique(np.linspace(1, points, SCREEN_ROWS).round().astype(int))
        rows = [rows[0], *(rows[i] for i in kept)]
        footer = f"{len(kept)} of {points:,} best plans; pick one with --count, --total or --price"
    else:
        count, total = len(found.intervals), int(np.diff(found.intervals).sum())
        cost = "" if price is None else f", cost {total + price * count:.12g}"
        footer = f"rentals {count}, total length {total}{cost}"
    print_table([row[:4] for row in rows])
    print(footer)


def as_csv(rows: list[list[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([inert(c) if isinstance(c, str) else c for c in row] for row in rows)
    return text.getvalue().encode()


def check_outputs(options: argparse.Namespace) -> None:
    check_picture(options.plot)
    if options.output is not None and options.output.lower().endswith((".xlsx", ".xls")):
        raise ValueError(f"--output writes CSV, so it cannot be {options.output!r}")
    paths = [
        os.path.realpath(name) for name in (options.file, options.output, options.plot) if name
    ]
    if len(set(paths)) < len(paths):
        raise ValueError("the input, --output and --plot must be different files")


def run(options: argparse.Namespace) -> int:
    check_outputs(options)
    wanted = [name for name in (options.column, options.time_column) if name]
    table = read_table(options.file, wanted, options.sheet, options.decimal, tell)
    given = None if options.time_column is None else table.find(options.time_column)
    column = value_column(table, options.column, given)
    values = real_numbers(table, column, allow_missing=options.missing != "error")
    if missing := int(np.isnan(values).sum()):
        tell(f"note: missing values, counted as {options.missing}: {missing:,}")
    times = None
    if clock := time_columns(table, column) if given is None else [given]:
        times = time_labels(table, clock)
        for warning in time_warnings(table, clock, times):
            tell(f"warning: {warning}")

    problem = values, options.threshold, options.max_length, options.max_lows
    choice = {name: getattr(options, name) for name in ("count", "total", "price", "missing")}
    try:
        found = plan(*problem, **choice)
    except NoPlan as error:
        tell(error._advice("--"))
        if options.json:
            frontier = plan(*problem, missing=options.missing).frontier
            print(json.dumps({"frontier": frontier.tolist(), "remedies": error.remedies}))
        return 1

    rows = rows_of(found, times)
    if options.plot is not None:
        save_picture(options.plot, found.plot(times, table.name(column)))
    if options.output is not None:
        save(options.output, as_csv(rows))
    if options.json:
        parts = {"frontier": found.frontier, "intervals": found.intervals}
        print(json.dumps({key: part.tolist() for key, part in parts.items() if part is not None}))
    else:
        show(found, rows, options.price)
    return 0
