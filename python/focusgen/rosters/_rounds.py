"""One run of rounds: from no roster, through restless ones, to one that has settled.

How restless a roster is decides what the rounds can still find, and the stiffness at which it
freezes differs from ward to ward. So a run steers the stiffness to follow a falling *unrest*: the
people by whom the cover is at odds with its prices, for each person and week.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import exp, inf

import numpy as np

from focus_core.shifts.calls import Rounds, Workspace
from focusgen._checks import Floats
from focusgen.rosters._causes import contradiction
from focusgen.rosters._problem import Problem, Schedules, Watch, padded


@dataclass(frozen=True)
class Tuning:
    """Stiffness, noise and tolls are in small weights, and the stages end at shares of a run."""

    warming_ends: float = 0.1  # prices cross their whole range, as the stiffness falls
    cooling_ends: float = 0.92  # the unrest falls
    quenching_ends: float = 0.98  # the stiffness rises fast; the rest of the run is at true costs
    first_stiffness: float = 0.3  # in large weights
    hot: float = 3
    momentum: float = 1.2
    momentum2: float = 0
    floor: float = 0.2
    warm_stiffness: float = 1
    quench: float = 6  # by how much the stiffness then rises
    first_unrest: float = 0.12
    last_unrest: float = 0.01
    gain: float = 10  # the logarithm of the stiffness moves so fast, at twice the unrest wanted
    warm_step: float = 0.4  # of the way to its slope, that a price moves after a round
    step: float = 0.25
    noise: float = 0.2  # it breaks ties, so that equal schedules are all tried
    toll: float = 0.15  # times the stiffness: what a broken limit on a shift adds to its toll
    patience: int = 12  # rounds, after which whoever is still beyond a limit gets the whole table
    call_work: float = 3e6  # nanoseconds between two looks at the clock
    most_rounds: int = 20_000  # in a run; more runs then find more than a longer one
    samples: int = 12  # of the schedules while they cool, for the bound


TUNING = Tuning()


@dataclass
class Outcome:
    score: tuple[float, float]  # as `Rounds.best_score`
    best: Schedules
    prices: Floats  # by shift and day; a mean over the cooling
    samples: list[Schedules]


class Run:
    def __init__(self, problem: Problem, seed: list[int], watch: Watch) -> None:
        self._problem, self._watch, ward = problem, watch, problem.ward
        bands = []
        for member in problem.members:
            bands.append(member.band)
            watch()
        self.round_work = sum(band.work for band in bands)
        is_hard = (ward.under == inf) + 2 * (ward.over == inf)
        tables = map(padded, (ward.need, *problem.soft, is_hard))
        random = np.random.default_rng(seed)
        self.rounds = Rounds([band.rules for band in bands], problem.own, *tables, random)  # type: ignore[call-arg]
        self._visits, self._is_mended = 0, False
        self._samples: list[tuple[Floats, Schedules]] = []

    @property
    def rounds_done(self) -> int:
        return self._visits // len(self._problem.members)

    def go(self, most_rounds: float, share_done: Callable[[], float]) -> None:
        tuning, staff = TUNING, len(self._problem.members)
        hottest = max(tuning.first_stiffness * self._problem.large, 2 * tuning.warm_stiffness)
        rigid = 1e4 * (1 + max(weights.max() for weights in self._problem.soft))
        size = int(tuning.call_work * staff / self.round_work)
        size = min(max(size, 1), int(staff * most_rounds / 500) + 1)

        def visit(stiffness: float, step: float, momentum: float = 0, is_smooth: bool = True) -> None:
            noise = tuning.noise * min(stiffness, 1) * (1 if is_smooth else 0.3)
            toll = tuning.toll * (0.3 + stiffness)
            stiffness = stiffness if is_smooth else rigid
            visits = size if self.rounds_done else min(size, staff - self._visits)
            self.rounds.visit(visits, stiffness, step, momentum, noise, toll, self._watch)
            self._visits += visits
            self._mend(share_done())

        def within(first: float, last: float) -> float:
            return (share_done() - first) / (last - first)

        while (done := within(0, tuning.warming_ends)) < 1 or not self.rounds_done:
            fall = (tuning.warm_stiffness / tuning.hot) ** min(done, 1)
            visit(tuning.hot * fall, tuning.warm_step, tuning.momentum)
        stiffness, seen = tuning.warm_stiffness, (self.rounds.unrest, self.rounds_done, 0.0)
        while (done := within(tuning.warming_ends, tuning.cooling_ends)) < 1:
            if self.rounds_done > seen[1]:
                unrest = (self.rounds.unrest - seen[0]) / (self.rounds_done - seen[1])
                stiffness = _steered(stiffness, unrest * 7 / (staff * self._problem.days), done, done - seen[2])
                seen = self.rounds.unrest, self.rounds_done, done
            if done * tuning.samples >= len(self._samples) + 1:
                self._sample()
            visit(stiffness, tuning.step, tuning.momentum2)
        hardest = max(tuning.quench * stiffness, hottest)
        while (done := within(tuning.cooling_ends, tuning.quenching_ends)) < 1:
            visit(stiffness * (hardest / stiffness) ** done, tuning.step)
        while share_done() < 1:
            visit(hardest, 0, is_smooth=False)

    def _sample(self) -> None:
        prices = self.rounds.prices[:, : self._problem.days].astype(float)
        self._samples.append((prices, self.rounds.schedules.copy()))

    def outcome(self) -> Outcome:
        self._sample()
        prices, schedules = zip(*self._samples, strict=True)
        mean = np.mean(prices[len(prices) // 6 : len(prices) * 2 // 3 + 1], 0)
        return Outcome(self.rounds.best_score, self.rounds.best.copy(), mean, list(schedules))

    def _mend(self, share_done: float) -> None:
        """Whoever the band has failed gets a schedule from a whole table, or is shown to have none."""
        if self._is_mended or not self.rounds_done:
            return
        self._is_mended = self.rounds_done >= TUNING.patience or share_done > 0.5
        problem = self._problem
        for i in np.flatnonzero(self.rounds.excess > (0 if self._is_mended else 1e300)).tolist():
            member, costs = problem.members[i], problem.own[i] + self.rounds.prices
            table, excess = member.fullest(inf if self._is_mended else 0), 1e9
            schedule = Workspace().cheapest(table.rules, costs, self._watch)[1]
            if schedule is None or member.lacks_shifts:
                raise contradiction(problem.ward, member.person, self._watch)
            if member.keeps_totals(schedule):
                excess = 0
            if not excess or self.rounds.excess[i] == inf:
                self.rounds.place(i, schedule, excess)


def _steered(stiffness: float, unrest: float, done: float, since: float) -> float:
    wanted = TUNING.first_unrest * (1 - done) + TUNING.last_unrest * done
    error = min(unrest / wanted - 1, 2)
    return min(max(stiffness * exp(min(TUNING.gain * since, 0.5) * error), TUNING.floor), 1e9)
