"""Why a sequence has no schedule: its rules, or else the first limit that leaves none."""

from bisect import bisect_left
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from focus_core.costs import rows
from focusgen._constraints import parameters
from focusgen._constraints.families import Constraint
from focusgen._constraints.parameters import kernel_numbers
from focusgen._schedules import quotas as _quotas
from focusgen._support.checks import INT64_MAX, Ints

UNKNOWN = "the rules and the limits cannot all be kept"


class Words(NamedTuple):
    """The command has its own for the arguments, the positions and the quotas."""

    argument: Callable[[str], str] = str
    position: Callable[[int], str] = "position {}".format
    quota: Callable[[int], str] = "quotas[{}]".format
    unit: str = "position"
    bounds: str = "lo and hi"

    def amount(self, number: int) -> str:
        return f"{number:,} {self.unit}{'s' * (number != 1)}"


@dataclass(frozen=True, eq=False)
class _Question:
    """One row of a call of `cheapest`, without its costs."""

    rule: Constraint
    lo: Ints
    hi: Ints
    quotas: Ints
    max_count: int = INT64_MAX
    min_total: int = 0
    max_total: int = INT64_MAX

    def least(self, covered_cost: Any = 0, start_cost: int = 0) -> float:
        found = rows.cheapest(
            kernel_numbers(self.rule), self.lo, self.hi, 0, covered_cost, start_cost,
            self.max_count, self.min_total, self.max_total, _quotas.in_order(self.quotas[None]),
            rows.Alternatives.NONE, 1, breaks_ties=False,
        )  # fmt: skip
        return float(found[0])

    @property
    def has_none(self) -> bool:
        return self.least() == np.inf

    def free_but_for(self, start: int, stop: int) -> "_Question":
        low = self.rule.threshold
        high = min(self.rule.threshold + 1, INT64_MAX)
        lo = np.full_like(self.lo, low)
        hi = np.full_like(self.hi, high)
        lo[start:stop] = self.lo[start:stop]
        hi[start:stop] = self.hi[start:stop]
        return replace(self, lo=lo, hi=hi)


class Failures:
    """The rows of a call that have no schedule. It copies them, as the caller's may change."""

    def __init__(self, rule: Any, arrays: dict[str, Any], failed: Ints) -> None:
        """`rule` and `arrays` are as `_cheapest.solve` takes them."""
        self._rule = rule
        self._failed = failed
        self._quotas = arrays["quotas"]
        self._bounds = [np.atleast_2d(arrays[name])[failed] for name in ("lo", "hi")]
        self._limits = [arrays[name].flatten() for name in ("max_count", "min_total", "max_total")]

    def cause(self, row: int, words: Words) -> str:
        lo, hi = (bounds[np.searchsorted(self._failed, row)] for bounds in self._bounds)
        rule = self._rule if isinstance(self._rule, Constraint) else self._rule[row]
        limits = (int(limit[row % len(limit)]) for limit in self._limits)
        quotas = self._quotas[row % len(self._quotas)]
        return _cause_of(_Question(rule, lo, hi, quotas, *limits), words)


def _by_rules(bare: _Question, words: Words) -> str:
    """It names a shortest stretch of the bounds, and rules of which none can be left out there."""
    n = len(bare.lo)
    stop = bisect_left(range(n), True, key=lambda stop: bare.free_but_for(0, stop).has_none)
    start = bisect_left(range(1, stop), True, key=lambda i: not bare.free_but_for(i, stop).has_none)
    lifted: dict[str, Any] = {**parameters.DEFAULTS, "max_length": None}
    part = bare.free_but_for(start, stop)
    needed = []
    for name in "max_rest", "rest", "min_length", "max_length", "before":
        without = replace(part, rule=replace(part.rule, **{name: lifted[name]}))
        if without.has_none:
            part = without
        else:
            needed.append(name)
    if needed == ["min_length", "before"] and bare.rule.before > 0:
        return f"the running block cannot reach {words.argument('min_length')}"
    *others, final = map(words.argument, needed)
    names = f"{', '.join(others)} and {final}" if others else final
    if stop == 0:
        return f"{names} cannot be kept in {words.amount(n)}"
    first = words.position(start)
    last = words.position(stop - 1)
    where = f"at {first}" if start == stop - 1 else f"from {first} to {last}"
    return f"{names} cannot be kept, given {words.bounds} {where}"


def _by_amount(
    others: _Question, counted: Any, least: int, most: int, names: tuple[str, str], words: Words
) -> str:
    """The positions that are `counted` cannot have a total in that range, given the others."""
    subject = "the rules"
    if others.max_count < INT64_MAX:
        subject += f" and {words.argument('max_count')}"
    if len(others.quotas):
        subject += " and the other limits"
    if (greatest := -others.least(-counted)) < least:
        needs = f"{names[0]} needs {words.amount(least)}"
        return f"{needs}, but {subject} allow at most {greatest:z,.0f}"
    if (fewest := others.least(counted)) > most:
        return f"{names[1]} allows {words.amount(most)}, but {subject} need {fewest:,.0f}"
    amount = f"{least:,}" if least == most else f"{least:,} to {most:,}"
    return f"no blocks that keep {subject} add up to {' and '.join(dict.fromkeys(names))} {amount}"


def _by_quotas(bare: _Question, quotas: Ints, words: Words) -> str:
    order = _quotas.order_of(quotas)

    def up_to(count: int) -> _Question:
        return replace(bare, quotas=quotas[order[:count]])

    kept = bisect_left(range(1, len(order)), True, key=lambda count: up_to(count).has_none)
    index = int(order[kept])
    start, stop, least, most = quotas[index].tolist()
    counted = np.zeros(len(bare.lo))
    name = words.quota(index)
    counted[start:stop] = 1
    is_alone = replace(bare, quotas=quotas[[index]]).has_none
    return _by_amount(bare if is_alone else up_to(kept), counted, least, most, (name, name), words)


def _cause_of(question: _Question, words: Words) -> str:
    """Of one that has no schedule."""
    bare = _Question(question.rule, question.lo, question.hi, question.quotas[:0])
    if bare.has_none:
        return _by_rules(bare, words)
    least = max(question.min_total, 0)
    most = question.max_total
    totals = words.argument("min_total"), words.argument("max_total")
    if least > most >= 0:
        return f"{totals[0]} is {least:,}, which is above {totals[1]}, {most:,}"
    with suppress(ValueError):  # a table may be past its limit
        within = replace(bare, quotas=question.quotas)
        if (fewest := within.least(start_cost=1)) == np.inf:
            return _by_quotas(bare, question.quotas, words)
        if fewest > question.max_count:
            subject = "the rules and the other limits" if len(question.quotas) else "the rules"
            name = words.argument("max_count")
            return f"{name} is {question.max_count:,}, but {subject} need {fewest:,.0f}"
        others = replace(within, max_count=question.max_count)
        is_alone = replace(bare, min_total=least, max_total=most).has_none
        return _by_amount(bare if is_alone else others, 1, least, most, totals, words)
    return UNKNOWN
