"""`focusgen filter`: one sequence before and after filtering."""

import argparse
import json
import os
import re

import numpy as np

import focusgen as fg
from focusgen._constraints.parameters import DEFAULTS
from focusgen._support.checks import Ints, first_true
from focusgen.cli.options import (
    Commands,
    add_file_options,
    add_rules,
    layout_of,
    relay,
    tell,
    whole_number,
)
from focusgen.files.numbers import whole_numbers
from focusgen.files.table import read_table
from focusgen.labels import from_bounds, to_bounds

WIDTH = 80
LONG = 10_000  # from here on an explanation may take long enough to be noticed


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "filter",
        help="remove the values that are in no solution",
        description="--total makes the constraint weighted, and --max-lows makes it springy.",
    )
    parser.add_argument(
        "sequence",
        help="letters (P must be high, N must be low, U is undetermined), "
        "a file with columns lo and hi, or - for standard input",
    )
    parser.add_argument("--max-length", type=whole_number(1), metavar="N", help="longest interval")
    parser.add_argument("--count", type=whole_number(0), metavar="N", help="most intervals")
    parser.add_argument("--total", type=whole_number(0), metavar="N", help="most summed length")
    parser.add_argument("--max-lows", type=whole_number(0), default=0, metavar="N")
    parser.add_argument("--threshold", type=whole_number(), default=0, metavar="K")
    parser.add_argument("--engine", default="auto", help="mincards, table, convex or reference")
    parser.add_argument(
        "--why",
        type=lambda text: text if text in ("count", "total") else whole_number(0)(text),
        metavar="I",
        help="explain the pruning at position I, from 0, or the minimum of count or total",
    )
    parser.add_argument("--json", action="store_true")
    add_rules(parser)
    add_file_options(parser)
    parser.set_defaults(run=run)


def constraint_of(options: argparse.Namespace) -> fg.Constraint:
    shared = {name: getattr(options, name) for name in ("max_length", "threshold", *DEFAULTS)}
    weighted = options.total is not None
    if options.max_lows:
        springy = fg.WeightedSpringyFocus if weighted else fg.SpringyFocus
        return springy(max_lows=options.max_lows, **shared)
    return (fg.WeightedFocus if weighted else fg.Focus)(**shared)


def read_bounds(options: argparse.Namespace) -> tuple[Ints, Ints]:
    text = options.sequence
    is_letters = re.fullmatch(r"[PNUpnu\s,]*", text)
    if is_letters or (text.isalpha() and not os.path.exists(text)):
        try:
            return to_bounds(re.sub(r"[\s,]", "", text).upper(), options.threshold)
        except ValueError as error:
            raise ValueError(f"{error}, and there is no file of that name") from None
    table = read_table(text, ["lo", "hi"], layout_of(options), relay)
    table.check_widths()
    if not table.names and table.width == 2:
        columns = [0, 1]
    else:
        columns = [table.find("lo"), table.find("hi")]
    lo, hi = (whole_numbers(table, column) for column in columns)
    if (row := first_true(lo > hi)) is not None:
        raise ValueError(f"{table.where(row)}: lo {lo[row]} is above hi {hi[row]}")
    return lo, hi


def show(lines: dict[str, str]) -> None:
    """Aligned strings, wrapped together."""
    n = len(lines["before"])
    for start in range(0, max(n, 1), WIDTH):
        if n > WIDTH:
            print(f"from {start}")
        for name, letters in lines.items():
            if name == "before" or letters[start : start + WIDTH].strip():
                print(f"{name:7} {letters[start : start + WIDTH].rstrip()}")


def marks(explanation: fg.Explanation, n: int, why: int) -> str:
    line = np.full(n, b" ")
    line[explanation.high] = b"P"
    line[explanation.low] = b"N"
    if explanation.claim in ("high", "low"):
        line[why] = b"?"
    return line.tobytes().decode()


def verdict(explanation: fg.Explanation | None, why: object) -> str:
    if explanation is None:
        return f"filtering leaves {why if isinstance(why, str) else f'position {why}'} as it is"
    if explanation.claim == "no solution":
        claim = "there is no solution"
    elif explanation.bound is None:
        claim = f"position {why} must be {explanation.claim}"
    else:
        claim = f"{explanation.claim} is at least {explanation.bound}"
    causes = len(explanation.high) + len(explanation.low)
    return f"{claim}, given the limits" + (" and the marked positions" if causes else " alone")


def run(options: argparse.Namespace) -> int:
    constraint = constraint_of(options)
    problem = *read_bounds(options), options.count, options.total
    result = constraint.propagate(*problem, options.engine)
    asked = not result or options.why is not None
    if not result and len(result.lo) >= LONG:
        tell("there is no solution; looking for its cause")
    explanation = constraint.explain(*problem, why=options.why) if asked else None
    before = from_bounds(*problem[:2], options.threshold)
    after = from_bounds(result.lo, result.hi, options.threshold)
    if options.json:
        report: dict[str, object] = {"feasible": result.feasible, "labels": after}
        report |= {"count": result.count, "total": result.total}
        if asked:
            report["explanation"] = explanation and vars(explanation)
        print(json.dumps(report, default=np.ndarray.tolist))
        return 0 if result else 1

    lines = {"before": before}
    if result:
        changes = "".join(" ^"[old != new] for old, new in zip(before, after, strict=True))
        lines |= {"after": after, "pruned": changes}
    if explanation:
        lines["because"] = marks(explanation, len(before), options.why)
    show(lines)
    for name, cost in ("count", result.count), ("total", result.total):
        if result and cost is not None:
            print(f"{name:7} {cost[0]} to {cost[1]}")
    if asked:
        print(verdict(explanation, options.why))
    return 0 if result else 1
