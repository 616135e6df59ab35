"""Prices on the rows, the bound that they give, and a search for good ones.

At prices p, positive on a row's lower bound b and negative on its upper, a solution costs at least

    p . b + the sum over the sequences of their least cost, with p times their factors taken off.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from focus_core.costs.rows import Alternatives
from focusgen._support.checks import Floats
from focusgen._support.clock import OutOfTime
from focusgen.coupled._arrays import Arrays, Marks


@dataclass(frozen=True)
class Tuning:
    """A step of the search aims at a *gain* in the bound, along a running mean of subgradients."""

    most_steps: int = 3000
    patience: int = 100  # the search ends once so many steps have gained little
    first_gain: float = 0.01  # in small costs, for each unit by which the rows are missed
    growth: float = 1.3  # of the gain, after a step that could have gone further
    decay: float = 0.6  # of the gain, after `stalls` steps in a row that found nothing
    stalls: int = 10
    early_stalls: int = 3  # in the first stage, while the gain is still finding its scale
    stage: int = 100  # steps
    # The newest subgradient gets the share of the mean that makes it shortest, from a tenth of a
    # limit up to that limit. The limit falls from stage to stage, so that the mean settles.
    first_share: float = 0.1
    share_decay: float = 0.7
    last_share: float = 0.01
    count_weight: float = 8  # few positions can start an interval, so a price moves a count less
    most_repairs: int = 60
    first_repair: float = 1e-3  # of a price, or of a small cost
    repair_growth: float = 1.3


TUNING = Tuning()


class Priced(NamedTuple):
    prices: Floats
    value: float  # the bound, but for rounding
    marks: Marks
    activity: Floats


class Regrets(NamedTuple):
    """A solution costs at least the bound, plus the greatest regret of what it does."""

    high: Floats
    low: Floats
    start: Floats
    idle: Floats


def _costs_at(data: Arrays, prices: Floats) -> tuple[Floats, ...]:
    shared, count, total, quotas = data.by_kind(prices)
    by_high, by_position = data.transposed
    covered = total[:, None] + (0 if data.quotas is None else (by_position @ quotas.T).T)
    paid = (by_high @ shared).reshape(data.lo.shape), count[:, None], covered
    return tuple(cost - price for cost, price in zip(data.costs, paid, strict=True))


def _sides(data: Arrays, prices: Floats) -> Floats:
    return np.where(prices > 0, data.lower, np.where(prices < 0, data.upper, 0))


def at(data: Arrays, prices: Floats) -> Priced:
    least, *marks = data.cheapest(_costs_at(data, prices))[:4]
    value = float(least.sum() + prices @ _sides(data, prices))
    return Priced(prices, value, Marks(*marks), data.activity(Marks(*marks)))


def true_bound(data: Arrays, priced: Priced) -> float:
    """Less all that rounding can have added, to the value and to any regret.

    A sum of k terms is off by at most k * eps times their summed sizes. For a solution near the
    bound, those are its cost plus twice its negative terms, so a huge cost is harmless.
    """
    sizes = np.abs(priced.prices)
    negative = sum(np.broadcast_to(-cost.clip(None, 0), data.lo.shape).sum() for cost in data.costs)
    terms = abs(priced.value) + 2 * (
        negative + sizes @ (data.sizes + np.abs(_sides(data, priced.prices)))
    )
    steps = 3 * data.lo.shape[1] + len(data.lower) + 8
    return float(priced.value - 4 * steps * np.finfo(float).eps * terms - sizes @ data.slack)


def regrets_at(data: Arrays, prices: Floats) -> Regrets:
    least, _, _, _, *others = data.cheapest(_costs_at(data, prices), Alternatives.MARKS)
    for costs in others:
        costs *= 1 - np.sign(costs) * (12 * data.lo.shape[1] + 32) * np.finfo(float).eps
        costs -= least[:, None]
    return Regrets(*others)


def allowed(data: Arrays, prices: Floats) -> Floats:
    """A price needs a bound on its side, and is at most the row's penalty."""
    least = np.where(data.upper < np.inf, -data.penalty, 0)
    return prices.clip(least, np.where(data.lower > -np.inf, data.penalty, 0))


def search(data: Arrays, precision: float, goes_on: Callable[[float], bool]) -> Priced:
    """The best prices found. It raises OutOfTime only if it has none.

    This is the volume algorithm of Barahona and Anbil, "The volume algorithm: producing primal
    solutions with a subgradient method", Mathematical Programming, 2000. It steps from the best
    prices so far, along a running mean of the subgradients. Its pace adapts to the costs' scale.
    """
    least, most = (allowed(data, np.full(len(data.lower), side)) for side in (-np.inf, np.inf))
    # A unit of price moves a row by about the sum of its squared factors.
    weights = 1 / np.maximum(data.sizes * data.largest_factors, 1e-200)
    data.by_kind(weights)[1][:] *= TUNING.count_weight

    def slope_of(prices: Floats, activity: Floats) -> Floats:
        nearest = activity.clip(data.lower, data.upper)
        slope = np.where(prices == 0, nearest, _sides(data, prices)) - activity
        return np.where(prices == np.where(slope > 0, most, least), 0, slope)

    best = at(data, np.zeros(len(data.lower)))
    first = best.value
    values = []
    stalled = 0
    mean = best.activity
    missed = np.abs(slope_of(best.prices, mean) / data.largest_factors).sum()
    gain = TUNING.first_gain * data.unit * missed
    for step in range(TUNING.most_steps):
        way = slope_of(best.prices, mean)
        norm = way @ (weights * way)
        values.append(best.value)
        gained = best.value - values[step - TUNING.patience] if step >= TUNING.patience else np.inf
        scale = abs(best.value) or best.value - first
        if not norm or gained <= precision * scale or best.value > data.dearest + 1e3 * data.unit:
            break
        if not goes_on(best.value):
            break
        tried = best.prices + gain / norm * weights * way
        try:  # the bound bends where a price changes its sign, so a step stops there
            found = at(data, np.where(tried * best.prices < 0, 0, tried).clip(least, most))
        except OutOfTime:
            break
        slope = slope_of(found.prices, found.activity)
        turn = slope - way
        stage = step // TUNING.stage
        largest_share = max(TUNING.first_share * TUNING.share_decay**stage, TUNING.last_share)
        share = float(-(way @ (weights * turn)) / (turn @ (weights * turn) or 1))
        share = min(max(share, largest_share / 10), largest_share)
        mean = mean + share * (found.activity - mean)
        if found.value > best.value:
            best = found
            stalled = 0
            gain *= TUNING.growth if slope @ (weights * way) > 0 else 1
        elif (stalled := stalled + 1) >= (TUNING.stalls if stage else TUNING.early_stalls):
            gain = gain * TUNING.decay
            stalled = 0
    return best


def repaired(data: Arrays, priced: Priced, goes_on: Callable[[], bool]) -> Marks:
    """Moves the price of each hard row that is missed, by a growing step, until none is.

    That soon ends where the rows only ask for enough, and may not end otherwise.
    """
    steps = TUNING.first_repair * np.maximum(
        data.unit / data.largest_factors, np.abs(priced.prices)
    )
    for _ in range(TUNING.most_repairs):
        missed = np.sign(data.missed(priced.marks)) * (data.penalty == np.inf)
        if not (missed.any() and goes_on()):
            break
        priced = at(data, allowed(data, priced.prices + missed * steps))
        steps[missed != 0] *= TUNING.repair_growth
    return priced.marks
