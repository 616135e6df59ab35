"""The numbers that `plan` is given, checked and as arrays."""

import math
from decimal import Decimal
from numbers import Real
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from focusgen._support import checks
from focusgen._support.checks import BadArgument
from focusgen.limits import MAX_COST
from focusgen.planning._timeline import Timeline

Missing = Literal["error", "low", "high", "previous"]


def real(name: str, value: Any) -> float:
    """An int or a float. Python compares the two exactly."""
    value = value[()] if isinstance(value, np.ndarray) and not value.ndim else value
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, Real | Decimal):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    number: Any = value.item() if isinstance(value, np.generic) else value
    if checks.is_missing(number) or not -1e308 < number < 1e308:
        raise BadArgument(name, "must be a finite number")
    return int(number) if number == int(number) and not isinstance(number, float) else float(number)


def numbers(name: str, values: ArrayLike) -> NDArray[Any]:
    """With NaN for what is missing. Integers that a float would round stay Python's own."""
    if isinstance(values, np.ma.MaskedArray):
        values = values.tolist() if np.ma.is_masked(values) else values.data
    array = checks.vector(name, values)
    is_list = isinstance(values, list | tuple)
    rounded = is_list and array.dtype.kind == "f" and (np.abs(array) >= np.float64(2**53)).any()
    if array.dtype.kind in "biuf" and not rounded:
        return array.astype(np.int8 if array.dtype.kind == "b" else array.dtype)
    entries: Any = values if is_list else array.tolist() if array.dtype.kind in "OU" else array
    return np.array([_entry(f"{name}[{i}]", entry) for i, entry in enumerate(entries)], object)


def _entry(name: str, entry: object) -> float:
    if checks.is_missing(entry):
        return np.nan
    if isinstance(entry, bool | np.bool_ | float):
        return float(entry)
    return real(name, entry)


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


def high_rows(series: NDArray[Any], threshold: float, missing: Missing) -> NDArray[np.bool_]:
    if not isinstance(missing, str) or missing not in get_args(Missing):
        raise BadArgument("missing", f"must be one of {get_args(Missing)}, not {missing!r}")
    high = _above(series, threshold)
    gaps = series != series
    if missing == "error" and gaps.any():
        raise ValueError(f"values[{gaps.argmax()}] is missing; say how to treat it with `missing`")
    if missing == "previous":
        if gaps[:1].any():
            raise ValueError("the first value is missing, and has no previous one")
        return high[np.maximum.accumulate(np.where(gaps, 0, np.arange(len(series))))]
    return high | gaps if missing == "high" else high


def in_slots(series: NDArray[Any], timeline: Timeline, missing: Missing) -> NDArray[Any]:
    if (order := timeline.order) is None:
        return series
    if (slot := checks.first_true(order < 0)) is not None:
        if missing == "error":
            raise ValueError(
                f"values has no row for {timeline.label(slot)}; say how to treat it with `missing`"
            )
        return np.where(
            order < 0,
            np.nan,
            series[order].astype(series.dtype if series.dtype.kind == "f" else object),
        )
    return series[order]


def is_one(value: object) -> bool:
    """Whether it stands for every row."""
    return isinstance(value, str) or not hasattr(value, "__len__") or getattr(value, "ndim", 1) == 0


def _per_row(name: str, values: Any, n: int, timeline: Timeline, in_gaps: float) -> NDArray[Any]:
    """By slot, from an entry for each row that was given."""
    array = numbers(name, values)
    index = timeline.given
    order = timeline.order
    n = n if order is None else len(index)
    if len(array) != n:
        raise BadArgument(name, f"must have one entry for each of the {n} rows, not {len(array)}")
    if hasattr(values, "iloc") and hasattr(index, "equals") and not index.equals(values.index):
        raise BadArgument(name, "has another index than values; align them, or pass an array")
    return array if order is None else np.where(order < 0, in_gaps, array[order])


def costs(name: str, given: Any, n: int, timeline: Timeline) -> NDArray[np.float64]:
    """One entry, or n. Only a penalty may be infinite, and only the others negative."""
    if is_one(given):
        is_endless = (
            name == "penalty" and isinstance(given, Real | np.ndarray) and given == math.inf
        )
        array = np.array([given if is_endless else real(name, given)], float)
    else:
        array = _per_row(name, given, n, timeline, np.nan)
        if array.dtype in (np.float16, np.float32):  # 0.1 means a tenth in these too
            distinct, places = np.unique(array, return_inverse=True)
            array = distinct.astype(str).astype(float)[places]
        array = array.astype(float, copy=False)
    least = 0 if name == "penalty" else -MAX_COST
    ends = array if len(array) < 2 else (array.min(), array.max())
    if not all(least <= end <= MAX_COST for end in ends):
        is_valid = (array >= least) & (array <= MAX_COST)
        if name == "penalty":
            is_valid |= array == math.inf
        if (row := checks.first_true(~is_valid)) is not None:
            where = None if is_one(given) else row
            cost = array[row]
            if np.isnan(cost):
                raise BadArgument(name, "is missing", where)
            limit = f"at least {least:,}" if cost < 0 else f"at most {MAX_COST:,}"
            raise BadArgument(name, f"must be {limit}, not {cost:g}", where)
    return array if len(array) else np.zeros(1)


def flags(name: str, given: Any, n: int, timeline: Timeline) -> NDArray[np.bool_]:
    array = _per_row(name, given, n, timeline, 0)
    if (row := checks.first_true((array != 0) & (array != 1))) is not None:
        raise BadArgument(name, f"must be True or False, not {array[row]}", row)
    return array.astype(bool)
