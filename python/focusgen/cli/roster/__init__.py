"""`focusgen roster`: from a ward's workbook to a roster."""

import argparse
import json
import os
import sys
from math import inf
from typing import Any

from focusgen._support.text import printable
from focusgen.cli.options import Commands, relay, tell, whole_number
from focusgen.cli.roster import output
from focusgen.cli.saving import check_picture, check_targets, save
from focusgen.rosters import Roster, Ward, _reading
from focusgen.rosters._files.book import Book
from focusgen.rosters._files.cells import read_day, read_number
from focusgen.rosters._reports.facts import Facts
from focusgen.rosters._roster import facts_of, was_interrupted
from focusgen.rosters._saved.continuity import with_last_roster, with_own_roster
from focusgen.rosters._ward import data_of, ward_of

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
        help="of each change (default: between a wish and a person short)",
    )
    add(
        "--after",
        metavar="ROSTER",
        help="the last roster, which gives everyone's past and balances",
    )
    add("--output", metavar="FILE", help="write the roster as .xlsx or .csv")
    add("--plot", metavar="FILE", help="draw a .png or .svg")
    add("--calendars", metavar="FOLDER", help="write or update an .ics file for each person")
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
    if options.template is not None and (
        options.output or options.plot or options.calendars or options.json
    ):
        raise ValueError(
            "--template makes no roster, so it takes no --output, --plot, --calendars or --json"
        )
    if options.calendars is not None and (
        os.path.isfile(options.calendars) or not options.calendars
    ):
        raise ValueError(f"--calendars must name a folder, not {options.calendars!r}")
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


def _continued(ward: Ward, last: str) -> Ward:
    data, has_balances = with_last_roster(data_of(ward), last, {})
    if data.problem.accounts and not has_balances:
        tell(f"note: {last} has no balances to carry on; --check with --output FILE.xlsx adds them")
    return ward_of(data)


def _save_template(path: str, ward: Ward | None, book: Book | None) -> None:
    from focusgen.rosters._reports import example, tables, template

    if ward is None:
        rows = example.example()
    else:
        rows = tables.tables_in(book, data_of(ward)) if book else tables.tables_of(data_of(ward))
    save(path, template.workbook(rows))


def _show(facts: Facts | None, found: Roster | None, options: argparse.Namespace) -> None:
    if facts:
        output.save_all(facts, options)
    if options.json:
        answer = output.as_json(facts) if facts else {}
        if found:
            answer |= output.verdict(found.cost, found.bound, found.proved, found.cause)
        print(json.dumps(answer, default=str))
    elif facts:
        print("\n".join(map(printable, output.lines(facts))))


def run(options: argparse.Namespace) -> int:
    _check_options(options)
    ward, book = (None, None) if options.ward is None else _reading.ward_in(options.ward, relay)
    if ward and options.after:
        ward = _continued(ward, options.after)
    if ward is None or options.template is not None:
        _save_template(options.template, ward, book)
        return 0
    if options.calendars is not None and isinstance(ward.days, range):
        raise ValueError("--calendars needs a ward whose days are dates")
    if options.check:
        facts = Facts(*with_own_roster(data_of(ward), options.check, {}))
        _show(facts, None, options)
        return 1 if facts.report.breaches else 0
    found = _solved(ward, options)
    shown = found if found.cost < inf else found.nearest
    for line in (found.cause or "").splitlines():
        tell(f"no roster: {line}")
    _show(facts_of(shown, found.cause) if shown else None, found, options)
    if was_interrupted(found):
        tell("note: stopped early, with the best roster so far" if shown else "note: stopped early")
        return INTERRUPTED
    return 0 if found.cost < inf else 1
