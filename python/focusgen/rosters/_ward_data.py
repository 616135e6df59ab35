"""A ward's shifts, staff, days and cover, checked against one another."""

import datetime
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from focusgen._constraints.parameters import longest_of
from focusgen._support import checks
from focusgen._support.checks import Floats
from focusgen.limits import MAX_BLOCK, MAX_COST, MAX_DAYS, MAX_SHIFTS, MAX_STAFF
from focusgen.rosters._staff import Day, Person, Shift, weight

UNDER, OVER = 100, 1
SATURDAY = 5


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """The end of a message."""
    by_key = {x.casefold(): x for x in known}
    nearest = get_close_matches(str(name).casefold(), by_key, 1, 0)
    return f"{name!r} is no {what}" + (
        f"; the nearest is {by_key[nearest[0]]!r}" if nearest else ""
    )


def as_date(value: Any) -> datetime.date | None:
    if isinstance(value, np.datetime64):
        value = value.astype("M8[s]").item()
    if isinstance(value, str):
        with suppress(ValueError):
            value = datetime.datetime.fromisoformat(value)
    if isinstance(value, datetime.datetime):
        return value.date() if value == value else None  # pandas' NaT is a datetime
    return value if isinstance(value, datetime.date) else None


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


def _days(given: Any) -> Sequence[Day]:
    if isinstance(given, str) or not hasattr(given, "__len__"):
        return range(checks.integer("days", given, 1, MAX_DAYS))
    checks.integer("the number of days", len(given), 1, MAX_DAYS)
    if isinstance(given, range) and given == range(len(given)):
        return given
    dates = tuple(map(as_date, given))
    for i, (entry, date) in enumerate(zip(given, dates, strict=True)):
        if date is None or dates[0] is None or (date - dates[0]).days != i:
            raise ValueError(
                f"days must be a number or consecutive dates, but days[{i}] is {entry}"
            )
    return dates


