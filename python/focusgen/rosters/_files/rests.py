"""Which shifts come too soon after which, given the least hours between two."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple
from zoneinfo import ZoneInfo

from focusgen.rosters._rules.patterns import Pattern
from focusgen.rosters._staff import MINUTES_A_DAY

# With no time zone, the hours must hold wherever the ward is. The clocks of these places change on
# the nights on which those of nearly all others do.
ZONES = (
    "America/New_York",
    "Europe/London",
    "Europe/Helsinki",
    "Australia/Sydney",
    "Pacific/Auckland",
)
LARGEST_CHANGE = 120  # minutes
LONGEST = 7 * MINUTES_A_DAY  # that can be asked for between two shifts


class Span(NamedTuple):
    """In minutes on the wall, from the midnight that begins the shift's day."""

    start: int
    end: int


class Clash(NamedTuple):
    """`second` may not come so many days after `first`."""

    first: str
    days_later: int
    second: str
    days: tuple[int, ...] | None  # those of `first`, where only a change of the clocks is the cause

    @property
    def is_of_any_next_day(self) -> bool:
        return self.days_later == 1 and self.days is None


def _minutes_between(day: datetime.date, first: int, last: int, zone: ZoneInfo) -> float:
    midnight = datetime.datetime.combine(day, datetime.time(), zone)
    begin, end = ((midnight + datetime.timedelta(minutes=x)).timestamp() for x in (first, last))
    return (end - begin) / 60


def clashes(
    spans: Mapping[str, Span],
    least: int,
    dates: Sequence[datetime.date] | None,
    zone: ZoneInfo | None,
) -> Iterator[Clash]:
    """`least` is in minutes. Numbered days have no `dates`, and no change of the clocks."""
    zones = [zone] if zone else [ZoneInfo(name) for name in ZONES]
    for (first, earlier), (second, later) in product(spans.items(), repeat=2):
        for days_later in range(1, (least + LARGEST_CHANGE) // MINUTES_A_DAY + 3):
            start = days_later * MINUTES_A_DAY + later.start
            if start - earlier.end < least:
                yield Clash(first, days_later, second, None)
            elif least and dates and start - earlier.end < least + LARGEST_CHANGE:
                days = [
                    day
                    for day in range(-days_later, len(dates) - days_later)
                    for date in [dates[0] + datetime.timedelta(day)]
                    if min(_minutes_between(date, earlier.end, start, x) for x in zones) < least
                ]
                if days:
                    yield Clash(first, days_later, second, tuple(days))


def patterns(found: Sequence[Clash], shifts: Sequence[str], name: str) -> Iterator[Pattern]:
    """For the clashes that a shift's `not_followed_by` cannot state."""
    seconds: dict[tuple[str, int, tuple[int, ...] | None], list[str]] = {}
    for clash in found:
        if not clash.is_of_any_next_day:
            seconds.setdefault((clash.first, clash.days_later, clash.days), []).append(clash.second)
    for (first, days_later, days), own in seconds.items():
        yield Pattern([first, *[[None, *shifts]] * (days_later - 1), own], days=days, name=name)
