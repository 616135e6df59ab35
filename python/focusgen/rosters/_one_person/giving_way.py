"""Where one person's hard rules conflict, the least firm ones give way, and only as far as needed.

Each hard rule is given a cost by its firmness, and the labels look for a cheap schedule. What that
schedule breaks is then excused, on those days alone.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from focusgen.rosters._one_person.feasibility import any_schedule, attempts, hard_part
from focusgen.rosters._one_person.label_tables import Watch, label_tables
from focusgen.rosters._problem import Member
from focusgen.rosters._rules.cover import Schedules
from focusgen.rosters._rules.rule import Rule
from focusgen.rosters._rules.runs import ShortestRun
from focusgen.rosters._rules.totals import TotalLimits

TIE = 1e-3  # the most by which all the days together decide between equal breaches


def hard_sides(member: Member) -> Iterator[Rule]:
    """With the least and the most of a total as two."""
    for rule in hard_part(member).rules:
        yield from replace(rule, squared=False).sides() if isinstance(rule, TotalLimits) else [rule]


def given_way(member: Member, watch: Watch, planned: Schedules | None = None) -> Member:
    """Where it can choose, it stays near the `planned` schedule."""
    softened = (replace(x, cost=x.firmness / x.shift_amount) for x in hard_sides(member))
    soft = replace(member, rules=tuple(softened))
    (table,) = label_tables([soft], 1, watch)
    costs = soft.own_costs()[0]
    if planned is not None:
        is_planned = planned == np.arange(len(costs) + 1)[:, None]
        costs = costs + TIE / len(planned) * (1.0 * is_planned[0] - is_planned[1:])
    best = b""
    for schedule, cost, bound in attempts(table, costs, watch):
        best = best if schedule is None else schedule.tobytes()
        if bound >= cost:
            break
    history = member.history(best)
    rules = (rule.given_way(history) if rule.is_hard else rule for rule in member.rules)
    return replace(member, rules=tuple(rules))


def with_running_block_excused(member: Member, watch: Watch) -> Member:
    """A run that the past has begun ends short, if that alone gives the person a schedule."""
    history = member.history(b"")
    lacking = {}
    for rule in member.rules:
        if isinstance(rule, ShortestRun) and rule.is_hard and 0 not in rule.of:
            for start, stop in history.runs(rule.of):
                if stop == 0 and -start < rule.least:
                    lacking[rule] = rule.least + start
    if not lacking or not any_schedule(member, watch).is_impossible:
        return member
    for day in reversed(range(min(max(lacking.values()), len(member.period.days)))):
        excused: dict[Rule, Rule] = {
            x: replace(x, excused=((day, n - day),)) for x, n in lacking.items() if day < n
        }
        tried = replace(member, rules=tuple(excused.get(rule, rule) for rule in member.rules))
        if any_schedule(tried, watch).schedule is not None:
            return tried
    return member
