"""A ward's arguments, checked against one another, and the rules and rows that they stand for."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from focusgen._support import checks
from focusgen._support.checks import Floats
from focusgen.limits import MAX_SHIFTS, MAX_STAFF
from focusgen.rosters._accounts import with_accounts
from focusgen.rosters._particulars import Particulars
from focusgen.rosters._problem import Member, Problem
from focusgen.rosters._rules import arguments
from focusgen.rosters._rules.cover import UNDER, Schedules, by_day, rows_of
from focusgen.rosters._rules.period import WEEKEND, Day, Period
from focusgen.rosters._rules.rule import Rule, resolve
from focusgen.rosters._rules.shares import Share
from focusgen.rosters._shorthand import Shorthand
from focusgen.rosters._staff import Absence, Person, Shift

OVER = 1
Names = Sequence[str | None]  # one person's shifts


def _members(name: str, given: Any, kind: type, most: int) -> tuple[Any, ...]:
    if not isinstance(given, Iterable):
        raise TypeError(f"{name} must be a list of {kind.__name__}, not {type(given).__name__}")
    members = tuple(given)
    if not 1 <= len(members) <= most:
        raise ValueError(f"{name} must have 1 to {most:,} entries, not {len(members):,}")
    for i, member in enumerate(members):
        if not isinstance(member, kind):
            raise TypeError(f"{name}[{i}] must be a {kind.__name__}, not {type(member).__name__}")
    ((commonest, times),) = Counter(member.name for member in members).most_common(1)
    if times > 1:
        raise ValueError(f"{name} has the name {commonest!r} {times} times")
    return members


def absences_of(person: Person) -> dict[int, Absence]:
    """By day, for one of a ward's staff."""
    return {day: absence for absence in person.absences for day in absence.days}


class WardData(Period):
    """`need`, `under` and `over` are by shift and day.

    It `continues` a roster if its staff's past is one that was made without knowing this ward.
    """

    def __init__(
        self,
        shifts: Any,
        staff: Any,
        days: Any,
        need: Any = None,
        under: Any = UNDER,
        over: Any = None,
        cover: Any = (),
        weekend: Any = WEEKEND,
        weekend_eve: Any = (),
        particulars: Particulars | None = None,
        continues: bool = False,
    ) -> None:
        self.shifts: tuple[Shift, ...] = _members("shifts", shifts, Shift, MAX_SHIFTS)
        self.weekend_eve = arguments.texts("weekend_eve", weekend_eve, "shifts")
        super().__init__({x.name: x.minutes for x in self.shifts}, days, weekend, self.weekend_eve)
        shorthand = Shorthand(self, self.shifts)
        self.staff: tuple[Person, ...] = tuple(
            map(self._fitted, _members("staff", staff, Person, MAX_STAFF))
        )
        self.cover = arguments.listed("cover", cover, "Cover")
        usual_over = 0 if self.cover and need is None else OVER
        self.need = self._table("need", need, 0)
        self.under = self._table("under", under, UNDER)
        self.over = self._table("over", over, usual_over)
        self.particulars = particulars or Particulars()
        self.continues = continues

        rows = list(shorthand.rows(len(self.staff), self.need, self.under, self.over))
        skills = {person.name: person.skills for person in self.staff}
        for i, entry in enumerate(self.cover):
            if not isinstance(entry, Share):
                rows += rows_of(entry, self, skills, f"cover[{i}]")
        resolved: dict[int, list[Rule]] = {}
        members = [self._member(x, shorthand.rules_of(x), resolved) for x in self.staff]
        problem = Problem(self, members, rows, self.particulars.wording)
        self.problem = with_accounts(problem, self.staff, self.cover)

    @property
    def arguments(self) -> dict[str, Any]:
        names = "shifts", "staff", "days", "need", "under", "over", "cover", "weekend"
        return {x: getattr(self, x) for x in (*names, "weekend_eve", "particulars", "continues")}

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds no rule's private form."""
        return self.arguments

    def __setstate__(self, state: dict[str, Any]) -> None:
        WardData.__init__(self, **state)

    def replacing(self, **changes: Any) -> "WardData":
        return WardData(**self.arguments | changes)

    def schedules_of(self, rows: Sequence[Names]) -> Schedules:
        return np.array([[self.codes[name] for name in row] for row in rows], np.int8)

    def names_in(self, schedules: Schedules) -> list[Names]:
        return list(np.array(self.names, object)[schedules].tolist())

    def _member(self, person: Person, rules: list[Rule], resolved: dict[int, list[Rule]]) -> Member:
        """`resolved` has the rules that earlier people had, by their identity."""
        absent = absences_of(person)
        days = len(self.days)
        for i, rule in enumerate(person.rules):
            if id(rule) not in resolved:
                resolved[id(rule)] = resolve(rule, self, f"rules[{i}] of {person.name!r}")
            rules += [x.around(absent, days) if absent else x for x in resolved[id(rule)]]
        past = bytes(self.codes[name] for name in person.past)
        binding = (rule for rule in rules if rule.can_bind(len(past) + days))
        return Member(self, person.name, past, tuple(binding))

    def _fitted(self, person: Person) -> Person:
        """With numbers for days, and None for each day off."""
        of = f"of {person.name!r}"

        def shift(where: str, name: Any) -> str | None:
            return self.names[self.symbol_of(where, name)]

        def wishes(where: str, given: Mapping[Any, Any]) -> dict[tuple[Day, str | None], float]:
            found: dict[tuple[Day, str | None], float] = {}
            for key, cost in given.items():
                if not isinstance(key, tuple) or len(key) != 2:
                    raise TypeError(f"{where} must have keys of (day, shift), not {key!r}")
                cell = self.number_of(where, key[0]), shift(where, key[1])
                found[cell] = found.get(cell, 0) + arguments.weight_or_hard(
                    f"{where} at {key}", cost
                )
            return found

        fixed: dict[Day, str | None] = {}
        for day, name in person.fixed.items():
            own = shift(f"fixed {of}", name)
            if fixed.setdefault(self.number_of(f"fixed {of}", day), own) != own:
                raise ValueError(f"fixed {of} has two entries for {day}")
        absences = []
        seen = set[int]()
        for absence in person.absences:
            days = sorted({self.number_of(f"absences {of}", day) for day in absence.days})
            if twice := seen.intersection(days):
                raise ValueError(f"absences {of} has {self.name_of(min(twice))} twice")
            seen.update(days)
            absences.append(replace(absence, days=days))
        return replace(
            person,
            absences=absences,
            fixed=fixed,
            wants=wishes(f"wants {of}", person.wants),
            avoids=wishes(f"avoids {of}", person.avoids),
            past=[shift(f"past {of}", name) for name in person.past],
        )

    def _table(self, name: str, given: Any, default: float) -> Floats:
        """From a number, or for each shift a number or one a day."""
        table = np.full((len(self.shifts), len(self.days)), float(default))
        if isinstance(given, np.ndarray) and given.shape == table.shape:
            given = {shift.name: row for shift, row in zip(self.shifts, given, strict=True)}
        if hasattr(given, "items"):
            for key, entry in given.items():
                shift = self.symbol_of(name, key, may_be_off=False) - 1
                table[shift] = by_day(self, f"{name}[{key!r}]", entry, name == "need")
        elif given is not None:
            if shape := checks.floats(name, given).shape:
                raise ValueError(
                    f"{name} must be a number or a dict by shift, not of shape {shape}"
                )
            table[:] = by_day(self, name, given, name == "need")
        table.flags.writeable = False
        return table
