"""The days and the shifts of a ward, in which its rules are stated.

Within the package a day is its number, and a *symbol* is 0 for a day off or 1 + a shift's place.
"""

import datetime
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

import numpy as np

from focusgen._support import checks
from focusgen.limits import MAX_DAYS

Day = Any  # a number from 0, or a date
Symbols = frozenset[int]
OFF: Symbols = frozenset([0])
WEEKDAYS = "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"
WEEKEND = 5, 6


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


def weekend_of(given: Any) -> tuple[int, ...]:
    """In the order in which they come."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"weekend must be a list of weekdays from 0 for Monday, not {given!r}")
    days = {checks.integer("a day of weekend", day, 0, 6) for day in given}
    firsts = [day for day in days if (day - 1) % 7 not in days]
    if len(firsts) != 1 or len(days) > 5:
        raise ValueError(f"weekend must be one to five days in a row, not {sorted(days)}")
    return tuple((firsts[0] + k) % 7 for k in range(len(days)))


class Period:
    def __init__(
        self,
        minutes: Mapping[str, int],
        days: Any,
        weekend: Any = WEEKEND,
        weekend_eve: Iterable[str] = (),
    ) -> None:
        self.days = _days(days)
        self.names: tuple[str | None, ...] = None, *minutes  # these two by symbol
        self.minutes = 0, *minutes.values()
        self.codes = {"": 0} | {name: symbol for symbol, name in enumerate(self.names)}
        self.work: Symbols = frozenset(range(1, len(self.names)))
        self._first_weekday = 0 if isinstance(self.days, range) else int(self.days[0].weekday())
        self.weekend = weekend_of(weekend)
        self.eve: Symbols = frozenset(
            self.symbol_of("weekend_eve", name, may_be_off=False) for name in weekend_eve
        )

    def symbol_of(self, where: str, name: Any, may_be_off: bool = True) -> int:
        symbol = self.codes.get(name, -1) if isinstance(name, str | None) else -1
        if symbol < (not may_be_off):
            raise ValueError(f"{where}: {unknown('shift', name, filter(None, self.names))}")
        return symbol

    def symbols_of(self, where: str, names: Iterable[Any], may_be_off: bool = True) -> Symbols:
        return frozenset(self.symbol_of(where, name, may_be_off) for name in names)

    def offset_of(self, where: str, day: Day) -> int:
        """The number of a day that may lie outside the period."""
        if isinstance(day, int | np.integer) and not isinstance(day, bool):
            return int(day)
        if (date := as_date(day)) and not isinstance(self.days, range):
            return int((date - self.days[0]).days)
        raise self._no_day(where, day)

    def number_of(self, where: str, day: Day) -> int:
        if not 0 <= (number := self.offset_of(where, day)) < len(self.days):
            raise self._no_day(where, day)
        return number

    def _no_day(self, where: str, day: Day) -> ValueError:
        return ValueError(f"{where}: {day} is no day from {self.days[0]} to {self.days[-1]}")

    def name_of(self, day: int) -> str:
        if isinstance(self.days, range):
            return f"day {day}"
        return f"{self.days[day]:%a %Y-%m-%d}"

    def weekday(self, day: int) -> int:
        """Monday is 0."""
        return (day + self._first_weekday) % 7

    def week_of(self, day: int) -> int:
        """A number that the days of one weekend share with each other and with its eve."""
        return (day + self._first_weekday + 1 - self.weekend[0]) // 7

    def weekend_symbols(self, day: int) -> Symbols:
        """Those that count toward a weekend on this day."""
        if self.weekday(day) in self.weekend:
            return self.work | OFF
        return self.eve if self.weekday(day + 1) == self.weekend[0] else frozenset()

    def ends_weekend(self, day: int) -> bool:
        return self.weekday(day) == self.weekend[-1]

    def words_for(self, symbols: Collection[int]) -> str:
        """Such as "E or L"."""
        if self.work == symbols and len(symbols) > 1:
            return "any shift"
        return " or ".join(self.names[x] or "a day off" for x in sorted(symbols))
