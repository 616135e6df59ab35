"""Small random wards, in which every kind of rule comes up, for the cross-checks."""

from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from focusgen._constraints.families import Focus
from focusgen.rosters._rules.company import Apart, Together
from focusgen.rosters._rules.cover import Cover
from focusgen.rosters._rules.patterns import Pattern
from focusgen.rosters._rules.runs import Runs
from focusgen.rosters._rules.totals import Total
from focusgen.rosters._rules.windows import Window
from focusgen.rosters._staff import Person, PersonalRule, Shift
from focusgen.rosters._ward import Ward, WardRule

SKILLS = "senior", "nurse"


class _Draws:
    def __init__(self, rng: np.random.Generator, days: int, kinds: int) -> None:
        self.rng = rng
        self.days = days
        self.names = "ELNT"[:kinds]

    def below(self, stop: int) -> int:
        return int(self.rng.integers(stop))

    def one_of(self, *choices: Any) -> Any:
        return choices[self.below(len(choices))]

    def sometimes(self, value: Any) -> Any:
        return self.one_of(value, None, None)

    def cell(self) -> tuple[int, str | None]:
        return self.below(self.days), self.one_of(None, *self.names)

    def some(self, *choices: Any) -> list[Any]:
        return [x for x in choices if self.below(2)] or [self.one_of(*choices)]

    def cost(self) -> float:
        return float(self.one_of(1, 2, 3, 5, 8, inf))

    def shift(self, name: str) -> Shift:
        return Shift(
            name,
            self.one_of(480, 480, 600, 455, 690),
            max_in_a_row=self.sometimes(1 + self.below(3)),
            not_followed_by=[x for x in self.names if self.below(4) == 0],
        )

    def person(self, name: str) -> Person:
        """Each shorthand comes up in about a third of them."""
        below = self.below
        sometimes = self.sometimes
        cell = self.cell
        days = self.days
        shortest = 1 + below(3)
        least = sometimes(below(300 * days)) or 0
        rest = below(4)
        blocks = Focus(
            min_length=shortest, max_length=shortest + below(3) if days > 9 or below(3) else None,
            rest=rest, max_rest=sometimes(rest + below(5)), ends=self.one_of("open", "closed"),
        )  # fmt: skip
        return Person(
            name, blocks=blocks, min_minutes=least, max_weekends=sometimes(below(2 + days // 14)),
            max_minutes=sometimes(least + below(300 * days)),
            max_shifts={x: below(4) for x in self.names if below(3) == 0},
            fixed=dict(cell() for _ in range(below(3))),
            wants={cell(): 1 + below(5) for _ in range(below(4))},
            avoids={cell(): 1 + below(5) for _ in range(below(4))},
            past=[cell()[1] for _ in range(below(5) * below(2))],
        )  # fmt: skip

    def person_with_rules(self, name: str) -> Person:
        person = self.person(name)
        if self.below(4):
            person = Person(name, fixed=person.fixed, wants=person.wants, avoids=person.avoids)
        return replace(
            person,
            skills=self.some(*SKILLS),
            rules=[self.rule() for _ in range(1 + self.below(4))],
            past=[self.cell()[1] for _ in range(self.below(self.one_of(1, 4, 16)))],
        )

    def rule(self) -> PersonalRule:
        below = self.below
        sometimes = self.sometimes
        kind = self.below(4)
        of = self.some(None, *self.names)
        cost = self.cost()
        weekday = sometimes(below(7))
        days = sometimes(self.some(*range(-2, self.days)))
        if kind == 0:
            least = 1 + below(3)
            unit = self.one_of("days", "days", "weekends")
            return Runs(of, least, self.one_of(None, least + below(2)), unit=unit, cost=cost)
        if kind == 1:
            sequence = [self.some(None, *self.names) for _ in range(1 + below(4))]
            return Pattern(sequence, starts_on=weekday, days=days, cost=cost)
        length = 1 + below(5) if kind == 2 else self.days
        unit = self.one_of("shifts", "minutes", "shifts" if kind == 2 else "weekends")
        reach = {"shifts": length, "minutes": 500 * length, "weekends": 1 + length // 7}[unit]
        least = self.one_of(0, below(reach // 2 + 2))
        most = self.one_of(None if least else 0, least + below(reach), least + below(reach))
        if kind == 2:
            return Window(of, length, least, most, unit=unit, starts_on=weekday, cost=cost)
        is_squared = below(2) == 0 and unit != "minutes"
        return Total(of, least, most, unit=unit, days=days, cost=cost, squared=is_squared)

    def cover(self, staff: list[str]) -> list[WardRule]:
        found: list[WardRule] = []
        posts = self.some(*self.names)
        for _ in range(self.below(4)):
            least = self.rng.random(self.days) < self.one_of(0, 0.2)
            is_post = self.below(2) == 0
            found.append(
                Cover(
                    posts if is_post else self.some(*self.names), self.one_of(None, *SKILLS),
                    1 * least, least + self.rng.integers(0, 2, self.days),
                    under=self.one_of(4, 7, 30), over=self.one_of(0, 1, 1, 2, 2, inf), post=is_post,
                )
            )  # fmt: skip
        if staff[1:] and self.below(3) == 0:
            found.append(Together(staff[0], self.some(*staff[1:]), cost=self.cost()))
        if staff[1:] and self.below(3) == 0:
            found.append(Apart(staff, cost=self.cost()))
        return found

    def dates(self) -> list[Any]:
        """From any weekday."""
        return list(
            np.datetime64("2029-01-01") + (self.below(7) + np.arange(self.days)).astype("m8[D]")
        )


def random_ward(rng: np.random.Generator, staff: int, days: int, kinds: int) -> Ward:
    """It has only the shorthand, all of which the block table can state."""
    draws = _Draws(rng, days, kinds)
    unders = draws.one_of([7], [7] * 6 + [30, inf])
    overs = draws.one_of([0, 1, 2], [0, 1, 1, 2, inf])
    cover = [
        {x: rng.choice(own, days) for x in draws.names} for own in ([0, 0, 1, 1, 2], unders, overs)
    ]
    people = [draws.person(f"P{i}") for i in range(staff)]
    return Ward(list(map(draws.shift, draws.names)), people, draws.dates(), *cover)


def random_ward_with_rules(rng: np.random.Generator, staff: int, days: int, kinds: int) -> Ward:
    draws = _Draws(rng, days, kinds)
    names = [f"P{i}" for i in range(staff)]
    return Ward(
        list(map(draws.shift, draws.names)), list(map(draws.person_with_rules, names)),
        draws.dates(), cover=draws.cover(names),
        weekend=draws.one_of((5, 6), (5, 6), (4, 5, 6), (6, 0), (4,)),
        weekend_eve=draws.sometimes(draws.some(*draws.names)) or (),
    )  # fmt: skip
