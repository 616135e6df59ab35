"""Whether one person has any schedule that keeps their hard rules.

Wider and wider beams look for one. A beam that drops no label proves that there is none, and so
does a Lagrangian bound above every schedule's cost. What they leave open goes to HiGHS.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from focus_core.shifts.calls import LabelSolver
from focusgen import _highs
from focusgen._support.checks import Floats
from focusgen.rosters._mip import Mip
from focusgen.rosters._one_person.label_tables import LabelTable, Watch, label_tables
from focusgen.rosters._problem import Member, Problem
from focusgen.rosters._rules.cover import Schedules

BEAMS = (8, 40), (64, 10), (512, 3), (8192, 1)  # widths, and the steps of the multipliers at each
MOST_LABELS = 3e6  # that one beam may reach
NOISE = 0.3  # it breaks ties, so that the multipliers can steer the totals
STEP = 0.1
RISE = 10
MOST_NODES = 20_000


class Answer(NamedTuple):
    schedule: Schedules | None
    is_impossible: bool = False  # with neither, it is not known


class Attempt(NamedTuple):
    schedule: Schedules | None
    cost: float
    bound: float


def attempts(table: LabelTable, costs: Floats, watch: Watch) -> Iterator[Attempt]:
    """At these costs by shift and day. Each one's schedule costs less than those before."""
    solver = LabelSolver()
    multipliers = np.zeros(table.rules.totals, np.float32)
    single = costs.astype(np.float32)
    ceiling = inf
    widest = int(MOST_LABELS / costs.shape[1] / max(table.symbols, 1))
    for width, steps in BEAMS:
        for _ in range(steps):
            watch()
            schedule, ceiling, bound, _ = solver.search(
                table.rules, single, multipliers, min(width, widest), RISE, ceiling, STEP, watch
            )
            yield Attempt(schedule, ceiling, bound)


def hard_part(member: Member) -> Member:
    return replace(member, rules=tuple(rule for rule in member.rules if rule.is_hard))


def any_schedule(member: Member, watch: Watch) -> Answer:
    hard = hard_part(member)
    (table,) = label_tables([hard], 1, watch)
    own = hard.own_costs()[0]
    costs = own + NOISE * np.random.default_rng(0).random(own.shape)
    dearest = NOISE * own.shape[1] + 1  # with room for rounding
    for schedule, _, bound in attempts(table, costs, watch):
        if schedule is not None or bound > dearest:
            return Answer(schedule, schedule is None)
    return _by_highs(hard, watch)


def _by_highs(member: Member, watch: Watch) -> Answer:
    if _highs.obstacle():
        return Answer(None)
    model = Mip(Problem(member.period, [member], []), 1)
    job = model.job(None, {"threads": 1, "mip_max_nodes": MOST_NODES})
    with _highs.worker() as highs, suppress(_highs.WorkerLost):
        answers = dict(highs.run(job, watch))
        if "solution" in answers:
            (schedule,) = model.schedules(answers["solution"])
            if member.keeps_hard_rules(schedule.tobytes()):
                return Answer(schedule)
        return Answer(None, answers.get("end") == "kInfeasible")
    return Answer(None)
