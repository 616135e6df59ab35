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
    "league": Sports,  # stored lines named "sports" are of a model with one timetable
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
    size_name: str
    setting_name: str
    sizes: Sequence[int]
    settings: Sequence[int]
    methods: Sequence[str]
    seeds: int
    seconds: float

    def jobs(self) -> Iterator[Job]:
        for job in product(self.sizes, self.settings, range(self.seeds), self.methods):
            _, setting, _, method = job
            if method != "D1" or setting == 0 or self.problem == "league":  # D1 allows no lows
                yield Job(self.problem, *job, self.seconds)


FOUR = "F", "D1", "D2", "CP-SAT"
SIX = *FOUR, "HiGHS", "PySAT-CNF"
ROUTES = "F", "PySAT", "CP-SAT", "HiGHS", "PySAT-CNF"
ENCODED = "CP-SAT flow", "CP-SAT counter", "CP-SAT running", "HiGHS flow", "HiGHS counter"
SCALABLE = "F", "CP-SAT", "CP-SAT flow", "HiGHS"
LEAGUE = Study("league", "league", "teams", "total", (12, 16, 20), (7, 6, 5), FOUR, 10, 3)
RENTALS = Study("rentals", "rentals", "n", "h", (40, 45, 50), (0, 1, 2), SIX, 5, 5)
CHORDS = Study("chords", "chords", "chords", "h", (14, 18), (0, 1, 2), FOUR, 5, 10)
HARDEST = Study("hardest", "rentals", "n", "h", (50,), (2,), ROUTES, 20, 10)
SCALE = Study("scale", "rentals", "n", "h", (200, 1000), (2,), ("F", "CP-SAT", "PySAT-CNF"), 3, 10)
LONG = Study("long", "long", "n", "groups", (1000, 5000), (3, 40), SCALABLE, 3, 30)
ROSTER = Study("roster", "roster", "days", "h", (56, 112), (1, 3), ENCODED, 3, 10)

PROFILES = {
    "smoke": [
        replace(LEAGUE, sizes=[8], settings=[5], seeds=1, seconds=60),
        replace(RENTALS, sizes=[16], methods=[*SIX, "PySAT"], seeds=1, seconds=60),
        replace(CHORDS, sizes=[9], settings=[0, 1], seeds=1, seconds=60),
        replace(LONG, sizes=[100], settings=[3], seeds=1, seconds=60),
        replace(ROSTER, sizes=[14], settings=[1], seeds=1, seconds=60),
    ],
    "hour": [HARDEST, LONG, ROSTER, LEAGUE, RENTALS, CHORDS, SCALE],
    # It needs NuCS 19, and so Python 3.12 or later.
    "wdeg": [replace(LEAGUE, name="wdeg", sizes=(16, 20), methods=("F wdeg", "D1 wdeg"))],
    "full": [
        replace(LEAGUE, sizes=(16, 20), seeds=50, seconds=1200),
        replace(RENTALS, sizes=(40, 43, 45, 47, 50), seeds=20, seconds=1200),
        replace(CHORDS, sizes=(14, 16, 18, 20), seeds=30, seconds=1200),
        *(replace(study, seeds=20, seconds=1200) for study in (LONG, SCALE, ROSTER)),
    ],
}
