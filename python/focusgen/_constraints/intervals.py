"""Covers as rows of [start, stop): from flags, and on into the next window."""

import numpy as np
from numpy.typing import ArrayLike

from focusgen._constraints.parameters import Flags, Parameters
from focusgen._support import checks
from focusgen._support.checks import Ints


def next_before(rule: Parameters, cover: ArrayLike, cut: int, values: ArrayLike | None) -> int:
    if rule.ends == "cyclic":
        raise ValueError("a cycle has no next window, as ends is 'cyclic'")
    intervals = np.asarray(cover)
    if intervals.size and (intervals.ndim != 2 or intervals.shape[1] != 2):
        raise ValueError(f"cover must be rows of [start, stop), not of shape {intervals.shape}")
    ends = checks.integers("cover", intervals.ravel())
    if (ends[1:] < ends[:-1]).any() or (ends[::2] == ends[1::2]).any():
        raise ValueError("cover must be intervals in order, and none of them empty")
    known = None if values is None else checks.integers("values", values)
    cut = checks.integer("cut", cut, 0, checks.INT64_MAX if known is None else len(known))
    begun = [(start, stop) for start, stop in ends.reshape(-1, 2).tolist() if start < cut]
    if rule.before > 0 and not (begun and begun[0][0] < 0):
        begun.insert(0, (-rule.before, 0))
    if not begun and (rule.before or not cut):
        return rule.before - cut
    if (
        not begun
    ):  # No rest is owed. But to say so counts toward max_rest, so it yields to the plan.
        lead = 0 if rule.max_rest is None else int(ends[0]) - cut if len(ends) else rule.rest
        return -max(cut, rule.rest - lead)
    start, stop = begun[-1]
    if stop < cut:
        return int(stop - cut)
    if rule.max_lows and cut - start > 1 and cut:
        if known is None:
            raise ValueError("values are needed where an interval at the cut may have held a low")
        if (low := checks.first_true(known[max(start, 0) : cut] <= rule.threshold)) is not None:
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
        starts = np.append(-before, starts)
        stops = stops if goes_on[:1].any() else np.append(0, stops)
    if wraps:
        stops = np.append(stops[1:], stops[0] + len(start))
    return np.column_stack([starts, stops])
