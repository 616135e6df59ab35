"""`plan`: reads its arguments, and picks from the frontier or solves the tariff."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from focusgen._constraints.families import WeightedSpringyFocus
from focusgen._constraints.parameters import longest_of
from focusgen._support import checks
from focusgen._support.checks import BadArgument, Ints
from focusgen.planning import _values
from focusgen.planning._load import Load
from focusgen.planning._result import NoPlan, Plan, blame
from focusgen.planning._tariff import Tariff, kinds_of
from focusgen.planning._timeline import Length, Timeline, timeline_of
from focusgen.planning._values import Missing


def plan(
    values: ArrayLike | Load,
    threshold: float,
    max_length: Length,
    max_lows: Length | None = None,
    *,
    count: int | None = None,
    total: int | None = None,
    price: ArrayLike | None = None,
    missing: Missing = "error",
    rent: ArrayLike | None = None,
    min_length: Length | None = None,
    rest: Length | None = None,
    max_rest: Length | None = None,
    blocked: ArrayLike | None = None,
    penalty: ArrayLike | None = None,
) -> Plan:
    """Rentals that hold the rows above a threshold.

    With a price for each row, or any of the last six arguments, this is a *tariff*: the result is
    the cheapest plan, and of those one with the fewest rentals. Otherwise it is the trade-off
    between rentals and rows rented, from which `count`, `total` or `price` picks a plan.

    Parameters
    ----------
    values : array_like, Series or Load
        A Series with times is put in their order, and a time that it lacks has a missing value.
    threshold : float
    max_length, min_length : int or duration
        The most and the fewest rows in a rental. Where the rows have regular times, any length
        may be a `timedelta`, or text such as "8h".
    max_lows : int or duration, optional
        The most idle rows in a rental.
    count : int, optional
        The most rentals. Alone, it picks the shortest plan.
    total : int, optional
        The most rows rented. Alone, it picks the plan of fewest rentals. Not for a tariff.
    price : float or array_like, optional
        The cost of starting a rental, or of starting one at each row.
    missing : {"error", "low", "high", "previous"}
        What a NaN counts as.
    rent : float or array_like
        The cost of holding a row; 1 by default.
    rest : int or duration
        The fewest rows between two rentals.
    max_rest : int or duration, optional
        The most rows in a row with no rental, before the first and after the last too.
    blocked : array_like of bool, optional
        The rows that no rental may hold.
    penalty : float or array_like, optional
        The cost of leaving a high row out. None or infinity forbids that.

    Returns
    -------
    Plan

    Raises
    ------
    NoPlan
        If the rules allow none.
    TypeError, ValueError
        If an argument is bad, such as a negative penalty.

    Examples
    --------
    >>> from focusgen.planning import plan
    >>> found = plan([9, 1, 1, 9, 1, 1, 1, 9], 5, 4, price=1, rent=0.25, min_length=2)
    >>> found.intervals.tolist(), found.cost
    ([[0, 4], [6, 8]], 3.5)
    """
    series = _values.numbers("values", values.values if isinstance(values, Load) else values)
    threshold = _values.real("threshold", threshold)
    timeline = timeline_of(values)
    series = _values.in_slots(series, timeline, missing)
    n = len(series)
    is_tariff = any(x is not None for x in (rent, min_length, rest, max_rest))
    rent = 1 if rent is None else rent
    limits = {
        name: checks.integer(name, limit)
        for name, limit in [("count", count), ("total", total)]
        if limit is not None
    }
    longest = timeline.rows("max_length", max_length, 1)
    shortest = timeline.rows("min_length", 1 if min_length is None else min_length, 1)
    lows = n if max_lows is None else timeline.rows("max_lows", max_lows, 0)
    resting = timeline.rows("rest", 0 if rest is None else rest, 0)
    if shortest > longest:
        raise BadArgument(
            "min_length", f"must be at most max_length, {longest} rows, not {shortest}"
        )
    pausing = checks.INT64_MAX if max_rest is None else timeline.rows("max_rest", max_rest, 0)
    if resting > pausing:
        raise BadArgument("rest", f"must be at most max_rest, {pausing} rows, not {resting}")
    high = _values.high_rows(series, threshold, missing)
    series = series.astype(float) if series.dtype.kind == "O" else series

    is_flat = _values.is_one(price) and _values.is_one(rent) and _values.real("rent", rent) == 1
    is_flat = is_flat and (price is None or _values.real("price", price) >= 0)
    if (
        is_flat
        and (shortest, resting, max_rest) == (1, 0, None)
        and blocked is None
        and penalty is None
    ):
        rule = WeightedSpringyFocus(max_length=longest, max_lows=lows)
        if is_tariff and price is None and "total" not in limits:
            price = 0
        return _from_frontier(series, threshold, high, rule, limits, price, timeline.index)

    given = {"rent": rent, "price": 0 if price is None else price}
    given["penalty"] = math.inf if penalty is None else penalty
    rents, prices, penalties = (_values.costs(*item, n, timeline) for item in given.items())
    shut = np.zeros(n, bool) if blocked is None else _values.flags("blocked", blocked, n, timeline)
    if total is not None:
        raise BadArgument(
            "total",
            "cannot be limited beside a rent, a price below 0 or for each row, min_length, rest, "
            "max_rest, blocked or a penalty; post that model in a solver, "
            "with focusgen.encodings or focusgen.solvers",
        )
    kinds = kinds_of(high, shut, penalties)
    penalties[np.isinf(penalties)] = 0
    tariff = Tariff(kinds, rents, prices, penalties, shortest, longest, lows, resting, pausing)
    return _from_tariff(series, threshold, high, tariff, limits.get("count"), timeline)


def _idle(high: NDArray[np.bool_], intervals: Ints) -> Ints:
    idle: Ints = (intervals - np.searchsorted(np.flatnonzero(high), intervals)) @ [-1, 1]
    return idle


def _from_tariff(
    series: NDArray[Any],
    threshold: float,
    high: NDArray[np.bool_],
    tariff: Tariff,
    count: int | None,
    timeline: Timeline,
) -> Plan:
    best = tariff.best_within(count)
    if best is None:
        rows, rules = tariff.conflict(count)
        fewest = tariff.fewest_rentals()
        error = NoPlan([] if math.isinf(fewest) else [{"count": int(fewest)}])
        if len(rows) or "max_rest" in rules:  # nothing is to blame for a negative count
            label = timeline.label if timeline.steps else lambda row: str(timeline.index[row])
            ends = [] if timeline.index is None or not len(rows) else rows[[0, -1]].tolist()
            blame(error, rows.tolist(), rules, list(map(label, ends)))
        raise error
    intervals = best.intervals
    runs = np.diff(intervals.ravel(), prepend=0, append=len(high))
    is_left_out = np.repeat(np.arange(len(runs)) % 2 == 0, runs)
    found = Plan(
        series, threshold, intervals, _idle(high, intervals), tariff.in_money(best.cost),
        np.flatnonzero(high & is_left_out), timeline.index,
    )  # fmt: skip
    tariff.check_precision(best, is_left_out)
    object.__setattr__(found, "_tariff", tariff)
    return found


def _from_frontier(
    series: NDArray[Any],
    threshold: float,
    high: NDArray[np.bool_],
    rule: WeightedSpringyFocus,
    limits: dict[str, int],
    given_price: Any,
    index: Any,
) -> Plan:
    price = None if given_price is None else _values.real("price", given_price)
    if price is not None:
        _values.costs("price", price, len(series), Timeline())
    intervals = idle = cost = None
    if price is not None or limits:
        intervals = rule.cover(high, high, _pick(rule, high, limits, price))
        assert intervals is not None
        idle = _idle(high, intervals)
        cost = float(f"{np.diff(intervals).sum() + float(price or 0) * len(intervals):.15g}")
    found = Plan(series, threshold, intervals, idle, cost, index=index)
    vars(found).update(_price=price or 0, _frontier_of=(rule, high))
    return found


def _pick(
    rule: WeightedSpringyFocus, high: NDArray[np.bool_], limits: dict[str, int], price: float | None
) -> int:
    """The most rentals of the chosen plan, which is the shortest with so many."""
    n = len(high)
    most, total = (min(limits.get(name, n), n) for name in ("count", "total"))
    within = min(most, total) >= 0 and rule.propagate(high, high, most, total)
    if not within:
        raise NoPlan(_remedies(rule.frontier(high, high), most, total))
    if price is None:
        return most if "count" in limits else within.count[0]
    # Each further rental saves no more than the one before, so take those that save their price.
    # Savings are whole, and a tariff takes the fewest rentals at a tie.
    costs = np.ones(1), np.array([min(price, n) // 1], float), np.zeros(1)
    kinds = kinds_of(high, np.zeros(n, bool), np.array([np.inf]))
    lengths = 1, min(longest_of(rule), max(n, 1)), min(rule.max_lows, n), 0
    best = Tariff(kinds, *costs, *lengths).best_within(None)
    assert best is not None
    return min(max(best.rentals, within.count[0]), most)


def _remedies(frontier: Ints, count: int, total: int) -> list[dict[str, int]]:
    short_enough = frontier[frontier[:, 1] <= total]
    few_enough = frontier[frontier[:, 0] <= count]
    remedies = [{"count": fewest} for fewest in short_enough[:1, 0].tolist()]
    remedies += [{"total": least} for least in few_enough[-1:, 1].tolist()]
    return remedies or [dict(zip(("count", "total"), frontier[0].tolist(), strict=True))]
