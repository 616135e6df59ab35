"""What a roster costs and which rules it breaks, straight from their definitions.

It shares no code with the kernels, nor with the tables that they read.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import numpy as np

from focusgen._constraints.parameters import longest_of
from focusgen.rosters._staff import Day, Person, Shift
from focusgen.rosters._ward_data import SATURDAY, WardData

Row = Sequence[str | None]
Found = tuple[int | None, str, str]  # the day, the rule, and what is wrong


@dataclass(frozen=True)
class Breach:
    """A hard rule that is broken.

    Attributes
    ----------
    person : str or None
        None for the cover.
    day : int, date or None
        Where it shows. None for too few minutes, which no day is to blame for.
    rule : str
        The argument, such as "max_weekends", "rest" or "under".
    text : str
        In words.
    """

    person: str | None
    day: Day
    rule: str
    text: str


@dataclass(frozen=True)
class Report:
    """What `Ward.check` found.

    Attributes
    ----------
    cost : float
        The sum of the next four. Broken rules have no cost.
    wants, avoids : float
        Of the wishes that are not met.
    under, over : float
        Of the people below and above the need.
    breaches : list of Breach
    """

    cost: float
    wants: float
    avoids: float
    under: float
    over: float
    breaches: list[Breach] = field(default_factory=list)


def count(number: float, noun: str) -> str:
    return f"{number:,g} {noun}{'s' * (number != 1)}"


def _runs(entries: Sequence[Any], first: int) -> Iterator[tuple[Any, int, int]]:
    """Each with its start and its stop."""
    for entry, run in groupby(entries):
        stop = first + len(list(run))
        yield entry, first, stop
        first = stop


def _blocks(person: Person, row: Row) -> Iterator[Found]:
    rule, n, past = person.blocks, len(row), len(person.past)
    for works, start, stop in _runs([name is not None for name in (*person.past, *row)], -past):
        days, is_first = count(stop - start, "day"), start == 0 and not past
        if works and stop > 0 and stop - start > longest_of(rule):
            text = f"works {days} in a row; the most is {rule.max_length}"
            yield max(start + longest_of(rule), 0), "max_length", text
        is_cut_off = rule.ends == "open" and (is_first or stop == n)
        if works and stop >= 0 and stop - start < rule.min_length and not is_cut_off:
            yield (
                max(start, 0),
                "min_length",
                f"works {days} in a row; the fewest is {rule.min_length}",
            )
        if not works and 0 <= stop < n and stop - start < rule.rest and not is_first:
            yield stop, "rest", f"is back after {days} off; the fewest is {rule.rest}"
        if not works and stop > 0 and rule.max_rest is not None and stop - start > rule.max_rest:
            text = f"has {days} off in a row; the most is {rule.max_rest}"
            yield max(start + rule.max_rest, 0), "max_rest", text


def _successions(shifts: dict[str, Shift], person: Person, row: Row) -> Iterator[Found]:
    before = None
    for name, start, stop in _runs([*person.past, *row], -len(person.past)):
        if name is not None and stop > 0:
            if before is not None and start >= 0 and name in shifts[before].not_followed_by:
                yield start, "not_followed_by", f"works {name} the day after {before}"
            if stop - start > 1 and name in shifts[name].not_followed_by:
                yield max(start + 1, 0), "not_followed_by", f"works {name} the day after {name}"
            if stop - start > (most := shifts[name].max_in_a_row or stop - start):
                text = f"works {name} {stop - start} days in a row; the most is {most}"
                yield max(start + most, 0), "max_in_a_row", text
        before = name


def weekends_of(ward: WardData, row: Row) -> list[int]:
    """The first day that is worked in each weekend."""
    monday, firsts = ward.weekday(0), dict[int, int]()
    for day, name in enumerate(row):
        if name is not None and (monday + day) % 7 >= SATURDAY:
            firsts.setdefault((monday + day) // 7, day)
    return list(firsts.values())


def _totals(ward: WardData, shifts: dict[str, Shift], person: Person, row: Row) -> Iterator[Found]:
    times = Counter(filter(None, row))
    minutes = sum(shifts[name].minutes * n for name, n in times.items())
    works = f"works {count(minutes / 60, 'hour')}"
    if minutes < person.min_minutes:
        yield None, "min_minutes", f"{works}; the fewest is {person.min_minutes / 60:g}"
    if person.max_minutes is not None and minutes > person.max_minutes:
        so_far = np.cumsum([shifts[name].minutes if name else 0 for name in row])
        text = f"{works}; the most is {person.max_minutes / 60:g}"
        yield int(np.argmax(so_far > person.max_minutes)), "max_minutes", text
    most = person.max_weekends
    weekends = [day for day in weekends_of(ward, row) if day or person.name not in ward.in_weekend]
    if most is not None and len(weekends) > most:
        text = f"works {count(len(weekends), 'weekend')}; the most is {most}"
        yield weekends[most], "max_weekends", text
    for name, most in person.max_shifts.items():
        if times[name] > most:
            day = [day for day, other in enumerate(row) if other == name][most]
            yield (
                day,
                "max_shifts",
                f"works {name} {count(times[name], 'time')}; the most is {most}",
            )


def breaches_of(ward: WardData, person: Person, row: Row) -> list[Breach]:
    shifts = {shift.name: shift for shift in ward.shifts}
    found = [
        *_blocks(person, row),
        *_successions(shifts, person, row),
        *_totals(ward, shifts, person, row),
    ]
    found += [
        (day, "fixed", f"has {row[day] or 'a day off'}, but must have {name or 'a day off'}")
        for day, name in person.fixed.items()
        if row[day] != name
    ]
    found += [
        (day, "wants", f"has {row[day] or 'a day off'}, but must have {name or 'a day off'}")
        for (day, name), cost in person.wants.items()
        if cost == np.inf and row[day] != name
    ]
    found += [
        (day, "avoids", f"must not have {name or 'a day off'}")
        for (day, name), cost in person.avoids.items()
        if cost == np.inf and row[day] == name
    ]
    found.sort(key=lambda x: len(row) if x[0] is None else x[0])
    return [
        Breach(person.name, None if day is None else ward.days[day], *what) for day, *what in found
    ]


def at_work(ward: WardData, rows: Sequence[Row]) -> Any:
    """By shift and day."""
    columns = [Counter(column) for column in zip(*rows, strict=True)]
    return np.array([[column.get(shift.name, 0) for column in columns] for shift in ward.shifts])


def check(ward: WardData, rows: Sequence[Row]) -> Report:
    """A row for each person."""
    breaches, wants, avoids = [], 0.0, 0.0
    for person, row in zip(ward.staff, rows, strict=True):
        breaches += breaches_of(ward, person, row)
        wants += sum(
            cost for (day, name), cost in person.wants.items() if row[day] != name and cost < np.inf
        )
        avoids += sum(
            cost
            for (day, name), cost in person.avoids.items()
            if row[day] == name and cost < np.inf
        )
    there, paid = at_work(ward, rows), []
    for rule, weights, missed in (
        ("under", ward.under, ward.need - there),
        ("over", ward.over, there - ward.need),
    ):
        is_hard = weights == np.inf
        paid.append(float(weights[~is_hard] @ missed[~is_hard].clip(0)))
        for day, shift in np.argwhere((is_hard & (missed > 0)).T).tolist():
            name, need = ward.shifts[shift].name, ward.need[shift, day]
            text = f"{name} has {there[shift, day]} and needs {need:g}"
            breaches.append(Breach(None, ward.days[day], rule, text))
    return Report(wants + avoids + sum(paid), wants, avoids, paid[0], paid[1], breaches)
