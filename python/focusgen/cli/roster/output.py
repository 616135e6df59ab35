"""What `focusgen roster` prints and saves."""

import argparse
import os
import shutil
from collections.abc import Iterator
from dataclasses import asdict
from math import inf
from pathlib import Path
from typing import Any

from focusgen._support.text import printable
from focusgen.cli.plan_output import as_csv
from focusgen.cli.saving import save, save_picture
from focusgen.rosters._check import PARTS
from focusgen.rosters._files.cells import naming
from focusgen.rosters._reports import picture
from focusgen.rosters._reports.facts import Facts, Table
from focusgen.rosters._reports.summary import summary

WIDEST_NAME = 24


def _grid(facts: Facts) -> Iterator[str]:
    """In whole weeks, as many at a time as fit."""
    ward = facts.ward
    entries = [[printable(x) or "." for x in row] for row in facts.entries]
    people = [printable(person.name)[:WIDEST_NAME] for person in ward.staff]
    numbers = [str(getattr(day, "day", day)) for day in ward.days]
    left = max(8, *map(len, people))
    width = 1 + max(len(entry) for row in (numbers, *entries) for entry in row)
    room = (shutil.get_terminal_size((120, 0)).columns - left) // width
    step = len(ward.days) if len(ward.days) <= room else max(room // 7, 1) * 7
    weekdays = ["MTWTFSS"[ward.weekday(day)] for day in range(len(ward.days))]
    for first in range(0, len(ward.days), step):
        month = "day" if isinstance(ward.days, range) else f"{ward.days[first]:%b %Y}"
        for name, row in zip(["", month, *people], [weekdays, numbers, *entries], strict=True):
            yield name.ljust(left) + "".join(x.rjust(width) for x in row[first : first + step])
        yield ""


def _aligned(table: Table) -> Iterator[str]:
    texts = [
        [x[:WIDEST_NAME] if isinstance(x, str) else "" if x is None else f"{x:g}" for x in row]
        for row in table
    ]
    first, *others = (max(map(len, column)) for column in zip(*texts, strict=True))
    for name, *figures in texts:
        yield "  ".join([name.ljust(first), *map(str.rjust, figures, others)]).rstrip()
    yield ""


def lines(facts: Facts) -> Iterator[str]:
    if facts.found:
        yield from _grid(facts)
    if standings := facts.standings():
        yield from _aligned(standings)
    yield from summary(facts)


def _shifts_by_person(facts: Facts) -> dict[str, list[str]]:
    """With "" for a day off."""
    rows = zip(facts.ward.staff, facts.rows, strict=True)
    return {person.name: [name or "" for name in row] for person, row in rows}


def verdict(cost: float, bound: float, proved: bool, cause: str | None) -> dict[str, Any]:
    """JSON has no infinity."""
    cost_or_none, bound_or_none = (None if x == inf else x for x in (cost, bound))
    return {"cost": cost_or_none, "bound": bound_or_none, "proved": proved, "cause": cause}


def as_json(facts: Facts) -> dict[str, Any]:
    def records(table: Table) -> list[dict[str, Any]]:
        return [dict(zip(map(str.lower, table[0]), row, strict=True)) for row in table[1:]]

    ward = facts.ward
    names = [shift.name for shift in facts.ward.shifts]
    return {
        "cost": facts.report.cost,
        "costs": {part: getattr(facts.report, part) for part in PARTS},
        "days": list(ward.days),
        "roster": _shifts_by_person(facts),
        "people": {
            name: {
                "hours": hours,
                "weekends": weekends,
                "shifts": dict(zip(names, times, strict=True)),
            }
            for name, hours, weekends, *times in facts.people()[1:]
        },
        "balances": list(map(asdict, facts.report.balances)),
        "cover": dict(zip(names, facts.there.tolist(), strict=True)),
        "need": dict(zip(names, ward.need.astype(int).tolist(), strict=True)),
        **{
            x: records(getattr(facts, x)())
            for x in ("short", "unmet", "bent", "breaches", "changes")
        },
    }


def _save_calendars(facts: Facts, folder: str) -> None:
    """None is written unless all can be made."""
    from focusgen.rosters._reports import calendars

    files = {}
    for i, person in enumerate(facts.ward.staff):
        path = Path(folder, calendars.file_name(person.name))
        with naming(path):
            files[path] = calendars.calendar(facts, i, path.read_bytes() if path.exists() else None)
    os.makedirs(folder, exist_ok=True)
    for path, content in files.items():
        save(str(path), content)


def save_all(facts: Facts, options: argparse.Namespace) -> None:
    if options.output is not None and options.output.lower().endswith(".csv"):
        rows = ([name, *row] for name, row in _shifts_by_person(facts).items())
        mark_for_excel = "\ufeff".encode()
        save(options.output, mark_for_excel + as_csv([["Name", *facts.ward.days], *rows]))
    elif options.output is not None:
        from focusgen.rosters._reports import roster_workbook

        save(options.output, roster_workbook.workbook(facts))
    if options.plot is not None:
        save_picture(options.plot, picture.draw(facts))
    if options.calendars is not None:
        _save_calendars(facts, options.calendars)
