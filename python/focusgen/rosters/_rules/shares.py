"""What each person is due: the hours of their contract, and a fair share of some burden."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from math import ceil, floor, inf
from typing import NamedTuple

import numpy as np

from focusgen._constraints.parameters import Flags
from focusgen._support.checks import Floats
from focusgen.rosters._rules import arguments
from focusgen.rosters._rules.cover import Row, disjoint_rows
from focusgen.rosters._rules.period import Day, Period
from focusgen.rosters._rules.totals import Tally, TotalLimits, tally_of
from focusgen.rosters._rules.weekends import weekends_among

CONTRACT = "contract"
NEAR = 0.25  # a share so near to a whole number is that number; any other is either neighbour
MOST_FACTOR = 4  # of a share's cost, for someone who has little of it


@dataclass(frozen=True)
class Share:
    """Some shifts, such as nights, are shared fairly.

    A person's share goes by their contract, and by the days on which they can work those shifts.
    Someone with no contract counts as full time. What they have `carried` from earlier rosters is
    taken off it. The roster aims at shares of what the cover wants, and a report gives the shares
    of what is worked.

    Parameters
    ----------
    of : str or list of str
        The shifts.
    unit : {"shifts", "weekends"}
    days : list of int or date, optional
        The only days that count, such as public holidays. They may lie outside the roster.
    among : list of str, optional
        The people who share them. By default, all.
    cost : float
        Of the square of the units by which an average person is off their share. It is finite.
    name : str, optional
        For reports, and for what is carried. Each Share of a ward needs its own.

    Examples
    --------
    >>> from focusgen.rosters import Share
    >>> nights = Share("N", name="nights")
    """

    of: str | Sequence[str]
    _: KW_ONLY
    unit: str = "shifts"
    days: Iterable[Day] | None = None
    among: Sequence[str] | None = None
    cost: float = 10
    name: str | None = None

    def __post_init__(self) -> None:
        arguments.choice("unit of Share", self.unit, ("shifts", "weekends"))
        arguments.weight("cost of Share", self.cost)
        vars(self).update(
            arguments.name_and_cost(self),
            of=arguments.shifts("Share's `of`", self.of),
            days=arguments.days("days of Share", self.days),
        )
        if self.among is not None:
            vars(self).update(among=arguments.texts("among of Share", self.among, "names"))


class Holder(NamedTuple):
    person: int
    claim: float  # the minutes of a contract, or the person's part of a share
    credited: float
    brought_forward: float


class Account(NamedTuple):
    """What is counted for some people from one roster to the next."""

    name: str
    tally: Tally
    holders: Sequence[Holder]
    is_shared: bool


def contract_limits(period: Period, holder: Holder, cost: float) -> TotalLimits:
    tally = tally_of(period, period.work, "minutes")
    due = max(holder.claim - holder.credited - holder.brought_forward, 0)
    margin = tally.scale if cost == inf else tally.scale / 2
    return TotalLimits(
        tally, max(ceil(due - margin), 0), floor(due + margin), cost < inf,
        f"the contract leaves {tally.figure(due)}", name=CONTRACT, cost=cost / tally.scale**2,
    )  # fmt: skip


def share_limits(account: Account, total: float, cost: float) -> Iterable[tuple[int, TotalLimits]]:
    """By person. With costs inverse to the claims, a wrong `total` is spread fairly too."""
    holders = [holder for holder in account.holders if holder.claim]
    for holder in holders:
        due = max(total * holder.claim - holder.brought_forward, 0)
        factor = min(max(round(4 / (holder.claim * len(holders))) / 4, 0.25), MOST_FACTOR)
        aim = f"their share is {round(due, 1):g}"
        yield holder.person, TotalLimits(
            account.tally, floor(due + NEAR), ceil(due - NEAR), True, aim, name=account.name,
            cost=cost * factor,
        )  # fmt: skip


def _units(period: Period, tally: Tally) -> list[list[int]]:
    """The days of each shift or weekend that can count."""
    days = tally.days_in(period)
    return weekends_among(period, days) if tally.unit == "weekends" else [[day] for day in days]


def _symbols(period: Period, tally: Tally, day: int) -> frozenset[int]:
    return tally.of & period.weekend_symbols(day) if tally.unit == "weekends" else tally.of


def chances(period: Period, tally: Tally, forbidden: Flags) -> int:
    """The days or weekends on which someone can add to it. The eve alone is no chance."""
    is_open = np.array(~forbidden[list(tally.of)].all(0))
    if tally.unit == "weekends":
        is_open &= [period.weekday(day) in period.weekend for day in range(len(is_open))]
    return sum(bool(is_open[days].any()) for days in _units(period, tally))


def expected_total(
    period: Period, tally: Tally, rows: Sequence[Row], among: Floats, everyone: Floats
) -> float:
    """What the cover wants of some people. The last two are their weights, and those of all.

    A shift that counts in two rows, as a long day does, may or may not be used for both. So this is
    the mean of the two cases.
    """
    covers = sorted((x for x in rows if x.is_cover), key=lambda row: -row.wanted.sum())
    theirs = {x: float(x.signs @ among) / (float(x.signs @ everyone) or 1) for x in covers}
    families: dict[frozenset[int], list[list[Row]]] = {}

    def wanted(day: int) -> float:
        if (of := _symbols(period, tally, day)) not in families:
            within = [row for row in covers if row.of <= of]
            families[of] = [disjoint_rows(within, may_overlap) for may_overlap in (False, True)]
        return float(sum(theirs[x] * x.wanted[day] for own in families[of] for x in own) / 2)

    return sum(max(map(wanted, days)) for days in _units(period, tally))
