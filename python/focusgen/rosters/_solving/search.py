"""Runs of rounds for a roster, prices for a bound, and HiGHS for what those leave to prove."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, islice
from math import ceil, inf
from threading import Lock

import numpy as np

from focusgen import _highs
from focusgen._support.clock import Clock, OutOfTime, Show
from focusgen.rosters._check import check
from focusgen.rosters._mip import Mip
from focusgen.rosters._problem import Problem
from focusgen.rosters._rules.cover import Schedules
from focusgen.rosters._solving import rounds as _rounds
from focusgen.rosters._solving.bound import Pricing
from focusgen.rosters._solving.columns import Master
from focusgen.rosters._solving.costs import Costs
from focusgen.rosters._solving.rounds import NoSchedule, Run
from focusgen.rosters._solving.tables import Tables

# With no time limit, the work is fixed. Work is in about nanoseconds. Labels need more of it.
FIXED_RUNS = 2
FIXED_WORK = 3e8
FIXED_LABEL_WORK = 3e9
FIXED_ROUNDS = (150, 4000)
FIXED_PRICING = 1e7
FIXED_LP_ROWS = 300
FIXED_LP_STEPS = 12
FIXED_MIP_CELLS = 100
FIXED_MIP_NODES = 1000
# With a time limit, these are shares of it.
FIRST_RUN = 0.25  # if other threads search meanwhile
PRICING = 0.003  # for pricing everyone once, if they do
PRICING_ALONE = 0.001  # the same on one thread
HIGHS_ALONE = 0.3  # on one thread, the most of what is left that goes to HiGHS
MOST_FOR_FIRST_BOUND = 0.1
# A first bound takes so many calls, and so much more work, for each person.
FIRST_BOUND_CALLS = 100
FIRST_BOUND_WORK = 2e6

MOST_LP_ROWS = 3000
MOST_MIP_CELLS = 2000
STALLED_STEPS = 8  # of the LP that bring it no nearer to the bound
WIDEST_MIP_SPAN = 1e7  # of the weights
CHECK_SECONDS = 2e-6  # for each person and day, kept for the last check
NOISE = 1e-6  # HiGHS's tolerance, in the costs' unit


@dataclass(frozen=True)
class Effort:
    seed: int
    threads: int
    clock: Clock
    show: Show


class _Stopped(Exception):
    pass


class Search:
    """`best` keeps each person's rules. If `cost` is infinite it misses hard cover, or is None."""

    def __init__(self, problem: Problem, effort: Effort) -> None:
        self._problem = problem
        self._effort = effort
        self._clock = effort.clock
        cells = len(problem.members) * len(problem.period.days)
        self._ends_at = self._clock.limit - min(CHECK_SECONDS * cells, self._clock.limit / 4)
        self._lock = Lock()
        self._is_over = False
        self._numbers = count(1)
        # The hard cover that the best schedules miss, their cost, and the run that found them.
        self._score: tuple[float, float, float] = inf, inf, inf
        self._given: tuple[float, Schedules | None] = inf, None
        self._grain = 0.0
        self._margin = 0.0
        self.best: Schedules | None = None
        self.cost = inf
        self.bound = 0.0
        self.stuck: int | None = None  # someone who has no schedule
        self.was_interrupted = False

    def start_with(self, schedules: Schedules) -> None:
        """If they break no rule, the result is no worse, and the same unless it is better."""
        report = check(self._problem, schedules)
        if not report.breaches:
            self._given = report.cost, schedules
            self._offer(0, report.cost, -1, schedules)

    def run(self, wants_bound: bool = True) -> None:
        """Leaves the best schedules, checked, and a bound."""
        try:
            self._costs = costs = Costs(self._problem, self._watch)
            self._grain = costs.grain
            self._margin = costs.grain / 2 or 3 * NOISE * costs.resolution
            self._tables = Tables(costs, _rounds.LABEL_TUNING.width, self._watch)
            with ThreadPoolExecutor(self._effort.threads) as pool:
                try:
                    if not wants_bound:
                        self._fixed_runs(pool)
                    elif self._clock.limit < inf:
                        self._within_limit(pool)
                    else:
                        self._with_fixed_work(pool)
                finally:
                    self._is_over = True
        except NoSchedule as error:
            self.bound = inf
            self.stuck = error.person
        except (_Stopped, OutOfTime):
            pass
        except KeyboardInterrupt:
            self.was_interrupted = True
        self._conclude()

    @property
    def is_proved(self) -> bool:
        """With a grain, both lie on it. With none, they can meet only within HiGHS's tolerance."""
        return self.bound >= self.cost - self._margin

    def _watch(self) -> None:
        if self._is_over or self.is_proved or self._clock.elapsed >= self._ends_at:
            raise _Stopped
        self._effort.show(self.bound, self.cost)

    def _offer(self, missed: float, cost: float, number: float, schedules: Schedules) -> None:
        with self._lock:
            if missed < inf and (missed, cost, number) < self._score:
                self._score = (missed, cost, number)
                self.best = schedules.copy()
                if not missed:  # the rounds add in single precision
                    self.cost = self._on_the_grain(cost, round)

    def _on_the_grain(self, cost: float, whole: Callable[[float], int]) -> float:
        return whole(cost / self._grain) * self._grain if self._grain else cost

    def _raise_bound(self, value: float) -> None:
        """`value` is in the costs' unit."""
        bound = value * self._costs.unit
        if bound > self._costs.dearest * (1 + 1e-9):
            self.bound = inf
        elif bound > self.bound:
            self.bound = self._on_the_grain(bound * (1 - 1e-12), ceil)

    def _make_run(self, number: int, seconds: float, is_fixed: bool = False) -> Run:
        """It ends after these seconds, or after its most rounds, or after fixed work."""
        began = self._clock.elapsed
        costs = self._costs
        round_work = self._tables.round_work

        def watch() -> None:
            """Fixed work must not depend on how far another thread has come."""
            if seconds < inf or self._is_over or (self.is_proved and self._score[2] <= number):
                self._watch()
            self._effort.show(self.bound, self.cost)

        run = Run(costs, self._tables, [self._effort.seed, number], watch)
        tuning = _rounds.tuning_for(self._tables)
        rounds: float = tuning.most_rounds
        if is_fixed:
            work = FIXED_LABEL_WORK if self._tables.labels else FIXED_WORK
            rounds = np.clip(work / round_work, *FIXED_ROUNDS)
        first = self._clock.elapsed
        length = max(began + seconds - first, 1e-9)

        def share_done() -> float:
            missed, cost = run.rounds.best_score
            self._offer(missed, (cost + costs.base) * costs.unit, number, run.rounds.best)
            watch()
            return max(run.rounds_done / rounds, (self._clock.elapsed - first) / length)

        # The two kinds of run take turns, and the first is the one that suits their length.
        is_short = min(rounds, 1e9 * length / round_work) < tuning.short_run
        run.go(rounds, share_done, scouts=is_short == (number % 2 == 0))
        return run

    def _keep_running(self) -> None:
        with suppress(_Stopped):
            while True:
                self._make_run(next(self._numbers), self._ends_at - self._clock.elapsed)

    def _fixed_runs(self, pool: ThreadPoolExecutor) -> Run:
        """Gives the first."""

        def make_run(number: int) -> Run:
            return self._make_run(number, self._ends_at - self._clock.elapsed, is_fixed=True)

        first, *_ = map(_result, [pool.submit(make_run, number) for number in range(FIXED_RUNS)])
        return first

    def _with_fixed_work(self, pool: ThreadPoolExecutor) -> None:
        master = self._priced(self._fixed_runs(pool), FIXED_PRICING)
        with _highs.worker() as highs, suppress(_highs.WorkerLost):
            if master.rows <= FIXED_LP_ROWS:
                self._improve_prices(master, highs, FIXED_LP_STEPS, inf)
            cells = FIXED_MIP_CELLS if self.cost < inf else MOST_MIP_CELLS
            self._prove(highs, cells, {"mip_max_nodes": FIXED_MIP_NODES})

    def _within_limit(self, pool: ThreadPoolExecutor) -> None:
        """This thread is the one that waits for HiGHS, so that process takes no further core."""
        helpers = [pool.submit(self._keep_running) for _ in range(1, self._effort.threads)]
        limit = self._clock.limit
        share = FIRST_RUN if helpers else 1 - self._share_of_pricing(limit)
        seconds = share * (self._ends_at - self._clock.elapsed)
        work = 1e9 * limit * (PRICING if helpers else PRICING_ALONE)
        master = self._priced(self._make_run(0, seconds), work)
        left = self._ends_at - self._clock.elapsed
        until = self._clock.elapsed + left * (1 if helpers else HIGHS_ALONE)
        with _highs.worker() as highs, suppress(_highs.WorkerLost):
            if master.rows <= MOST_LP_ROWS:
                self._improve_prices(master, highs, None, until)
            if (left := until - self._clock.elapsed) > 0:
                self._prove(highs, MOST_MIP_CELLS, {"time_limit": left})
        self._keep_running()
        for helper in helpers:
            helper.result()

    def _share_of_pricing(self, seconds: float) -> float:
        """The roster comes first: a first bound gets time only if it needs little of it."""
        work = FIRST_BOUND_CALLS * self._tables.round_work + FIRST_BOUND_WORK * self._costs.staff
        share = work / 1e9 / seconds + FIRST_BOUND_CALLS * PRICING_ALONE / 4
        return share if share < MOST_FOR_FIRST_BOUND else 0

    def _priced(self, run: Run, work: float) -> Master:
        self._watch()
        outcome = run.outcome()
        pricing = Pricing(self._costs, self._tables, work, self._watch)
        pricing.start_from(outcome)
        self._raise_bound(pricing.value)
        return Master(pricing)

    def _improve_prices(
        self, master: Master, highs: _highs.Worker, steps: int | None, until: float
    ) -> None:
        """Until the bound has all that the LP can give."""
        self._watch()
        gaps = []
        for reachable in islice(
            master.improve(highs, self._watch), 0 if _highs.obstacle() else steps
        ):
            self._raise_bound(master.pricing.value)
            gaps.append(reachable - master.pricing.value)
            earlier = gaps[:-STALLED_STEPS]
            lately = gaps[-STALLED_STEPS:]
            if earlier and min(lately) >= min(earlier):
                break  # what is left is the allowance for rounding
            margin = max(1e-5 * abs(reachable), 1e-3)  # the interior point is no more exact
            margin *= 1 if self._grain else 20  # nor is the bound then rounded up
            if (
                self.bound >= (reachable - margin) * self._costs.unit
                or self._clock.elapsed >= until
            ):
                break
            self._watch()

    def _prove(self, highs: _highs.Worker, most_cells: int, limits: dict[str, float]) -> None:
        """The whole ward goes to HiGHS, if it is small."""
        self._watch()
        costs = self._costs
        bound_before = self.bound
        if (
            (costs.own < inf).sum() > most_cells
            or costs.span > WIDEST_MIP_SPAN
            or _highs.obstacle()
        ):
            return
        model = Mip(self._problem, costs.unit)
        gap = max(0.99 * costs.grain / costs.unit, NOISE)
        options = {"mip_rel_gap": 0.0, "mip_abs_gap": gap, "threads": 1} | limits
        job = model.job(self.best if self.cost < inf else None, options)
        for kind, value in highs.run(job, self._watch):
            if kind == "solution":
                report = check(self._problem, schedules := model.schedules(value))
                if not report.breaches:
                    self._offer(0, report.cost, inf, schedules)
            elif kind == "bound":
                self._raise_bound(value - NOISE * (1 + abs(value) / 1000))
            elif (kind, value) == ("end", "kInfeasible"):
                self._raise_bound(inf)
            if self.bound > self.cost * (1 + 1e-6):  # HiGHS is not believed against a roster
                self.bound = bound_before
                return

    def _conclude(self) -> None:
        if self.best is None:
            return
        report = check(self._problem, self.best)
        if report.breaches:
            people = zip(self._problem.members, self.best, strict=True)
            if not self._score[0] or not all(
                x.keeps_hard_rules(row.tobytes()) for x, row in people
            ):
                raise AssertionError(f"the kernels' roster breaks a rule: {report.breaches[0]}")
            return
        self.cost = report.cost
        if self._given[0] <= self.cost:
            self.cost, self.best = self._given
        if self.bound > self.cost * (1 + 1e-12):  # it is false, and proves nothing
            self.bound = 0.0
        elif self.bound > self.cost * (1 - 1e-12) and self.is_proved:
            self.bound = self.cost  # the same sum, added up in another order


def _result(run: Future[Run]) -> Run:
    """On Windows, Ctrl-C does not end a wait that has no timeout."""
    while not wait([run], 0.1).done:
        pass
    return run.result()
