"""Every roster of a tiny ward. The cover is priced here, from the definitions."""

from collections import defaultdict
from functools import reduce
from itertools import product
from math import inf

import numpy as np
import pandas as pd

from focusgen.rosters import Apart, Cover, Together
from focusgen.rosters._ward import data_of


def schedules_of(ward, person):
    """The cost of each that keeps their hard rules."""
    data = data_of(ward)
    member, found = data.problem.members[person], {}
    rules = list(member.rules)
    for symbols in product(range(len(data.names)), repeat=len(ward.days)):
        history, cost = member.history(bytes(symbols)), 0
        for i, rule in enumerate(rules):
            cost += sum(map(rule.charge, rule.faults(history)))
            if cost == inf:
                rules.insert(0, rules.pop(i))  # the next schedule is likely to break it too
                break
        else:
            found[tuple(data.names[x] for x in symbols)] = cost
    return found


def times(cost, count):
    return cost * count if count > 0 else 0


def cost_of_count(cover, day, there):
    least, wanted, under, over = (
        x if np.isscalar(x) else x[day]
        for x in (cover.least, cover.wanted, cover.under, cover.over)
    )
    extra = 0 if cover.post else times(over, there - wanted)
    return times(inf, least - there) + times(under, wanted - there) + extra


def cost_of_day(ward, day, shifts):
    """`shifts` has one for each person."""
    has, cost, posts = (
        dict(zip((x.name for x in ward.staff), shifts, strict=True)),
        0,
        defaultdict(list),
    )
    for i, shift in enumerate(ward.shifts):
        beyond = shifts.count(shift.name) - ward.need[i, day]
        cost += times(ward.under[i, day], -beyond) + times(ward.over[i, day], beyond)

    def can_serve(person, cover):
        return has[person.name] in cover.of and cover.skill in (None, *person.skills)

    for rule in ward.cover:
        if isinstance(rule, Together):
            cost += times(rule.cost, has[rule.person] not in (None, *map(has.get, rule.others)))
        elif isinstance(rule, Apart):
            working = [has[name] for name in rule.people if has[name]]
            cost += times(rule.cost, len(working) - len(set(working)))
        elif isinstance(rule, Cover) and rule.post:
            posts[frozenset(rule.of)].append(rule)
        else:
            cost += cost_of_count(rule, day, sum(can_serve(x, rule) for x in ward.staff))
    for group in posts.values():
        choices = [[None, *(i for i, x in enumerate(group) if can_serve(p, x))] for p in ward.staff]
        cost += min(
            sum(cost_of_count(x, day, taken.count(i)) for i, x in enumerate(group))
            for taken in product(*choices)
        )
    return cost


class BruteForce:
    """Its arrays have an axis for each person, with a place for each of their schedules."""

    def __init__(self, ward):
        self.ward, names = ward, data_of(ward).names
        own = [schedules_of(ward, i) for i in range(len(ward.staff))]
        self.rows = [np.array(list(x), object).reshape(-1, len(ward.days)) for x in own]
        self.costs = reduce(np.add.outer, (np.array(list(x.values()), float) for x in own))
        for day in range(len(ward.days)):
            table = [cost_of_day(ward, day, x) for x in product(names, repeat=len(own))]
            symbols = [np.array([names.index(x) for x in rows[:, day]], int) for rows in self.rows]
            self.costs = self.costs + np.reshape(table, [len(names)] * len(own))[np.ix_(*symbols)]

    def least(self):
        return self.costs.min(initial=inf)

    def _frame(self, places):
        rows = [rows[i] for rows, i in zip(self.rows, places, strict=True)]
        return pd.DataFrame(rows, [x.name for x in self.ward.staff], list(self.ward.days), object)

    def best_roster(self):
        return self._frame(np.unravel_index(self.costs.argmin(), self.costs.shape))

    def any_roster(self, rng):
        return self._frame(rng.choice(np.argwhere(self.costs < inf)))

    def least_revision(self, old, start, change_cost):
        changed = (rows != was for rows, was in zip(self.rows, old.to_numpy(), strict=True))
        charges = (np.where(x[:, :start].any(1), inf, change_cost * x.sum(1)) for x in changed)
        return (self.costs + reduce(np.add.outer, charges)).min()
