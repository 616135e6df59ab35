"""Checks on single numbers, for the compiled classes and for the Python API above them."""

import operator
import os
from typing import Any

import numpy as np

INT64_MIN = -(2**63)
INT64_MAX = 2**63 - 1
# A constraint as the kernels take it: threshold, max_length, max_lows, weighted, and the rules as
# capi.pxd lists them, or None if those are all at their defaults.
Numbers = tuple[int, int, int, bool, tuple[int, ...] | None]


class BadArgument(ValueError):
    """Its parts are kept apart, so that the command can name an option and a line instead."""

    def __init__(self, name: str, cause: str, row: int | None = None) -> None:
        super().__init__(name, cause, row)
        self.name = name
        self.cause = cause
        self.row = row

    def __str__(self) -> str:
        return f"{self.name}{'' if self.row is None else f'[{self.row}]'} {self.cause}"


def integer(
    name: str, value: Any, least: int = INT64_MIN, most: int = INT64_MAX, wanted: str = "an integer"
) -> int:
    try:
        if isinstance(value, bool | np.bool_):
            raise TypeError
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be {wanted}, not {type(value).__name__}") from None
    if not INT64_MIN <= number <= INT64_MAX:
        raise BadArgument(name, "does not fit in int64")
    if number < least:
        raise BadArgument(name, f"must be at least {least:,}, not {number:,}")
    if number > most:
        raise BadArgument(name, f"must be at most {most:,}, not {number:,}")
    return number


def cost_range(name: str, cost: Any, n: int) -> tuple[int, int]:
    """(min, max) from a pair, from a maximum alone, or from None for no limit."""
    if cost is None:
        return 0, n
    if isinstance(cost, tuple | list) or (isinstance(cost, np.ndarray) and cost.ndim):
        if len(cost) != 2:
            raise BadArgument(name, f"must be an integer or (min, max), not {len(cost)} values")
        least = integer(f"{name}[0]", cost[0])
        most = integer(f"{name}[1]", cost[1])
        if least > most:
            raise BadArgument(name, f"has its minimum {least} above its maximum {most}")
        return least, most
    most = integer(name, cost)
    return min(0, most), most


def thread_count(threads: Any) -> int:
    """As many as were asked for, but at most one for each processor that this process may use."""
    is_huge = type(threads) is int and threads > INT64_MAX
    wanted = INT64_MAX if is_huge else integer("threads", threads, 1)
    usable = getattr(os, "sched_getaffinity", None)
    return min(wanted, len(usable(0)) if usable else os.cpu_count() or 1)
