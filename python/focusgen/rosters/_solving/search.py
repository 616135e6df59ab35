"""Runs of rounds for a roster, prices for a bound, and HiGHS for what those leave to prove."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import count, islice
from math import ceil, inf
from threading import Lock

import numpy as np

from focusgen import _highs
from focusgen._support.clock import Clock, OutOfTime, Show
from focusgen.rosters._check import Row, check
from focusgen.rosters._solving import rounds as _rounds
from focusgen.rosters._solving.bound import Pricing
from focusgen.rosters._solving.causes import NoRoster, check_cover
from focusgen.rosters._solving.costs import Costs, Schedules
from focusgen.rosters._solving.mip import Mip
from focusgen.rosters._solving.rounds import Run
from focusgen.rosters._ward_data import WardData

# With no time limit, the work is fixed. Work is in about nanoseconds.
FIXED_RUNS, FIXED_WORK, FIXED_ROUNDS = 2, 3e8, (150, 4000)
FIXED_PRICING, FIXED_LP_ROWS, FIXED_LP_STEPS = 1e7, 300, 12
FIXED_MIP_CELLS, FIXED_MIP_NODES = 100, 1000
# With one, these are shares of it: for the first run, if others search meanwhile; for pricing
# everyone once, then and alone; and alone, the most of what is left that goes to HiGHS.
FIRST_RUN, PRICING, PRICING_ALONE, HIGHS_ALONE = 0.25, 0.003, 0.001, 0.3
# A first bound takes so many calls and so much more work for each person, and at most this share.
FIRST_BOUND_CALLS, FIRST_BOUND_WORK, MOST_FOR_FIRST_BOUND = 100, 2e6, 0.1
MOST_LP_ROWS, MOST_MIP_CELLS = 3000, 2000
STALLED_STEPS = 8  # of the LP that bring it no nearer to the bound
WIDEST_MIP_SPAN = 1e7  # of the weights
CHECK_SECONDS = 1e-6  # for each person and day, kept for the last check
NOISE = 1e-6  # HiGHS's tolerance, in the problem's unit


class _Stopped(Exception):
    pass


class Search:
    def __init__(self, ward: WardData, seed: int, threads: int, clock: Clock, show: Show) -> None:
        self._ward, self._seed, self._threads, self._clock, self._show = (
            ward,
            seed,
            threads,
            clock,
            show,
        )
        self._ends_at = clock.limit - min(
            CHECK_SECONDS * len(ward.staff) * len(ward.days), clock.limit / 4
        )
        self._lock, self._is_over, self._numbers = Lock(), False, count(1)
        # The hard cover that the best schedules miss, their cost, and the run that found them.
        self._score: tuple[float, float, float] = inf, inf, inf
        self._best: Schedules | None = None
        self.rows: list[Row] | None = None
        self.cost, self.bound = inf, 0.0
        self.cause: str | None = None
        self.was_interrupted = False

    def run(self) -> None:
        """Leaves the best rows, checked, and a bound; or why there are none."""
        try:
            self._problem = Costs(self._ward, self._watch)
            check_cover(self._problem)
            with ThreadPoolExecutor(self._threads) as pool:
                try:
                    (self._within_limit if self._clock.limit < inf else self._with_fixed_work)(pool)
                finally:
                    self._is_over = True
        except NoRoster as error:
            self.bound, self.cause = inf, str(error)
        except (_Stopped, OutOfTime):
            pass
        except KeyboardInterrupt:
            self.was_interrupted = True
        self._conclude()

    @property
    def is_proved(self) -> bool:
        """With a grain, both lie on it. With none, they can meet only within HiGHS's tolerance."""
        if self.cost == inf:
            return self.bound == inf
        problem = self._problem
        margin = problem.grain / 2 if problem.grain else 3 * NOISE * problem.resolution
        return self.bound >= self.cost - margin

    def _watch(self) -> None:
        if self._is_over or self.is_proved or self._clock.elapsed >= self._ends_at:
            raise _Stopped
        self._show(self.bound, self.cost)

    def _offer(self, score: tuple[float, float], number: float, schedules: Schedules) -> None:
        with self._lock:
            if score[0] < inf and (*score, number) < self._score:
                self._score, self._best = (*score, number), schedules.copy()
                if not score[0]:  # the rounds add in single precision
                    self.cost = self._on_the_grain(
                        (score[1] + self._problem.base) * self._problem.unit, round
                    )

    def _on_the_grain(self, cost: float, whole: Callable[[float], int]) -> float:
        return whole(cost / grain) * grain if (grain := self._problem.grain) else cost

    def _raise_bound(self, value: float) -> None:
        """`value` is in the problem's unit."""
        bound = value * self._problem.unit
        if bound > self._problem.dearest * (1 + 1e-9):
            self.bound = inf
        elif bound > self.bound:
            self.bound = self._on_the_grain(bound * (1 - 1e-12), ceil)

    def _make_run(self, number: int, seconds: float | None = None) -> Run:
        """It ends after its most rounds, or after these seconds; with None, after fixed work."""
        began = self._clock.elapsed

        def watch() -> None:
            """Fixed work must not depend on how far another thread has come."""
            if (
                seconds is not None
                or self._is_over
                or (self.is_proved and self._score[2] <= number)
            ):
                self._watch()
            self._show(self.bound, self.cost)

        run = Run(self._problem, [self._seed, number], watch)
        rounds: float = _rounds.TUNING.most_rounds
        if seconds is None:
            rounds = np.clip(FIXED_WORK / run.round_work, *FIXED_ROUNDS)
        first = self._clock.elapsed
        length = inf if seconds is None else max(began + seconds - first, 1e-9)

        def share_done() -> float:
            self._offer(run.rounds.best_score, number, run.rounds.best)
            watch()
            return max(run.rounds_done / rounds, (self._clock.elapsed - first) / length)

        # The two kinds of run take turns, and the first is the one that suits their length.
        is_short = min(rounds, 1e9 * length / run.round_work) < _rounds.TUNING.short_run
        run.go(rounds, share_done, scouts=is_short == (number % 2 == 0))
        return run

    def _keep_running(self) -> None:
        with suppress(_Stopped):
            while True:
                self._make_run(next(self._numbers), self._ends_at - self._clock.elapsed)

    def _with_fixed_work(self, pool: ThreadPoolExecutor) -> None:
        runs = [pool.submit(self._make_run, number) for number in range(FIXED_RUNS)]
        first, *_ = map(_result, runs)
        pricing = self._priced(first, FIXED_PRICING)
        with _highs.worker() as highs, suppress(_highs.WorkerLost):
            if pricing.rows <= FIXED_LP_ROWS:
                self._improve_prices(pricing, highs, FIXED_LP_STEPS, inf)
            self._prove(highs, FIXED_MIP_CELLS, {"mip_max_nodes": FIXED_MIP_NODES})

    def _within_limit(self, pool: ThreadPoolExecutor) -> None:
        """This thread is the one that waits for HiGHS, so that process takes no further core."""
        helpers = [pool.submit(self._keep_running) for _ in range(1, self._threads)]
        limit = self._clock.limit
        share = FIRST_RUN if helpers else 1 - self._share_of_pricing(limit)
        seconds = share * (self._ends_at - self._clock.elapsed)
        work = 1e9 * limit * (PRICING if helpers else PRICING_ALONE)
        pricing = self._priced(self._make_run(0, seconds), work)
        left = self._ends_at - self._clock.elapsed
        until = self._clock.elapsed + left * (1 if helpers else HIGHS_ALONE)
        with _highs.worker() as highs, suppress(_highs.WorkerLost):
            if pricing.rows <= MOST_LP_ROWS:
                self._improve_prices(pricing, highs, None, until)
            if (left := until - self._clock.elapsed) > 0:
                self._prove(highs, MOST_MIP_CELLS, {"time_limit": left})
        self._keep_running()
        for helper in helpers:
            helper.result()

    def _share_of_pricing(self, seconds: float) -> float:
        """The roster comes first: a first bound gets time only if it needs little of it."""
        work = 0.0
        for member in self._problem.members:
            work += FIRST_BOUND_CALLS * member.band.work + FIRST_BOUND_WORK
            self._watch()
        share = work / 1e9 / seconds + FIRST_BOUND_CALLS * PRICING_ALONE / 4
        return share if share < MOST_FOR_FIRST_BOUND else 0

    def _priced(self, run: Run, work: float) -> Pricing:
        self._watch()
        outcome, pricing = run.outcome(), Pricing(self._problem, work, self._watch)
        pricing.start_from(outcome)
        self._raise_bound(pricing.value)
        return pricing

    def _improve_prices(
        self, pricing: Pricing, highs: _highs.Worker, steps: int | None, until: float
    ) -> None:
        """Until the bound has all that the LP can give."""
        self._watch()
        gaps = []
        for reachable in islice(pricing.improve(highs), 0 if _highs.obstacle() else steps):
            self._raise_bound(pricing.value)
            gaps.append(reachable - pricing.value)
            if len(gaps) > STALLED_STEPS and min(gaps[-STALLED_STEPS:]) >= min(
                gaps[:-STALLED_STEPS]
            ):
                break  # what is left is the allowance for rounding
            margin = max(1e-5 * abs(reachable), 1e-3)  # the interior point is no more exact
            margin *= 1 if self._problem.grain else 20  # nor is the bound then rounded up
            if (
                self.bound >= (reachable - margin) * self._problem.unit
                or self._clock.elapsed >= until
            ):
                break
            self._watch()

    def _prove(self, highs: _highs.Worker, most_cells: int, limits: dict[str, float]) -> None:
        """The whole ward goes to HiGHS, if it is small."""
        self._watch()
        problem, bound_before = self._problem, self.bound
        if (
            (problem.own < inf).sum() > most_cells
            or problem.span > WIDEST_MIP_SPAN
            or _highs.obstacle()
        ):
            return
        model, gap = Mip(problem), max(0.99 * problem.grain / problem.unit, NOISE)
        options = {"mip_rel_gap": 0.0, "mip_abs_gap": gap, "threads": 1} | limits
        job = model.job(self._best if self.cost < inf else None, options)
        for kind, value in highs.run(job, self._watch):
            if kind == "solution":
                report = check(self._ward, problem.rows_of(schedules := model.schedules(value)))
                if not report.breaches:
                    self._offer((0, report.cost / problem.unit - problem.base), inf, schedules)
            elif kind == "bound" or (kind, value) == ("end", "kInfeasible"):
                self._raise_bound(
                    value - NOISE * (1 + abs(value) / 1000) if kind == "bound" else inf
                )
            if self.bound > self.cost * (1 + 1e-6):  # HiGHS is not believed against a roster
                self.bound = bound_before
                return

    def _conclude(self) -> None:
        nearest = ""
        if self._best is not None:
            report = check(self._ward, rows := self._problem.rows_of(self._best))
            if not report.breaches:
                self.rows, self.cost = list(rows), report.cost
                if self.bound > self.cost * (1 + 1e-12):  # it is false, and proves nothing
                    self.bound = 0.0
                elif self.bound > self.cost * (1 - 1e-12) and self.is_proved:
                    self.bound = self.cost  # the same sum, added up in another order
                return
            first = report.breaches[0]
            if first.person is not None or not self._score[0]:
                raise AssertionError(f"the kernels' roster breaks a rule: {first}")
            day = self._ward.name_of(self._ward.days.index(first.day))
            nearest = f"; in the nearest roster, on {day} {first.text}"
        if self.bound == inf:
            self.cause = self.cause or f"the hard cover, under or over, cannot all be met{nearest}"
        else:
            self.cause = f"none was found, though there may be one; allow more time{nearest}"


def _result(run: Future[Run]) -> Run:
    """On Windows, Ctrl-C does not end a wait that has no timeout."""
    while not wait([run], 0.1).done:
        pass
    return run.result()
