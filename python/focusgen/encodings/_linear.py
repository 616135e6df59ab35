"""FOCUS as linear rows."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from focusgen._constraints.families import Constraint
from focusgen._constraints.parameters import limits_within, rule_numbers
from focusgen._support import checks
from focusgen._support.checks import Ints
from focusgen.encodings import _choice, _lows
from focusgen.encodings._matrix import Builder, Linear
from focusgen.encodings._windows import add_lengths

BASE_SIZE = 16  # entries for each variable, in every encoding
MOST_LOWS_IN_A_FLOW = 2  # with more, the counter is solved faster
MOST_ENTRIES_IN_STRETCHES = 3_000_000  # CP-SAT takes seconds to presolve each million


def linear(
    constraint: Constraint,
    lo: ArrayLike,
    hi: ArrayLike,
    *,
    max_count: int | None = None,
    max_total: int | None = None,
    encoding: str = "auto",
    edges: bool = False,
    no_slack: bool = False,
) -> Linear:
    """The constraint as rows over 0/1 columns that say which variables are high.

    Parameters
    ----------
    constraint : Constraint
    lo, hi : array_like of int
        The variables' bounds. The more of them are settled, the smaller and tighter the model.
    max_count, max_total : int, optional
        Limits on the two costs.
    encoding : {"auto", "flow", "counter", "running"}
        How the lows of an interval are counted; "running" also counts both costs in unary.
    edges : bool
        Even in a flow, bound the total by the count, with a row for each edge of the frontier. That
        helps a solver that leans little on the relaxation.
    no_slack : bool
        Add rows that fix the counter of lows, so that an enumeration lists each cover once. They
        slow an optimisation.

    Returns
    -------
    Linear
        Without limits and rules, its rows can be met whichever variables are high.

    Raises
    ------
    ValueError
        If the model would pass `focusgen.limits.MAX_ENCODING_SIZE`.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.encodings import linear
    >>> m = linear(fg.Focus(max_length=2), [1, 0, 1], [1, 1, 1])
    >>> m.lower[m.high].tolist(), m.upper[m.high].tolist()
    ([1.0, 0.0, 1.0], [1.0, 1.0, 1.0])
    """
    return rows(
        constraint, lo, hi, max_count, max_total, encoding,
        edges="always" if edges else "unless a flow", no_slack=bool(no_slack),
    )  # fmt: skip


def rows(
    constraint: Constraint,
    lo: ArrayLike,
    hi: ArrayLike,
    max_count: int | None = None,
    max_total: int | None = None,
    encoding: str = "auto",
    *,
    edges: Literal["always", "never", "unless a flow"] = "unless a flow",
    no_slack: bool = False,
    needs_costs: bool = True,
    prefer_stretches: bool = False,
    has_cover: bool = False,
) -> Linear:
    """As `linear`. Where nothing `needs_costs`, count and total may be -1, which is no column.

    `prefer_stretches` overrules `encoding` wherever those are few enough. A caller that knows that
    it `has_cover` saves the search for one.
    """
    for name, values in ("lo", lo), ("hi", hi):
        _choice.check_length(name, values, BASE_SIZE)
    least, most = checks.bounds(lo, hi)
    n = len(least)
    most_count, most_total = _choice.read_limits(constraint, n, max_count, max_total)
    _choice.check_encoding(encoding)
    shape = _choice.Shape.of(constraint, n)
    counted = _choice.binding_lows(constraint, n)
    has_lows = limits_within(constraint, n)[1] > 0
    must = least > constraint.threshold
    may = most > constraint.threshold
    reach = _lows.reach_of(~may, counted)
    fits_a_row = shape.longest <= _choice.LONGEST_WINDOW
    has_reach = fits_a_row and not shape.is_cyclic and (counted > 0 or not has_lows)
    stretches = None
    if prefer_stretches and counted and has_reach:
        stretches = _lows.Stretches(~must, reach, shape.longest, counted)
        stretches = stretches if stretches.entries <= MOST_ENTRIES_IN_STRETCHES else None
    is_flow = encoding == "flow" or (encoding != "counter" and counted <= MOST_LOWS_IN_A_FLOW)
    is_flow = is_flow and stretches is None
    digits = [min(most_count, int(may.sum())), (most_total - int(must.sum())) * has_lows]
    digits = [max(most_digits, 0) for most_digits in digits]
    size = BASE_SIZE + shape.window_entries(6) + 9 * counted * is_flow
    _choice.check_size("lo", encoding, n * (size + 10 * sum(digits) * (encoding == "running")))
    is_bare_flow = is_flow and encoding != "running"
    has_edges = edges == "always" or (edges == "unless a flow" and not is_bare_flow)
    has_costs = needs_costs or encoding == "running" or not (n and rule_numbers(constraint))
    frontier = (
        None if has_cover and not (has_edges and has_costs) else constraint.frontier(least, most)
    )

    add = Builder(shape.is_cyclic, shape.running > 0)
    may_start = may & (shape.starts.start <= np.arange(n)) & (np.arange(n) < shape.starts.stop)
    high = add.columns(n, may, must)
    start = add.columns(n, may_start)
    covered = add.columns(n, 1, must) if has_lows else high
    if frontier is not None and not len(frontier):  # a row with no column left could not say so
        costs = add.columns(2, 1)
        add.add(-np.inf, -1, (1, costs))
        return add.finish(high, start, covered, costs, high[:0])
    if counted and is_flow:
        _lows.add_flow(add, high, start, covered, counted, may, ~must)
    else:
        _intervals(add, shape, high, start, covered)
    is_short = (reach <= shape.longest) & has_reach
    if counted and not is_flow:
        if stretches is not None:
            stretches.add_rows(add, high, start, covered)
        else:
            _lows.add_counter(add, high, start, covered, counted, no_slack)
        # The fixed lows can end an interval sooner than max_length does. A flow's relaxation knows
        # that, but the others let a fraction of a start pay for a low.
        _lows.add_reaches(add, start, covered, np.flatnonzero(is_short & ~may), reach)
    add_lengths(add, shape, start, covered, is_short)
    if not has_costs:
        return add.finish(high, start, covered, high[:0], high[:0])

    # Never fixed, so that no row is left without a column.
    count, total = add.columns((2, 1), max(n, 1))
    add.add(0, 0, (1, start[None]), (-1, count))
    add.add(0, 0, (1, covered[None]), (-1, total))
    for cost, limit in (count, most_count), (total, most_total):
        add.add(-np.inf, limit, (1, cost))
    if has_edges and frontier is not None:
        _cuts(add, frontier, count, total, constraint.ends != "cyclic")
    if encoding == "running":
        starts = _running_count(add, [(1, start)], digits[0])
        add.add(0, 0, (1, starts[None]), (-1, count))
    idle = high[:0]
    if encoding == "running" and has_lows:
        idle = _running_count(add, [(1, covered), (-1, high)], digits[1])
        add.add(0, 0, (1, high[None]), (1, idle[None]), (-1, total))
    return add.finish(high, start, covered, np.append(count, total), idle)


def _intervals(add: Builder, shape: _choice.Shape, high: Ints, start: Ints, covered: Ints) -> None:
    """Each high value is in an interval, and each interval starts and ends on one."""
    is_implied = shape.shortest > 1 and covered is high  # by the rows for min_length
    own_row = slice(int(shape.first_may_be_short) if is_implied else None)
    add.at_most([start[own_row]], [high[own_row]])
    add.at_most([covered], [start, add.previous(covered, add.one)])
    if covered is not high:
        add.at_most([high], [covered])
        add.at_most([covered, add.following(start)], [high, add.following(covered)])


def _cuts(add: Builder, frontier: Ints, count: Ints, total: Ints, is_convex: bool) -> None:
    """The fewest intervals, and each edge of a convex frontier, are valid inequalities."""
    add.add(frontier[0, 0], np.inf, (1, count))
    if is_convex:
        slopes, corners = np.unique(-np.diff(frontier[:, 1]), return_index=True)
        least = frontier[corners, 1] + slopes * frontier[corners, 0]
        add.add(least, np.inf, (np.ones_like(slopes), total), (slopes, count))


def _running_count(add: Builder, terms: list[tuple[int, Ints]], most: int) -> Ints:
    """The sum in unary, up to `most`. Digit (i, k) says that the first i + 1 add up to above k."""
    n = len(terms[0][1])
    ranks = np.arange(max(most, 0) + 1)
    digit = add.columns((n, len(ranks)), (ranks <= np.arange(n)[:, None]) & (ranks < most))
    same = add.shifted(digit)
    fewer = add.shifted(same, axis=1, fill=add.one)
    term = [(sign, np.repeat(columns, len(ranks))) for sign, columns in terms]
    add.at_most([same], [digit])
    add.at_most([digit], [fewer])
    add.add(-np.inf, 1, (1, fewer.ravel()), *term, (-1, digit.ravel()))
    add.add(0, np.inf, (1, same.ravel()), *term, (-1, digit.ravel()))
    return digit[-1:].ravel()
