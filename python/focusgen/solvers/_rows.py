"""From a linear encoding to a solver's own terms, and from a solution back to intervals."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from focusgen._checks import Ints
from focusgen._constraints import Constraint
from focusgen.encodings import Linear, linear
from focusgen.encodings._choice import check_encoding

Row = tuple[list[Any], list[Any], Any, Any]  # factors, terms, and two bounds or None


def encode(constraint: Constraint, high: Sequence[Any], encoding: str, **options: Any) -> Linear:
    """Each entry of `high` is the integer 0 or 1 if that is settled."""
    lo, hi = ([x if isinstance(x, int) else open_ for x in high] for open_ in (0, 1))
    return linear(replace(constraint, threshold=0), lo, hi, encoding=encoding, **options)


def encode_in_integers(
    constraint: Constraint, high: Sequence[Any], encoding: str, **limits: Any
) -> Linear:
    """For a solver that leans little on the relaxation, and so gains nothing from a flow."""
    check_encoding(encoding)
    chosen = "counter" if encoding == "auto" else encoding
    return encode(constraint, high, chosen, cuts=True, **limits)


def integer_terms(
    m: Linear, high: Sequence[Any], new_variable: Callable[[int, int], Any]
) -> list[Any]:
    """A term for each column, in a solver that has only integers."""
    given = dict(zip(m.high.tolist(), high, strict=True))
    ranges = enumerate(zip(m.lower.astype(int).tolist(), m.upper.astype(int).tolist(), strict=True))
    return [given[j] if j in given else new_variable(*ends) for j, ends in ranges]


def rows_of(m: Linear, terms: Sequence[Any]) -> Iterator[Row]:
    factors, entries = m.data.astype(int).tolist(), [terms[j] for j in m.indices.tolist()]
    lower, upper = (
        [None if np.isinf(x) else int(x) for x in ends] for ends in (m.row_lower, m.row_upper)
    )
    for (a, b), least, most in zip(pairwise(m.indptr.tolist()), lower, upper, strict=True):
        yield factors[a:b], entries[a:b], least, most


class BaseCover:
    """The intervals that the solver chooses."""

    def __init__(self, m: Linear, terms: Sequence[Any]) -> None:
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

    def _intervals(self, is_one: Callable[[Any], bool]) -> Ints:
        start, covered = (
            np.array([is_one(term) for term in terms], bool)
            for terms in (self._start, self._covered)
        )
        goes_on = np.append((covered & ~start)[1:], False)[: len(start)]
        return np.column_stack([np.flatnonzero(start), np.flatnonzero(covered & ~goes_on) + 1])
