"""The days from one day on, as a ward of their own whose past is what was worked."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from focusgen.rosters._check import Row, weekends_of
from focusgen.rosters._solving.causes import has_no_schedule
from focusgen.rosters._solving.costs import scale_of
from focusgen.rosters._staff import Person
from focusgen.rosters._ward_data import WardData


def usual_change_cost(ward: WardData) -> float:
    """Above a wish, and so far below a missing person that a long chain of changes is worth one."""
    small, large = scale_of(ward)
    return float(f"{max((small * large) ** 0.5 / 2, small):.1g}")


def _with_running_block_excused(person: Person) -> Person:
    """As if it were long enough already."""
    block = len(person.past) - max(
        (i + 1 for i, x in enumerate(person.past) if x is None), default=0
    )
    lacking = min(person.blocks.min_length - block, 99) if block else 0
    return (
        replace(person, past=[person.past[-block]] * lacking + [*person.past[-block:]])
        if lacking > 0
        else person
    )


def _minutes_of(ward: WardData, row: Row) -> int:
    return sum(ward.shifts[ward.codes[name] - 1].minutes for name in row if name)


def _later(ward: WardData, person: Person, row: Row, start: int, change_cost: float) -> Person:
    worked, so_far = Counter(row[:start]), _minutes_of(ward, row[:start])
    wants, avoids = (
        Counter({(day - start, x): cost for (day, x), cost in wishes.items() if day >= start})
        for wishes in (person.wants, person.avoids)
    )
    wants.update(dict.fromkeys(enumerate(row[start:]), change_cost))

    def left(limit: int | None, used: int) -> int | None:
        return None if limit is None else max(limit - used, 0)

    past = [*person.past, *row[:start]]
    if start and not person.past and not any(past):  # the first pause owes no rest
        # Days that are added for that count toward max_rest, so they yield to the plan.
        planned = 0 if person.blocks.max_rest is None else [*map(bool, row), True].index(True)
        past = [None] * min(person.blocks.rest - planned, len(row)) + past
    found = replace(
        person,
        past=past,
        wants=wants,
        avoids=avoids,
        min_minutes=max(person.min_minutes - so_far, 0),
        max_minutes=left(person.max_minutes, so_far),
        max_weekends=left(person.max_weekends, len(weekends_of(ward, row[:start]))),
        max_shifts={name: max(most - worked[name], 0) for name, most in person.max_shifts.items()},
        fixed={day - start: name for day, name in person.fixed.items() if day >= start},
    )
    is_cut_off = person.blocks.ends == "open" and not person.past and all(past)
    return (
        _with_running_block_excused(found)
        if is_cut_off and not all(row[: person.blocks.min_length])
        else found
    )


def _with_pause_for_absence(ward: WardData, person: Person) -> Person:
    """With the least max_rest from their own on that leaves them any schedule."""
    lengths = range(person.blocks.max_rest or 0, len(person.past) + len(ward.days) + 1)
    lenient = _with_running_block_excused(replace(person, min_minutes=0))

    def allows(length: int) -> bool:
        blocks = replace(person.blocks, max_rest=length)
        return not has_no_schedule(ward, replace(lenient, blocks=blocks))

    length = lengths.start + bisect_left(lengths, True, key=allows)
    return replace(person, blocks=replace(person.blocks, max_rest=length))


def _within_reach(ward: WardData, person: Person, planned: Row) -> Person:
    """Who is away may be unable to keep max_rest, finish a block or reach their minutes.

    Those then give way.
    """
    if not has_no_schedule(ward, person):
        return person
    if person.blocks.max_rest is not None:
        person = _with_pause_for_absence(ward, person)
        if not has_no_schedule(ward, person):
            return person
    if has_no_schedule(ward, replace(person, min_minutes=0)):
        person = _with_running_block_excused(person)
        if not has_no_schedule(ward, person):
            return person
    # They then owe no more than is left of their plan, so that it need not be made again.
    left = _minutes_of(ward, [x for day, x in enumerate(planned) if person.fixed.get(day, x)])
    least, most = 0, min(person.min_minutes, left)
    while least < most:
        middle = (least + most + 1) // 2
        is_too_many = has_no_schedule(ward, replace(person, min_minutes=middle))
        least, most = (least, middle - 1) if is_too_many else (middle, most)
    return replace(person, min_minutes=least)


def remainder(ward: WardData, rows: Sequence[Row], start: int, change_cost: float) -> WardData:
    staff = [_later(ward, *pair, start, change_cost) for pair in zip(ward.staff, rows, strict=True)]
    cover = (np.array(x[:, start:]) for x in (ward.need, ward.under, ward.over))
    part = WardData(ward.shifts, staff, len(ward.days) - start, *cover)
    part.days = ward.days[start:]
    if start and ward.weekday(start) == 6:
        part.in_weekend = frozenset(
            x.name for x, row in zip(staff, rows, strict=True) if row[start - 1]
        )
    part.staff = tuple(
        _within_reach(part, x, row[start:]) for x, row in zip(part.staff, rows, strict=True)
    )
    return part
