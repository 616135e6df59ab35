"""What a roster hands on beside its shifts: the days before it, credits, and balances.

A roster's workbook has the balances on a sheet that the manager may correct, and the rest as JSON
on a hidden one.
"""

import json
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from focusgen.files.workbooks import Sheet
from focusgen.rosters._check import Balance
from focusgen.rosters._files.cells import folded, records
from focusgen.rosters._rules.shares import CONTRACT
from focusgen.rosters._ward_data import Names, WardData, absences_of

BALANCES = "Balances"
RECORD = "Record"
COLUMNS = "Name", "Of", "Brought forward", "Worked", "Credited", "Due", "Carried forward"
HOURS = "contracted hours"
MOST_PAST = 56  # days that are handed on, unless the roster itself is longer


@dataclass
class Entry:
    """Of one person."""

    first_day: str
    past: Names | None  # None unless the roster continued another
    credits: dict[int, int | None]  # the minutes of each day of absence; None for the usual ones
    fingerprint: int  # of the row that the balances are for
    brought_forward: dict[str, float] = field(default_factory=dict)
    carried_forward: dict[str, float] = field(default_factory=dict)


Ledger = Mapping[str, Entry]  # by folded name


def fingerprint(row: Names) -> int:
    return zlib.crc32(json.dumps([folded(name or "") for name in row]).encode())


def ledger_of(ward: WardData, rows: Sequence[Names], balances: Sequence[Balance]) -> Ledger:
    found = {}
    for person, row in zip(ward.staff, rows, strict=True):
        credits = {day: absence.minutes for day, absence in absences_of(person).items()}
        past = person.past[-MOST_PAST:] if ward.continues else None
        found[folded(person.name)] = Entry(str(ward.days[0]), past, credits, fingerprint(row))
    for balance in balances:
        entry = found[folded(balance.person)]
        entry.brought_forward[balance.name] = balance.brought_forward
        entry.carried_forward[balance.name] = balance.carried_forward
    return found


def balance_rows(balances: Sequence[Balance]) -> Iterator[list[Any]]:
    """Under `COLUMNS`."""
    for x in balances:
        name, unit = (HOURS, 60) if x.name == CONTRACT else (x.name, 1)
        figures = x.brought_forward, x.worked, x.credited, x.due, x.carried_forward
        yield [x.person, name, *(round(figure / unit, 2) + 0.0 for figure in figures)]


def record_rows(ledger: Ledger) -> Iterator[list[str]]:
    for name, x in ledger.items():
        yield [json.dumps([name, x.first_day, x.past, [*x.credits.items()], x.fingerprint])]


def ledger_in(pages: Mapping[str, Sheet]) -> Ledger:
    """It is empty for a workbook that we have not written."""
    found = {}
    for number, row in enumerate(pages[RECORD].rows() if RECORD in pages else [], 1):
        try:
            name, first_day, past, credits, mark = json.loads(row[0])
            past = None if past is None else [x and str(x) for x in past]
            minutes = {int(day): x and int(x) for day, x in credits}
            found[str(name)] = Entry(first_day, past, minutes, mark)
        except (IndexError, TypeError, ValueError):
            raise ValueError(
                f"sheet {RECORD}, row {number}: it is damaged; delete the sheet"
            ) from None
    if found and BALANCES in pages:
        for record in records(pages[BALANCES], COLUMNS, COLUMNS, [], lambda _: None):
            entry = found[record["Name"].one_of("person", found)]
            name, unit = (
                (CONTRACT, 60) if folded(record["Of"].text) == HOURS else (record["Of"].name(), 1)
            )
            entry.brought_forward[name] = unit * record["Brought forward"].signed()
            entry.carried_forward[name] = unit * record["Carried forward"].signed()
    return found
