"""A ward, and what can be done with it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

import numpy as np

from focus_core.common.arguments import thread_count
from focusgen import _checks
from focusgen._clock import Clock
from focusgen.rosters._check import Report, Row, check
from focusgen.rosters._roster import Roster
from focusgen.rosters._solving import Search
from focusgen.rosters._staff import Day, Person, Shift
from focusgen.rosters._statement import OVER, UNDER, Statement, unknown

Cover = float | Mapping[str, Any]


class Ward(Statement):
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
        super().__init__(shifts, staff, days, need, under, over)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Ward)
            and (self.shifts, self.staff, self.days) == (other.shifts, other.staff, other.days)
            and np.array_equal([self.need, self.under, self.over], [other.need, other.under, other.over])
        )

    def __repr__(self) -> str:
        return f"<Ward of {len(self.staff)} people, {len(self.days)} days and {len(self.shifts)} shifts>"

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
        clock, seed = Clock(time_limit), _checks.integer("seed", seed, 0)
        threads = thread_count(_checks.INT64_MAX if threads is None else threads)
        with clock.bar(progress) as show:
            search = Search(self, seed, threads, clock, show)
            search.run()
            show(search.bound, search.cost)
        is_proved = search.bound == inf or search.is_proved
        return Roster(search.cost, search.bound, is_proved, search.cause, self, search.rows, search.was_interrupted)

    def check(self, roster: Any) -> Report:
        """What a roster costs, and which rules it breaks.

        Parameters
        ----------
        roster : DataFrame or Roster
            As `Roster.to_frame` gives it, with rows and columns in any order.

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
        return check(self, self._rows_in(roster))

    def _rows_in(self, roster: Any) -> list[Row]:
        frame = roster.to_frame() if isinstance(roster, Roster) else roster
        if not hasattr(frame, "columns"):
            raise TypeError(f"roster must be a DataFrame or a Roster, not {type(frame).__name__}")
        names, days = [person.name for person in self.staff], [self._day("roster", x) for x in frame.columns]
        for name in set(frame.index).difference(names):
            raise ValueError(f"roster: {unknown('person', name, names)}")
        for labels, wanted, spell in (list(frame.index), names, repr), (days, range(len(self.days)), self._name_of):
            times = Counter(labels)
            for label in (x for x in wanted if times[x] != 1):
                raise ValueError(f"roster must have {spell(label)} once, not {times[label]} times")  # type: ignore[operator]
        cells = frame.loc[names].to_numpy(object)[:, np.argsort(days)].tolist()
        for name, row in zip(names, cells, strict=True):
            for day, cell in enumerate(row):
                if not (isinstance(cell, str) and cell in self._codes or _checks.is_missing(cell)):
                    self._code(f"roster, {name!r} on {self._name_of(day)}", cell)
        return [[cell if isinstance(cell, str) and cell else None for cell in row] for row in cells]
