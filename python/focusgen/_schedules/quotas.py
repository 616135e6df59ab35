"""Quotas: a least and a most for the covered positions of each of some disjoint stretches."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from focusgen._support import checks
from focusgen._support.checks import Ints

Quotas = Iterable[tuple[int, int, ArrayLike | None, ArrayLike | None]]
START, STOP, LEAST, MOST = range(4)


def _limit(name: str, limit: Any, default: int, rows: tuple[int, ...]) -> int | Ints:
    if limit is None:
        return default
    if not isinstance(limit, list | tuple) and getattr(limit, "ndim", 0) == 0:
        return checks.integer(name, limit, 0)
    limits = checks.integers(name, limit)
    if limits.shape != rows:
        raise ValueError(f"{name} must be an integer or one for each row, not {len(limits)} values")
    checks.integer(name, limits.min(initial=0), 0)
    return limits


def read(quotas: Any, shape: tuple[int, ...]) -> Ints:
    """By row or for all rows, and then in the order given: start, stop, least and most."""
    if quotas is None:
        return np.zeros((1, 0, 4), np.int64)
    if isinstance(quotas, str | dict) or not isinstance(quotas, Iterable):
        raise TypeError(f"quotas must be a list, not {type(quotas).__name__}")
    entries = []
    for i, quota in enumerate(quotas):
        name = f"quotas[{i}]"
        if not isinstance(quota, list | tuple | np.ndarray) or len(quota) != 4:
            raise TypeError(f"{name} must be (start, stop, least, most), not {quota!r}")
        start = checks.integer(f"the start of {name}", quota[START], 0, shape[-1])
        stop = checks.integer(f"the stop of {name}", quota[STOP], start, shape[-1])
        least = _limit(f"the least of {name}", quota[LEAST], 0, shape[:-1])
        most = _limit(f"the most of {name}", quota[MOST], checks.INT64_MAX, shape[:-1])
        entries += [start, stop, least, most]
    if all(isinstance(entry, int) for entry in entries):
        table = np.array(entries, np.int64).reshape(1, -1, 4)
    else:
        by_row = [np.broadcast_to(entry, shape[0]) for entry in entries]
        table = np.column_stack(by_row).reshape(shape[0], len(entries) // 4, 4)
    if (is_reversed := table[..., LEAST] > table[..., MOST]).any():
        row, i = np.argwhere(is_reversed)[0].tolist()
        least, most = table[row, i, LEAST:]
        raise ValueError(f"quotas[{i}] has its least {least:,} above its most {most:,}")
    if len(table):  # the rows differ only in their limits
        own = table[0]
        order = order_of(own)
        if (k := checks.first_true(own[order[1:], START] < own[order[:-1], STOP])) is not None:
            raise ValueError(f"quotas[{order[k]}] and quotas[{order[k + 1]}] overlap")
    return table


def order_of(quotas: Ints) -> Ints:
    """Of one row's, along the sequence."""
    return np.lexsort((quotas[:, STOP], quotas[:, START]))


def in_order(table: Ints) -> Ints | None:
    """As the kernel takes them."""
    return np.ascontiguousarray(table[:, order_of(table[0])]) if table.size else None
