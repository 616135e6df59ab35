"""From prices to a proved solution: narrow, let HiGHS solve what is left, and widen.

With B the bound at the prices, a model that keeps every regret up to a margin holds every solution
of cost B + margin or less. So the lesser of that and the model's own bound is a true bound.
"""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from focusgen._checks import Floats
from focusgen.coupled import _prices
from focusgen.coupled._data import Data, Marks, sparse
from focusgen.coupled._highs import Worker
from focusgen.coupled._model import Allowed, Model, Rows, TooLarge, build

FIRST_SHARE = 0.07  # of the variables, which the first model leaves open
FEWEST_OPEN = 100
WIDENING = 3
PRICING_SHARE = 0.4  # of the time limit
SMALL = 10_000  # columns
# A model that cannot prove the gap gets these seconds, and a large one a multiple of the pricing's.
LEAST_SECONDS, PRICINGS = 0.3, 8
NOISE = 1e-6  # HiGHS's tolerance, in units of cost and on a whole number


class Search:
    def __init__(
        self, data: Data, gap: float, seconds: float, show: Callable[[float, float], None]
    ) -> None:
        self.data, self.gap, self._show = data, gap, show
        self._began, self._seconds = time.monotonic(), seconds
        self.bound, self.cost = -np.inf, np.inf
        self.marks = Marks(*np.zeros((3, *data.lo.shape), bool))
        self._cuts: list[Rows] = []
        self._pricing_seconds = 0.0

    def has_time(self, share: float = 1) -> bool:
        self._show(self.bound, self.cost)
        return time.monotonic() - self._began < share * self._seconds

    @property
    def _enough(self) -> float:
        """The bound that proves the best solution."""
        if self.cost == np.inf:
            return np.inf
        return self.cost - max(self.gap * abs(self.cost), 3 * self._noise(self.cost))

    @property
    def is_proved(self) -> bool:
        return self.bound >= self._enough

    def _noise(self, cost: float) -> float:
        return NOISE * self.data.unit + 1e-11 * abs(cost)

    def _raise_bound(self, bound: float) -> None:
        if bound > self.data.dearest:
            bound = np.inf
        elif self.data.grain and bound > -np.inf:
            bound = float(math.ceil(bound / self.data.grain) * self.data.grain)
        self.bound = min(max(self.bound, bound), self.cost)

    def _offer(self, marks: Marks) -> bool:
        """Whether they are a solution."""
        if (cost := self.data.cost_of(marks)) < self.cost:
            self.cost, self.marks, self.bound = cost, marks, min(self.bound, cost)
        return cost < np.inf

    def _cut_off(self, marks: Marks) -> None:
        """HiGHS has let a hard row be missed within its tolerance. Some high must change for it."""
        missed = np.sign(self.data.missed(marks)) * (self.data.penalty == np.inf)
        for row in np.flatnonzero(self.data.by_kind(missed)[0]):
            entries = self.data.shared[[row]].tocoo()
            is_high = marks.high.ravel()[entries.col]
            helps = (entries.data * missed[row] > 0) != is_high
            factors = sparse.csr_array(
                ((1.0 - 2 * is_high) * helps, (entries.row, entries.col)), entries.shape
            )
            least = 1.0 - (helps & is_high).sum()
            self._cuts.append(Rows(factors, np.array([least]), np.array([np.inf])))

    def run(self, highs: Worker) -> None:
        def goes_on(value: float) -> bool:
            self._show(value, self.cost)
            return time.monotonic() - self._began < PRICING_SHARE * self._seconds

        priced = _prices.search(self.data, max(self.gap, 1e-5) / 10, goes_on)
        self._pricing_seconds = time.monotonic() - self._began
        base = _prices.true_bound(self.data, priced)
        self._raise_bound(base)
        self._offer(_prices.repaired(self.data, priced, lambda: self.has_time(PRICING_SHARE + 0.2)))
        if not self.is_proved and self.has_time():
            with suppress(TooLarge):
                self._narrow_and_widen(highs, priced, base)

    def _narrow_and_widen(self, highs: Worker, priced: _prices.Priced, base: float) -> None:
        regrets = _prices.regrets_at(self.data, priced.prices)
        to_change = np.maximum(regrets.high, regrets.low)
        to_change = np.sort(to_change[to_change < np.inf])
        count = max(FIRST_SHARE * len(to_change), FEWEST_OPEN)
        kept = [priced.marks]  # not yet the repaired solution, which may differ almost everywhere
        while not self.is_proved and self.has_time():
            needed = max(self._enough - base, 0) + self._noise(base)
            margin = min(to_change[int(count)] if count < len(to_change) else np.inf, needed)
            margin += self._noise(base)
            allowed = [(regret <= margin) & (regret < np.inf) for regret in regrets]
            for marks in kept:
                used = marks.high, ~marks.high, marks.start, marks.covered & ~marks.high
                allowed = [a | b for a, b in zip(allowed, used, strict=True)]
            cuts = len(self._cuts)
            model = build(self.data, Allowed(*allowed), self._cuts, self.has_time)
            self._solve(highs, model, base + margin, margin >= needed, len(kept) > 1)
            if margin >= needed and cuts == len(self._cuts):
                return
            count, kept = count * WIDENING, [priced.marks] + [self.marks] * (self.cost < np.inf)

    def _solve(
        self, highs: Worker, model: Model, complete_to: float, is_last: bool, has_best: bool
    ) -> None:
        """The model holds every solution that costs up to `complete_to`."""
        arrays, cost_before = model.arrays, self.cost
        is_small = len(arrays["cost"]) < SMALL
        seconds = LEAST_SECONDS + self._pricing_seconds * (1 if is_small else PRICINGS)
        if self.cost == np.inf or not is_last:
            values = self._call(highs, model, complete_to, integrality=0 * arrays["integrality"])
            if values is None:
                return
            # If the margin has made even the LP too dear, a wider one is worth its small cost.
            value = (arrays["offset"] + arrays["cost"] @ values) * self.data.unit
            if is_small and not is_last and value - self.gap * abs(value) > complete_to:
                return
            # Few highs are fractional, and the best way to round them is a small MIP.
            lower, upper = arrays["lower"].copy(), arrays["upper"].copy()
            whole = model.columns[0][model.columns[0] >= 0]
            whole = whole[np.abs(values[whole] - 0.5) > 0.5 - NOISE]
            if has_best:  # where it differs stays open too, so that there is a solution
                columns, best = model.values(self.marks)
                whole = np.setdiff1d(whole, columns[best != values[columns].round()])
            lower[whole] = upper[whole] = values[whole].round()
            self._call(highs, model, -np.inf, seconds, lower=lower, upper=upper)
        has_best = has_best or self.cost < cost_before
        if self.cost < np.inf and not (has_best or is_last):
            return
        hint = model.values(self.marks) if has_best else None
        is_last = is_last or complete_to >= self._enough
        self._call(highs, model, complete_to, None if is_last else seconds, hint=hint)

    def _call(
        self,
        highs: Worker,
        model: Model,
        complete_to: float,
        seconds: float | None = None,
        **changed: Any,
    ) -> Floats | None:
        """The last values that HiGHS gave, if any."""
        if self.is_proved or not self.has_time():
            return None
        unit, values = self.data.unit, None
        target = self.bound + self.gap / (1 + self.gap) * abs(self.bound)
        gap = self.gap * (0.999 if seconds is None else 0.1)
        options = {"mip_rel_gap": gap, "mip_abs_gap": NOISE, "objective_target": target / unit}
        job: dict[str, Any] = model.arrays | {"options": options, "hint": None} | changed
        is_mip = bool(job["integrality"].any())
        if seconds is not None:
            options["time_limit"] = seconds
        if not is_mip:
            del options["objective_target"]
        if not len(job["cost"]):  # HiGHS would not look at the rows
            is_solution = self._offer(model.marks(job["cost"]))
            self._raise_bound(min(self.cost if is_solution else np.inf, complete_to))
            return None
        for kind, value in highs.run(job):
            if kind == "solution":
                values = value
                if not self._offer(model.marks(values)) and "integrality" not in changed:
                    self._cut_off(model.marks(values))
            elif kind == "bound":
                self._raise_bound(min(value * unit - self._noise(value * unit), complete_to))
            elif kind == "end" and value in ("kInfeasible", "kUnboundedOrInfeasible"):
                self._raise_bound(complete_to)
            elif kind == "waiting" and self.is_proved:
                break
            if not self.has_time():
                break
        return values
