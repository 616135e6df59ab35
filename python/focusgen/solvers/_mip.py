"""What `post` does in every MIP solver."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from math import ceil, floor, isfinite
from typing import Any

import numpy as np
from numpy.typing import NDArray

from focusgen import _checks
from focusgen._checks import Ints
from focusgen.encodings import Linear
from focusgen.solvers._rows import BaseCover, Row, encode, rows_of
from focusgen.solvers._scope import read_scope


@dataclass(frozen=True, eq=False)
class Term:
    """A variable, a linear expression or an integer."""

    expression: Any
    lower: float
    upper: float
    is_integer: bool
    key: Hashable | None = None  # for a plain variable: equal for the same one


def linear_term(
    expression: Any, constant: float, parts: Iterable[tuple[float, Term]], is_variable: bool
) -> Term:
    """Of constant + the sum of factor * variable."""
    lower, upper, is_integer, key = constant, constant, constant == int(constant), None
    for factor, x in parts:
        if factor:
            ends = factor * x.lower, factor * x.upper
            lower, upper, key = lower + min(ends), upper + max(ends), x.key
            is_integer = is_integer and x.is_integer and factor == int(factor)
    if is_integer and isfinite(lower) and isfinite(upper):
        lower, upper = ceil(lower), floor(upper)
    return Term(expression, lower, upper, is_integer, key if is_variable else None)


class Host(ABC):
    """One model of one solver."""

    @abstractmethod
    def term(self, name: str, value: Any) -> Term | None:
        """None if the value is none of the solver's. It changes nothing."""

    @abstractmethod
    def variables(
        self, lower: NDArray[Any], upper: NDArray[Any], integrality: NDArray[Any]
    ) -> list[Any]: ...

    @abstractmethod
    def add(self, row: Row) -> None: ...

    def add_all(self, m: Linear, terms: Sequence[Any]) -> None:
        for row in rows_of(m, terms):
            self.add(row)

    @abstractmethod
    def solution(self) -> Callable[[Any], float | None]:
        """Gives a variable's value. Raises ValueError if the model has no solution."""


class Cover(BaseCover):
    """The intervals that a MIP solver chooses."""

    _host: Host

    def intervals(self) -> Ints:
        """Rows of [start, stop), once the model has a solution.

        If `start` or `covered` has been read, they are the solver's own. Otherwise neither cost is
        above theirs, and no interval is split needlessly.

        Returns
        -------
        ndarray

        Raises
        ------
        ValueError
            If the model has no solution.

        Examples
        --------
        >>> import focusgen as fg
        >>> from focusgen.solvers.highs import post
        >>> import highspy
        >>> model = highspy.Highs()
        >>> model.silent()
        >>> x = model.addBinary()
        >>> cover = post(model, fg.Focus(max_length=3), [1, x, 1], max_count=1)
        >>> _ = model.run()
        >>> cover.intervals().tolist()
        [[0, 3]]
        """
        read = self._host.solution()

        def value(variable: Any) -> float:
            if (found := read(variable)) is None:
                raise ValueError("the model has no solution")
            return found

        return self._intervals(value)


def post(host: Host, encoding: str, *arguments: Any) -> Cover:
    """`arguments` are those of `read_scope`."""

    def read(name: str, value: Any) -> Term:
        if term := host.term(name, value):
            return term
        number = _checks.integer(
            name, value, wanted="a variable, a linear expression or an integer"
        )
        return Term(number, number, number, True)

    scope = read_scope(read, *arguments)
    threshold = scope.constraint.threshold
    labels = [1 if x.lower > threshold else 0 if x.upper <= threshold else None for x in scope.xs]
    for i, x in enumerate(scope.xs):
        if labels[i] is None and not isfinite(x.lower - x.upper):
            raise ValueError(f"xs[{i}] needs finite bounds, but has {x.lower} and {x.upper}")
    m = encode(scope.constraint, labels, encoding, **scope.limits(lambda cost: cost.upper))

    # A 0/1 variable is its own column, but only once: no row may have a variable twice.
    own: dict[Hashable, int] = {}
    for i, x in enumerate(scope.xs):
        if x.key is not None and x.is_integer and threshold == 0 <= x.lower and x.upper <= 1:
            own.setdefault(x.key, i)
    given = {int(m.high[i]): scope.xs[i].expression for i in own.values()}
    is_new = np.ones(len(m.lower), bool)
    is_new[list(given)] = False
    fresh = iter(host.variables(m.lower[is_new], m.upper[is_new], m.integrality[is_new]))
    terms = [given[j] if j in given else next(fresh) for j in range(len(m.lower))]
    host.add_all(m, terms)
    for x, label, column in zip(scope.xs, labels, m.high.tolist(), strict=True):
        if label is None and column not in given:
            pair, least_high = [x.expression, terms[column]], threshold + x.is_integer
            host.add(([1, threshold - x.upper], pair, None, threshold))
            host.add(([1, x.lower - least_high], pair, x.lower, None))
    for cost, column in zip(scope.costs, (m.count, m.total), strict=True):
        if cost.variable is not None and not isinstance(cost.variable.expression, int):
            host.add(([1, -1], [terms[column], cost.variable.expression], None, 0))
    cover = Cover(scope.constraint, m, terms)
    cover._host = host
    return cover
