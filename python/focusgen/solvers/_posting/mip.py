"""What `post` does in every MIP solver."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from math import inf
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from focusgen._constraints.families import Constraint
from focusgen._constraints.parameters import Flags
from focusgen._support.checks import Floats, Ints
from focusgen.encodings import Linear
from focusgen.solvers._posting.rows import BaseCover, Reliance, Row, encode, rows_of
from focusgen.solvers._posting.scope import constant, read_scope
from focusgen.solvers._posting.terms import SMALLEST_MARGIN, TOLERANCE, Link, Term


class Host(ABC):
    """One model of one solver, for one `post`."""

    @abstractmethod
    def term(self, name: str, value: Any) -> Term | None:
        """None if the value is none of the solver's. It changes nothing."""

    def range_now(self, name: str, value: Any) -> tuple[float, float]:
        term = self.term(name, value)
        assert term
        return term.lower, term.upper

    @abstractmethod
    def variables(
        self, lower: NDArray[Any], upper: NDArray[Any], integrality: NDArray[Any]
    ) -> list[Any]:
        """It is called once, before any row."""

    @abstractmethod
    def add(self, row: Row) -> None: ...

    def add_all(self, m: Linear, terms: Sequence[Any]) -> None:
        for row in rows_of(m, terms):
            self.add(row)

    @abstractmethod
    def finish(self, succeeded: bool) -> None:
        """Leaves the model with all that was added, or with none of it."""

    @abstractmethod
    def solution(self) -> Callable[[Any], float | None]:
        """Gives a variable's value. Raises ValueError if the model has no solution."""


class Cover(BaseCover):
    """The intervals that a MIP solver chooses."""

    def __init__(
        self, *parts: Any, host: Host, witnesses: Sequence[Any], links: Sequence[tuple[str, Link]]
    ) -> None:
        """`witnesses` have values only after a solve that saw our rows. `links` are by name."""
        super().__init__(*parts)
        self._host = host
        self._witnesses = witnesses
        self._links = links

    def intervals(self) -> Ints:
        """Rows of [start, stop), once the model has a solution.

        They are the solver's own, as in `start` and `covered`. Where nothing in the model prefers
        fewer or shorter ones, `constraint.cover(values, values)` gives the tidiest.

        Returns
        -------
        ndarray

        Raises
        ------
        ValueError
            If the model, as it is now, has no solution in integers, or a bound that the rows rest
            on has been widened.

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
        self._check_bounds(self._host.range_now)
        read = self._host.solution()

        def whole(variable: Any) -> int:
            if (value := read(variable)) is None:
                raise ValueError("the model has no solution")
            if abs(value - round(value)) > 0.01:
                raise ValueError("the model has no solution in integers, only a relaxed one")
            return round(value)

        for witness in self._witnesses:
            whole(witness)
        intervals = self._intervals(lambda variable: whole(variable) == 1)
        self._check_gaps()
        return intervals

    def _check_gaps(self) -> None:
        """The gap of a semi-continuous or integer variable may have narrowed since the post."""
        for name, link in self._links:
            term = self._host.term(name, link.x.expression)
            assert term
            now = replace(link, x=term)
            if now.label != 0 and max(now.least_high, term.lower) < link.least_high:
                raise ValueError(
                    f"{name} was widened after the post, but the constraint's rows still keep it "
                    f"from lying between {link.threshold:g} and {link.least_high:g}; post with the "
                    "widest bounds, then narrow them"
                )


def _read_margin(margin: Any) -> float | None:
    if margin is None:
        return None
    if isinstance(margin, bool) or not isinstance(margin, Real):
        raise TypeError(f"margin must be a number, not {type(margin).__name__}")
    if not SMALLEST_MARGIN <= float(margin) < inf:
        raise ValueError(
            f"margin must be finite, and at least {SMALLEST_MARGIN:g} for a solver to see it, "
            f"not {margin}"
        )
    return float(margin)


def _reliances(links: Sequence[Link], own: set[int]) -> dict[int, Reliance]:
    """By position. Those in `own` are columns of the encoding themselves."""
    found = {}
    for i, link in enumerate(links):
        if not (link.x.is_constant or link.x.moving_bounds):
            is_label_enough = link.label is not None and i not in own
            ends = link.settled_range if is_label_enough else (link.x.lower, link.x.upper)
            found[i] = Reliance(f"xs[{i}]", link.x.expression, *ends)
    return found


def _implied_bounds(m: Linear, is_ours: Flags) -> tuple[Floats, Floats]:
    """Of the user's columns, by the rows whose other columns are all ours, and so never widened."""
    row = np.repeat(np.arange(len(m.row_lower)), np.diff(m.indptr))
    ends = m.data * [m.lower[m.indices], m.upper[m.indices]]
    is_theirs = ~is_ours[m.indices]
    least, most, theirs = (
        np.bincount(row, x, len(m.row_lower))[row]
        for x in (ends.min(0) * ~is_theirs, ends.max(0) * ~is_theirs, is_theirs)
    )
    room = np.array([m.row_lower[row] - most, m.row_upper[row] - least]) / m.data
    is_alone = is_theirs & (theirs == 1)
    lower = np.full(len(m.lower), -inf)
    upper = np.full(len(m.lower), inf)
    np.maximum.at(lower, m.indices[is_alone], room.min(0)[is_alone])
    np.minimum.at(upper, m.indices[is_alone], room.max(0)[is_alone])
    return lower, upper


