"""A constraint's parameters: declared, checked, and in the forms that kernels and solvers take."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeVar, get_args

import numpy as np
from numpy.typing import NDArray

from focus_core.common.arguments import Numbers
from focusgen._support import checks

Flags = NDArray[np.bool_]
Ends = Literal["closed", "open", "cyclic"]
ENDS: tuple[Ends, ...] = get_args(Ends)
WITH_MAX_REST = 4  # as in focus_core/capi.pxd


@dataclass(frozen=True, kw_only=True, repr=False)
class Parameters:
    """`Constraint` documents them. Those after the threshold are the rules beyond the paper's."""

    max_length: int | None = None
    threshold: int = 0
    min_length: int = 1
    rest: int = 0
    max_rest: int | None = None
    before: int = 0
    ends: Ends = "closed"

    weighted: ClassVar[bool]
    springy: ClassVar[bool]

    if TYPE_CHECKING:

        @property
        def max_lows(self) -> int: ...

    def __post_init__(self) -> None:
        if isinstance(self.threshold, float | np.floating) and np.isfinite(self.threshold):
            raise TypeError(
                f"threshold must be an integer, not {self.threshold}; write "
                f"threshold={math.floor(self.threshold)}, which makes the same integers high. For "
                f"continuous variables, post x - {self.threshold} with threshold=0 and a margin"
            )
        least = {"max_length": 1, "max_lows": 0, "min_length": 1, "rest": 0, "max_rest": 0}
        for name in (field.name for field in fields(self) if field.name != "ends"):
            if name not in ("max_length", "max_rest") or getattr(self, name) is not None:
                number = checks.integer(
                    name, getattr(self, name), least.get(name, checks.INT64_MIN)
                )
                object.__setattr__(self, name, number)
        if not isinstance(self.ends, str) or self.ends not in ENDS:
            raise ValueError(f"ends must be one of {', '.join(map(repr, ENDS))}, not {self.ends!r}")
        for lesser, greater in ("min_length", "max_length"), ("rest", "max_rest"):
            length = getattr(self, lesser)
            most = getattr(self, greater)
            if most is not None and length > most:
                raise ValueError(f"{lesser} must be at most {greater}, {most:,}, not {length:,}")
        checks.integer("before", self.before, most=2**62)  # so that any sequence fits
        if self.ends == "cyclic" and self.before:
            raise ValueError(f"before must be 0 where ends is 'cyclic', not {self.before:,}")

    def __repr__(self) -> str:
        names = ["max_length", "threshold", *["max_lows"] * self.springy, *given(self)]
        return f"{type(self).__qualname__}({', '.join(f'{n}={getattr(self, n)!r}' for n in names)})"


Rule = TypeVar("Rule", bound=Parameters)
# Of the rules.
DEFAULTS: dict[str, Any] = {field.name: field.default for field in fields(Parameters)[2:]}
_NO_RULES = Parameters.min_length, Parameters.rest, Parameters.before, ENDS.index(Parameters.ends)


def longest_of(rule: Parameters) -> int:
    return checks.INT64_MAX if rule.max_length is None else rule.max_length


def rule_numbers(rule: Parameters) -> tuple[int, ...] | None:
    """The rules as the kernels take them, or None if all are at their defaults."""
    numbers = rule.min_length, rule.rest, rule.before, ENDS.index(rule.ends)
    if rule.max_rest is not None:
        return *numbers[:3], numbers[3] + WITH_MAX_REST, min(rule.max_rest, 2**63 - 2)
    return None if numbers == _NO_RULES else numbers


def kernel_numbers(rule: Parameters) -> Numbers:
    return rule.threshold, longest_of(rule), rule.max_lows, rule.weighted, rule_numbers(rule)


def limits_within(rule: Parameters, n: int) -> tuple[int, int]:
    """The least max_length and max_lows that allow the same covers of n variables.

    The rules may need a greater length: `cut_down` has that.
    """
    return min(longest_of(rule), max(n, 1)), min(rule.max_lows, room_for_lows(rule, n))


def room_for_lows(rule: Parameters, n: int) -> int:
    """Between the two ends of an interval. A running one has its first before position 0."""
    return max(min(longest_of(rule), n + (rule.before > 0)) - 2, 0)


def cut_down(rule: Rule, n: int) -> Rule:
    """The same for n variables, with numbers that fit any solver."""
    changes: dict[str, Any] = {"max_length": limits_within(rule, n)[0]}
    changes |= _cut_lengths(rule, n) if rule_numbers(rule) else {}
    changes |= {"max_lows": limits_within(rule, n)[1]} if rule.springy else {}
    return replace(rule, **changes)


def check_total(rule: Parameters, total: object) -> None:
    if total is not None and not rule.weighted:
        name = type(rule).__name__
        raise TypeError(f"{name} takes no total; Weighted{name} does")


def given(rule: Parameters) -> dict[str, Any]:
    """The rules that are not at their defaults."""
    return {name: getattr(rule, name) for name in DEFAULTS if getattr(rule, name) != DEFAULTS[name]}


def from_numbers(numbers: Sequence[int]) -> dict[str, Any]:
    """The keywords for `rule_numbers`. More numbers may follow them."""
    min_length, rest, before, ends = numbers[:4]
    found = {"min_length": min_length, "rest": rest, "before": before}
    found |= {"max_rest": numbers[4]} if ends & WITH_MAX_REST else {}
    return {**found, "ends": ENDS[ends % WITH_MAX_REST]}


def refuse(rule: Parameters, what: str, remedy: str = "") -> None:
    """For what knows only the paper's constraints."""
    if names := " and ".join(given(rule)):
        raise ValueError(f"{what} cannot take a constraint with {names}{remedy}")


def _cut_lengths(rule: Parameters, n: int) -> dict[str, int | None]:
    """Lengths of at most 2n + 2 that allow the same covers of n variables, from position 0 on.

    A past that broke a rule becomes one that has only just kept it, unless max_rest is 0.
    """
    running = min(max(rule.before, 0), longest_of(rule))
    paused = max(-rule.before, 0)
    paused = paused if rule.max_rest is None else min(paused, max(rule.max_rest, 1))

    def cut(length: int, past: int) -> int:
        return min(length, min(past, n + 1) + min(max(length - past, 0), n + 1))

    return {
        "max_length": cut(
            running + n + 1 if rule.max_length is None else longest_of(rule), running
        ),
        "min_length": cut(rule.min_length, running),
        "rest": cut(rule.rest, paused),
        "max_rest": None if rule.max_rest is None else cut(rule.max_rest, paused),
        "before": min(running, n + 1) - min(paused, n + 1),
    }
