"""The kernel for one person against its twin in `reference`."""

from collections.abc import Iterator
from math import inf

import numpy as np

from focus_core.shifts.calls import Scheduler
from focusgen._constraints.families import Focus
from focusgen.reference.shifts import least_cost
from focusgen.rosters._check import breaches_of
from focusgen.rosters._solving.block_tables import Member
from focusgen.rosters._staff import Person, Shift
from focusgen.rosters._ward import Ward, data_of


def random_ward(rng: np.random.Generator, staff: int, days: int, kinds: int) -> Ward:
    """Each rule comes up in about a third of its people, and it starts on any weekday."""

    def below(stop: int) -> int:
        return int(rng.integers(stop))

    def sometimes(value: int) -> int | None:
        return value if below(3) == 0 else None

    def cell() -> tuple[int, str | None]:
        return below(days), [None, *names][below(kinds + 1)]

    def person(name: str) -> Person:
        shortest, least = 1 + below(3), sometimes(below(300 * days)) or 0
        rest = below(4)
        blocks = Focus(
            min_length=shortest, max_length=shortest + below(3) if days > 9 or below(3) else None,
            rest=rest, max_rest=sometimes(rest + below(5)), ends="open" if below(2) else "closed",
        )  # fmt: skip
        return Person(
            name, blocks=blocks, min_minutes=least, max_weekends=sometimes(below(2 + days // 14)),
            max_minutes=sometimes(least + below(300 * days)),
            max_shifts={x: below(4) for x in names if below(3) == 0},
            fixed=dict(cell() for _ in range(below(3))),
            wants={cell(): 1 + below(5) for _ in range(below(4))},
            avoids={cell(): 1 + below(5) for _ in range(below(4))},
            past=[cell()[1] for _ in range(below(5) * below(2))],
        )  # fmt: skip

    names = "ELNT"[:kinds]
    shifts = [
        Shift(
            name, (480, 480, 600, 455, 690)[below(5)], max_in_a_row=sometimes(1 + below(3)),
            not_followed_by=[x for x in names if below(4) == 0],
        )
        for name in names
    ]  # fmt: skip
    cover = [
        {name: rng.choice(choices, days) for name in names}
        for choices in (
            [0, 0, 1, 1, 2],
            [7] * 6 + [30, inf][: 1 + below(2)],
            [0, 1, 1, 2, inf][: 4 + below(2)],
        )
    ]
    dates = np.datetime64("2029-01-01") + (below(7) + np.arange(days)).astype("m8[D]")
    return Ward(shifts, [person(f"P{i}") for i in range(staff)], list(dates), *cover)


def differences(cases: int, seed: int, most_days: int = 16) -> Iterator[str]:
    rng, scheduler = np.random.default_rng(seed), Scheduler()
    for _ in range(cases):
        ward = random_ward(rng, 1, int(rng.integers(1, most_days + 1)), int(rng.integers(1, 4)))
        member, names = (
            Member(data := data_of(ward), person := ward.staff[0]),
            [x.name for x in ward.shifts],
        )
        prices = rng.integers(-9, 7, ward.need.shape)
        costs = np.where(member.own_costs()[0] < inf, prices, inf).astype(np.float32)
        got, schedule = scheduler.cheapest(member.fullest().rules, costs)
        by_day = [dict(zip(names, column, strict=True)) for column in prices.T.tolist()]
        want = least_cost(ward.shifts, person, by_day, data.weekday(0))
        row = [] if schedule is None else [[None, *names][code] for code in schedule.tolist()]
        paid = sum(by_day[day][name] for day, name in enumerate(row) if name)
        if got != want or (row and (paid != got or breaches_of(data, person, row))):
            case = f"{person} with {ward.shifts} from {ward.days[0]} at {by_day}"
            yield f"{got} by {row}, not {want}, for {case}"
