"""A constraint's parameters: declared, checked, and in the forms that kernels and solvers take."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self, get_args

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
            length, most = getattr(self, lesser), getattr(self, greater)
            if most is not None and length > most:
                raise ValueError(f"{lesser} must be at most {greater}, {most:,}, not {length:,}")
        checks.integer("before", self.before, most=2**62)  # so that any sequence fits
        if self.ends == "cyclic" and self.before:
            raise ValueError(f"before must be 0 where ends is 'cyclic', not {self.before:,}")

    def __repr__(self) -> str:
        names = ["max_length", "threshold", *["max_lows"] * self.springy, *given(self)]
        return f"{type(self).__qualname__}({', '.join(f'{n}={getattr(self, n)!r}' for n in names)})"

    def _within(self, n: int) -> tuple[int, int]:
        """The least max_length and max_lows that allow the same covers of n variables.

        The rules may need a greater length: `_cut_down` has that.
        """
        return min(self._longest, max(n, 1)), min(self.max_lows, self._room_for_lows(n))

    def _room_for_lows(self, n: int) -> int:
        """Between the two ends of an interval. A running one has its first before position 0."""
        return max(min(self._longest, n + (self.before > 0)) - 2, 0)

    def _cut_down(self, n: int) -> Self:
        """The same for n variables, with numbers that fit any solver."""
        changes: dict[str, Any] = {"max_length": self._within(n)[0]}
        changes |= _cut_lengths(self, n) if self._rules else {}
        changes |= {"max_lows": self._within(n)[1]} if self.springy else {}
        return replace(self, **changes)

    @property
    def _longest(self) -> int:
        return checks.INT64_MAX if self.max_length is None else self.max_length

    @property
    def _rules(self) -> tuple[int, ...] | None:
        """As the kernels take them, or None if all are at their defaults."""
        numbers = self.min_length, self.rest, self.before, ENDS.index(self.ends)
        if self.max_rest is not None:
            return *numbers[:3], numbers[3] + WITH_MAX_REST, min(self.max_rest, 2**63 - 2)
        return None if numbers == _NO_RULES else numbers

    @property
    def _numbers(self) -> Numbers:
        return self.threshold, self._longest, self.max_lows, self.weighted, self._rules


# Of the rules.
DEFAULTS: dict[str, Any] = {field.name: field.default for field in fields(Parameters)[2:]}
_NO_RULES = Parameters.min_length, Parameters.rest, Parameters.before, ENDS.index(Parameters.ends)


def given(rule: Parameters) -> dict[str, Any]:
    """The rules that are not at their defaults."""
    return {name: getattr(rule, name) for name in DEFAULTS if getattr(rule, name) != DEFAULTS[name]}


def from_numbers(numbers: Sequence[int]) -> dict[str, Any]:
    """The keywords for `Parameters._rules`. More numbers may follow them."""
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
    running = min(max(rule.before, 0), rule._longest)
    paused = max(-rule.before, 0)
    paused = paused if rule.max_rest is None else min(paused, max(rule.max_rest, 1))

    def cut(length: int, past: int) -> int:
        return min(length, min(past, n + 1) + min(max(length - past, 0), n + 1))

    return {
        "max_length": cut(running + n + 1 if rule.max_length is None else rule._longest, running),
        "min_length": cut(rule.min_length, running),
        "rest": cut(rule.rest, paused),
        "max_rest": None if rule.max_rest is None else cut(rule.max_rest, paused),
        "before": min(running, n + 1) - min(paused, n + 1),
    }
