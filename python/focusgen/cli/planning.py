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
from focusgen.planning._reader.load import Load, load_from
from focusgen.planning._reader.numbers import decimal_mark

SCREEN_ROWS = 18


def decimal_number(text: str) -> str:
    """It stays text until the file's decimal mark is known."""
    found = readings(text)[0]
    if len(set(found.values())) > 1 and "," in text:
        raise argparse.ArgumentTypeError(f"{text} could be {found['.']} or {found[',']}")
    if not math.isfinite(float(next(iter(found.values()), "nan"))):
        raise argparse.ArgumentTypeError(f"must be a finite number, not {text!r}")
    return text


def number_for(load: Load, option: str, text: str) -> float:
    """15.000 is not read as 15 beside a file that would mean 15000 by it."""
    found, table = readings(text)[0], load._table
    if len(set(found.values())) > 1:
        has_marks = table.decimal or any(mark in table.text(load._column) for mark in ".,")
        if has_marks and decimal_mark(table, load._column) == ",":
            small = f"{float(found['.']):g}" if found["."].endswith("0") else f"{found['.']}0"
            raise ValueError(
                f"--{option} {text} could be {small} or, with the file's decimal comma, "
                f"{found[',']}; write one of those"
            )
    return float(next(iter(found.values())))


def condition(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"must be COLUMN=VALUE, not {text!r}")
    return name, value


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
    group.add_argument(
        "--time-column",
        action="append",
        metavar="NAME",
        help="the times; DATE,HOUR names a date and its hour, period or time of day",
    )
    group.add_argument(
        "--where",
        type=condition,
        action="append",
        metavar="NAME=VALUE",
        help="keep only the rows with this value",
    )
    group.add_argument("--sort", action="store_true", help="plan the rows in time order")
    group.add_argument(
        "--missing",
        choices=get_args(Missing),
        default="error",
        help="what an empty or non-numeric value counts as (default: error)",
    )
    parser.set_defaults(run=run)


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
    load = load_from(
        options.file, options.column, options.time_column or [], dict(options.where or []),
        options.sort, options.missing != "error", options.decimal, options.sheet, tell,
    )  # fmt: skip
    if missing := int(np.isnan(load.values).sum()):
        tell(f"note: missing values, counted as {options.missing}: {missing:,}")
    times, threshold = load.labels, number_for(load, "threshold", options.threshold)
    price = None if options.price is None else number_for(load, "price", options.price)

    problem = load.values, threshold, options.max_length, options.max_lows
    choice = {name: getattr(options, name) for name in ("count", "total", "missing")}
    choice["price"] = price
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
        save_picture(options.plot, found.plot(times, load.name))
    if options.output is not None:
        save(options.output, as_csv(rows))
    if options.json:
        parts = {"frontier": found.frontier, "intervals": found.intervals}
        print(json.dumps({key: part.tolist() for key, part in parts.items() if part is not None}))
    else:
        show(found, rows, price)
    return 0
