"""What a MIP model says of one entry of the sequence, and the rows that tie it to a 0/1 column."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil, floor, inf, isfinite
from typing import Any

from focusgen.limits import MAX_MIP_RANGE
from focusgen.solvers._posting.rows import Row

# Solvers take a value within 1e-6 or 1e-5 of an integer for that integer, and round bounds so.
TOLERANCE = 1e-5
# So a 0/1 column with the factor F lets F * TOLERANCE through. These keep that below a tenth.
LARGEST_FACTOR = 10_000
CHAIN_FACTOR = 1_000
LARGEST_OWN_FACTOR = 100_000  # in the user's expression, where the tolerance of 1e-6 is assumed
LARGEST_BOUND = 10**12  # PuLP writes 12 digits
SMALLEST_MARGIN = 10 * TOLERANCE


@dataclass(frozen=True, eq=False)
class Term:
    """A variable, a linear expression or an integer."""

    expression: Any
    lower: float
    upper: float
    is_integer: bool
    key: Hashable | None = None  # for a plain variable: equal for the same one
    integer_factor: float = 0  # the largest of an integer variable in it
    # Where the bounds may change between solves: the model's own expressions for them.
    moving_bounds: tuple[Any, Any] | None = None
    hole: tuple[float, float] | None = None  # it has no value between these, as if semi-continuous
    fraction: float = 0  # above 0 if every value is a whole number plus this
    is_constant: bool = False

    def next_above(self, threshold: int) -> float | None:
        """Its least value above the threshold, or None if it can come as near as it likes."""
        if self.is_integer or self.fraction:
            return threshold + (self.fraction or 1)
        if self.hole and self.hole[0] <= threshold < self.hole[1]:
            return self.hole[1]
        return self.lower if self.lower > threshold and not self.moving_bounds else None


def variable_term(
    x: Any, lower: float, upper: float, is_integer: bool, key: Hashable, tolerance: float = 0
) -> Term:
    if is_integer:
        tolerance = max(tolerance, TOLERANCE)
        lower = ceil(lower - tolerance) if isfinite(lower) else lower
        upper = floor(upper + tolerance) if isfinite(upper) else upper
    return Term(x, lower, upper, is_integer, key, is_integer)


def linear_term(
    name: str, expression: Any, constant: float, parts: Iterable[tuple[float, Term]]
) -> Term:
    """Of constant + the sum of factor * variable."""
    parts = [(factor, x) for factor, x in parts if factor]
    numbers = [constant, *(factor for factor, _ in parts)]
    if not all(map(isfinite, numbers)):
        raise ValueError(f"{name} has a factor or a constant that is not finite")
    ends = [(factor * x.lower, factor * x.upper)[:: 1 if factor > 0 else -1] for factor, x in parts]
    moves_by_whole_steps = all(x.is_integer and factor == int(factor) for factor, x in parts)
    hole = None
    if len(parts) == 1 and parts[0][1].hole:
        least, most = sorted(constant + parts[0][0] * end for end in parts[0][1].hole)
        hole = least, most
    return Term(
        expression,
        constant + sum(least for least, _ in ends),
        constant + sum(most for _, most in ends),
        moves_by_whole_steps and not constant % 1,
        integer_factor=max((abs(factor) for factor, x in parts if x.is_integer), default=0),
        hole=hole,
        fraction=constant % 1 * moves_by_whole_steps,
        is_constant=not parts,
    )


def fixed_value(lower: float | None, upper: float | None) -> int | None:
    """Of an integer that its bounds fix. It may be in no row, and then no solver sees it."""
    term = variable_term(
        None, -inf if lower is None else lower, inf if upper is None else upper, True, None
    )
    return int(term.lower) if term.lower == term.upper else None


def is_outside(
    value: float,
    lower: float | None,
    upper: float | None,
    parts: Iterable[tuple[float, float]] = (),
) -> bool:
    """By more than a solver allows, if the value is a sum of these factors times values."""
    miss = max(0 if lower is None else lower - value, 0 if upper is None else value - upper)
    if miss <= TOLERANCE * max(1, abs(value)):
        return False
    return all(miss > TOLERANCE * abs(factor) * max(1, abs(x)) for factor, x in parts)


@dataclass(frozen=True)
class Link:
    """x <= threshold unless `high`, and x >= least_high if it is.

    Each is a row `excess <= reach * switch`. A large reach would leak, so it is reached through a
    chain of integers: excess <= K * unit * w1, w1 <= K * w2, ..., w <= (what is left) * switch.
    """

    x: Term
    threshold: int
    margin: float | None

    @cached_property
    def least_high(self) -> float:
        """It is the threshold itself only where a margin is lacking."""
        if self.x.is_integer:
            return self.threshold + max(1, ceil((self.margin or 0) - TOLERANCE))
        own = self.x.next_above(self.threshold)
        return max(self.threshold + (self.margin or 0), self.threshold if own is None else own)

    @property
    def label(self) -> int | None:
        """1 or 0 if the bounds settle that x is high or low."""
        if self.x.moving_bounds is not None:
            return None
        if self.x.upper <= self.threshold:
            return 0
        return 1 if self.threshold < self.x.lower >= self.least_high else None

    @property
    def settled_range(self) -> tuple[float, float]:
        """The values that keep the label, as far as a solver's numbers reach."""
        if self.label:
            return min(self.x.lower, max(self.least_high, -LARGEST_BOUND)), inf
        return -inf, max(self.x.upper, min(self.threshold, LARGEST_BOUND))

    @property
    def is_own_column(self) -> bool:
        """Whether x is a variable that is 1 if it is high, and else 0."""
        x = self.x
        is_plain = x.key is not None and x.is_integer and x.moving_bounds is None
        return (
            is_plain
            and (self.threshold, self.least_high) == (0, 1)
            and 0 <= x.lower <= x.upper <= 1
        )

    @property
    def _unit(self) -> float:
        """The least difference that must be seen."""
        if self.x.is_integer:
            return 1
        own = self.x.next_above(self.threshold)
        return max(self.margin or 0, 0 if own is None else own - self.threshold)

    def _reaches(self, lower: Any, upper: Any) -> tuple[Any, Any]:
        return upper - self.threshold, self.least_high - lower

    def check(self, name: str) -> None:
        x = self.x
        unit = self._unit
        if not isfinite(x.lower - x.upper):
            raise ValueError(f"{name} needs finite bounds, but has {x.lower} and {x.upper}")
        if unit < SMALLEST_MARGIN:
            raise ValueError(
                f"{name} is continuous, so a solver cannot tell its least high value from the "
                f"threshold; pass margin=, the least by which a high value is above "
                f"{self.threshold}, such as a generator's least output"
            )
        remedy = "" if unit == 1 else ", or raise the margin"
        if max(self._reaches(x.lower, x.upper)) > MAX_MIP_RANGE * unit:
            raise ValueError(
                f"{name} has the bounds {x.lower:g} and {x.upper:g}, but a MIP solver is exact "
                f"only within {MAX_MIP_RANGE * unit:g} of the threshold; tighten them{remedy}"
            )
        if abs(self.threshold) > LARGEST_BOUND * unit:
            raise ValueError(
                f"{name} is too large for a MIP solver to tell whether it is above "
                f"{self.threshold}; measure it from there{remedy}"
            )
        if x.integer_factor > LARGEST_OWN_FACTOR * unit:
            raise ValueError(
                f"{name} has the factor {x.integer_factor:g} on an integer, which a MIP solver "
                f"rounds only to within 1e-6; post that integer itself{remedy}"
            )

    @property
    def chains(self) -> tuple[int, ...]:
        """How many integers each of the two rows needs."""
        lengths = []
        for reach in self._reaches(self.x.lower, self.x.upper):
            lengths.append(0)
            while reach > LARGEST_FACTOR * self._unit * CHAIN_FACTOR ** lengths[-1]:
                lengths[-1] += 1
        return tuple(lengths)

    def rows(self, high: Any, integers: Iterator[Any]) -> Iterator[Row]:
        """It takes sum(chains) of `integers`, which are at least 0."""
        x = self.x
        above, below = self.chains
        up, down = self._reaches(*(x.moving_bounds or (x.lower, x.upper)))
        for sign, edge, reach, length in (
            (1, self.threshold, up, above),
            (-1, self.least_high, down, below),
        ):
            factor = sign
            term = x.expression
            limit = sign * edge
            for step in _steps(self._unit, length):
                yield [factor, -step], [term, link := next(integers)], None, limit
                factor = 1
                term = link
                limit = 0
                reach = reach / step
            reach = reach + 1 if length else reach  # so that a whole number reaches it
            # The switch is `high` in the first row, and 1 - high in the second.
            yield [factor, -sign * reach], [term, high], None, limit if sign > 0 else limit + reach


def _steps(unit: float, length: int) -> Sequence[float]:
    return [CHAIN_FACTOR * unit, *[CHAIN_FACTOR] * length][:length]
