"""From a linear encoding to a solver's own terms, and from a solution back to intervals."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from focusgen._constraints.families import Constraint
from focusgen._constraints.intervals import intervals_of
from focusgen._stored import restore
from focusgen._support.checks import Ints
from focusgen.encodings import Linear
from focusgen.encodings._linear import rows

Row = tuple[list[Any], list[Any], Any, Any]  # factors, terms, and two bounds or None


def encode(constraint: Constraint, high: Sequence[Any], encoding: str, **options: Any) -> Linear:
    """Each entry of `high` is the integer 0 or 1 if that is settled."""
    lo, hi = ([x if isinstance(x, int) else open_ for x in high] for open_ in (0, 1))
    return rows(replace(constraint, threshold=0), lo, hi, encoding=encoding, **options)


def integer_terms(
    m: Linear, high: Sequence[Any], new_variable: Callable[[int, int], Any]
) -> list[Any]:
    """A term for each column, in a solver that has only integers."""
    given = dict(zip(m.high.tolist(), high, strict=True))
    ranges = enumerate(zip(m.lower.astype(int).tolist(), m.upper.astype(int).tolist(), strict=True))
    return [given[j] if j in given else new_variable(*ends) for j, ends in ranges]


def rows_of(m: Linear, terms: Sequence[Any]) -> Iterator[Row]:
    factors = m.data.astype(int).tolist()
    entries = [terms[j] for j in m.indices.tolist()]
    lower, upper = (
        [None if np.isinf(x) else int(x) for x in ends] for ends in (m.row_lower, m.row_upper)
    )
    for (a, b), least, most in zip(pairwise(m.indptr.tolist()), lower, upper, strict=True):
        yield factors[a:b], entries[a:b], least, most


class Reliance(NamedTuple):
    """The rows hold this argument within these bounds, whatever becomes of its own."""

    name: str
    term: Any
    least: float
    most: float


class BaseCover:
    """The intervals that the solver chooses."""

    __setstate__ = restore

    def __init__(
        self, constraint: Constraint, m: Linear, terms: Sequence[Any], relied: Sequence[Reliance]
    ) -> None:
        self._relied = relied
        self._before = constraint.before
        self._is_cyclic = constraint.ends == "cyclic"
        self._start, self._covered = (
            [terms[j] for j in columns.tolist()] for columns in (m.start, m.covered)
        )

    @property
    def start(self) -> list[Any]:
        """For each variable, a 0/1 term that is 1 if an interval starts there."""
        return list(self._start)

    @property
    def covered(self) -> list[Any]:
        """For each variable, a 0/1 term that is 1 if it lies in an interval."""
        return list(self._covered)

    @property
    def stop(self) -> list[Any]:
        """For each variable, a 0/1 expression that is 1 if an interval ends just before it.

        So an interval that runs to the last variable has a stop only in a cycle.
        """
        first = self._covered[-1:] if self._is_cyclic else [int(self._before > 0)]
        terms = zip([*first, *self._covered], self._start, self._covered, strict=False)
        return [previous + start - covered for previous, start, covered in terms]

    def _check_bounds(self, range_now: Callable[[str, Any], tuple[float, float]]) -> None:
        for name, term, least, most in self._relied:
            lower, upper = range_now(name, term)
            if lower < least or upper > most:
                raise ValueError(
                    f"{name} was widened after the post, but the constraint's rows still hold it "
                    f"from {least:g} to {most:g}; post with the widest bounds, then narrow them"
                )

    def _intervals(self, is_one: Callable[[Any], bool]) -> Ints:
        start, covered = (
            np.array([is_one(term) for term in terms], bool)
            for terms in (self._start, self._covered)
        )
        return intervals_of(start, covered, self._before, self._is_cyclic)
