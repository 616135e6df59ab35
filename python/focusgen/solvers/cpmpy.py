"""A global constraint for CPMpy, and so for every solver behind it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from focus_core.engines.rules.engine import spans
from focusgen._constraints.families import Constraint, WeightedSpringyFocus
from focusgen._constraints.parameters import (
    WITH_MAX_REST,
    cut_down,
    from_numbers,
    kernel_numbers,
    longest_of,
    rule_numbers,
)
from focusgen._support.extras import require
from focusgen.encodings import ENCODINGS
from focusgen.encodings._choice import check_encoding
from focusgen.limits import MAX_TERMS
from focusgen.solvers._posting.rows import encode, integer_terms, rows_of
from focusgen.solvers._posting.scope import constant, read_scope

__all__ = ["constraint"]

_cp = require("cpmpy", "cpmpy")
_utils = _cp.expressions.utils
_Base: Any = _cp.expressions.globalconstraints.GlobalConstraint
_Variable = _cp.expressions.variables._NumVarImpl  # noqa: SLF001
_UNIQUE = "unique_focus"
_ENCODING_OF = {f"focus_{encoding}": encoding for encoding in ENCODINGS}  # by an expression's name


class _Focus(_Base):
    # CPMpy copies, rewrites and compares expressions by their `args`, so those hold everything:
    # threshold, max_length, max_lows, count, total, and then the sequence.

    @property
    def _parameters(self) -> int:
        return 3

    def _rule(self) -> Constraint:
        threshold, max_length, max_lows = self.args[:3]
        return WeightedSpringyFocus(max_length=max_length, threshold=threshold, max_lows=max_lows)

    def _terms(self) -> tuple[list[Any], Any, Any, list[Any]]:
        """A 0/1 term for each variable, count, total, and the constraints that define them."""
        defining = []

        def named(x: Any) -> Any:
            # CPMpy leaves a partial function as it is only at the top level, where it must be
            # defined. This equation demands that, even if nothing else comes to mention it.
            if _utils.is_num(x) or isinstance(x, _Variable):
                return x
            defining.append((variable := _cp.intvar(*_utils.get_bounds(x))) == x)
            return variable

        threshold = self.args[0]
        high = []
        count, total, *xs = map(named, self.args[self._parameters :])
        for x in xs:
            least, most = _utils.get_bounds(x)
            if least > threshold or most <= threshold:
                high.append(int(least > threshold))
            else:
                high.append(_cp.boolvar())
                defining.append(high[-1] == (x > threshold))
        return high, count, total, defining

    def value(self) -> bool | None:
        try:
            values = [_utils.argval(x) for x in self.args[self._parameters :]]
        except _cp.exceptions.IncompleteFunctionError:
            return False
        if any(value is None for value in values):
            return None
        count, total, *xs = map(int, values)
        return self._rule().holds(xs, count, total)

    def decompose_positive(self) -> tuple[list[Any], list[Any]]:
        if self.name.endswith(_UNIQUE):
            return self.decompose()
        high, count, total, defining = self._terms()
        chosen = _ENCODING_OF[self.name.removeprefix("ruled_")].replace("auto", "counter")
        m = encode(self._rule(), high, chosen, edges="always", no_slack=True)
        terms = integer_terms(
            m, high, lambda least, most: least if least == most else _new_variable(most)
        )
        claims = [terms[m.count] <= count, terms[m.total] <= total]
        rows = []
        for factors, entries, least, most in rows_of(m, terms):
            side = _cp.expressions.core.Operator("wsum", [factors, entries])
            rows.append(
                side == least if least == most else side >= least if most is None else side <= most
            )
        if not rule_numbers(self._rule()):  # then the rows can always be met
            return claims, defining + rows
        # Where the rows are off, our variables are pinned, or an enumeration would list all values.
        holds = _cp.boolvar()
        ours = set(range(len(terms))) - set(m.high.tolist())
        pinned = [terms[j] == 0 for j in sorted(ours) if not _utils.is_num(terms[j])]
        defining += [holds.implies(row) for row in rows] + [(~holds).implies(x) for x in pinned]
        return [holds, *claims], defining

    def decompose(self) -> tuple[list[Any], list[Any]]:
        """The sequence determines every variable added here, so this holds in any context."""
        high, count, total, defining = self._terms()
        rule = self._rule()
        if rule_numbers(rule) or (rule.max_lows and _utils.get_bounds(total)[0] < len(high)):
            most = min(_utils.get_bounds(count)[1], len(high))
            totals = _least_totals(rule, high, most, defining)
            fits = (
                _expressions([count >= q, least <= len(high), least <= total])
                for q, least in totals
            )
            return [_cp.any([_cp.BoolVal(False), *map(_cp.all, fits)])], defining
        starts = _greedy_starts(rule, high, defining)
        return _expressions([_cp.sum(starts) <= count, _cp.sum(high) <= total]), defining


class _RuledFocus(_Focus):
    # The rules follow max_lows, as the kernels take them.

    @property
    def _parameters(self) -> int:
        return 8 if self.args[6] & WITH_MAX_REST else 7

    def _rule(self) -> Constraint:
        return replace(super()._rule(), **from_numbers(self.args[3:]))


def _greedy_starts(rule: Constraint, high: list[Any], defining: list[Any]) -> list[Any]:
    # The latest interval, were it to run up to here. Both numbers stop growing once it is full.
    longest = longest_of(rule)
    length: Any = longest
    lows: Any = 0
    starts = []
    for x in high:
        start = _cp.boolvar()
        is_full = (length >= longest) | (lows > rule.max_lows)
        defining.append(start == _cp.all([x == 1, is_full]))
        longer = _new_variable(longest)
        more = _new_variable(rule.max_lows + 1)
        defining += [
            start.implies((longer == 1) & (more == 0)),
            (~start).implies(longer == _cp.min([length + 1, longest])),
            (~start).implies(more == _cp.min([lows + 1 - x, rule.max_lows + 1])),
        ]
        length = longer
        lows = more
        starts.append(start)
    return starts


def _least_totals(
    rule: Constraint, high: list[Any], most: int, defining: list[Any]
) -> Iterator[tuple[int, Any]]:
    """For each span, the least total with at most 0 to `most` intervals; above n for none."""
    n = len(high)
    never = len(high) + 2
    longest = min(longest_of(rule), len(high) + 1)
    turns = min(longest + (rule.max_rest or rule.rest), n) if rule.ends == "cyclic" else 1
    if (terms := turns * n * (longest + min(rule.max_rest or 0, n)) * max(most, 1)) > MAX_TERMS:
        raise ValueError(
            f"xs needs {terms:,} terms to be negated, reified or unique with rules or a limit on "
            f"total, above the limit of {MAX_TERMS:,}"
        )

    def least(options: list[Any]) -> Any:
        if all(map(_utils.is_num, options)):
            return min([never, *options])
        defining.append((variable := _new_variable(never)) == _cp.min([never, *options]))
        return variable

    running = int(rule.before > 0)  # it is one more interval, with one more position
    for positions, starts, first_stops in spans(n, kernel_numbers(rule)):
        xs = [1 if i < 0 else high[i] for i in positions]
        left_out = sum(high[i] for i in set(range(n)) - set(positions))
        highs = [0]  # these two by prefix
        columns = [[least([never * left_out])] * (most + 1 + running)]
        stopped = columns[:]  # under max_rest, with an interval that stops just there
        for stop, x in enumerate(xs, 1):
            highs.append(least([highs[-1] + x]))
            lengths = {}
            for start in starts[stop]:
                rested = max(start - rule.rest, 0)
                faults = 1 * (highs[stop] - highs[start] < stop - start - rule.max_lows)
                faults += 2 - x - xs[start] + highs[start] - highs[rested]
                faults += first_stops[start] > rested
                lengths[start] = rested, stop - start + never * faults
            stopping = [
                [columns[s][q - 1] + length for s, length in lengths.values() if q]
                for q in range(len(columns[0]))
            ]
            if rule.max_rest is None:
                pairs = zip(columns[-1], stopping, strict=True)
                columns.append([least([skipping + never * x, *own]) for skipping, own in pairs])
                continue
            stopped.append(list(map(least, stopping)))
            stops = range(first_stops[min(stop + rule.rest, len(xs))], stop + 1)
            columns.append([
                least([stopped[e][q] + never * (highs[stop] - highs[e]) for e in stops])
                for q in range(len(stopping))
            ])  # fmt: skip
        yield from enumerate(total - running for total in columns[-1][running:])


def _expressions(claims: list[Any]) -> list[Any]:
    """A comparison of two constants is a plain bool, which CPMpy does not take everywhere."""
    return [_cp.BoolVal(claim) if _utils.is_num(claim) else claim for claim in claims]


def _new_variable(most: int) -> Any:
    return _cp.boolvar() if most == 1 else _cp.intvar(0, most)


def _expression(name: str, value: Any) -> Any:
    if isinstance(value, _cp.expressions.core.Expression):
        return value
    return constant(name, value, "an expression or an integer")


def constraint(
    constraint: Constraint,
    xs: Iterable[Any],
    *,
    count: Any = None,
    total: Any = None,
    max_count: int | None = None,
    max_total: int | None = None,
    unique: bool = False,
    encoding: str = "auto",
) -> Any:
    """An expression to add to a model.

    Parameters
    ----------
    constraint : Constraint
    xs : iterable
        Expressions or integers.
    count, total : optional
        Of the same kind as the entries of `xs`.
    max_count, max_total : int, optional
        Constant limits.
    unique : bool
        One solution can have several covers, and `solveAll` in OR-Tools lists it once for each.
        With `unique` it lists it once, but the model is slower to solve.
    encoding : {"auto", "flow", "counter", "running"}

    Returns
    -------
    expression
        It may be negated or reified.

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The model is then unchanged.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.solvers.cpmpy import constraint
    >>> import cpmpy as cp
    >>> x = cp.boolvar()
    >>> cp.Model(constraint(fg.Focus(max_length=3), [1, x, 1], max_count=1)).solve(), x.value()
    (True, True)
    """
    scope = read_scope(_expression, constraint, xs, count, total, max_count, max_total)
    cut = cut_down(constraint, len(scope.xs))
    rule = cut.threshold, cut.max_length, cut.max_lows, *(rule_numbers(cut) or ())
    check_encoding(encoding)
    name = _UNIQUE if unique else f"focus_{encoding}"
    kind, name = (_RuledFocus, f"ruled_{name}") if rule_numbers(cut) else (_Focus, name)
    return kind(name, (*rule, scope.count.term, scope.total.term, *scope.xs))
