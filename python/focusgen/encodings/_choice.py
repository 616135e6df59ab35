"""What both forms share: the names of the encodings, and the checks on their arguments."""

import operator
from typing import Any, NamedTuple, Self

from focusgen._constraints.families import Constraint, check_constraint
from focusgen._constraints.parameters import check_total, cut_down, longest_of, room_for_lows
from focusgen._support import checks
from focusgen.limits import MAX_ENCODING_SIZE

ENCODINGS = "auto", "flow", "counter", "running"
# A longer window is a difference of running sums, or two halves of blocks, which is linear in n.
LONGEST_WINDOW = 64


def check_encoding(encoding: object) -> None:
    if not isinstance(encoding, str) or encoding not in ENCODINGS:
        raise ValueError(
            f"encoding must be one of {', '.join(map(repr, ENCODINGS))}, not {encoding!r}"
        )


def read_limits(
    constraint: Constraint, n: int, max_count: int | None, max_total: int | None
) -> tuple[int, int]:
    """Each in [-1, n]."""
    check_constraint(constraint)
    check_total(constraint, max_total)
    count, total = (
        n if limit is None else min(max(checks.integer(name, limit), -1), n)
        for name, limit in (("max_count", max_count), ("max_total", max_total))
    )
    return count, total


def binding_lows(constraint: Constraint, n: int) -> int:
    """max_lows if the lows of an interval have to be counted, and else 0."""
    return constraint.max_lows if constraint.max_lows < room_for_lows(constraint, n) else 0


class Shape(NamedTuple):
    """A constraint's lengths and ends, as they bear on n positions."""

    longest: int
    shortest: int
    rest: int
    running: int  # the highs of a running interval before position 0
    is_cyclic: bool
    is_open: bool
    first_may_be_short: bool
    starts: range  # where an interval may start; it is empty in a cycle that has no room for one
    longest_pause: int | None  # None if no stretch of the sequence is longer
    first_pause: int | None  # the same for the pause that position 0 is in, if it has its own limit

    @classmethod
    def of(cls, constraint: Constraint, n: int) -> Self:
        rule = cut_down(constraint, n)
        is_cyclic = rule.ends == "cyclic"
        is_closed = rule.ends == "closed"
        first = max(rule.rest + rule.before, 0) if rule.before < 0 else 0
        stop = n + 1 - rule.min_length if is_closed else n
        if is_cyclic and rule.min_length + rule.rest > n:
            stop = 0
        pause = first_pause = None
        if rule.max_rest is not None and n:
            pause = min(rule.max_rest, n - 1) if is_cyclic or rule.max_rest < n else None
            if rule.before < 0 and rule.max_rest + rule.before < n:
                first_pause = max(rule.max_rest + rule.before, 0)
        return cls(
            min(longest_of(rule), n) if is_cyclic else longest_of(rule),
            rule.min_length,
            rule.rest,
            max(rule.before, 0),
            is_cyclic and n > 1 and stop > 0,  # else a position would be its own neighbour
            rule.ends == "open",
            rule.ends == "open" and rule.before == 0,
            range(first, stop),
            pause,
            first_pause,
        )

    def window_entries(self, if_long: int) -> int:
        """For each variable, in all the windows of starts."""
        widths = self.longest, self.shortest - 1, self.rest, self.longest_pause or 0
        return sum(width if width <= LONGEST_WINDOW else if_long for width in widths)


def check_length(name: str, values: Any, least_size: int) -> None:
    """Before they are read, given the fewest entries that any encoding has for a variable."""
    checks.check_length(name, values)
    check_size(name, "counter", operator.length_hint(values) * least_size)


def check_size(name: str, encoding: str, size: int) -> None:
    if size > MAX_ENCODING_SIZE:
        hint = "" if encoding == "counter" else "; encoding='counter' is the smallest"
        raise ValueError(
            f"{name} needs about {size:,} entries with encoding={encoding!r}, above the limit of "
            f"{MAX_ENCODING_SIZE:,}{hint}"
        )
