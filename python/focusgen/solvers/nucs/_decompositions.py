"""The models behind focusgen.solvers.decompositions."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from focusgen._constraints import parameters as _rules
from focusgen._constraints.families import Constraint, Focus
from focusgen._constraints.parameters import limits_within
from focusgen._support.extras import require
from focusgen.limits import MAX_TERMS
from focusgen.solvers._posting.scope import Cost
from focusgen.solvers.nucs._propagator import add_focus, check_stack, read_nucs_scope

_algorithms = require("nucs.propagators.propagators", "nucs")


class _Builder:
    """Adds variables and small constraints. A literal is a 0/1 variable, or ~variable."""

    def __init__(self, problem: Any, n: int, height: int | None) -> None:
        check_stack(problem, height, 3 * n)  # the other variables that are added follow from these
        self.problem = problem
        self._first = len(problem.domains)

    @property
    def added(self) -> list[int]:
        return list(range(self._first, len(self.problem.domains)))

    def variable(self, most: int, least: int = 0) -> int:
        return int(self.problem.add_variable((least, most)))

    def post(self, name: str, variables: Sequence[int], *parameters: int) -> None:
        self.problem.add_propagator(getattr(_algorithms, f"ALG_{name}"), variables, parameters)

    def at_most(self, x: int, y: int, offset: int = 0) -> int:
        """The literal x <= y + offset."""
        literal = self.variable(1)
        self.post("LEQ_C_REIF", [literal, x, y], offset)
        return literal

    def equals(self, x: int, value: int) -> int:
        literal = self.variable(1)
        self.post("EQ_C_REIF", [literal, x], value)
        return literal

    def high(self, x: int, threshold: int) -> int:
        """It does not read the domain, which may yet be widened. NuCS has only int32."""
        if not -(2**31) <= threshold < 2**31 - 1:
            return self.variable(int(threshold < 0), int(threshold < 0))
        return self.at_most(self.variable(threshold + 1, threshold + 1), x)

    def clause(self, *literals: int) -> None:
        signs = [1 if literal >= 0 else -1 for literal in literals]
        variables = [max(literal, ~literal) for literal in literals]
        self.post("LINEAR_GEQ_C", variables, *signs, 1 - signs.count(-1))

    def within(self, cost: Cost, terms: Sequence[int]) -> None:
        """The sum of `terms` is at most the cost."""
        limit = self.variable(cost.limit, cost.limit) if cost.variable is None else cost.variable
        self.post("LINEAR_LEQ_C", [*terms, limit], *[1] * len(terms), -1, 0)


def _check_size(terms: int) -> None:
    if terms > MAX_TERMS:
        raise ValueError(f"xs needs {terms:,} terms here, above the limit of {MAX_TERMS:,}")


def post_d1(
    problem: Any,
    constraint: Constraint,
    xs: Iterable[int],
    *,
    count: int | None = None,
    total: int | None = None,
    max_count: int | None = None,
    max_total: int | None = None,
    stks_max_height: int | None = None,
) -> list[int]:
    """D1: Focus, a Boolean for each variable, and their sum. It allows no lows in an interval.

    Parameters
    ----------
    problem : nucs.problems.problem.Problem
    constraint : Constraint
    xs : iterable
        The indices of the problem's variables.
    count, total : optional
        Of the same kind as the entries of `xs`.
    max_count, max_total : int, optional
        Constant limits.
    stks_max_height : int, optional
        What NuCS 14's solver will be given. A problem that could overrun its stack is refused.

    Returns
    -------
    list of int
        The variables that it adds, on which the search must also branch.

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The model is then unchanged.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.solvers.decompositions import post_d1
    >>> from nucs.problems.problem import Problem
    >>> from nucs.solvers.backtrack_solver import BacktrackSolver
    >>> problem = Problem([1, (0, 1), 1])
    >>> added = post_d1(problem, fg.WeightedFocus(max_length=3), range(3), max_count=1)
    >>> next(BacktrackSolver(problem, log_level="ERROR").solve())[:3].tolist()
    [1, 1, 1]
    """
    scope = read_nucs_scope(problem, constraint, xs, count, total, max_count, max_total)
    _rules.refuse(constraint, "a decomposition of the paper's", "; nucs.post can")
    if constraint.max_lows:
        raise ValueError(f"constraint must have max_lows 0 for D1, not {constraint.max_lows}")
    add = _Builder(problem, len(scope.xs), stks_max_height)
    focus = Focus(max_length=constraint.max_length, threshold=constraint.threshold)
    add_focus(problem, replace(scope, constraint=focus, total=Cost(None, len(scope.xs))))
    add.within(scope.total, [add.high(x, constraint.threshold) for x in scope.xs])
    return add.added


def post_d2(
    problem: Any,
    constraint: Constraint,
    xs: Iterable[int],
    *,
    count: int | None = None,
    total: int | None = None,
    max_count: int | None = None,
    max_total: int | None = None,
    stks_max_height: int | None = None,
) -> list[int]:
    """D2: each interval has a start and an end, each variable its interval, and GCCs count them.

    Unlike in the paper, at least n - total variables are in no interval, not exactly that many, and
    an unused interval is pinned to position 0.

    Parameters
    ----------
    problem : nucs.problems.problem.Problem
    constraint : Constraint
    xs : iterable
        The indices of the problem's variables.
    count, total : optional
        Of the same kind as the entries of `xs`.
    max_count, max_total : int, optional
        Constant limits.
    stks_max_height : int, optional
        What NuCS 14's solver will be given. A problem that could overrun its stack is refused.

    Returns
    -------
    list of int
        The variables that it adds, on which the search must also branch.

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The model is then unchanged.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.solvers.decompositions import post_d2
    >>> from nucs.problems.problem import Problem
    >>> from nucs.solvers.backtrack_solver import BacktrackSolver
    >>> problem = Problem([1, (0, 1), 1])
    >>> added = post_d2(problem, fg.WeightedFocus(max_length=3), range(3), max_count=1)
    >>> next(BacktrackSolver(problem, log_level="ERROR").solve())[:3].tolist()
    [1, 1, 1]
    """
    scope = read_nucs_scope(problem, constraint, xs, count, total, max_count, max_total)
    _rules.refuse(constraint, "a decomposition of the paper's", "; nucs.post can")
    n = len(scope.xs)
    counter = scope.count.variable
    most = scope.count.limit if counter is None else problem.domains[counter][1]
    most = min(max(most, 0), n)
    _check_size(n * most)
    max_length, max_lows = limits_within(constraint, n)
    add = _Builder(problem, len(scope.xs), stks_max_height)
    taken = [add.variable(most) for _ in range(n)]  # the interval, from 1, or 0 for none
    last = add.variable(most)
    starts, ends = ([add.variable(n - 1) for _ in range(most)] for _ in range(2))
    zero = add.variable(0)
    zeros = [add.variable(most) for _ in range(n)]  # the same as `taken`, but 0 for a high value
    outside = [add.equals(interval, 0) for interval in taken]

    for j, x in enumerate(scope.xs):
        high = add.high(x, constraint.threshold)
        add.clause(~high, add.equals(zeros[j], 0))
        add.clause(~high, ~outside[j])
        add.post("LEQ_C", [zeros[j], taken[j]], 0)
        add.clause(high, add.at_most(taken[j], zeros[j]))
        add.post("LEQ_C", [taken[j], last], 0)
    for q, (start, end) in enumerate(zip(starts, ends, strict=True)):
        unused = add.at_most(last, zero, q)
        add.clause(~unused, add.equals(end, 0))
        add.post("LEQ_C", [start, end], 0)
        add.post("LEQ_C", [end, start], max_length - 1)
        if q:
            add.clause(unused, add.at_most(ends[q - 1], start, -1))
        for j in range(n):
            inside = add.equals(taken[j], q + 1)
            started = add.at_most(start, zero, j)
            not_over = add.at_most(zero, end, -j)
            add.clause(~inside, started)
            add.clause(~inside, not_over)
            add.clause(unused, inside, ~started, ~not_over)
    add.within(scope.count, [last])
    covered = add.variable(n)
    add.post("SUM_EQ_C", [covered, *outside], n)
    add.within(scope.total, [covered])
    if most and max_lows:
        add.post("GCC", zeros, 0, *[0] * (most + 1), n, *[max_lows] * most)
    else:  # NuCS's GCC takes no capacity of 0
        add.post("SUM_EQ_C", [zero, *zeros], 0)
    return add.added


def post_regular(
    problem: Any,
    constraint: Constraint,
    xs: Iterable[int],
    *,
    count: int | None = None,
    total: int | None = None,
    max_count: int | None = None,
    max_total: int | None = None,
    stks_max_height: int | None = None,
) -> list[int]:
    """The cost-REGULAR automaton. Its state is the open interval's (length, lows), or (0, 0).

    The first n variables returned are its choices: 1 covers that variable, and 0, at a low value,
    ends the interval or stays outside.

    Parameters
    ----------
    problem : nucs.problems.problem.Problem
    constraint : Constraint
    xs : iterable
        The indices of the problem's variables.
    count, total : optional
        Of the same kind as the entries of `xs`.
    max_count, max_total : int, optional
        Constant limits.
    stks_max_height : int, optional
        What NuCS 14's solver will be given. A problem that could overrun its stack is refused.

    Returns
    -------
    list of int
        The variables that it adds, on which the search must also branch.

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The model is then unchanged.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.solvers.decompositions import post_regular
    >>> from nucs.problems.problem import Problem
    >>> from nucs.solvers.backtrack_solver import BacktrackSolver
    >>> problem = Problem([1, (0, 1), 1])
    >>> added = post_regular(problem, fg.WeightedFocus(max_length=3), range(3), max_count=1)
    >>> next(BacktrackSolver(problem, log_level="ERROR").solve())[:3].tolist()
    [1, 1, 1]
    """
    scope = read_nucs_scope(problem, constraint, xs, count, total, max_count, max_total)
    _rules.refuse(constraint, "a decomposition of the paper's", "; nucs.post can")
    n = len(scope.xs)
    max_length, max_lows = limits_within(constraint, n)
    _check_size(n * (max_length + 1) * (max_lows + 1))
    moves: list[int] = []  # length, lows, high, covered, next length, next lows, opens
    for length in range(max_length + 1):
        for lows in range(min(max_lows, max(length - 1, 0)) + 1):
            has_room = 0 < length < max_length
            moves += length, lows, 0, 0, 0, 0, 0
            moves += length, lows, 1, 1, *((length + 1, lows, 0) if has_room else (1, 0, 1))
            if has_room and lows < max_lows:
                moves += length, lows, 0, 1, length + 1, lows + 1, 0

    add = _Builder(problem, len(scope.xs), stks_max_height)
    covered, opens = ([add.variable(1) for _ in range(n)] for _ in range(2))
    state = add.variable(0), add.variable(0)
    for i, x in enumerate(scope.xs):
        following = add.variable(max_length), add.variable(max_lows)
        high = add.high(x, constraint.threshold)
        add.post("RELATION", [*state, high, covered[i], *following, opens[i]], *moves)
        state = following
    add.within(scope.count, opens)
    add.within(scope.total, covered)
    return add.added
