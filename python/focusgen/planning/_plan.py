"""Picks a plan from the trade-off between the number of rentals and their length."""

import math
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from focusgen import _checks
from focusgen._checks import Ints
from focusgen._constraints import WeightedSpringyFocus
from focusgen.planning._plot import draw

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Missing = Literal["error", "low", "high", "previous"]


class NoPlan(Exception):
    """No plan fits the limits. Each of `remedies` is a set of new limits under which one does."""

    def __init__(self, remedies: list[dict[str, int]]) -> None:
        super().__init__(remedies)
        self.remedies = remedies

    def __str__(self) -> str:
        return self._advice("")

    def _advice(self, prefix: str) -> str:
        ways = (
            " and ".join(f"{prefix}{name} to {limit}" for name, limit in remedy.items())
            for remedy in self.remedies
        )
        return f"there is no plan; raise {', or '.join(ways)}"


@dataclass(frozen=True, eq=False)
class Plan:
    """The whole trade-off and, if one was picked, the rentals."""

    values: NDArray[Any]
    threshold: float
    frontier: Ints  # rows of (count, total)
    intervals: Ints | None  # rows of [start, stop)
    idle: Ints | None  # how many rows of each rental are not above the threshold

    def plot(self, times: ArrayLike | None = None, label: str = "value") -> "Figure":
        """The series with its rentals, beside the frontier. `times` name the rows."""
        names = None if times is None else np.asarray(times, object)
        if names is not None and names.shape != self.values.shape:
            raise ValueError(f"times must have shape {self.values.shape}, not {names.shape}")
        return draw(self.values, self.threshold, self.frontier, self.intervals, names, str(label))


def plan(
    values: ArrayLike,
    threshold: float,
    max_length: int,
    max_lows: int | None = None,
    *,
    count: int | None = None,
    total: int | None = None,
    price: float | None = None,
    missing: Missing = "error",
) -> Plan:
    """Rentals of at most `max_length` rows, of which at most `max_lows` are idle.

    `count` picks the shortest plan with at most so many rentals, and `total` the plan of fewest
    rentals with at most so many rows. `price`, the fixed price of a rental in rows of rent, picks
    the cheapest within those limits, and of equally cheap ones that with the fewest rentals.
    `missing` says what a NaN counts as. Raises NoPlan if the limits are too tight.
    """
    series, threshold = _numbers(values), _real("threshold", threshold)
    if price is not None and (price := _real("price", price)) < 0:
        raise ValueError(f"price must be at least 0, not {price}")
    limits = {
        name: _checks.integer(name, limit)
        for name, limit in [("count", count), ("total", total)]
        if limit is not None
    }
    rule = WeightedSpringyFocus(
        max_length=max_length, max_lows=len(series) if max_lows is None else max_lows
    )
    high = _high(series, threshold, missing)
    series = series.astype(float) if series.dtype.kind == "O" else series
    frontier = rule.frontier(high, high)
    if price is None and not limits:
        return Plan(series, threshold, frontier, None, None)
    intervals = rule.cover(high, high, _pick(frontier, limits, price))
    assert intervals is not None
    lows_before = np.concatenate([[0], np.cumsum(~high)])
    return Plan(series, threshold, frontier, intervals, lows_before[intervals] @ [-1, 1])


def _real(name: str, value: Any) -> float:
    """An int or a float. Python compares the two exactly."""
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, Real | Decimal):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    number: Any = value.item() if isinstance(value, np.generic) else value
    if _checks.is_missing(number) or not -1e308 < number < 1e308:
        raise ValueError(f"{name} must be a finite number")
    return int(number) if number == int(number) and not isinstance(number, float) else float(number)


def _numbers(values: ArrayLike) -> NDArray[Any]:
    """With NaN for what is missing. Integers that a float would round stay Python's own."""
    if isinstance(values, np.ma.MaskedArray):
        values = values.tolist() if np.ma.is_masked(values) else values.data
    array = _checks.vector("values", values)
    is_list = isinstance(values, list | tuple)
    rounded = is_list and array.dtype.kind == "f" and (np.abs(array) >= np.float64(2**53)).any()
    if array.dtype.kind in "biuf" and not rounded:
        return array.astype(np.int8 if array.dtype.kind == "b" else array.dtype)
    entries: Any = values if is_list else array.tolist() if array.dtype.kind in "OU" else array
    return np.array([_entry(i, entry) for i, entry in enumerate(entries)], object)


def _entry(i: int, entry: object) -> float:
    if _checks.is_missing(entry):
        return np.nan
    if isinstance(entry, bool | np.bool_ | float):
        return float(entry)
    return _real(f"values[{i}]", entry)


def _above(series: NDArray[Any], threshold: float) -> NDArray[np.bool_]:
    """Exactly, where NumPy would first round one side to the type of the other."""
    if series.dtype.kind == "O":
        return np.array([value > threshold for value in series], bool)
    if series.dtype.kind in "iu":
        ends = np.iinfo(series.dtype)
        if threshold < ends.min:
            return np.ones(len(series), bool)
        return series > np.array(min(math.floor(threshold), ends.max), series.dtype)
    with np.errstate(over="ignore"):  # beyond a narrow type, the nearest value is infinite
        nearest = np.array(threshold).astype(series.dtype)
    return series >= nearest if nearest.item() > threshold else series > nearest


def _high(series: NDArray[Any], threshold: float, missing: Missing) -> NDArray[np.bool_]:
    if not isinstance(missing, str) or missing not in get_args(Missing):
        raise ValueError(f"missing must be one of {get_args(Missing)}, not {missing!r}")
    high, gaps = _above(series, threshold), series != series
    if missing == "error" and gaps.any():
        raise ValueError(f"values[{gaps.argmax()}] is missing; say how to treat it with `missing`")
    if missing == "previous":
        if gaps[:1].any():
            raise ValueError("the first value is missing, and has no previous one")
        return high[np.maximum.accumulate(np.where(gaps, 0, np.arange(len(series))))]
    return high | gaps if missing == "high" else high


def _pick(frontier: Ints, limits: dict[str, int], price: float | None) -> int:
    """The count of the chosen point."""
    counts, totals = frontier.T.tolist()
    # The points from `first` on meet the total, and those up to `last` the count.
    first = int((frontier[:, 1] > limits.get("total", totals[0])).sum())
    last = int((frontier[:, 0] <= limits.get("count", counts[-1])).sum()) - 1
    if first > last:
        remedies = [{"count": counts[first]}] if first < len(counts) else []
        remedies += [{"total": totals[last]}] if last >= 0 else []
        raise NoPlan(remedies or [{"count": counts[0], "total": totals[0]}])
    if price is None:
        return int(counts[last if "count" in limits else first])
    # Each further rental saves no more than the one before, so take those that save their price.
    worthwhile = int((-np.diff(frontier[:, 1]) > float(price)).sum())
    return int(counts[min(max(worthwhile, first), last)])
