"""A ward in which the first days have been worked, and each later change has a cost.

The days worked stay in the problem, fixed. So each automaton comes to the first open day in the
state that they lead to, and each total has what they added.
"""

from dataclasses import dataclass, replace
from math import inf
from typing import Any

import numpy as np

from focusgen.rosters._one_person.feasibility import any_schedule
from focusgen.rosters._one_person.giving_way import given_way
from focusgen.rosters._one_person.label_tables import Watch
from focusgen.rosters._problem import Member, Problem
from focusgen.rosters._rules.cover import Row, Schedules
from focusgen.rosters._rules.rule import Rule
from focusgen.rosters._rules.totals import TotalLimits
from focusgen.rosters._rules.wishes import Wish, Wishes
from focusgen.rosters._solving.costs import scale_of


def usual_change_cost(problem: Problem) -> float:
    """Above a wish, and so far below a missing person that a long chain of changes is worth one."""
    small, large = scale_of(problem)
    return float(f"{max((small * large) ** 0.5 / 2, small):.1g}")


@dataclass(frozen=True)
class Worked(Wishes):
    """What has happened never gives way."""

    @property
    def firmness(self) -> float:
        return inf


def _with_start_excused(rule: Rule, member: Member, old: Schedules, start: int) -> Rule:
    """Of a hard rule. What the days before `start` broke cannot be mended."""
    history = member.history(old.tobytes())
    if not isinstance(rule, TotalLimits):
        return rule.excusing(rule.faults(history), before=start)
    so_far = sum(amount for day, amount in rule.tally.gains(history) if day < start)
    return replace(rule, most=max(rule.most, so_far))


def _owing_no_more_than_planned(member: Member, loosened: Member, old: Schedules) -> Member:
    """Whoever cannot reach a least total need not make up for the shifts that they lose."""
    is_lost = member.cell_costs()[1][old, np.arange(len(old))]
    left = member.history(np.where(is_lost, 0, old).astype(np.int8).tobytes())
    rules = list(loosened.rules)
    for i, (was, now) in enumerate(zip(member.rules, loosened.rules, strict=True)):
        if isinstance(was, TotalLimits) and isinstance(now, TotalLimits) and now.least < was.least:
            rules[i] = replace(now, least=min(now.least, now.tally.total(left)))
    return replace(loosened, rules=tuple(rules))


def _revised(
    member: Member, old: Schedules, start: int, change_cost: float, watch: Watch
) -> Member:
    cells = tuple(Wish(day, frozenset([symbol]), 1) for day, symbol in enumerate(old.tolist()))
    rules = list(member.rules)
    is_valid = member.keeps_hard_rules(old.tobytes())
    if not is_valid:
        rules = [_with_start_excused(x, member, old, start) if x.is_hard else x for x in rules]
    rules.append(Worked(cells[:start], True, name="the days worked", cost=inf))
    if change_cost:
        rules.append(Wishes(cells[start:], True, name="changes", cost=change_cost))
    member = replace(member, rules=tuple(rules))
    if is_valid or member.keeps_hard_rules(old.tobytes()):
        return member
    if not any_schedule(member, watch).is_impossible:
        return member
    return _owing_no_more_than_planned(member, given_way(member, watch, old), old)


def _from(row: Row, start: int) -> Row:
    """The cost of the days before is left out, as nothing can change it."""
    is_open = np.arange(len(row.wanted)) >= start
    figures: Any = {x: np.where(is_open, getattr(row, x), 0) for x in ("wanted", "under", "over")}
    return replace(row, least=np.where(is_open, row.least, -inf), **figures)


def revised(
    problem: Problem, old: Schedules, start: int, change_cost: float, watch: Watch
) -> Problem:
    people = zip(problem.members, old, strict=True)
    members = [_revised(member, own, start, change_cost, watch) for member, own in people]
    return replace(problem, members=members, rows=[_from(row, start) for row in problem.rows])
