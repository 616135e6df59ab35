"""From prices to a proved solution: narrow, let HiGHS solve what is left, and widen.

With B the bound at the prices, a model that keeps every regret up to a margin holds every solution
of cost B + margin or less. So the lesser of that and the model's own bound is a true bound.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from focusgen._highs import Worker, WorkerLost
from focusgen._highs.job import Job
from focusgen._support.checks import Floats
from focusgen._support.clock import Clock, OutOfTime, Show
from focusgen.coupled import _causes, _prices
from focusgen.coupled._arrays import Arrays, Marks
from focusgen.coupled._mip import Allowed, Cut, Mip, TooLarge, build, cuts_against
from focusgen.coupled._scaling import scaled_rows
from focusgen.limits import MAX_ENCODING_SIZE

FIRST_SHARE = 0.07  # of the variables, which the first model leaves open
FEWEST_OPEN = 100
WIDENING = 3
PRICING_SHARE = 0.4  # of the time limit, by which the pricing ends
REPAIR_SHARE = 0.6  # the same for the repair
SMALL = 10_000  # columns
# A model that cannot prove the gap gets these seconds, and a large one a multiple of the pricing's.
LEAST_SECONDS = 0.3
PRICINGS = 8
NOISE = 1e-6  # HiGHS's tolerance, in units of cost and on a whole number
MOST_CUTS = 200  # of solutions that HiGHS misjudged
INFEASIBLE = "kInfeasible", "kUnboundedOrInfeasible"
ENDED_WELL = "kOptimal", "kTimeLimit", "kObjectiveTarget", *INFEASIBLE


class _Proved(Exception):
    pass


class _Unreliable(Exception):
    """HiGHS failed, or said what is known to be false."""


@dataclass(frozen=True)
class _Round:
    model: Mip
    complete_to: float  # it holds every solution up to this cost
    is_last: bool  # that is enough to prove the gap
    holds_best: bool  # it was built around the best solution


class Search:
    def __init__(self, data: Arrays, gap: float, clock: Clock, show: Show, highs: Worker) -> None:
        self.data = replace(data, watch=self._watch)
        self.gap = gap
        self._clock = clock
        self._show = show
        self._highs = highs
        self.bound = -np.inf
        self.cost = np.inf
        self.marks = Marks(*np.zeros((3, *data.lo.shape), bool))
        self.cause: str | None = "none was found in time"
        self._cuts: list[Cut] = []
        self._pricing_seconds = 0.0

    def run(self) -> None:
        """Leaves the best solution and bound; or, if there is no solution, the cause."""
        try:
            if cause := _causes.quick_cause(self.data):
                self.bound = np.inf
                self.cause = cause
                return
            self._rows = scaled_rows(self.data)
            self._highs.start()
            self._narrow_and_widen(*self._price())
        except (OutOfTime, _Proved):
            pass
        except TooLarge:
            self.cause = (
                f"none was found, as HiGHS's model would pass MAX_ENCODING_SIZE, "
                f"{MAX_ENCODING_SIZE:,} entries"
            )
        except _Unreliable as error:
            self.cause = f"none was found, as {error}"
        except WorkerLost:
            if self.cost == np.inf:
                raise
        if self.cost < np.inf:
            self.cause = None
        elif self.bound == np.inf:
            self.cause = _causes.slow_cause(replace(self.data, watch=self._clock.check))

    @property
    def is_proved(self) -> bool:
        return self.bound >= self._enough

    @property
    def _enough(self) -> float:
        """The bound that proves the best solution."""
        if self.cost == np.inf:
            return np.inf
        return self.cost - max(self.gap * abs(self.cost), 3 * self._noise(self.cost))

    def _noise(self, cost: float) -> float:
        return NOISE * self.data.resolution + 1e-11 * abs(cost)

    def _watch(self) -> None:
        """Every long step calls it every few milliseconds."""
        self._show(self.bound, self.cost)
        if self.is_proved:
            raise _Proved
        self._clock.check()

    def _raise_bound(self, bound: float) -> None:
        if bound > self.data.dearest:
            bound = np.inf
        elif self.data.grain and bound > -np.inf:
            bound = float(math.ceil(bound / self.data.grain) * self.data.grain)
        self.bound = max(self.bound, self._believed(bound))

    def _believed(self, bound: float) -> float:
        """A bound above a checked solution is false, and proves nothing.

        But a cut may have taken that very solution out of HiGHS's model.
        """
        is_false = bound > self.cost + self._noise(self.cost) and not self._cuts
        return -np.inf if is_false else min(bound, self.cost)

    def _offer(self, marks: Marks) -> float:
        """Keeps them if they are the best solution so far. Gives their cost."""
        if (cost := self.data.cost_of(marks)) < self.cost:
            self.cost = cost
            self.marks = marks
            self.bound = self._believed(self.bound)
        return cost

    def _price(self) -> tuple[_prices.Priced, float]:
        """Good prices and their bound. On the way, it often finds a first solution."""

        def goes_on(value: float) -> bool:
            self._show(value, self.cost)
            return self._clock.has_time(PRICING_SHARE)

        priced = _prices.search(self.data, max(self.gap, 1e-5) / 10, goes_on)
        self._pricing_seconds = self._clock.elapsed
        self._raise_bound(base := _prices.true_bound(self.data, priced))
        self._offer(_prices.repaired(self.data, priced, lambda: self._clock.has_time(REPAIR_SHARE)))
        return priced, base

    def _narrow_and_widen(self, priced: _prices.Priced, base: float) -> None:
        """Each round leaves more variables open. It ends by an exception, such as _Proved."""
        regrets = _prices.regrets_at(self.data, priced.prices)
        to_change = np.maximum(regrets.high, regrets.low)
        to_change = np.sort(to_change[to_change < np.inf])
        count = max(FIRST_SHARE * len(to_change), FEWEST_OPEN)
        kept = [priced.marks]  # not yet the repaired solution, which may differ almost everywhere
        while len(self._cuts) <= MOST_CUTS:
            needed = max(self._enough - base, 0) + self._noise(base)
            margin = min(to_change[int(count)] if count < len(to_change) else np.inf, needed)
            margin = margin + self._noise(base)
            cuts = len(self._cuts)
            model = build(self.data, self._rows, Allowed.within(regrets, margin, kept), self._cuts)
            this = _Round(model, base + margin, margin >= needed, len(kept) > 1)
            self._solve_round(this)
            self._watch()
            if this.is_last and cuts == len(self._cuts):
                break
            count = min(count * WIDENING, len(to_change))
            kept = [priced.marks, self.marks] if self.cost < np.inf else [priced.marks]
        raise _Unreliable("HiGHS cannot tell these rows' sums apart; round their factors")

    def _solve_round(self, this: _Round) -> None:
        cost_before = self.cost
        is_small = len(this.model.job.cost) < SMALL
        seconds = LEAST_SECONDS + self._pricing_seconds * (1 if is_small else PRICINGS)
        if self.cost == np.inf or not this.is_last:
            values = self._relax(this)
            if values is None and not this.is_last:
                return
            # If the margin has made even the LP too dear, a wider one is worth its small cost.
            if values is not None and is_small and self._is_too_dear(this, values):
                return
            if values is not None:
                self._round_off(this, values, seconds)
        this = replace(this, holds_best=this.holds_best or self.cost < cost_before)
        if this.is_last or this.holds_best or self.cost == np.inf:
            self._search_all(this, seconds)

    def _relax(self, this: _Round) -> Floats | None:
        """The solution of the model's LP, if it has one."""
        return self._call(this, integrality=0 * this.model.job.integrality)

    def _is_too_dear(self, this: _Round, values: Floats) -> bool:
        value = this.model.cost_at(values)
        return not this.is_last and value - self.gap * abs(value) > this.complete_to

    def _round_off(self, this: _Round, values: Floats, seconds: float) -> None:
        """Few highs of the LP are fractional, and the best way to round them is a small MIP."""
        model = this.model
        lower = model.job.lower.copy()
        upper = model.job.upper.copy()
        whole = model.columns[0][model.columns[0] >= 0]
        whole = whole[np.abs(values[whole] - 0.5) > 0.5 - NOISE]
        if this.holds_best:  # where it differs stays open too, so that there is a solution
            columns, best = model.values(self.marks)
            whole = np.setdiff1d(whole, columns[best != values[columns].round()])
        lower[whole] = upper[whole] = values[whole].round()
        with suppress(_Unreliable):  # nothing rests on this step
            self._call(replace(this, complete_to=-np.inf), seconds, lower=lower, upper=upper)

    def _search_all(self, this: _Round, seconds: float) -> None:
        """The whole model, with no limit on the time if it can prove the gap."""
        can_prove = this.is_last or this.complete_to >= self._enough
        hint = this.model.values(self.marks) if this.holds_best else None
        self._call(this, None if can_prove else seconds, hint=hint)

    def _call(self, this: _Round, seconds: float | None = None, **changed: Any) -> Floats | None:
        """The last values that HiGHS gave, if any. Most of its errors come from its presolve."""
        self._watch()
        if not len(this.model.job.cost):  # HiGHS would not look at the rows
            self._raise_bound(min(self._offer(this.model.marks(np.zeros(0))), this.complete_to))
            return None
        job = replace(this.model.job, **changed)
        gap = self.gap * (0.999 if seconds is None else 0.1)
        options: dict[str, Any] = {"mip_rel_gap": gap, "mip_abs_gap": NOISE}
        if seconds is not None:
            options["time_limit"] = seconds
        if job.integrality.any():
            target = self.bound + self.gap / (1 + self.gap) * abs(self.bound)
            options["objective_target"] = target / this.model.unit
        if not self._rows.is_delicate:
            with suppress(_Unreliable):
                return self._listen(this, replace(job, options=options))
        return self._listen(this, replace(job, options=options | {"presolve": "off"}))

    def _listen(self, this: _Round, job: Job) -> Floats | None:
        model = this.model
        values = None
        bound_before = self.bound
        misjudged = []  # within its tolerances, HiGHS took them for better than they are
        # Of a solution that the model is known to hold. HiGHS is not believed against it.
        known = self.cost if this.holds_best and not self._cuts else np.inf
        if self.data.is_all_soft and not self._cuts:
            known = min(known, self.data.dearest)
        for kind, value in self._highs.run(job, self._watch):
            claim = -np.inf
            if kind == "solution":
                values = value
                cost = self._offer(model.marks(values))
                believed = model.cost_at(values)
                if job.integrality.any() and cost > believed + self._noise(believed):
                    misjudged.append(model.marks(values))
            elif kind == "bound":
                claim = value * model.unit - self._noise(value * model.unit)
            elif kind == "end" and value in INFEASIBLE:
                claim = np.inf
            if claim > known + self._noise(known) or (kind == "end" and value not in ENDED_WELL):
                self.bound = self._believed(bound_before)
                raise _Unreliable(f"HiGHS gave the {kind} {value}, which cannot be right")
            self._raise_bound(min(claim, this.complete_to))
            self._clock.check()
        for marks in misjudged[-1:]:
            self._cuts += cuts_against(self.data, marks)
        return values
