"""One run of rounds: from no roster, through restless ones, to one that has settled.

How restless a roster is decides what the rounds can still find, and the stiffness at which it
freezes differs from ward to ward. So a run steers the stiffness to follow a falling *residual*: the
people by whom the cover is at odds with its prices, for each person and week.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import exp, inf

import numpy as np

from focus_core.shifts.calls import Rounds
from focusgen._support.checks import Floats
from focusgen.rosters._one_person.label_tables import Watch
from focusgen.rosters._rules.cover import Schedules
from focusgen.rosters._solving.costs import Costs
from focusgen.rosters._solving.tables import Tables


@dataclass(frozen=True)
class Tuning:
    """Stiffness, noise and multipliers are in the costs' unit. Stages end at shares of a run."""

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
    steps: tuple[float, float] = 0.2, 0.2  # the same, as cooling begins and as it ends
    first_residual: float = 0.07
    last_residual: float = 0.015
    gain: float = 10  # the logarithm of the stiffness moves so fast, at twice the residual wanted
    least_stiffness: float = 0.5  # below it, noise and multipliers outweigh the cover
    quench: float = 6  # by how much the stiffness rises at least
    last_stiffness: float = 0.3  # in large weights: what it rises to at least
    noise: float = 0.2  # it breaks ties, so that equal schedules are all tried
    multiplier: float = 0.1  # times the stiffness: the least move of the multiplier on a limit
    width: int = 8  # of the labels' beam
    rise: float = 10  # the most that one shift too many or too few adds to a label's rank
    patience: int = 12  # rounds, after which whoever is still beyond a limit is given a schedule
    call_work: float = 3e6  # nanoseconds between two looks at the clock
    most_rounds: int = 8000  # in a run; more runs then find more than a longer one
    short_run: float = 4000  # rounds; with fewer, the prices need scouting to arrive in time
    samples: int = 12  # of the schedules while they cool, for the bound
    relaxing: tuple[float, float] = 0.5, 0.05  # the stiffness falls so, for the bound's prices
    relaxing_rounds: int = 40
    relaxing_noise: float = 0.01


TUNING = Tuning()
# Soft rules let a roster stay restless for longer, and it freezes only at a residual near 0.
LABEL_TUNING = Tuning(
    cooling_ends=0.9,
    quenching_ends=0.99,
    scarce=0,
    steps=(0.18, 0.11),
    first_residual=0.1,
    last_residual=0.002,
    gain=4,
    noise=0.03,
    multiplier=0.06,
    width=4,
    most_rounds=20_000,
    short_run=inf,
)


def tuning_for(tables: Tables) -> Tuning:
    return LABEL_TUNING if tables.labels else TUNING


@dataclass
class Outcome:
    """What the bound starts from."""

    prices: Floats  # by row and day
    samples: list[Schedules]


class NoSchedule(Exception):
    """It is certain that this person has none."""

    def __init__(self, person: int) -> None:
        self.person = person