class WardData:
    """Within it a day is its number. `need`, `under` and `over` are by shift and day."""

    # In a part of a ward: those whose day 0 is the Sunday of a weekend that is counted already.
    in_weekend: frozenset[str] = frozenset()

    def __init__(
        self, shifts: Any, staff: Any, days: Any, need: Any, under: Any, over: Any
    ) -> None:
        self.shifts: tuple[Shift, ...] = _members("shifts", shifts, Shift, MAX_SHIFTS)
        self.days = _days(days)
        # In a schedule, 0 is a day off.
        self.codes = {None: 0, "": 0} | {shift.name: i for i, shift in enumerate(self.shifts, 1)}
        self.bans = np.zeros((len(self.shifts),) * 2, bool)  # [shift][that of the day before]
        for i, shift in enumerate(self.shifts):
            for name in shift.not_followed_by:
                where = f"not_followed_by of shift {shift.name!r}"
                self.bans[self._code(where, name, may_be_off=False) - 1, i] = True
        self.staff: tuple[Person, ...] = tuple(
            map(self._fitted, _members("staff", staff, Person, MAX_STAFF))
        )
        self.need = self._cover("need", need, 0)
        self.under, self.over = self._cover("under", under, UNDER), self._cover("over", over, OVER)

    def _code(self, where: str, name: Any, may_be_off: bool = True) -> int:
        code = self.codes.get(name, -1) if isinstance(name, str | None) else -1
        if code < (not may_be_off):
            raise ValueError(f"{where}: {unknown('shift', name, (x.name for x in self.shifts))}")
        return code

    def number_of(self, where: str, day: Day) -> int:
        number = -1
        if isinstance(day, int | np.integer) and not isinstance(day, bool):
            number = int(day)
        elif (date := as_date(day)) and not isinstance(self.days, range):
            number = (date - self.days[0]).days
        if not 0 <= number < len(self.days):
            raise ValueError(f"{where}: {day} is no day from {self.days[0]} to {self.days[-1]}")
        return number

    def name_of(self, day: int) -> str:
        return (
            f"day {self.days[day]}"
            if isinstance(self.days, range)
            else f"{self.days[day]:%a %Y-%m-%d}"
        )

    def weekday(self, day: int) -> int:
        """Monday is 0."""
        return (
            day + int(self.days[0] if isinstance(self.days, range) else self.days[0].weekday())
        ) % 7

    def _fitted(self, person: Person) -> Person:
        """With numbers for days, and None for each day off."""
        of = f"of {person.name!r}"

        def shift(where: str, name: Any) -> str | None:
            return name if self._code(where, name) else None

        def wishes(where: str, given: Mapping[Any, Any]) -> dict[tuple[Day, str | None], float]:
            found: dict[tuple[Day, str | None], float] = {}
            for key, cost in given.items():
                if not isinstance(key, tuple) or len(key) != 2:
                    raise TypeError(f"{where} must have keys of (day, shift), not {key!r}")
                cell = self.number_of(where, key[0]), shift(where, key[1])
                is_hard = isinstance(cost, float) and cost == np.inf
                own = np.inf if is_hard else weight(f"{where} at {key}", cost)
                found[cell] = found.get(cell, 0) + own
            return found

        fixed: dict[Day, str | None] = {}
        for day, name in person.fixed.items():
            own = shift(f"fixed {of}", name)
            if fixed.setdefault(self.number_of(f"fixed {of}", day), own) != own:
                raise ValueError(f"fixed {of} has two entries for {day}")
        for name in person.max_shifts:
            self._code(f"max_shifts {of}", name, may_be_off=False)
        if min(longest_of(person.blocks), len(self.days)) > MAX_BLOCK:
            raise ValueError(
                f"blocks {of} need a max_length of at most {MAX_BLOCK} in so long a ward"
            )
        return replace(
            person,
            fixed=fixed,
            wants=wishes(f"wants {of}", person.wants),
            avoids=wishes(f"avoids {of}", person.avoids),
            past=[shift(f"past {of}", name) for name in person.past],
        )

    def _cover(self, name: str, given: Any, default: float) -> Floats:
        """From a number, or for each shift a number or one a day."""
        n = len(self.days)
        table = np.full((len(self.shifts), n), float(default))
        if isinstance(given, np.ndarray) and given.shape == table.shape:
            given = {shift.name: row for shift, row in zip(self.shifts, given, strict=True)}
        for key, entry in given.items() if hasattr(given, "items") else [(None, given)]:
            where = name if key is None else f"{name}[{key!r}]"
            rows = slice(None) if key is None else self._code(name, key, may_be_off=False) - 1
            values = checks.floats(where, entry)
            if values.shape not in ((), (n,)) or (key is None and values.ndim):
                wanted = "a dict by shift" if key is None else f"one for each of {n} days"
                raise ValueError(
                    f"{where} must be a number or {wanted}, not of shape {values.shape}"
                )
            if hasattr(entry, "index") and hasattr(entry, "iloc"):  # a Series goes by its labels
                days = [self.number_of(where, day) for day in entry.index]
                if len(set(days)) < n:
                    raise ValueError(f"{where} has a day twice")
                values = values[np.argsort(days)]
            is_good = (values >= 0) & (values <= (MAX_STAFF if name == "need" else MAX_COST))
            is_good = (
                is_good & (values == values.round())
                if name == "need"
                else is_good | (values == np.inf)
            )
            for day in np.flatnonzero(~is_good)[:1].tolist():
                wanted = (
                    f"whole, from 0 to {MAX_STAFF:,}"
                    if name == "need"
                    else f"from 0 to {MAX_COST:,}, or inf"
                )
                on = f" on {self.name_of(day)}" * values.ndim
                raise ValueError(f"{where}{on} must be {wanted}, not {values.flat[day]:g}")
            table[rows] = values
        table.flags.writeable = False
        return table
