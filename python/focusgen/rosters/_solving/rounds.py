"""One run of rounds: from no roster, through restless ones, to one that has settled.

How restless a roster is decides what the rounds can still find, and the stiffness at which it
freezes differs from ward to ward. So a run steers the stiffness to follow a falling *residual*: the
people by whom the cover is at odds with its prices, for each person and week.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import exp, inf

import numpy as np

from focus_core.shifts.calls import Rounds, Scheduler
from focusgen._support.checks import Floats
from focusgen.rosters._solving.causes import contradiction
from focusgen.rosters._solving.costs import Costs, Schedules, Watch, padded


@dataclass(frozen=True)
class Tuning:
    """Stiffness, noise and multipliers are in small weights. Stages end at shares of a run."""

    scouting_ends: tuple[float, float] = 0.08, 0.25  # the later, if it has had too few rounds
    warming: float = 0.07  # of a run; prices gather speed, and so cross their whole range
    cooling_ends: float = 0.85  # the residual falls
    quenching_ends: float = 0.98  # the stiffness rises fast; the rest of the run is at true costs
    scouting_stiffness: tuple[float, float] = 0.3, 0.06  # in large weights; it falls
    scarce: float = 0.4  # the share of `under` that a scarce cell's price then has at least
    fewest_scouting: int = 12  # rounds
    warm_stiffness: float = 1.5
    warm_step: float = 0.4  # of the way to its slope, that a price moves after a round
    momentum: float = 1.05
    step: float = 0.2
    first_residual: float = 0.07
    last_residual: float = 0.015
    gain: float = 10  # the logarithm of the stiffness moves so fast, at twice the residual wanted
    least_stiffness: float = 0.5  # below it, noise and multipliers outweigh the cover
    quench: float = 6  # by how much the stiffness rises at least
    last_stiffness: float = 0.3  # in large weights: what it rises to at least
    noise: float = 0.2  # it breaks ties, so that equal schedules are all tried
    multiplier: float = 0.1  # times the stiffness: the least move of the multiplier on a limit
    patience: int = 12  # rounds, after which whoever is still beyond a limit gets the whole table
    call_work: float = 3e6  # nanoseconds between two looks at the clock
    most_rounds: int = 8000  # in a run; more runs then find more than a longer one
    short_run: int = 4000  # rounds; with fewer, the prices need scouting to arrive in time
    samples: int = 12  # of the schedules while they cool, for the bound
    relaxing: tuple[float, float] = 0.5, 0.05  # the stiffness falls so, for the bound's prices
    relaxing_rounds: int = 40


TUNING = Tuning()


@dataclass
class Outcome:
    """What the bound starts from."""

    prices: Floats  # by shift and day
    samples: list[Schedules]


class Run:
    def __init__(self, problem: Costs, seed: list[int], watch: Watch) -> None:
        self._problem, self._watch, ward = problem, watch, problem.ward
        bands = []
        for member in problem.members:
            bands.append(member.band)
            watch()
        self.round_work = sum(band.work for band in bands)
        is_hard = (ward.under == inf) + 2 * (ward.over == inf)
        need, under, over, is_hard = map(padded, (ward.need, *problem.soft, is_hard))
        random = np.random.default_rng(seed)
        self.rounds = Rounds(
            [band.rules for band in bands], problem.own, need, under, over, is_hard, random
        )
        self._visits, self._is_mended = 0, False
        self._samples: list[tuple[Floats, Schedules]] = []

    @property
    def rounds_done(self) -> int:
        return self._visits // len(self._problem.members)

    def go(self, most_rounds: float, share_done: Callable[[], float], scouts: bool) -> None:
        """If it `scouts`, the prices arrive sooner, but may settle in a worse balance."""
        staff = len(self._problem.members)
        size = max(int(TUNING.call_work * staff / self.round_work), 1)
        self._size, self._share_done = min(size, int(staff * most_rounds / 500) + 1), share_done
        may_restart = self._scout() if scouts else True
        for _ in self._stage(share_done() + TUNING.warming):
            self._visit(TUNING.warm_stiffness, TUNING.warm_step, TUNING.momentum * may_restart)
        stiffness = self._cool()
        hardest = max(TUNING.quench * stiffness, TUNING.last_stiffness * self._problem.large)
        for done in self._stage(TUNING.quenching_ends):
            self._visit(stiffness * (hardest / stiffness) ** done, TUNING.step)
        for _ in self._stage(1):
            self._visit(hardest, 0, is_smooth=False)

    def _stage(self, last: float) -> Iterator[float]:
        """How much of it is done, until this share of the run is, and everyone has had a turn."""
        first = self._share_done()
        while (share := self._share_done()) < last or not self.rounds_done:
            yield min((share - first) / max(last - first, 1e-9), 1)

    def _visit(
        self, stiffness: float, step: float, momentum: float = 0, is_smooth: bool = True
    ) -> None:
        noise, multiplier = TUNING.noise * min(stiffness, 1), TUNING.multiplier * (0.3 + stiffness)
        if not is_smooth:  # the envelope then is the cost itself
            stiffness, noise = 1e4 * (1 + max(x.max() for x in self._problem.soft)), 0.3 * noise
        left = inf if self.rounds_done else len(self._problem.members) - self._visits
        self.rounds.visit(
            visits := int(min(self._size, left)),
            stiffness,
            step,
            momentum,
            noise,
            multiplier,
            self._watch,
        )
        self._visits += visits
        self._mend(self._share_done())

    def _scout(self) -> bool:
        """Stiff rounds drive all prices down, and soon those of scarce cells to their limit.

        The others would be slow to return, so they start again if the run is long enough for that.
        """
        first, last = (
            max(x * self._problem.large, TUNING.warm_stiffness) for x in TUNING.scouting_stiffness
        )
        for done in self._stage(TUNING.scouting_ends[0]):
            self._visit(first * (last / first) ** done, TUNING.warm_step)
        if self.rounds_done < TUNING.fewest_scouting:
            while (
                self.rounds_done < TUNING.fewest_scouting
                and self._share_done() < TUNING.scouting_ends[1]
            ):
                self._visit((first * last) ** 0.5, TUNING.warm_step)
            return False
        prices = self.rounds.prices[:, : self._problem.days]
        prices[prices > -TUNING.scarce * self._problem.soft[0]] = 0
        return True

    def _cool(self) -> float:
        """Gives the stiffness at which it ends."""
        stiffness, person_weeks = TUNING.warm_stiffness, self.rounds.best.size / 7
        residual, rounds, since = self.rounds.residual, self.rounds_done, 0.0
        for done in self._stage(TUNING.cooling_ends):
            if self.rounds_done > rounds:
                mean = (
                    (self.rounds.residual - residual) / (self.rounds_done - rounds) / person_weeks
                )
                stiffness = _steered(stiffness, mean, done, done - since)
                residual, rounds, since = self.rounds.residual, self.rounds_done, done
            if done * TUNING.samples >= len(self._samples) + 1:
                self._sample()
            self._visit(stiffness, TUNING.step)
        return stiffness

    def _sample(self) -> None:
        prices = self.rounds.prices[:, : self._problem.days].astype(float)
        self._samples.append((prices, self.rounds.schedules.copy()))

    def outcome(self) -> Outcome:
        """Settled prices may be off by half the stiffness, so it ends with rounds at a low one."""
        self._sample()
        prices, schedules = map(list, zip(*self._samples, strict=True))
        staff, days = self.rounds.best.shape
        self.rounds.prices[:, :days], relaxed = np.mean(prices[: len(prices) // 2 + 1], 0), []
        for stiffness in np.geomspace(*TUNING.relaxing, TUNING.relaxing_rounds).tolist():
            pace = TUNING.warm_step, 0, 0.01, TUNING.multiplier * (0.3 + stiffness)
            self.rounds.visit(staff, stiffness, *pace, self._watch)
            relaxed.append(self.rounds.prices[:, :days].astype(float))
        return Outcome(
            np.mean(relaxed[len(relaxed) // 2 :], 0), [*schedules, self.rounds.schedules]
        )

    def _mend(self, share_done: float) -> None:
        """Whoever the band has failed gets a whole table, which may show that there is no way."""
        if self._is_mended or not self.rounds_done:
            return
        self._is_mended = self.rounds_done >= TUNING.patience or share_done > 0.5
        problem = self._problem
        for i in np.flatnonzero(self.rounds.excess > (0 if self._is_mended else 1e300)).tolist():
            member, costs = problem.members[i], problem.own[i] + self.rounds.prices
            table, excess = member.fullest(inf if self._is_mended else 0), 1e9
            schedule = Scheduler().cheapest(table.rules, costs, self._watch)[1]
            if schedule is None or member.lacks_shifts:
                raise contradiction(problem.ward, member.person, self._watch)
            if member.keeps_totals(schedule):
                excess = 0
            if not excess or self.rounds.excess[i] == inf:
                self.rounds.place(i, schedule, excess)


def _steered(stiffness: float, residual: float, done: float, since: float) -> float:
    wanted = TUNING.first_residual * (1 - done) + TUNING.last_residual * done
    error = min(residual / wanted - 1, 2)
    return min(
        max(stiffness * exp(min(TUNING.gain * since, 0.2) * error), TUNING.least_stiffness), 1e9
    )
