"""A ward, and what can be done with it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

import numpy as np

from focus_core.common.arguments import thread_count
from focusgen._stored import restore
from focusgen._support import checks
from focusgen._support.checks import Floats
from focusgen._support.clock import Clock
from focusgen.rosters._check import Report, check
from focusgen.rosters._one_person.giving_way import with_running_block_excused
from focusgen.rosters._one_person.label_tables import Watch
from focusgen.rosters._problem import Problem
from focusgen.rosters._roster import Roster, as_saved
from focusgen.rosters._rules.arguments import weight
from focusgen.rosters._rules.company import Apart, Together
from focusgen.rosters._rules.cover import UNDER, Cover, Schedules
from focusgen.rosters._rules.period import WEEKEND, Day
from focusgen.rosters._rules.shares import Share
from focusgen.rosters._saved.continuity import with_last_roster, with_own_roster
from focusgen.rosters._solving.revising import revised, usual_change_cost
from focusgen.rosters._solving.search import Effort
from focusgen.rosters._solving.solution import Solution, solve
from focusgen.rosters._staff import Person, Shift
from focusgen.rosters._ward_data import WardData

ByShift = float | Mapping[str, Any] | Floats
WardRule = Cover | Together | Apart | Share


class Ward:
    """Staff with their own rules, and the cover that each shift needs.

    A roster keeps every hard rule, and pays for each other rule and wish that it does not keep.

    Parameters
    ----------
    shifts : list of Shift
    staff : list of Person
    days : int or consecutive dates
        With a number, day 0 is a Monday.
    need, under, over : number or dict
        Shorthand for a `Cover` of each shift: the people that it needs, and the cost of each one
        fewer and each one more. A dict has for a shift a number, or one for each day; a shift that
        it lacks has the default. An infinite cost is a hard rule. The defaults are 0, 100 and 1,
        but with a `cover` and no `need`, `over` is 0.
    cover : list of Cover, Together, Apart and Share
        The rules that join people.
    weekend : list of int
        Its weekdays, from 0 for Monday.
    weekend_eve : list of str
        The shifts that count toward a weekend on the day before it too, such as a night.

    Attributes
    ----------
    shifts, staff, days, cover, weekend, weekend_eve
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
        need: ByShift | None = None,
        under: ByShift = UNDER,
        over: ByShift | None = None,
        *,
        cover: Sequence[WardRule] = (),
        weekend: Sequence[int] = WEEKEND,
        weekend_eve: Sequence[str] = (),
    ) -> None:
        self._data = WardData(shifts, staff, days, need, under, over, cover, weekend, weekend_eve)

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

    @property
    def cover(self) -> tuple[WardRule, ...]:
        return self._data.cover

    @property
    def weekend(self) -> tuple[int, ...]:
        return self._data.weekend

    @property
    def weekend_eve(self) -> tuple[str, ...]:
        return self._data.weekend_eve

    def __eq__(self, other: object) -> bool:
        names = "shifts", "staff", "days", "cover", "weekend", "weekend_eve"
        return (
            isinstance(other, Ward)
            and all(getattr(self, name) == getattr(other, name) for name in names)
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
            If an argument is bad, or a person's rules are past a limit. The message names it.

        Examples
        --------
        >>> from focusgen.rosters import Person, Shift, Ward
        >>> Ward([Shift("E")], [Person("A", max_minutes=960)], days=3, need=1).solve().cost
        100.0
        """
        clock = Clock(time_limit)
        data = self._data
        return _roster(data, _solved(partial(_problem, data), clock, seed, threads, progress))

    def check(self, roster: Any) -> Report:
        """What a roster costs, and which rules it breaks.

        Parameters
        ----------
        roster : DataFrame, Roster or path
            A frame is as `Roster.to_frame` gives it, in any order. A Roster, or a workbook of
            `focusgen roster`, also has the past and the balances that it was made with.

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
        data, rows = with_own_roster(self._data, *as_saved(roster))
        return check(data.problem, data.schedules_of(rows))

    def after(self, roster: Any) -> "Ward":
        """This ward, where each person's `past` is their row of the last roster.

        A Roster, or a workbook of `focusgen roster`, also gives what each has `carried`.
        A block that the past has begun may end short, where the person could else have no schedule.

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
        return ward_of(with_last_roster(self._data, *as_saved(roster))[0])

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

        If a person can no longer keep all their hard rules, the least firm ones give way: first a
        least total, and then a shortest run or a longest rest. `check` lists those, and what the
        days before `start` broke. The result is never worse than an old roster that is still valid.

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
        clock = Clock(time_limit)
        first = self._data.number_of("start", start)
        data, rows = with_own_roster(self._data, *as_saved(roster), first)
        old = data.schedules_of(rows)
        if change_cost is None:
            change_cost = usual_change_cost(data.problem)
        each = weight("change_cost", change_cost)

        def prepare(watch: Watch) -> Problem:
            return revised(data.problem, old, first, each, watch)

        return _roster(data, _solved(prepare, clock, seed, threads, progress, old), old, each)


def data_of(ward: Ward) -> WardData:
    return ward._data


def ward_of(data: WardData) -> Ward:
    ward = object.__new__(Ward)
    ward._data = data
    return ward


def _problem(ward: WardData, watch: Watch) -> Problem:
    if not ward.continues:
        return ward.problem
    members = [with_running_block_excused(member, watch) for member in ward.problem.members]
    return replace(ward.problem, members=members)


def _solved(
    prepare: Callable[[Watch], Problem],
    clock: Clock,
    seed: int,
    threads: int | None,
    progress: bool,
    start: Schedules | None = None,
) -> Solution:
    seed = checks.integer("seed", seed, 0)
    threads = thread_count(checks.INT64_MAX if threads is None else threads)
    with clock.bar(progress) as show:
        found = solve(prepare, Effort(seed, threads, clock, show), start)
        show(found.bound, found.cost)
    return found


def _roster(
    ward: WardData, found: Solution, old: Schedules | None = None, change_cost: float = 0
) -> Roster:
    """With an `old` roster, the solution's cost lacks that of the cover on the days worked."""
    shown = None
    if found.schedules is not None:
        cost = found.cost
        changes = []
        new = found.schedules
        if old is not None:
            changes = [
                (
                    ward.staff[i].name,
                    ward.days[day],
                    ward.names[old[i, day]],
                    ward.names[new[i, day]],
                )
                for i, day in np.argwhere(old != new).tolist()
            ]
        if old is not None or cost == inf:
            cost = check(ward.problem, new).cost + change_cost * len(changes)
        bound = found.bound if old is None else cost - (found.cost - found.bound)
        rows = ward.names_in(new)
        is_roster = found.cost < inf
        shown = Roster(
            cost, bound if is_roster else 0.0, found.is_proved and is_roster, None, ward, rows,
            changes, found.was_interrupted,
        )  # fmt: skip
        if is_roster:
            return shown
    cause = "\n".join(found.causes)
    return Roster(
        inf, found.bound, found.is_proved, cause, ward, None, [], found.was_interrupted, shown
    )
