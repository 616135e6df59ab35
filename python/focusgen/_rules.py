"""The rules beyond the paper's: their checks, and what follows from them without any filtering."""

from typing import Any, Literal, Protocol, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from focusgen import _checks
from focusgen._checks import Ints

Flags = NDArray[np.bool_]
Ends = Literal["closed", "open", "cyclic"]
ENDS: tuple[Ends, ...] = get_args(Ends)
DEFAULTS: dict[str, Any] = {"min_length": 1, "rest": 0, "before": 0, "ends": "closed"}


class Ruled(Protocol):
    @property
    def max_length(self) -> int | None: ...
    @property
    def max_lows(self) -> int: ...
    @property
    def threshold(self) -> int: ...
    @property
    def min_length(self) -> int: ...
    @property
    def rest(self) -> int: ...
    @property
    def before(self) -> int: ...
    @property
    def ends(self) -> Ends: ...


def given(rule: Ruled) -> dict[str, Any]:
    """The rules that are not at their defaults."""
    return {name: getattr(rule, name) for name in DEFAULTS if getattr(rule, name) != DEFAULTS[name]}


def check(rule: Ruled) -> None:
    if not isinstance(rule.ends, str) or rule.ends not in ENDS:
        raise ValueError(f"ends must be one of {', '.join(map(repr, ENDS))}, not {rule.ends!r}")
    for name, length in ("min_length", rule.min_length), ("before", rule.before):
        if rule.max_length is not None and length > rule.max_length:
            raise ValueError(
                f"{name} must be at most max_length, {rule.max_length:,}, not {length:,}"
            )
    _checks.integer("before", rule.before, most=2**62)  # so that any sequence fits in no max_length
    if rule.ends == "cyclic" and rule.before:
        raise ValueError(f"before must be 0 where ends is 'cyclic', not {rule.before:,}")


def refuse(rule: Ruled, what: str, remedy: str = "") -> None:
    """For what knows only the paper's constraints."""
    if names := " and ".join(given(rule)):
        raise ValueError(f"{what} cannot take a constraint with {names}{remedy}")


def cut_down(rule: Ruled, n: int) -> dict[str, int]:
    """Lengths of at most 2n + 2 that allow the same covers of n variables, from position 0 on."""
    running, rest = max(rule.before, 0), min(rule.rest, n + 1)
    kept = min(running, n + 1)

    def cut(length: int) -> int:
        return min(length, kept + min(max(length - running, 0), n + 1))

    owed = min(max(rule.rest + rule.before, 0), n)
    return {
        "max_length": kept + n + 1 if rule.max_length is None else cut(rule.max_length),
        "min_length": cut(rule.min_length),
        "rest": rest,
        "before": kept if rule.before >= 0 else -max(rest - owed, 1),
    }


def next_before(rule: Ruled, cover: ArrayLike, cut: int, values: ArrayLike | None) -> int:
    if rule.ends == "cyclic":
        raise ValueError("a cycle has no next window, as ends is 'cyclic'")
    intervals = np.asarray(cover)
    if intervals.size and (intervals.ndim != 2 or intervals.shape[1] != 2):
        raise ValueError(f"cover must be rows of [start, stop), not of shape {intervals.shape}")
    ends = _checks.integers("cover", intervals.ravel())
    if (ends[1:] < ends[:-1]).any() or (ends[::2] == ends[1::2]).any():
        raise ValueError("cover must be intervals in order, and none of them empty")
    known = None if values is None else _checks.integers("values", values)
    cut = _checks.integer("cut", cut, 0, _checks.INT64_MAX if known is None else len(known))
    begun = [(start, stop) for start, stop in ends.reshape(-1, 2).tolist() if start < cut]
    if rule.before > 0 and not (begun and begun[0][0] < 0):
        begun.insert(0, (-rule.before, 0))
    if not begun:  # no rest is owed, unless one was before
        return rule.before - cut if rule.before or not cut else -max(cut, rule.rest)
    start, stop = begun[-1]
    if stop < cut:
        return int(stop - cut)
    if rule.max_lows and cut - start > 1 and cut:
        if known is None:
            raise ValueError("values are needed where an interval at the cut may have held a low")
        for low in np.flatnonzero(known[max(start, 0) : cut] <= rule.threshold)[:1]:
            raise ValueError(
                f"cut is {cut}, in an interval that has held a low at {low + max(start, 0)}, which "
                f"`before` cannot state; cut at {max(start, 0)} or after {stop}"
            )
    return int(cut - start)


def intervals_of(start: Flags, covered: Flags, before: int, is_cyclic: bool) -> Ints:
    """Rows of [start, stop), from whether each position starts an interval and lies in one."""
    goes_on = covered & ~start  # from the position before
    wraps = is_cyclic and bool(goes_on[:1].any())
    starts = np.flatnonzero(start)
    stops = np.flatnonzero(covered & ~np.append(goes_on[1:], wraps)[: len(start)]) + 1
    if before > 0:
        starts, stops = (
            np.append(-before, starts),
            stops if goes_on[:1].any() else np.append(0, stops),
        )
    if wraps:
        stops = np.append(stops[1:], stops[0] + len(start))
    return np.column_stack([starts, stops])
