"""A global constraint for CPMpy, and so for every solver behind it."""

from collections.abc import Iterable
from typing import Any

from focusgen import _checks
from focusgen._constraints import Constraint, WeightedSpringyFocus
from focusgen._extras import require
from focusgen.solvers._encoding import encode
from focusgen.solvers._scope import read_scope

__all__ = ["constraint"]

_cp = require("cpmpy", "cpmpy")
_utils = _cp.expressions.utils
_Base: Any = _cp.expressions.globalconstraints.GlobalConstraint


class _Focus(_Base):
    # CPMpy copies, rewrites and compares expressions by their `args`, so those hold everything:
    # threshold, max_length, max_lows, count, total, and then the sequence.

    def _rule(self) -> Constraint:
        threshold, max_length, max_lows = self.args[:3]
        return WeightedSpringyFocus(max_length=max_length, threshold=threshold, max_lows=max_lows)

    def _high(self) -> tuple[list[Any], list[Any]]:
        """A 0/1 term for each variable, and the constraints that define them."""
        threshold, terms, defining = self.args[0], [], []
        for x in self.args[5:]:
            least, most = _utils.get_bounds(x)
            if least > threshold or most <= threshold:
                terms.append(int(least > threshold))
            else:
                terms.append(_cp.boolvar())
                defining.append(terms[-1] == (x > threshold))
        return terms, defining

    def value(self) -> bool | None:
        values = [_utils.argval(x) for x in self.args[3:]]
        if any(value is None for value in values):
            return None
        count, total, *xs = map(int, values)
        return self._rule().holds(xs, count, total)

    def decompose_positive(self) -> tuple[list[Any], list[Any]]:
        high, defining = self._high()
        encoding = encode(self._rule(), high, _new_variable, _cp.sum)
        limits = [encoding.count <= self.args[3], encoding.total <= self.args[4]]
        return _expressions(limits), defining + encoding.rules

    def decompose(self) -> tuple[list[Any], list[Any]]:
        """The greedy cover. The sequence determines it, so this holds in any context."""
        _, max_length, max_lows, count, total, *xs = self.args
        if max_lows and _utils.get_bounds(total)[0] < len(xs):
            raise _cp.exceptions.NotSupportedError(
                "WeightedSpringyFocus with a limit on total can stand only at the top level or as "
                "the conclusion of a top-level implication, not negated or reified"
            )
        high, defining = self._high()
        # The latest interval, were it to run up to here. Both numbers stop growing once it is full.
        length: Any = max_length
        lows: Any = 0
        starts = []
        for x in high:
            start = _cp.boolvar()
            is_full = (length >= max_length) | (lows > max_lows)
            defining.append(start == _cp.all([x == 1, is_full]))
            longer, more = _new_variable(max_length), _new_variable(max_lows + 1)
            defining += [
                start.implies((longer == 1) & (more == 0)),
                (~start).implies(longer == _cp.min([length + 1, max_length])),
                (~start).implies(more == _cp.min([lows + 1 - x, max_lows + 1])),
            ]
            length, lows = longer, more
            starts.append(start)
        return _expressions([_cp.sum(starts) <= count, _cp.sum(high) <= total]), defining


def _expressions(claims: list[Any]) -> list[Any]:
    """A comparison of two constants is a plain bool, which CPMpy does not take everywhere."""
    return [_cp.BoolVal(claim) if _utils.is_num(claim) else claim for claim in claims]


def _new_variable(most: int) -> Any:
    return _cp.boolvar() if most == 1 else _cp.intvar(0, most)


def _expression(name: str, value: Any) -> Any:
    if isinstance(value, _cp.expressions.core.Expression):
        return value
    return _checks.integer(name, value, wanted="an expression or an integer")


def constraint(
    constraint: Constraint,
    xs: Iterable[Any],
    *,
    count: Any = None,
    total: Any = None,
    max_count: int | None = None,
    max_total: int | None = None,
) -> Any:
    """An expression to add to a model. `xs`, `count` and `total` are expressions or integers."""
    scope = read_scope(_expression, constraint, xs, count, total, max_count, max_total)
    n = len(scope.xs)
    rule = constraint.threshold, min(constraint.max_length, n + 1), min(constraint.max_lows, n)
    return _Focus("focus", (*rule, scope.count.term, scope.total.term, *scope.xs))
