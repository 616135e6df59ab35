"""`focusgen plan`: from a file of loads to rental periods."""

import argparse
import json
from typing import Any, get_args

import numpy as np

from focusgen._support.checks import BadArgument
from focusgen.cli.options import Commands, as_option, tell, whole_number
from focusgen.cli.plan_output import as_csv, report, rows_of, show
from focusgen.cli.plan_values import (
    check_units,
    decimal_number,
    number_for,
    number_or_column,
    rows_or_duration,
)
from focusgen.cli.saving import check_outputs, save, save_picture
from focusgen.cli.series import add_series_options, read_series
from focusgen.files.cells import readings
from focusgen.planning import NoPlan, plan
from focusgen.planning._load import Load, series_of
from focusgen.planning._result import advice_of
from focusgen.planning._values import Missing

COSTS = "price", "rent", "penalty"


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "plan",
        help="turn a load series into rental periods",
        description="Prints the trade-off between the number of rentals and their total length. "
        "--count, --total or --price picks one plan. A length is a number of rows, or a duration "
        "such as 8h or 90min.",
    )
    add = parser.add_argument
    whole = {"type": whole_number(0), "metavar": "N"}
    add("file", help="CSV, TSV, JSON, one value a line or .xlsx; - for standard input")
    add("--threshold", type=decimal_number, required=True, help="rows above it must be rented")
    add(
        "--max-length",
        type=rows_or_duration(1),
        required=True,
        metavar="LENGTH",
        help="longest rental",
    )
    add(
        "--max-lows",
        type=rows_or_duration(0),
        metavar="LENGTH",
        help="most idle rows in one rental (default: no limit)",
    )
    add("--count", **whole, help="the shortest plan with at most N rentals")
    add("--total", **whole, help="at most N rows rented: picks the plan of fewest rentals")
    cost: dict[str, Any] = {"type": number_or_column, "metavar": "COST"}
    add("--price", **cost, help="the cheapest plan, if it costs this to start a rental")
    add("--json", action="store_true")
    add("--output", metavar="FILE.csv", help="write the plan, or else the trade-off")
    add("--plot", metavar="FILE", help="draw a .png or .svg")
    add = parser.add_argument_group(
        "a tariff", "A COST is a number, or a column's name."
    ).add_argument
    add("--rent", **cost, help="the cost of holding a row (default: 1)")
    add("--penalty", **cost, help="the cost of leaving a high row out (default: forbidden)")
    add(
        "--min-length",
        type=rows_or_duration(1),
        metavar="LENGTH",
        help="shortest rental",
    )
    add(
        "--rest",
        type=rows_or_duration(0),
        metavar="LENGTH",
        help="least time between rentals",
    )
    add(
        "--max-rest",
        type=rows_or_duration(0),
        metavar="LENGTH",
        help="longest time with no rental",
    )
    add("--blocked", metavar="NAME", help="a column that marks the rows that no rental may hold")
    group = add_series_options(parser)
    group.add_argument(
        "--missing",
        choices=get_args(Missing),
        default="error",
        help="what a slot with no value counts as (default: error)",
    )
    parser.set_defaults(run=run)


def read(options: argparse.Namespace) -> tuple[Load, dict[str, Any]]:
    """The series, and the other arguments of `plan`."""
    costs = {name: text for name in COSTS if (text := getattr(options, name)) is not None}
    columns = [text for text in costs.values() if not readings(text)[0]]
    others = columns if options.blocked is None else [*columns, options.blocked]
    load = read_series(options, others)
    if missing := int(np.isnan(load.values).sum()):
        tell(f"note: missing values, counted as {options.missing}: {missing:,}")
    names = "max_length", "max_lows", "count", "total", "missing", "min_length", "rest", "max_rest"
    arguments = {name: value for name in names if (value := getattr(options, name)) is not None}
    arguments["threshold"] = number_for(
        load, "threshold", options.threshold, [series_of(load).column]
    )
    priced = list(map(series_of(load).table.find, columns))
    check_units(load, priced)
    for name, text in costs.items():
        arguments[name] = (
            load.numbers(text) if text in columns else number_for(load, name, text, priced)
        )
    if options.blocked is not None:
        arguments["blocked"] = load.flags(options.blocked)
    return load, arguments


def _without_limits(arguments: dict[str, Any]) -> dict[str, Any]:
    """For the trade-off, which a tariff that changes nothing would also pick a plan from."""
    neutral: Any = {"rent": 1, "min_length": 1, "rest": 0}
    return {
        name: value
        for name, value in arguments.items()
        if name not in ("count", "total", "price") and not np.array_equal(value, neutral.get(name))
    }


def run(options: argparse.Namespace) -> int:
    check_outputs(options)
    load, arguments = read(options)
    try:
        found = plan(load, **arguments)
    except NoPlan as error:
        tell(advice_of(error, as_option))
        if options.json:
            why: dict[str, object] = {"rows": error.rows, "rules": error.rules}
            if not error.rules:
                why = report(plan(load, **_without_limits(arguments)))
            print(json.dumps(why | {"remedies": error.remedies}))
        return 1
    except BadArgument as error:
        where = "" if error.row is None else f"{series_of(load).table.where(error.row)}: "
        raise ValueError(f"{where}{as_option(error.name)} {error.cause}") from None

    rows = rows_of(found, load.labels)
    is_tariff = bool({"rent", "min_length", "rest", "max_rest"} & arguments.keys())
    if options.plot is not None:
        save_picture(options.plot, found.plot(label=load.name))
    if options.output is not None:
        save(options.output, as_csv(rows))
    if options.json:
        print(json.dumps(report(found, is_tariff)))
    else:
        show(found, rows, is_tariff or options.price is not None)
    return 0
