"""The cheapest schedule of a sequence, and what each alternative costs."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from focus_core.costs import rows
from focus_core.costs.rows import Alternatives
from focusgen._constraints import parameters
from focusgen._constraints.families import Constraint, check_constraint
from focusgen._constraints.intervals import intervals_of
from focusgen._constraints.parameters import kernel_numbers
from focusgen._schedules import quotas as _quotas
from focusgen._schedules.causes import UNKNOWN, Failures, Words
from focusgen._stored import restore
from focusgen._support import axes, checks
from focusgen._support.checks import Floats, Ints

Rule = Constraint | Sequence[Constraint]
LARGEST_COST = 1e290  # so that no sum overflows
COSTS = "high_cost", "covered_cost", "start_cost"
LIMITS = "max_count", "min_total", "max_total"
# An enum is slow to look up.
_WITH = Alternatives.VALUES
_WITHOUT = Alternatives.NONE


class Schedule:
    """What `cheapest` found. For a batch, each attribute has one entry for each row.

    Attributes
    ----------
    cost : float
        Infinite if there is no solution. The next four are then empty.
    high, start, covered : ndarray of bool
        For each variable, whether it is high, starts an interval, and lies in one.
    intervals : ndarray
        Rows of [start, stop). A running interval comes first, and starts at -`before`. In a cycle,
        the last stop may be past the end.
    if_high, if_low : ndarray of float or None
        With `alternatives`, the least cost with each variable high, and with each low.
    cause : str or None
        If there is no solution, why.
    """

    __setstate__ = restore

    def __init__(
        self, rule: Rule, found: tuple[Any, ...], failures: Failures | None = None
    ) -> None:
        self._rule = rule
        self._failures = failures
        self.cost, self.high, self.start, self.covered, self.if_high, self.if_low = found

    @cached_property
    def intervals(self) -> Any:
        """Rows of [start, stop), or for a batch a list of such arrays."""

        def of(rule: Any, cost: float, start: parameters.Flags, covered: parameters.Flags) -> Ints:
            before = rule.before if cost < np.inf else 0
            return intervals_of(start, covered, before, rule.ends == "cyclic")

        if self.high.ndim == 1:
            return of(self._rule, self.cost, self.start, self.covered)
        rules = [self._rule] * len(self.cost) if isinstance(self._rule, Constraint) else self._rule
        return list(map(of, rules, self.cost, self.start, self.covered))

    @cached_property
    def cause(self) -> Any:
        """Why there is no solution, or None; for a batch, a list of those."""
        causes = [self._cause(row, Words()) for row in range(np.size(self.cost))]
        return causes if self.high.ndim == 2 else causes[0]

    def _cause(self, row: int, words: Words) -> str | None:
        if np.ravel(self.cost)[row] < np.inf:
            return None
        return UNKNOWN if self._failures is None else self._failures.cause(row, words)

    def __repr__(self) -> str:
        return f"Schedule(cost={self.cost!r})"


def cheapest(
    rule: Rule,
    lo: ArrayLike,
    hi: ArrayLike,
    *,
    high_cost: ArrayLike = 0,
    covered_cost: ArrayLike = 0,
    start_cost: ArrayLike = 0,
    max_count: ArrayLike | None = None,
    min_total: ArrayLike = 0,
    max_total: ArrayLike | None = None,
    quotas: _quotas.Quotas | None = None,
    alternatives: bool = False,
    threads: int = 1,
) -> Schedule:
    """The solution of least cost, of one sequence or of each row of a batch.

    Integer costs give exact results while their absolute values sum to less than 2**51. Ties break
    the same way on every machine: where starts are free, toward the fewest blocks.

    Parameters
    ----------
    rule : Constraint, or one for each row
        Any of the four takes every limit here.
    lo, hi : array_like of int
        The least and the greatest value of each variable. In 2-D, each row is a sequence.
    high_cost, covered_cost, start_cost : float or array_like
        What a solution pays for each high variable, for each position in an interval, and at each
        start. They may have either sign, and broadcast to `lo`. A running interval has no start.
    max_count, min_total, max_total : int or one for each row, optional
        Limits on the number of intervals, and on their summed length.
    quotas : list of (start, stop, least, most), optional
        Each limits how many positions of [start, stop) are in intervals. They must not overlap.
        `least` and `most` are each None, an int, or one for each row.
    alternatives : bool
        Also find the least cost with each variable high and low. A value is in no solution of cost
        c or less exactly when its entry is above c.
    threads : int
        How many may share the rows of a batch.

    Returns
    -------
    Schedule

    Raises
    ------
    TypeError, ValueError
        If an argument is bad, disagrees with another on pandas' labels, or needs a table above
        `focusgen.limits.MAX_TABLE_BYTES`.

    Examples
    --------
    >>> import focusgen as fg
    >>> prices = [5, 1, 9, 2, 2, 8, 1, 3]
    >>> best = fg.cheapest(fg.Focus(min_length=2), [0] * 8, [1] * 8, high_cost=prices, min_total=4)
    >>> best.cost, best.intervals.tolist()
    (8.0, [[3, 5], [6, 8]])
    """
    given = lo, hi, high_cost, covered_cost, start_cost, max_count, min_total, max_total
    wanted = _WITH if alternatives else _WITHOUT
    found = None
    if isinstance(rule, Constraint) and quotas is None:
        try:  # arrays of the kernel's own types need no step in Python
            found = rows.cheapest(kernel_numbers(rule), *given, None, wanted, threads)
            if (found[0] if found[1].ndim == 1 else found[0].max(initial=0)) < np.inf:
                return Schedule(rule, found)
        except rows.Unfit:
            pass
    # If the kernel has read them already, a cause needs no cost.
    arrays = read(lo, hi, *(given[2:5] if found is None else (0, 0, 0)), *given[5:], quotas)
    axes.common(labels_of(*given), arrays["lo"].shape)
    rule = read_rule(rule, arrays["lo"].shape)
    found = found or solve(rule, arrays, wanted, threads)
    failed = np.flatnonzero(found[0] == np.inf)
    return Schedule(rule, found, Failures(rule, arrays, failed) if len(failed) else None)


def read_rule(rule: Any, shape: tuple[int, ...]) -> Rule:
    if not isinstance(rule, list | tuple | np.ndarray) or len(shape) == 1:
        check_constraint(rule, "rule")
        return rule  # type: ignore[no-any-return]
    if len(rule) != shape[0]:
        raise ValueError(f"rule must be one, or one for each of {shape[0]} rows, not {len(rule)}")
    for row, entry in enumerate(rule):
        check_constraint(entry, f"rule[{row}]")
    return list(rule)


def refuse_entry(name: str, array: NDArray[Any], is_bad: NDArray[np.bool_], cause: str) -> NoReturn:
    place = np.unravel_index(is_bad.argmax(), is_bad.shape)
    at = f"[{', '.join(map(str, place))}]" if place else ""
    raise ValueError(f"{name}{at} is {array[place]}, {cause}")


def _fitting(name: str, array: NDArray[Any], shape: tuple[int, ...], what: str) -> NDArray[Any]:
    sizes = zip(array.shape[::-1], shape[::-1], strict=False)
    if array.ndim > len(shape) or any(size not in (1, wanted) for size, wanted in sizes):
        raise ValueError(f"{name} has the shape {array.shape}, which does not broadcast to {what}")
    return array


def read_cost(name: str, cost: Any, shape: tuple[int, ...]) -> Floats:
    array = _fitting(name, checks.floats(name, cost), shape, f"{shape}")
    if not (is_good := np.abs(array) <= LARGEST_COST).all():
        refuse_entry(name, array, ~is_good, f"but a cost must be finite, within {LARGEST_COST:g}")
    return array


def read(lo: Any, hi: Any, *others: Any) -> dict[str, Any]:
    """By name, for `solve`. `others` are the three costs, the three limits and the quotas."""
    lo = checks.integer_table("lo", lo)
    hi = checks.integer_table("hi", hi)
    if lo.shape != hi.shape:
        raise ValueError(f"lo and hi must have equal shapes, not {lo.shape} and {hi.shape}")
    if (is_crossed := lo > hi).any():
        refuse_entry("lo", lo, is_crossed, "which is above hi there")
    arrays = {"lo": lo, "hi": hi, "quotas": _quotas.read(others[6], lo.shape)}
    for name, cost in zip(COSTS, others, strict=False):
        arrays[name] = read_cost(name, cost, lo.shape)
    for name, limit in zip(LIMITS, others[3:6], strict=True):
        if isinstance(limit, list | tuple) or getattr(limit, "ndim", 0) > 0:
            limits = checks.integers(name, limit)
            arrays[name] = _fitting(name, limits, lo.shape[:-1], "one for each row")
        elif limit is None:
            arrays[name] = np.array(0 if name == "min_total" else checks.INT64_MAX)
        else:
            arrays[name] = np.array(checks.integer(name, limit))
    return arrays


def labels_of(*given: Any) -> list[axes.Labelled]:
    """Of the arguments of `read`."""
    found = []
    for name, value in zip(("lo", "hi", *COSTS, *LIMITS), given, strict=True):
        is_by_row = name in LIMITS
        found += axes.of_series(name, value, axes.ROWS) if is_by_row else axes.of_table(name, value)
    return found


def rows_by_rule(rules: Sequence[Constraint]) -> dict[Constraint, list[int]]:
    groups: dict[Constraint, list[int]] = {}
    for row, rule in enumerate(rules):
        groups.setdefault(rule, []).append(row)
    return groups


def solve(
    rule: Rule,
    arrays: dict[str, Any],
    alternatives: Alternatives,
    threads: int,
    **options: Any,
) -> tuple[Any, ...]:
    """As `rows.cheapest`, from what `read` gave, and also with a rule for each row."""
    if isinstance(rule, Constraint):
        try:
            given: dict[str, Any] = (
                arrays | {"quotas": _quotas.in_order(arrays["quotas"])} | options
            )
            return rows.cheapest(
                kernel_numbers(rule), **given, alternatives=alternatives, threads=threads
            )
        except rows.Unfit:
            raise ValueError("lo, hi or a cost changed during the call") from None
    shape = arrays["lo"].shape
    found = [np.empty(shape[0]), *(np.empty(shape, bool) for _ in range(3))]
    found += [np.empty(shape) for _ in range(2 * alternatives)]
    for entry, members in rows_by_rule(rule).items():
        own = {
            name: array[members] if array.ndim >= 2 - (name in LIMITS) and len(array) > 1 else array
            for name, array in arrays.items()
        }
        for whole, part in zip(
            found, solve(entry, own, alternatives, threads, **options), strict=False
        ):
            whole[members] = part
    return tuple(found) if alternatives else (*found, None, None)


def cause_in(words: Words, schedule: Schedule, row: int = 0) -> str | None:
    """`Schedule.cause`, for a caller who has other names for the arguments."""
    return schedule._cause(row, words)
