"""The arguments of `post`, checked once for every solver."""

from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass
from itertools import islice
from math import floor
from typing import Any

import numpy as np

from focusgen._constraints.families import Constraint, check_constraint
from focusgen._constraints.parameters import check_total
from focusgen._support import checks
from focusgen.limits import MAX_VARIABLES


@dataclass(frozen=True, eq=False)
class Cost:
    variable: Any  # None for a constant
    limit: int  # the constant, in [-1, n]; n where there is none

    @property
    def term(self) -> Any:
        return self.limit if self.variable is None else self.variable


@dataclass(frozen=True, eq=False)
class Scope:
    constraint: Constraint
    xs: list[Any]
    count: Cost
    total: Cost

    @property
    def costs(self) -> tuple[Cost, Cost]:
        return self.count, self.total

    def limits(self, maximum: Callable[[Any], float]) -> dict[str, int]:
        """max_count, and max_total if there is one, given how to read a variable's maximum."""
        names = ["max_count", "max_total"][: 1 + self.constraint.weighted]
        n = len(self.xs)
        return {
            name: c.limit if c.variable is None else floor(min(max(maximum(c.variable), -1), n))
            for name, c in zip(names, self.costs, strict=False)
        }

    @property
    def has_costs(self) -> bool:
        return any(cost.variable is not None or cost.limit < len(self.xs) for cost in self.costs)

    @property
    def variables(self) -> list[Any]:
        return self.xs + [cost.variable for cost in self.costs if cost.variable is not None]


def check_model(name: str, model: object, kind: type) -> None:
    if not isinstance(model, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, not {type(model).__name__}")


def constant(name: str, value: Any, wanted: str, largest: int = checks.INT64_MAX) -> int:
    """A whole number of any type, as a settled value out of a float array or a mask is."""
    if isinstance(value, bool | np.bool_) or (
        isinstance(value, float | np.floating) and value.is_integer()
    ):
        value = int(value)
    return checks.integer(name, value, ~largest, largest, wanted)


def _check_order(xs: Any) -> None:
    # A table, like a dict, iterates over its keys. A Series has keys too, but gives its values.
    has_keys = hasattr(xs, "keys") and getattr(xs, "ndim", None) != 1
    if has_keys or isinstance(xs, Set | Mapping) or not isinstance(xs, Iterable):
        hint = ", which iterates over its keys" if has_keys else ""
        raise TypeError(
            f"xs must be a sequence of variables, in order, not {type(xs).__name__}{hint}"
        )


def read_scope(
    variable: Callable[[str, Any], Any],
    constraint: Constraint,
    xs: Iterable[Any],
    count: Any,
    total: Any,
    max_count: int | None,
    max_total: int | None,
) -> Scope:
    """`variable(name, value)` returns the solver's variable, or raises if the value is none."""
    check_constraint(constraint)
    check_total(constraint, max_total if total is None else total)
    _check_order(xs)
    checks.check_length("xs", xs)
    sequence = [variable(f"xs[{i}]", x) for i, x in enumerate(islice(xs, MAX_VARIABLES + 1))]
    checks.check_length("xs", sequence)
    n = len(sequence)

    def cost(name: str, given: Any, limit: int | None) -> Cost:
        if limit is None:
            return Cost(None if given is None else variable(name, given), n)
        if given is not None:
            raise TypeError(f"give {name} or max_{name}, not both")
        return Cost(None, min(max(checks.integer(f"max_{name}", limit), -1), n))

    costs = cost("count", count, max_count), cost("total", total, max_total)
    return Scope(constraint, sequence, *costs)
