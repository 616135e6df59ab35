"""`focusgen cheapest`: from a file of prices to the slots to use."""

import argparse
import json
from collections.abc import Sequence
from typing import Any

import numpy as np

import focusgen as fg
from focusgen._checks import BadArgument, Floats
from focusgen.cli.options import Commands, add_rules, as_option, print_table, tell, whole_number
from focusgen.cli.plan_output import as_csv
from focusgen.cli.plan_values import decimal_number, number_for, rows_or_duration
from focusgen.cli.saving import check_outputs, save, save_picture
from focusgen.cli.series import add_series_options, read_series
from focusgen.planning import Load
from focusgen.planning._plot import draw_slots
from focusgen.planning._timeline import timeline_of

LEAST = {"total": 0, "max_length": 1, "min_length": 1, "rest": 0}  # of the options that are lengths


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "cheapest",
        help="pick the cheapest slots from a column of prices",
        description="Each row is a slot, and slots that are used together form a block. A length "
        "is a number of slots, or a duration such as 3h or 90min.",
    )
    add = parser.add_argument
    add("file", help="CSV, TSV, JSON, one value a line or .xlsx; - for standard input")
    add(
        "--total",
        type=rows_or_duration(0),
        metavar="LENGTH",
        help="exactly so many slots (default: as many as pay)",
    )
    add("--count", type=whole_number(0), metavar="N", help="most blocks")
    add("--max-length", type=rows_or_duration(1), metavar="LENGTH", help="longest block")
    add("--start-cost", type=decimal_number, default="0", metavar="COST", help="of each block")
    add("--blocked", metavar="NAME", help="a column that marks the slots that cannot be used")
    add("--json", action="store_true")
    add("--output", metavar="FILE.csv", help="write the blocks")
    add("--plot", metavar="FILE", help="draw a .png or .svg")
    add_rules(parser, rows_or_duration, rest=1)
    add_series_options(parser).add_argument(
        "--missing",
        choices=["error", "blocked"],
        default="error",
        help="what a slot with no price counts as (default: error)",
    )
    parser.set_defaults(run=run)


def lengths_in_rows(options: argparse.Namespace, load: Load) -> dict[str, Any]:
    timeline, given = timeline_of(load), vars(options)
    try:
        return {
            name: None if given[name] is None else timeline.rows(name, given[name], least)
            for name, least in LEAST.items()
        }
    except BadArgument as error:
        raise ValueError(f"{as_option(error.name)} {error.cause}") from None


def blocks_of(best: fg.Schedule, load: Load, start_cost: float) -> list[Sequence[object]]:
    """Below a header. `length` and `cost` are those of a block's slots within the file."""
    n = len(load.values)
    names: Sequence[object] = range(n) if load.labels is None else load.labels
    rows: list[Sequence[object]] = [["first", "last", "length", "start", "stop", "cost"]]
    for start, stop in best.intervals.tolist():
        if slots := [i % n for i in range(max(start, 0), stop)]:
            cost = load.values[slots].sum() + start_cost * (start >= 0)
            rows.append(
                [names[slots[0]], names[slots[-1]], len(slots), start, stop, f"{cost:.12g}"]
            )
    return rows


def why_not(rule: fg.Focus, usable: Any, count: int | None, total: int | None) -> str:
    most = fg.cheapest(rule, np.zeros_like(usable), usable, high_cost=-1, max_count=count).cost
    if most == np.inf:
        return "the running block cannot reach --min-length"
    if total is not None and total > -most:
        return f"--total is {total:,} slots, but the rules allow at most {-most:,.0f}"
    return f"no blocks of the allowed lengths add up to --total {total:,}"


def run(options: argparse.Namespace) -> int:
    check_outputs(options)
    load = read_series(options, [options.blocked] * (options.blocked is not None))
    lengths = lengths_in_rows(options, load)
    total, start_cost = (
        lengths.pop("total"),
        number_for(load, "start-cost", options.start_cost, [load._column]),
    )
    rule = fg.Focus(**lengths, before=options.before, ends=options.ends)
    usable = ~np.isnan(load.values)
    if missing := int((~usable).sum()):
        tell(f"note: slots with no price, which are not used: {missing:,}")
    prices: Floats = np.where(usable, load.values, 0)
    if options.blocked is not None:
        usable &= ~load.flags(options.blocked)
    limits = {"max_count": options.count, "min_total": total or 0, "max_total": total}
    best = fg.cheapest(
        rule, np.zeros_like(usable), usable, high_cost=prices, start_cost=start_cost, **limits
    )
    if best.cost == np.inf:
        tell(f"there is no schedule: {why_not(rule, usable, options.count, total)}")
        if options.json:
            print(json.dumps({"cost": None, "intervals": None}))
        return 1
    if total is None and not best.high.any():
        tell("note: no block pays for itself; say how many slots you need with --total")

    rows, slots = blocks_of(best, load, start_cost), int(best.high.sum())
    summary = f"blocks {len(rows) - 1}, slots {slots}, cost {best.cost:.12g}"
    if options.plot is not None:
        times = None if (index := timeline_of(load).index) is None else np.asarray(index)
        picture = draw_slots(
            load.values, times, load.name, best.high, ~usable, summary.capitalize()
        )
        save_picture(options.plot, picture)
    if options.output is not None:
        save(options.output, as_csv(rows))
    if options.json:
        print(json.dumps({"cost": best.cost, "intervals": best.intervals.tolist()}))
    else:
        print_table([(*row[:3], row[-1]) for row in rows])
        print(summary)
    return 0
