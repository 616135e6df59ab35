"""Which instances each profile runs, by which methods and for how long."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

from bench.experiments.problems.chords import Chords
from bench.experiments.problems.long_sequence import LongSequence
from bench.experiments.problems.model import Problem
from bench.experiments.problems.rentals import Rentals
from bench.experiments.problems.roster import Roster
from bench.experiments.problems.sports import Sports

PROBLEMS: dict[str, type[Problem | Roster]] = {
    "sports": Sports,
    "rentals": Rentals,
    "chords": Chords,
    "long": LongSequence,
    "roster": Roster,
}


class Job(NamedTuple):
    problem: str
    size: int
    setting: int
    seed: int
    method: str
    seconds: float


@dataclass(frozen=True)
class Study:
    """One table."""

    name: str
    problem: str
    heading: str  # what size and setting mean
    sizes: Sequence[int]
    settings: Sequence[int]
    methods: Sequence[str]
    seeds: int
    seconds: float

    def jobs(self) -> Iterator[Job]:
        for job in product(self.sizes, self.settings, range(self.seeds), self.methods):
            _, setting, _, method = job
            if method != "D1" or setting == 0 or self.problem == "sports":  # D1 allows no lows
                yield Job(self.problem, *job, self.seconds)


FOUR = "F", "D1", "D2", "CP-SAT"
ROUTES = "F", "CP-SAT", "PySAT", "PySAT-CNF"
SPORTS = Study("sports", "sports", "teams, total", (16, 20), (7, 6, 5), FOUR, 50, 3)
RENTALS = Study("rentals", "rentals", "n, h", (40, 43, 45, 47, 50), (0, 1, 2), FOUR, 5, 5)
CHORDS = Study("chords", "chords", "chords, h", (14, 16, 18, 20), (0, 1, 2), FOUR, 5, 10)
HARDEST = Study("hardest", "rentals", "n, h", (50,), (2,), ROUTES, 20, 10)
SCALE = Study("scale", "rentals", "n, h", (200, 1000), (2,), ROUTES, 3, 20)
LONG = Study("long", "long", "n, groups", (1000, 5000), (3, 40), ("F", "CP-SAT"), 3, 20)

PROFILES = {
    "smoke": [
        replace(SPORTS, sizes=[8], settings=[5], seeds=1, seconds=60),
        replace(RENTALS, sizes=[16], methods=[*FOUR, *ROUTES[2:]], seeds=2, seconds=60),
        replace(CHORDS, sizes=[9], settings=[0, 1], seeds=1, seconds=60),
        replace(LONG, sizes=[100], settings=[3], seeds=1, seconds=60),
    ],
    "hour": [SPORTS, RENTALS, CHORDS, LONG, HARDEST, SCALE],
    "full": [
        replace(study, seeds=seeds, seconds=1200)
        for study, seeds in [(SPORTS, 50), (RENTALS, 20), (CHORDS, 30), (LONG, 20), (SCALE, 20)]
    ],
}