class Run:
    def __init__(self, costs: Costs, tables: Tables, seed: list[int], watch: Watch) -> None:
        self._costs = costs
        self._tables = tables
        self._watch = watch
        self._tuning = tuning_for(tables)
        duties = [costs.duties[kind] for kind in costs.kind_of]
        random = np.random.default_rng(seed)
        self.rounds = Rounds(
            tables.rules,
            duties,
            costs.own,
            costs.days,
            costs.rows.padded(),
            self._tuning.width,
            random,
        )
        self._visits = 0
        self._is_mended = False
        self._samples: list[tuple[Floats, Schedules]] = []

    @property
    def rounds_done(self) -> int:
        return self._visits // self._costs.staff

    def go(self, most_rounds: float, share_done: Callable[[], float], scouts: bool) -> None:
        """If it `scouts`, the prices arrive sooner, but may settle in a worse balance."""
        tuning = self._tuning
        staff = self._costs.staff
        size = max(int(tuning.call_work * staff / self._tables.round_work), 1)
        self._size = min(size, int(staff * most_rounds / 500) + 1)
        self._share_done = share_done
        may_restart = self._scout() if scouts else True
        momentum = tuning.momentum if may_restart else 0
        for _ in self._stage(share_done() + tuning.warming):
            self._visit(tuning.warm_stiffness, tuning.warm_step, momentum)
        stiffness = self._cool()
        hardest = max(tuning.quench * stiffness, tuning.last_stiffness * self._costs.large)
        for done in self._stage(tuning.quenching_ends):
            self._visit(stiffness * (hardest / stiffness) ** done, tuning.steps[1])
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
        noise = self._tuning.noise * min(stiffness, 1)
        multiplier = self._tuning.multiplier * (0.3 + stiffness)
        if not is_smooth:  # the envelope then is the cost itself
            stiffness = 1e4 * self._costs.rows.hard
            noise = 0.3 * noise
        left = inf if self.rounds_done else self._costs.staff - self._visits
        visits = int(min(self._size, left))
        self.rounds.visit(
            visits, stiffness, step, momentum, noise, multiplier, self._tuning.rise, self._watch
        )
        self._visits += visits
        self._mend(self._share_done())

    def _scout(self) -> bool:
        """Stiff rounds drive all prices down, and soon those of scarce cells to their limit.

        The others would be slow to return, so they start again if the run is long enough for that.
        """
        tuning = self._tuning
        large = self._costs.large
        first, last = (max(x * large, tuning.warm_stiffness) for x in tuning.scouting_stiffness)
        usual_end, latest_end = tuning.scouting_ends
        for done in self._stage(usual_end):
            self._visit(first * (last / first) ** done, tuning.warm_step)
        if self.rounds_done < tuning.fewest_scouting:
            while self.rounds_done < tuning.fewest_scouting and self._share_done() < latest_end:
                self._visit((first * last) ** 0.5, tuning.warm_step)
            return False
        prices = self.rounds.prices[:, : self._costs.days]
        rows = self._costs.rows
        under = np.where(rows.under < rows.hard, rows.under, large)
        prices[prices > -tuning.scarce * under] = 0
        return True

    def _cool(self) -> float:
        """Gives the stiffness at which it ends."""
        stiffness = self._tuning.warm_stiffness
        person_weeks = self.rounds.best.size / 7
        residual = self.rounds.residual
        rounds = self.rounds_done
        since = 0.0
        for done in self._stage(self._tuning.cooling_ends):
            if self.rounds_done > rounds:
                per_round = (self.rounds.residual - residual) / (self.rounds_done - rounds)
                mean = per_round / person_weeks
                stiffness = _steered(self._tuning, stiffness, mean, done, done - since)
                residual = self.rounds.residual
                rounds = self.rounds_done
                since = done
            if done * self._tuning.samples >= len(self._samples) + 1:
                self._sample()
            first, last = self._tuning.steps
            self._visit(stiffness, first * (last / first) ** done)
        return stiffness

    def _sample(self) -> None:
        prices = self.rounds.prices[:, : self._costs.days].astype(float)
        self._samples.append((prices, self.rounds.schedules.copy()))

    def outcome(self) -> Outcome:
        """Settled prices may be off by half the stiffness, so it ends with rounds at a low one."""
        self._sample()
        prices, schedules = map(list, zip(*self._samples, strict=True))
        staff, days = self.rounds.best.shape
        self.rounds.prices[:, :days] = np.mean(prices[: len(prices) // 2 + 1], 0)
        relaxed = []
        tuning = self._tuning
        for stiffness in np.geomspace(*tuning.relaxing, tuning.relaxing_rounds).tolist():
            multiplier = tuning.multiplier * (0.3 + stiffness)
            pace = tuning.warm_step, 0, tuning.relaxing_noise, multiplier, tuning.rise
            self.rounds.visit(staff, stiffness, *pace, self._watch)
            relaxed.append(self.rounds.prices[:, :days].astype(float))
        settled = np.mean(relaxed[len(relaxed) // 2 :], 0)
        return Outcome(settled, [*schedules, self.rounds.schedules])

    def _mend(self, share_done: float) -> None:
        """Whoever the rounds have failed is given a schedule, unless there proves to be none."""
        if self._is_mended or not self.rounds_done:
            return
        self._is_mended = self.rounds_done >= self._tuning.patience or share_done > 0.5
        for i in np.flatnonzero(self.rounds.excess > (0 if self._is_mended else 1e300)).tolist():
            schedule, is_impossible = self._tables.any_schedule(i, self._watch)
            if is_impossible:
                raise NoSchedule(i)
            if i in self._tables.blocks and (labels := self._tables.spare_labels(i, self._watch)):
                self.rounds.set_rules(i, labels)
            if schedule is not None:
                self.rounds.place(i, schedule, 0)


def _steered(tuning: Tuning, stiffness: float, residual: float, done: float, since: float) -> float:
    wanted = tuning.first_residual * (1 - done) + tuning.last_residual * done
    error = min(residual / wanted - 1, 2)
    moved = stiffness * exp(min(tuning.gain * since, 0.2) * error)
    return min(max(moved, tuning.least_stiffness), 1e9)
