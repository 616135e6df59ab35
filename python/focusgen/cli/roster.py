"""`focusgen roster`: from a ward's workbook to a roster."""

import argparse
import json
import os
import shutil
import sys
from math import inf
from typing import Any

from focusgen._support.text import printable
from focusgen.cli.options import Commands, relay, tell, whole_number
from focusgen.cli.plan_output import as_csv
from focusgen.cli.saving import check_picture, check_targets, save, save_picture
from focusgen.rosters import Roster, Ward, _reading
from focusgen.rosters._files import grids
from focusgen.rosters._files.cells import read_day, read_number
from focusgen.rosters._reports import picture
from focusgen.rosters._reports.facts import Facts
from focusgen.rosters._roster import facts_of, was_interrupted
from focusgen.rosters._ward import data_of

INTERRUPTED = 130


def _number(text: str) -> float:
    try:
        return read_number(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be a number from 0, not {text!r}") from None


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "roster",
        help="make, check or revise the roster of a ward",
        description="Start with --template ward.xlsx, edit that, and then give it as WARD.",
    )
    add = parser.add_argument
    add("ward", nargs="?", metavar="WARD", help="a workbook, or the text of Curtois and Qu")
    job = parser.add_mutually_exclusive_group().add_argument
    job("--template", metavar="FILE.xlsx", help="write a workbook to edit: an example, or WARD")
    job("--check", metavar="ROSTER", help="list the rules that it breaks, and price it")
    job("--revise", metavar="ROSTER", help="change it as little as the ward now needs")
    add("--from", dest="start", metavar="DATE", help="the first day that --revise may change")
    add(
        "--change-cost",
        type=_number,
        metavar="COST",
        help="of each change (default: 5, at the usual costs)",
    )
    add("--after", metavar="ROSTER", help="the last roster, which gives everyone's past")
    add("--output", metavar="FILE", help="write the roster as .xlsx or .csv")
    add("--plot", metavar="FILE", help="draw a .png or .svg")
    add("--json", action="store_true")
    add(
        "--time-limit",
        type=_number,
        metavar="SECONDS",
        help="(default: work that grows with the ward)",
    )
    add("--seed", type=whole_number(0), default=0)
    add("--threads", type=whole_number(1), metavar="N", help="(default: every core)")
    parser.set_defaults(run=run)


def _check_options(options: argparse.Namespace) -> None:
    """Before the work, so that it is not wasted."""
    if options.ward is None and options.template is None:
        raise ValueError("give a ward's workbook; --template ward.xlsx writes one to edit")
    if (options.revise is None) != (options.start is None) or (
        options.change_cost is not None and not options.revise
    ):
        raise ValueError("--revise needs --from, and --from and --change-cost need --revise")
    if options.template is not None and (options.output or options.plot or options.json):
        raise ValueError("--template makes no roster, so it takes no --output, --plot or --json")
    check_picture(options.plot)
    for name, kinds in ("template", (".xlsx",)), ("output", (".xlsx", ".csv")):
        if (path := getattr(options, name)) is not None and not path.lower().endswith(kinds):
            raise ValueError(f"--{name} must name a {' or '.join(kinds)} file, not {path!r}")
    if options.template is not None and os.path.exists(options.template):
        raise ValueError(f"{options.template} exists, and --template would replace it")
    inputs = options.ward, options.check, options.revise, options.after
    check_targets(inputs, [options.template, options.output, options.plot])


def _first_day(ward: Ward, text: str) -> Any:
    try:
        day = read_day(text, ward.days)
    except ValueError:
        raise ValueError(f"--from must be a date such as 2027-03-10, not {text!r}") from None
    return data_of(ward).number_of("--from", day)


def _solved(ward: Ward, options: argparse.Namespace) -> Roster:
    how = {name: getattr(options, name) for name in ("time_limit", "seed", "threads")}
    if options.revise is None:
        return ward.solve(**how, progress=sys.stderr.isatty())
    start = _first_day(ward, options.start)
    return ward.revise(
        options.revise, start, options.change_cost, **how, progress=sys.stderr.isatty()
    )


