"""A ward, and what can be done with it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from focus_core.common.arguments import thread_count
from focusgen._stored import restore
from focusgen._support import checks
from focusgen._support.checks import Floats
from focusgen._support.clock import Clock
from focusgen.rosters._check import Report, check
from focusgen.rosters._files import grids
from focusgen.rosters._roster import Roster, facts_of
from focusgen.rosters._solving.revising import remainder, usual_change_cost
from focusgen.rosters._solving.search import Search
from focusgen.rosters._staff import Day, Person, Shift, weight
from focusgen.rosters._ward_data import OVER, UNDER, WardData

Cover = float | Mapping[str, Any] | Floats


class Ward:
    """Staff with their own rules, and the cover that each shift needs.

    A roster pays for each wish that it does not meet, and for each person below or above the need.

    Parameters
    ----------
    shifts : list of Shift
    staff : list of Person
    days : int or consecutive dates
        With a number, day 0 is a Monday.
    need, under, over : number or dict
        The people that a shift needs, and the cost of each one fewer and each one more. A dict has
        for a shift a number, or one for each day; a shift that it lacks has the default. An
        infinite cost is a hard rule.

    Attributes
    ----------
    shifts, staff, days
        In the staff's entries, each day is its number.
    need, under, over : ndarray
        By shift and day.

    Raises
    ------
    TypeError, ValueError
        If an argument is bad or past a limit. The message names the person, shift or day.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.rosters import Person, Shift, Ward
    >>> shifts = [Shift("E"), Shift("N", minutes=600, not_followed_by=["E"])]
    >>> staff = [Person(name, blocks=fg.Focus(max_length=5, rest=2)) for name in "ABC"]
    >>> Ward(shifts, staff, days=14, need=1).solve()
    Roster(cost=0.0, bound=0.0, proved=True, cause=None)
    """

    def __init__(
        self,
        shifts: Sequence[Shift],
        staff: Sequence[Person],
        days: int | Sequence[Day],
        need: Cover = 0,
        under: Cover = UNDER,
        over: Cover = OVER,
    ) -> None:
        self._data = WardData(shifts, staff, days, need, under, over)

    __setstate__ = restore

    @property
    def shifts(self) -> tuple[Shift, ...]:
        return self._data.shifts

    @property
    def staff(self) -> tuple[Person, ...]:
        return self._data.staff

    @property
    def days(self) -> Sequence[Day]:
        return self._data.days

    @property
    def need(self) -> Floats:
        return self._data.need

    @property
    def under(self) -> Floats:
        return self._data.under

    @property
    def over(self) -> Floats:
        return self._data.over

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Ward)
            and (self.shifts, self.staff, self.days) == (other.shifts, other.staff, other.days)
            and np.array_equal(
                [self.need, self.under, self.over], [other.need, other.under, other.over]
            )
        )

    def __repr__(self) -> str:
        sizes = len(self.staff), len(self.days), len(self.shifts)
        return "<Ward of {} people, {} days and {} shifts>".format(*sizes)

    def solve(
        self,
        time_limit: float | None = None,
        seed: int = 0,
        threads: int | None = None,
        progress: bool = False,
    ) -> Roster:
        """A cheap roster, and a bound on the cheapest. At Ctrl-C it returns what it has.

        Parameters
        ----------
        time_limit : float, optional
            In seconds; it ends sooner once the roster is proved. With none it does a fixed amount
            of work that grows with the ward, and a seed gives the same roster again.
        seed : int
        threads : int, optional
            The most cores, with HiGHS's. By default, all.
        progress : bool
            Show a bar with the bound and the best cost.

        Returns
        -------
        Roster

        Raises
        ------
        TypeError, ValueError
            If an argument is bad. The message names it.

        Examples
        --------
        >>> from focusgen.rosters import Person, Shift, Ward
        >>> Ward([Shift("E")], [Person("A", max_minutes=960)], days=3, need=1).solve().cost
        100.0
        """
        return _solved(self._data, Clock(time_limit), seed, threads, progress)

    def check(self, roster: Any) -> Report:
        """What a roster costs, and which rules it breaks.

        Parameters
        ----------
        roster : DataFrame, Roster or path
            As `Roster.to_frame` gives it or `focusgen roster` saves it, in any order.

        Returns
        -------
        Report

        Raises
        ------
        TypeError, ValueError
            If it has another person, day or shift than the ward, or lacks a person or a day.

        Examples
        --------
        >>> import pandas as pd
        >>> from focusgen.rosters import Person, Shift, Ward
        >>> ward = Ward([Shift("E")], [Person("A", fixed={1: None})], days=3, need=1)
        >>> report = ward.check(pd.DataFrame([["E", "E", ""]], ["A"]))
        >>> report.cost, [(x.person, x.day, x.rule) for x in report.breaches]
        (100.0, [('A', 1, 'fixed')])
        """
        return check(self._data, grids.rows_of(self._data, roster))

    def after(self, roster: Any) -> "Ward":
        """This ward, where each person's `past` is their row of the last roster.

        Parameters
        ----------
        roster : DataFrame, Roster or path
            It must have the day before this ward's first. Whoever is not in it keeps their past.

        Returns
        -------
        Ward

        Raises
        ------
        TypeError, ValueError
            If the roster does not fit.

        Examples
        --------
        >>> import pandas as pd
        >>> from focusgen.rosters import Person, Shift, Ward
        >>> ward = Ward([Shift("E")], [Person("A")], days=3)
        >>> ward.after(pd.DataFrame([["", "E"]], ["A"])).staff[0].past
        (None, 'E')
        """
        pasts = grids.pasts_in(self._data, roster)
        staff = [replace(person, past=pasts.get(person.name, person.past)) for person in self.staff]
        return Ward(self.shifts, staff, self.days, self.need, self.under, self.over)

    def revise(
        self,
        roster: Any,
        start: Day,
        change_cost: float | None = None,
        *,
        time_limit: float | None = None,
        seed: int = 0,
        threads: int | None = None,
        progress: bool = False,
    ) -> Roster:
        """A roster for this ward that stays near an earlier one, as after someone has fallen ill.

        If a person can no longer reach `min_minutes`, finish a running block or keep `max_rest`,
        that rule gives way. `check` lists those, and what the days before `start` broke.

        Parameters
        ----------
        roster : DataFrame, Roster or path
        start : int or date
            The days before it stay as they were worked.
        change_cost : float, optional
            Of each later cell that changes. By default it is half the geometric mean of the
            ward's small and large weights: 5, for 1 and 100.
        time_limit, seed, threads, progress
            As in `solve`.

        Returns
        -------
        Roster
            Its cost and its bound include those of its `changes`.

        Raises
        ------
        TypeError, ValueError
            If an argument is bad. The message names it.

        Examples
        --------
        >>> import pandas as pd
        >>> from focusgen.rosters import Person, Shift, Ward
        >>> ward = Ward([Shift("E")], [Person("A", fixed={2: None}), Person("B")], days=3, need=1)
        >>> ward.revise(pd.DataFrame([["E", "E", "E"], ["", "", ""]], ["A", "B"]), 1).changes
        [('A', 2, 'E', None), ('B', 2, None, 'E')]
        """
        clock, old, first = (
            Clock(time_limit),
            grids.rows_of(self._data, roster),
            self._data.number_of("start", start),
        )
        each = (
            usual_change_cost(self._data)
            if change_cost is None
            else weight("change_cost", change_cost)
        )
        part = _solved(remainder(self._data, old, first, each), clock, seed, threads, progress)
        if part.cost == inf:
            return replace(part, _ward=self._data)
        rows = [[*row[:first], *later] for row, later in zip(old, facts_of(part).rows, strict=True)]
        changes = [
            (person.name, day, was, now)
            for person, *both in zip(self.staff, old, rows, strict=True)
            for day, was, now in zip(self.days, *both, strict=True)
            if was != now
        ]
        cost = check(self._data, rows).cost + each * len(changes)
        bound = cost - (part.cost - part.bound)
        return replace(part, cost=cost, bound=bound, changes=changes, _ward=self._data, _rows=rows)


def data_of(ward: Ward) -> WardData:
    return ward._data


def _solved(ward: WardData, clock: Clock, seed: int, threads: int | None, progress: bool) -> Roster:
    seed = checks.integer("seed", seed, 0)
    threads = thread_count(checks.INT64_MAX if threads is None else threads)
    with clock.bar(progress) as show:
        search = Search(ward, seed, threads, clock, show)
        search.run()
        show(search.bound, search.cost)
    found = search.cost, search.bound, search.bound == inf or search.is_proved, search.cause
    return Roster(*found, ward, search.rows, _was_interrupted=search.was_interrupted)
