"""FOCUS as clauses."""

from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

from numpy.typing import ArrayLike

from focusgen._constraints.families import Constraint
from focusgen._constraints.parameters import limits_within, rule_numbers
from focusgen._support import checks
from focusgen.encodings import _choice
from focusgen.encodings._clauses import Formula
from focusgen.encodings._cnf_intervals import binary_lows, intervals, lengths, unary_lows

BASE_SIZE = 20  # literals for each variable, in every encoding
MAX_VARIABLE = 2**31 - 1
MOST_RUNNING_DIGITS = 200_000  # in both running counts
MOST_UNARY_LOWS = 16


@dataclass(frozen=True, eq=False)
class CNF:
    """Clauses over DIMACS literals.

    Attributes
    ----------
    clauses : list of list of int
    nv : int
        The last variable used.
    count, total : list of int
        Entry k is true if the cost is above k, so assume `-total[7]` for "at most 7". Each is as
        long as the most that the cost may be. `total` is empty for an unweighted constraint.
    start, covered : list of int
        For each variable, whether it starts an interval, and whether it lies in one.
    """

    clauses: list[list[int]]
    nv: int
    count: list[int]
    total: list[int]
    start: list[int]
    covered: list[int]

    def dimacs(self) -> str:
        """The text of a DIMACS file.

        Returns
        -------
        str

        Examples
        --------
        >>> import focusgen as fg
        >>> from focusgen.encodings import cnf
        >>> cnf(fg.Focus(max_length=2), [1, 2, 3], max_count=1).dimacs()
        'p cnf ...'
        """
        lines = [f"{' '.join(map(str, clause))} 0\n" for clause in self.clauses]
        return f"p cnf {self.nv} {len(lines)}\n{''.join(lines)}"


def cnf(
    constraint: Constraint,
    xs: ArrayLike,
    top_id: int | None = None,
    max_count: int | None = None,
    max_total: int | None = None,
    *,
    highs: ArrayLike | None = None,
    encoding: str = "auto",
    vpool: Any = None,
) -> CNF:
    """The constraint as clauses over the literals `xs`, of which the true ones are high.

    Parameters
    ----------
    constraint : Constraint
        Its threshold must be 0.
    xs : array_like of int
    top_id : int, optional
        The last variable in use. New ones start after it, and after those given here.
    max_count, max_total : int, optional
        Limits on the two costs. They also make the formula smaller.
    highs : array_like of int, optional
        Your model's own count of `xs`, if it has one: entry k must be true if more than k of them
        are, and there must be no more of them than entries. Sharing it helps the solver.
    encoding : {"auto", "flow", "counter", "running"}
        "running" keeps both costs for every prefix; the others sum them in a tree. "counter"
        counts the lows of an interval in binary; the others in unary.
    vpool : pysat.formula.IDPool, optional
        In place of `top_id`: the new variables are taken from it.

    Returns
    -------
    CNF

    Raises
    ------
    ValueError
        If the formula would pass `focusgen.limits.MAX_ENCODING_SIZE`.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.encodings import cnf
    >>> f = cnf(fg.Focus(max_length=2), [1, 2, 3], max_count=1)
    >>> f.start, len(f.count)
    ([4, 5, 6], 1)
    """
    if vpool is not None and top_id is not None:
        raise TypeError("give top_id or vpool, not both")
    if vpool is not None and not all(hasattr(vpool, part) for part in ("top", "id", "occupy")):
        raise TypeError(f"vpool must be an IDPool, not {type(vpool).__name__}")
    sequence = _literals("xs", xs)
    n = len(sequence)
    given = [] if highs is None else _literals("highs", highs)
    most_count, most_total = _choice.read_limits(constraint, n, max_count, max_total)
    _choice.check_encoding(encoding)
    if constraint.threshold != 0:
        raise ValueError(f"constraint must have threshold 0 here, not {constraint.threshold}")
    top_id = top_id if vpool is None else vpool.top
    last = 0 if top_id is None else checks.integer("top_id", top_id, 0, MAX_VARIABLE)
    shape = _choice.Shape.of(constraint, n)
    counted = _choice.binding_lows(constraint, n)
    digits = [most_count + 1, (most_total + 1) * constraint.weighted]
    is_running = encoding == "running" or (
        encoding == "auto" and n * sum(digits) <= MOST_RUNNING_DIGITS
    )
    is_unary = encoding == "flow" or (encoding != "counter" and counted <= MOST_UNARY_LOWS)
    size = BASE_SIZE + shape.window_entries(10) * (4 if rule_numbers(constraint) else 1)
    size += 6 * counted if is_unary else 30 * counted.bit_length()
    size += sum(5 * k if is_running else min(5 * k, 2 * k.bit_length() ** 2) for k in digits)
    _choice.check_size("xs", encoding, n * size)

    in_use = {*map(abs, sequence), *map(abs, given)}
    formula = Formula(last := max(last, *in_use, 0))
    start = formula.literals(n)
    covered = formula.literals(n) if limits_within(constraint, n)[1] else sequence
    idle = intervals(formula, shape, sequence, start, covered)
    lengths(formula, shape, start, covered)
    if counted:
        (unary_lows if is_unary else binary_lows)(formula, shape, start, idle, counted)

    add_up = formula.running_count if is_running else formula.tree_count
    count = formula.limit(add_up(start, digits[0]), most_count)
    total = []
    if constraint.weighted:
        if highs is None:
            total = add_up(covered, digits[1])
        else:
            add = formula.direct_sum if is_running else formula.sum
            total = add(given, add_up(idle, digits[1]), digits[1])
        total = formula.limit(total, most_total)
    for number in count, total:
        for lower, higher in pairwise(number):
            formula.add(-higher, lower)
    if formula.top_id > MAX_VARIABLE:
        raise ValueError(f"xs or top_id leaves no room for new variables below {MAX_VARIABLE:,}")
    result = CNF(formula.clauses, formula.top_id, count, total, start, covered)
    return result if vpool is None else _renumbered(result, last, in_use, vpool)


def _renumbered(f: CNF, last: int, in_use: set[int], vpool: Any) -> CNF:
    """The variables after `last` become the pool's, which is first told of those in use."""
    unknown = enumerate(sorted(variable for variable in in_use if variable > vpool.top))
    for _, pairs in groupby(unknown, lambda pair: pair[1] - pair[0]):
        run = [variable for _, variable in pairs]
        vpool.occupy(run[0], run[-1])
    new = {old: vpool.id() for old in range(last + 1, f.nv + 1)}
    new |= {-old: -variable for old, variable in new.items()}

    def renamed(literals: list[int]) -> list[int]:
        return [new.get(literal, literal) for literal in literals]

    named = map(renamed, (f.count, f.total, f.start, f.covered))
    return CNF([*map(renamed, f.clauses)], max(vpool.top, last), *named)


def _literals(name: str, values: ArrayLike) -> list[int]:
    _choice.check_length(name, values, BASE_SIZE)
    literals = checks.integers(name, values)
    for i in ((literals == 0) | (literals > MAX_VARIABLE) | (literals < -MAX_VARIABLE)).nonzero()[
        0
    ][:1]:
        raise ValueError(f"{name}[{i}] is {literals[i]}, which is no literal")
    return list(literals.tolist())