def _print_grid(facts: Facts) -> None:
    """In whole weeks, as many at a time as fit."""
    ward, names = facts.ward, [shift.name for shift in facts.ward.shifts]
    marks = dict(zip([None, *names], [".", *picture.marks_of(names)], strict=True))
    people = [printable(person.name)[:24] for person in ward.staff]
    numbers = [str(getattr(day, "day", day)) for day in ward.days]
    left, width = max(8, *map(len, people)), 1 + max(map(len, [*marks.values(), *numbers]))
    room = (shutil.get_terminal_size((120, 0)).columns - left) // width
    step = len(ward.days) if len(ward.days) <= room else max(room // 7, 1) * 7
    for first in range(0, len(ward.days), step):
        days = range(len(ward.days))[first : first + step]
        month = "day" if isinstance(ward.days, range) else f"{ward.days[first]:%b %Y}"
        lines = [
            ("", ["MTWTFSS"[ward.weekday(x)] for x in days]),
            (month, [numbers[x] for x in days]),
        ]
        lines += [
            (name, [marks[row[x]] for x in days])
            for name, row in zip(people, facts.rows, strict=True)
        ]
        for name, entries in lines:
            print(name.ljust(left) + "".join(entry.rjust(width) for entry in entries))
        print()
    if legend := [f"{marks[x]} is {printable(x)}" for x in names if marks[x] != x]:
        print(", ".join(legend))


def _entries(facts: Facts) -> dict[str, list[str]]:
    """By person, with "" for a day off."""
    rows = zip(facts.ward.staff, facts.rows, strict=True)
    return {person.name: [name or "" for name in row] for person, row in rows}


def _report(facts: Facts) -> dict[str, Any]:
    def records(table: list[list[Any]]) -> list[dict[str, Any]]:
        return [dict(zip(map(str.lower, table[0]), row, strict=True)) for row in table[1:]]

    ward, found, names = facts.ward, facts.found, [shift.name for shift in facts.ward.shifts]
    return {
        "cost": (found or facts.report).cost,
        **({"bound": found.bound, "proved": found.proved, "cause": None} if found else {}),
        "costs": {x: getattr(facts.report, x) for x in ("wants", "avoids", "under", "over")},
        "days": list(ward.days),
        "roster": _entries(facts),
        "people": {
            name: {
                "hours": hours,
                "weekends": weekends,
                "shifts": dict(zip(names, times, strict=True)),
            }
            for name, hours, weekends, *times in facts.people()[1:]
        },
        "cover": dict(zip(names, facts.there.tolist(), strict=True)),
        "need": dict(zip(names, ward.need.astype(int).tolist(), strict=True)),
        **{x: records(getattr(facts, x)()) for x in ("short", "unmet", "breaches", "changes")},
    }


def _save(facts: Facts, options: argparse.Namespace) -> None:
    ward = facts.ward
    if options.output is not None and options.output.lower().endswith(".csv"):
        rows = ([name, *row] for name, row in _entries(facts).items())
        save(
            options.output, "\ufeff".encode() + as_csv([["Name", *ward.days], *rows])
        )  # the mark is for Excel
    elif options.output is not None:
        from focusgen.rosters._reports import roster_workbook

        save(options.output, roster_workbook.workbook(facts))
    if options.plot is not None:
        title = f"Cost {(facts.found or facts.report).cost:,.10g}"
        title += f", bound {facts.found.bound:,.10g}" if facts.found else ""
        save_picture(options.plot, picture.draw(ward, facts.rows, title))


def run(options: argparse.Namespace) -> int:
    _check_options(options)
    ward = None if options.ward is None else _reading.ward_in(options.ward, relay)
    ward = ward.after(options.after) if ward and options.after else ward
    if ward is None or options.template is not None:
        from focusgen.rosters._reports import template

        save(
            options.template,
            template.workbook(template.tables_of(data_of(ward)) if ward else template.example()),
        )
        return 0
    found = None if options.check else _solved(ward, options)
    if found and found.cost == inf:
        tell(f"no roster: {found.cause}")
        if options.json:
            bound = None if found.bound == inf else found.bound
            print(
                json.dumps(
                    {"cost": None, "bound": bound, "proved": found.proved, "cause": found.cause}
                )
            )
        return INTERRUPTED if was_interrupted(found) else 1
    data = data_of(ward)
    facts = facts_of(found) if found else Facts(data, grids.rows_of(data, options.check))
    _save(facts, options)
    if options.json:
        print(json.dumps(_report(facts), default=str))
    else:
        if found:
            _print_grid(facts)
        print("\n".join(map(printable, facts.summary())))
    if found and was_interrupted(found):
        tell("note: stopped early, with the best roster so far")
        return INTERRUPTED
    return int(bool(not found and facts.report.breaches))
