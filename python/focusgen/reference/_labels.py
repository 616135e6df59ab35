"""A person's rules with costs, as the labels of `reference.shifts` remember them.

Each function takes a rule, what a label remembers for it, and one day. It gives what the label
remembers afterward, and the units by which the rule is missed on that day. At first it remembers
None. Nothing is merged, pruned or priced, as it is in the kernel.
"""

from collections.abc import Hashable
from typing import Any, NamedTuple


class Day(NamedTuple):
    number: int  # negative in the past
    weekday: int
    shift: str | None
    minutes: int
    is_weekend: bool  # or its eve, for a shift that counts there
    ends_weekend: bool
    is_last: bool
    past: int  # the number of its days
    has_past_weekend: bool


def _amount(rule: Any, day: Day) -> int:
    if day.shift not in rule.of:
        return 0
    return day.minutes if rule.unit == "minutes" else 1


def _outside(rule: Any, amount: int) -> int:
    return int(max(rule.least - amount, 0 if rule.most is None else amount - rule.most, 0))


def _runs(rule: Any, memory: Any, day: Day) -> tuple[Hashable, int]:
    """It remembers the run, whether that may be short, and whether this weekend is in it."""
    is_of_days = rule.unit == "days"
    run, may_be_short, is_in = memory or (
        0,
        not (day.past if is_of_days else day.has_past_weekend),
        False,
    )
    missed = 0
    if day.shift in rule.of and (is_of_days or day.is_weekend) and not is_in:
        run = run + 1
        is_in = True
        missed = rule.most is not None and run > rule.most
    if not (is_of_days or day.ends_weekend):
        return (run, may_be_short, is_in), missed
    if is_in:
        return (min(run, max(rule.least, rule.most or 0)), may_be_short, False), missed
    return (0, False, False), max(rule.least - run, 0) if run and not may_be_short else 0


def _pattern(rule: Any, memory: Any, day: Day) -> tuple[Hashable, int]:
    """It remembers for how many days each possible occurrence has matched."""
    may_begin = rule.starts_on in (None, day.weekday) and (
        rule.days is None or day.number in rule.days
    )
    begun = [*(memory or ()), 0] if may_begin else memory or ()
    matched = [days + 1 for days in begun if day.shift in rule.sequence[days]]
    return tuple(days for days in matched if days < len(rule.sequence)), len(
        rule.sequence
    ) in matched


def _window(rule: Any, memory: Any, day: Day) -> tuple[Hashable, int]:
    """It remembers the amounts of the last days."""
    amounts = (*(memory or ()), _amount(rule, day))
    is_whole = len(amounts) == rule.length
    total = sum(amounts)
    missed = _outside(rule, total if is_whole else max(total, rule.least))
    if rule.starts_on not in (None, (day.weekday + 1 - rule.length) % 7):
        missed = 0
    return amounts[is_whole:], missed


def _total(rule: Any, memory: Any, day: Day) -> tuple[Hashable, int]:
    """It remembers the total, and whether this weekend is in it."""
    total, is_in = memory or (0, False)
    if day.number >= 0 and (rule.days is None or day.number in rule.days):
        if rule.unit != "weekends":
            total += _amount(rule, day)
        elif day.is_weekend and day.shift in rule.of and not is_in:
            total = total + 1
            is_in = True
    missed = _outside(rule, total) ** (2 if rule.squared else 1) if day.is_last else 0
    return (total, is_in and not day.ends_weekend), missed


STEPS = {"Runs": _runs, "Pattern": _pattern, "Window": _window, "Total": _total}


def extended(rules: Any, memories: tuple[Any, ...], day: Day) -> tuple[tuple[Any, ...], float]:
    """What a label remembers for each rule after this day, and what the rules charge on it."""
    following = []
    cost = 0.0
    for rule, memory in zip(rules, memories, strict=True):
        memory, missed = STEPS[type(rule).__name__](rule, memory, day)
        following.append(memory)
        cost += rule.cost * missed if missed else 0
    return tuple(following), cost