def _guards(
    links: Sequence[Link], relied: dict[int, Reliance], m: Linear, is_ours: Flags
) -> list[Row]:
    """The bounds that the encoding rests on, as rows, so that no later widening breaks the rule."""
    lower, upper = (x[m.high].tolist() for x in _implied_bounds(m, is_ours))
    rows: list[Row] = []
    for i, (_, x, least, most) in relied.items():
        if links[i].label is None and is_ours[m.high[i]]:
            continue  # its link's two rows hold it
        if least == most:
            rows.append(([1], [x], least, most))
            continue
        if least > lower[i]:
            rows.append(([1], [x], least, None))
        if most < upper[i]:
            rows.append(([1], [x], None, most))
    return rows


def post(
    host: Host,
    constraint: Constraint,
    xs: Iterable[Any],
    count: Any,
    total: Any,
    max_count: int | None,
    max_total: int | None,
    encoding: str,
    margin: float | None,
) -> Cover:
    def read(name: str, value: Any) -> Term:
        if term := host.term(name, value):
            return term
        number = constant(name, value, "a variable, a linear expression or an integer")
        return Term(number, number, number, True, is_constant=True)

    for name, limit in ("count", max_count), ("total", max_total):
        if host.term(f"max_{name}", limit):  # a variable of HiGHS would pass for its index
            raise TypeError(f"max_{name} must be an integer; a part of the model goes in {name}")
    scope = read_scope(read, constraint, xs, count, total, max_count, max_total)
    margin = _read_margin(margin)
    links = [Link(x, constraint.threshold, margin) for x in scope.xs]

    def maximum(cost: Term) -> float:
        """Only running counts grow with it, so only they rest on a variable's bound."""
        is_read = cost.is_constant or (encoding == "running" and not cost.moving_bounds)
        return cost.upper + TOLERANCE if is_read else inf

    limits = scope.limits(maximum)
    labels = [link.label for link in links]
    m = encode(constraint, labels, encoding, needs_costs=scope.has_costs, **limits)

    # A 0/1 variable is its own column, but only once: no row may have a variable twice.
    own: dict[Hashable, int] = {}
    linked: dict[int, Link] = {}  # by column
    for i, (link, column) in enumerate(zip(links, m.high.tolist(), strict=True)):
        is_own = link.is_own_column and own.setdefault(link.x.key, i) == i
        if link.label is None and not is_own:
            link.check(f"xs[{i}]")
            linked[column] = link
    given = {int(m.high[i]): scope.xs[i].expression for i in own.values()}
    is_new = np.ones(len(m.lower), bool)
    is_new[list(given)] = False
    relied = _reliances(links, set(own.values()))
    guards = _guards(links, relied, m, is_new)
    chained = sum(sum(link.chains) for link in linked.values())
    columns: list[tuple[NDArray[Any], float]] = [(m.lower, 0), (m.upper, inf), (m.integrality, 1)]
    succeeded = False
    try:
        fresh = iter(host.variables(*(np.append(x[is_new], [y] * chained) for x, y in columns)))
        terms = [given[j] if j in given else next(fresh) for j in range(len(m.lower))]
        host.add_all(m, terms)
        for column, link in linked.items():
            for row in link.rows(terms[column], fresh):
                host.add(row)
        for cost, column in zip(scope.costs, (m.count, m.total), strict=True):
            if cost.variable is not None and not isinstance(cost.variable.expression, int):
                host.add(([1, -1], [terms[column], cost.variable.expression], None, 0))
        for row in guards:
            host.add(row)
        succeeded = True
    finally:
        host.finish(succeeded)
    on_costs = [
        Reliance(name, cost.variable.expression, -inf, cost.variable.upper)
        for name, cost in zip(("count", "total"), scope.costs, strict=True)
        if cost.variable and not cost.variable.is_constant and maximum(cost.variable) < len(links)
    ]
    in_rows = m.indices[is_new[m.indices]]
    return Cover(
        constraint,
        m,
        terms,
        [*relied.values(), *on_costs],
        host=host,
        witnesses=[terms[j] for j in in_rows[m.integrality[in_rows] > 0][:1]],
        links=[(f"xs[{i}]", link) for i, link in enumerate(links) if link.label is None],
    )
