"""What a roster costs and which rules it breaks, straight from their definitions.

It shares no code with the kernels, nor with the tables that they read.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import fsum, inf
from typing import NamedTuple

from focusgen._stored import restore
from focusgen.rosters._problem import Problem
from focusgen.rosters._rules.cover import Schedules, counts_in
from focusgen.rosters._rules.period import Day

PARTS = "wants", "avoids", "under", "over", "rules"


@dataclass(frozen=True)
class Breach:
    """A hard rule that is broken.

    Attributes
    ----------
    person : str or None
        None for the cover.
    day : int, date or None
        Where it shows. None for too small a total, which no day is to blame for.
    rule : str
        The rule's name, or the argument that stands for it, such as "rest" or "under".
    text : str
        In words.
    """

    person: str | None
    day: Day
    rule: str
    text: str


@dataclass(frozen=True)
class Penalty:
    """A rule or a wish with a cost that is not kept.

    Attributes
    ----------
    person, day, rule, text
        As in a `Breach`.
    cost : float
    """

    person: str | None
    day: Day
    rule: str
    text: str
    cost: float


@dataclass(frozen=True)
class Balance:
    """How one person stands against their contract, in minutes, or against a share.

    Attributes
    ----------
    person : str
    name : str
        "contract", or the name of the `Share`.
    brought_forward, worked, credited, due : float
    carried_forward : float
        The first three less `due`. Someone who has done more than is due is above 0.
    """

    person: str
    name: str
    brought_forward: float
    worked: float
    credited: float
    due: float
    carried_forward: float


@dataclass(frozen=True)
class Report:
    """What `Ward.check` found.

    Attributes
    ----------
    cost : float
        The sum of the next five, and of the penalties. Broken rules have no cost.
    wants, avoids : float
        Of the wishes that are not met.
    under, over : float
        Of the people below and above the need.
    rules : float
        Of all other rules with a cost.
    breaches : list of Breach
    penalties : list of Penalty
    balances : list of Balance
    """

    cost: float
    wants: float
    avoids: float
    under: float
    over: float
    breaches: list[Breach] = field(default_factory=list)
    rules: float = 0.0
    penalties: list[Penalty] = field(default_factory=list, repr=False)
    balances: list[Balance] = field(default_factory=list, repr=False)

    __setstate__ = restore


class Charge(NamedTuple):
    person: str | None
    day: int | None
    rule: str
    text: str
    cost: float  # infinite for a breach
    part: str


def charges(problem: Problem, schedules: Schedules) -> Iterator[Charge]:
    """Each person's by day, and then the rows' by day."""
    for member, schedule in zip(problem.members, schedules, strict=True):
        history = member.history(schedule.tobytes())
        own = [
            Charge(member.name, fault.day, rule.name, fault.text, cost, rule.part)
            for rule in member.rules
            for fault in rule.faults(history)
            if (cost := rule.charge(fault))
        ]
        yield from sorted(own, key=lambda x: inf if x.day is None else x.day)
    of_rows = [
        Charge(row.person, x.day, x.name, x.text, float(x.cost), x.part)
        for row, counts in zip(problem.rows, counts_in(problem.rows, schedules), strict=True)
        for x in row.faults(counts)
    ]
    yield from sorted(of_rows, key=lambda x: x.day or 0)


def balances_in(problem: Problem, schedules: Schedules) -> Iterator[Balance]:
    for name, tally, holders, is_shared in problem.accounts:
        members = [problem.members[x.person] for x in holders]
        rows = (schedules[x.person].tobytes() for x in holders)
        worked = [tally.total(x.history(row)) for x, row in zip(members, rows, strict=True)]
        total = sum(worked) if is_shared else 1
        for member, (_, claim, credited, brought), own in zip(
            members, holders, worked, strict=True
        ):
            due = claim * total
            yield Balance(
                member.name, name, brought, own, credited, due, brought + own + credited - due
            )


def check(problem: Problem, schedules: Schedules) -> Report:
    breaches = []
    penalties = []
    costs: dict[str, list[float]] = {part: [] for part in PARTS}
    for person, number, rule, text, cost, part in charges(problem, schedules):
        day = None if number is None else problem.period.days[number]
        if cost == inf:
            breaches.append(Breach(person, day, rule, text))
        else:
            penalties.append(Penalty(person, day, rule, text, float(cost)))
            costs[part].append(cost)
    sums = {part: fsum(own) for part, own in costs.items()}
    balances = list(balances_in(problem, schedules))
    return Report(
        fsum(sums.values()), **sums, breaches=breaches, penalties=penalties, balances=balances
    )
