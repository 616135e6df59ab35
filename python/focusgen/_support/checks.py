"""Turns what users pass into what the kernels take, or says what is wrong with it."""

import operator
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from focus_core.common.arguments import INT64_MAX as INT64_MAX
from focus_core.common.arguments import INT64_MIN as INT64_MIN
from focus_core.common.arguments import BadArgument as BadArgument
from focus_core.common.arguments import cost_range as cost_range
from focus_core.common.arguments import integer as integer
from focusgen._support import axes
from focusgen.limits import MAX_VARIABLES

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Cost: TypeAlias = SupportsIndex | Sequence[SupportsIndex] | NDArray[np.integer[Any]] | None


def is_missing(value: object) -> bool:
    """None, a NaN of any type, or the NA of pandas."""
    if isinstance(value, Decimal):
        return value.is_nan()  # a signalling one refuses to be compared
    if isinstance(value, Real):
        return bool(value != value)
    return value is None or type(value).__name__ == "NAType"


def check_length(name: str, values: Any) -> None:
    try:
        too_long = operator.length_hint(values) > MAX_VARIABLES
    except OverflowError:
        too_long = True
    if too_long:
        raise ValueError(f"{name} has more entries than the limit of {MAX_VARIABLES:,}")


def vector(name: str, values: Any) -> NDArray[Any]:
    """A 1-D array of any dtype, within the limit on length."""
    check_length(name, values)
    if hasattr(values, "recordmask") and np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries")
    # NumPy would turn a nullable pandas column with an NA into floats, and round its integers.
    nullable = getattr(values, "hasnans", False) and not isinstance(values.dtype, np.dtype)
    try:
        array = np.asarray(values, object if nullable else None)
    except ValueError:
        raise ValueError(f"{name} must be 1-D, but its entries are nested") from None
    if array.ndim == 0:
        raise TypeError(f"{name} must be a sequence of numbers, not {type(values).__name__}")
    if array.ndim != 1:
        raise ValueError(f"{name} must be 1-D, not of shape {array.shape}")
    return array


def integers(name: str, values: ArrayLike) -> Ints:
    """A fresh, contiguous int64 copy."""
    array = vector(name, values)
    if array.size == 0:
        return np.empty(0, np.int64)
    if array.dtype.kind in "bi" or (array.dtype.kind == "u" and int(array.max()) <= INT64_MAX):
        return array.astype(np.int64)
    # NumPy reads a list with a huge integer as floats or objects, so look at the entries given.
    entries = values if isinstance(values, list | tuple) else array
    for i, entry in enumerate(entries):
        if is_missing(entry):
            raise TypeError(f"{name}[{i}] must be an integer, but is missing")
    return np.array(
        [
            int(entry) if isinstance(entry, bool | np.bool_) else integer(f"{name}[{i}]", entry)
            for i, entry in enumerate(entries)
        ],
        np.int64,
    )


def _array(name: str, values: Any) -> NDArray[Any]:
    """Of any shape."""
    check_length(name, values)
    if hasattr(values, "recordmask") and np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries")
    try:
        return np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} must have rows of equal length") from None


def integer_table(name: str, values: Any) -> Ints:
    """One sequence, or rows of them."""
    array = _array(name, values)
    if array.ndim > 2:
        raise ValueError(f"{name} must be 1-D or 2-D, not of shape {array.shape}")
    if array.ndim < 2:
        return integers(name, values)
    check_length(name, range(array.shape[1]))
    if array.dtype.kind in "bi" or not array.size:
        return np.require(array, np.int64, "A")
    rows = values if isinstance(values, list | tuple) else array
    return np.array([integers(f"{name}[{i}]", row) for i, row in enumerate(rows)])


def floats(name: str, values: Any) -> Floats:
    """Of any shape, with NaN for what is missing."""
    array = _array(name, values)
    if array.dtype.kind in "biuf":
        with np.errstate(over="ignore"):
            return np.require(array, np.float64, "A")
    if array.dtype.kind not in "OU" and array.size:
        raise TypeError(f"{name} must be numbers, not {type(array.flat[0]).__name__}")
    entries = []
    for entry in array.ravel().tolist():
        if not (is_missing(entry) or isinstance(entry, Real | Decimal)):
            raise TypeError(f"{name} must be numbers, not {type(entry).__name__}")
        entries.append(np.nan if is_missing(entry) else float(max(min(entry, 1e308), -1e308)))
    return np.array(entries, float).reshape(array.shape)


def bounds(lo: ArrayLike, hi: ArrayLike) -> tuple[Ints, Ints]:
    """Copies of equal length. The kernels check that lo <= hi as they read them."""
    least = integers("lo", lo)
    most = integers("hi", hi)
    if len(least) != len(most):
        raise ValueError(f"lo and hi must have equal lengths, not {len(least)} and {len(most)}")
    if hasattr(lo, "axes"):
        axes.common(axes.of_table("lo", lo) + axes.of_table("hi", hi), least.shape)
    return least, most


def first_true(flags: Any) -> int | None:
    """The place of the first flag that is set, such as that of the first bad entry."""
    places = np.flatnonzero(flags)
    return int(places[0]) if len(places) else None
