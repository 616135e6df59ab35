"""Why a ward has no roster: a person whose rules conflict, or cover that none can meet."""

from dataclasses import replace
from typing import Any

import numpy as np

from focus_core.shifts.calls import Scheduler
from focusgen._constraints.families import Focus
from focusgen.rosters._solving.block_tables import Member
from focusgen.rosters._solving.costs import Costs, Watch
from focusgen.rosters._staff import Person
from focusgen.rosters._ward_data import WardData

LIFTED: dict[str, Any] = {"max_shifts": {}, "max_weekends": None, "max_minutes": None, "past": ()}
LIFTED |= {"wants": {}, "avoids": {}, "fixed": {}, "min_minutes": 0, "blocks": None}


class NoRoster(Exception):
    """It is certain that there is none. The message says why."""


def has_no_schedule(ward: WardData, person: Person, watch: Watch | None = None) -> bool:
    """True only if that is certain."""
    member = Member(ward, person)
    costs = np.where(member.own_costs()[0] < np.inf, 0, np.inf).astype(np.float32)
    return (
        member.lacks_shifts or Scheduler().cheapest(member.fullest().rules, costs, watch)[1] is None
    )


def contradiction(ward: WardData, person: Person, watch: Watch) -> NoRoster:
    """It names rules of which none can be left out."""
    if person.max_minutes is not None and person.min_minutes > person.max_minutes:
        return NoRoster(f"{person.name!r} cannot keep these together: max_minutes, min_minutes")
    needed = []
    for rule, lifted in LIFTED.items():
        if rule == "blocks":  # as loose as the kernel can take them
            lifted = Focus(max_length=person.blocks.max_length, ends="open")
        if has_no_schedule(ward, without := replace(person, **{rule: lifted}), watch):
            person = without
        else:
            needed.append(rule)
    days, fixed = sorted(person.fixed), person.fixed
    while len(days) > 1:  # the first fixed day by which there is no way left
        half = len(days) // 2
        early = replace(person, fixed={day: x for day, x in fixed.items() if day < days[half]})
        days = days[:half] if has_no_schedule(ward, early, watch) else days[half:]
    names = [f"fixed days up to {ward.name_of(days[0])}" if x == "fixed" else x for x in needed]
    if len(names) < 2:
        names.append("the lengths of the blocks and the shifts")
    return NoRoster(f"{person.name!r} cannot keep these together: {', '.join(names)}")


def check_cover(problem: Costs) -> None:
    """Hard cover against who can work on each day, and against the staff's minutes."""
    ward, may = problem.ward, problem.own[:, :, : problem.days] < np.inf
    needed, fixed = (
        ward.need * (ward.under == np.inf),
        np.zeros((len(ward.shifts) + 1, problem.days)),
    )
    for person in ward.staff:
        fixed[[ward.codes[name] for name in person.fixed.values()], [*person.fixed]] += 1
    for is_broken, cause, people in (
        (needed > may.sum(0), "under", may.sum(0)),
        ((ward.over == np.inf) & (fixed[1:] > ward.need), "over", fixed[1:]),
    ):
        for day, shift in np.argwhere(is_broken.T)[:1].tolist():
            there = "can work it" if cause == "under" else "are fixed to it"
            raise NoRoster(
                f"{ward.shifts[shift].name} on {ward.name_of(day)} needs "
                f"{ward.need[shift, day]:g} and {cause} is hard, but {people[shift, day]:g} {there}"
            )
    able = (may & (needed > 0)).any(1).sum(0)
    for day in np.flatnonzero(needed.sum(0) > able)[:1].tolist():
        raise NoRoster(
            f"the shifts on {ward.name_of(day)} need {needed[:, day].sum():g} and under is hard, "
            f"but {able[day]} can work them"
        )
    minutes = needed.sum(1) @ [shift.minutes for shift in ward.shifts]
    if minutes > (most := sum(member.minutes_range[1] for member in problem.members)):
        raise NoRoster(
            f"the hard cover takes {minutes:,.0f} minutes, but max_minutes add up to {most:,.0f}"
        )
