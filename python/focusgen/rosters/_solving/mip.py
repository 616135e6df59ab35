"""A small ward as one MIP, for what the prices leave to prove."""

from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from focusgen._highs.job import Job, JobBuilder, Terms
from focusgen.rosters._solving.block_tables import Member
from focusgen.rosters._solving.costs import Costs, Schedules


class Mip:
    """`works[person, shift, day]` is a column, or -1 where that is forbidden."""

    def __init__(self, problem: Costs) -> None:
        self._problem = problem
        own = np.array([member.own_costs()[0] for member in problem.members]) / problem.unit
        self._builder = JobBuilder()
        self.works = np.full(own.shape, -1)
        self.works[own < inf] = self._builder.add_columns(own[own < inf].tolist())
        for member, works in zip(problem.members, self.works, strict=True):
            self._add_blocks(member, works.T.tolist())
            self._add_successions(member, works.tolist())
            self._add_totals(member, works)
        self._wholes = self._builder.width
        for (shift, day), need in np.ndenumerate(problem.ward.need):
            terms = [(x, 1.0) for x in self.works[:, shift, day].tolist()]
            for sign, weight in (1, problem.under[shift, day]), (-1, problem.over[shift, day]):
                terms += (
                    [(self._builder.add_columns([float(weight)], inf)[0], sign)]
                    if weight < inf
                    else []
                )
            self._add(need, need, terms)

    def _add(self, least: float, most: float, terms: Terms) -> None:
        self._builder.add_row(terms, least, most)

    def _add_blocks(self, member: Member, by_day: list[list[int]]) -> None:
        """The rows of Rajan and Takriti. A running block counts as one that starts on day 0."""
        rule, n = member.calendar, member.days
        starts = self._builder.add_columns([0.0] * n)

        def works(day: int, sign: int = 1) -> list[tuple[int, float]]:
            return [(x, sign) for x in by_day[day]] if day >= 0 else []

        def begun(first: int, stop: int, sign: int = 1) -> list[tuple[int, float]]:
            return [(x, sign) for x in starts[max(first, 0) : stop]]

        (shortest, longest), (shortest_first, longest_first) = rule.lengths, rule.first_lengths
        self._add(0, 0, begun(1, rule.first_starts[0]))
        if (latest := rule.first_starts[1]) < n:
            self._add(1, inf, begun(0, max(latest, 0) + 1))
        if not rule.is_open:
            self._add(0, 0, begun(max(n + 1 - shortest, 1), n) + begun(0, shortest_first > n))
        for day in range(n):
            self._add(0, 1, works(day))
            self._add(0, inf, begun(day, day + 1) + works(day - 1) + works(day, -1))
            must = begun(max(day + 1 - shortest, 1), day + 1) + begun(
                0, day < max(shortest_first, 1)
            )
            self._add(-inf, 0, must + works(day, -1))
            may = begun(max(day + 1 - longest, 1), day + 1) + begun(
                0, day < min(longest_first, longest)
            )
            self._add(0, inf, may + works(day, -1))
            if day:
                self._add(-inf, 1, works(day - 1) + begun(day, day + rule.rest))
            if (first := int(rule.earliest_stop[day + 1])) > rule.earliest_stop[day]:
                self._add(1, inf, works(first - 1) + begun(first, day + 1))

    def _add_successions(self, member: Member, by_shift: list[list[int]]) -> None:
        ward, n, past = member.ward, member.days, member.person.past
        for banned in np.unique(ward.bans, axis=1).T:  # shifts that ban the same share their rows
            firsts = np.flatnonzero((banned == ward.bans.T).all(1))
            for day in range(1, n if banned.any() else 0):
                terms = [(by_shift[x][day - 1], 1.0) for x in firsts]
                self._add(-inf, 1, terms + [(by_shift[x][day], 1) for x in np.flatnonzero(banned)])
        for i, shift in enumerate(ward.shifts):
            if past and past[-1] and ward.bans[i, ward.codes[past[-1]] - 1]:
                self._add(0, 0, [(by_shift[i][0], 1)])
            most = shift.max_in_a_row or n + len(past)
            for first in range(-min(most, len(past)), n - most):
                if first >= 0 or set(past[first:]) == {shift.name}:
                    window = by_shift[i][max(first, 0) : first + most + 1]
                    self._add(-inf, len(window) - 1, [(x, 1) for x in window])

    def _add_totals(self, member: Member, works: Any) -> None:
        minutes = [
            (x, m / 60) for row, m in zip(works.tolist(), member.minutes, strict=True) for x in row
        ]
        self._add(member.minutes_range[0] / 60, member.minutes_range[1] / 60, minutes)
        for row, limit in zip(works.tolist(), member.limit, strict=True):
            self._add(0, limit, [(x, 1) for x in row])
        begun, over, most = member.weekends
        weekends = self._builder.add_columns([0.0] * int(begun[-1]))
        for day in np.flatnonzero(begun[1:] > over[:-1]).tolist():
            self._add(
                0, inf, [(weekends[over[day]], 1), *((x, -1) for x in works[:, day].tolist())]
            )
        self._add(0, max(most, 0), [(x, 1) for x in weekends])

    def job(self, start: Schedules | None, options: dict[str, Any]) -> Job:
        is_open, hint = self.works >= 0, None
        if start is not None:
            hint = self.works[is_open], self._problem.cells_of(start)[is_open].astype(float)
        job = self._builder.job(self._wholes)
        return replace(job, offset=self._problem.base, options=options, hint=hint)

    def schedules(self, values: Any) -> Schedules:
        is_worked = np.append(values > 0.5, False)[self.works]
        return np.where(is_worked.any(1), is_worked.argmax(1) + 1, 0).astype(np.int8)
