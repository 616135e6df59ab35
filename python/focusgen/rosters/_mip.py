"""A small ward, or one person, as a MIP for HiGHS. Each rule adds its own rows."""

from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from focusgen._highs.job import Job, JobBuilder
from focusgen.rosters._problem import Problem
from focusgen.rosters._rules.cover import Row, Schedules, post_groups
from focusgen.rosters._rules.linear import Cells, Sum, times


class Mip:
    """`has[person, symbol, day]` is a column, or -1 if that is forbidden. Costs are in `unit`."""

    def __init__(self, problem: Problem, unit: float) -> None:
        self._builder = JobBuilder()
        self._unit = unit
        costs, forbidden = map(
            np.array, zip(*(x.cell_costs() for x in problem.members), strict=True)
        )
        self._has = np.full(costs.shape, -1)
        self._has[~forbidden] = self._builder.add_columns((costs[~forbidden] / unit).tolist())
        self._integers = self._builder.width
        (one,) = self._builder.add_columns([0.0])
        self._builder.add_row([(one, 1)], 1, 1)
        self._people = []
        for member, has in zip(problem.members, self._has, strict=True):
            by_day = has.T.tolist()
            for columns in by_day:
                self._builder.add_row([(column, 1) for column in columns], 1, 1)
            self._people.append(
                Cells(self._builder, problem.period, by_day, member.past, one, unit)
            )
            for rule in member.rules:
                rule.add_rows(self._people[-1])
        for day in range(len(problem.period.days)):
            for row in problem.rows:
                if not row.is_post:
                    self._add_cost(row, day, self._count(row, day))
            for group in post_groups(problem.rows):
                self._add_posts([problem.rows[i] for i in group], day)

    def _count(self, row: Row, day: int) -> Sum:
        people = zip(row.signs.tolist(), self._people, strict=True)
        return [x for sign, cells in people if sign for x in times(sign, cells.has(day, row.of))]

    def _add_posts(self, posts: list[Row], day: int) -> None:
        """These columns need not be integers, as they form a flow."""
        counts: list[Sum] = [[] for _ in posts]
        for person, cells in enumerate(self._people):
            able = [count for post, count in zip(posts, counts, strict=True) if post.signs[person]]
            fills = [(column, 1.0) for column in self._builder.add_columns([0.0] * len(able))]
            self._builder.add_row(fills + times(-1, cells.has(day, posts[0].of)), most=0)
            for count, term in zip(able, fills, strict=True):
                count.append(term)
        for post, count in zip(posts, counts, strict=True):
            self._add_cost(post, day, count)

    def _add_cost(self, row: Row, day: int, count: Sum) -> None:
        add = self._builder.add_columns
        wanted = row.wanted[day]
        slack: Sum = [(add([row.under[day] / self._unit], wanted - row.least[day])[0], 1)]
        if row.over[day] < inf:
            slack.append((add([row.over[day] / self._unit], inf)[0], -1))
        self._builder.add_row(count + slack, wanted, wanted)

    def job(self, start: Schedules | None, options: dict[str, Any]) -> Job:
        is_open = self._has >= 0
        hint = None
        if start is not None:
            cells = start[:, None] == np.arange(len(self._has[0]))[:, None]
            hint = self._has[is_open], cells[is_open].astype(float)
        return replace(self._builder.job(self._integers), options=options, hint=hint)

    def schedules(self, values: Any) -> Schedules:
        return np.array(np.append(values, -1)[self._has].argmax(1), np.int8)
