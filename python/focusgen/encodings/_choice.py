"""What both forms share: the names of the encodings, and the checks on their arguments."""

import operator
from typing import Any

from focusgen import _checks
from focusgen._constraints import Constraint, check_constraint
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
    constraint._check_total(max_total)
    count, total = (
        n if limit is None else min(max(_checks.integer(name, limit), -1), n)
        for name, limit in (("max_count", max_count), ("max_total", max_total))
    )
    return count, total


def binding_lows(constraint: Constraint, n: int) -> int:
    """max_lows if the lows of an interval have to be counted, and else 0."""
    max_length, max_lows = constraint._within(n)
    return max_lows if max_lows < max_length - 2 else 0


def check_length(name: str, values: Any, least_size: int) -> None:
    """Before they are read, given the fewest entries that any encoding has for a variable."""
    _checks.check_length(name, values)
    check_size(name, "counter", operator.length_hint(values) * least_size)


def check_size(name: str, encoding: str, size: int) -> None:
    if size > MAX_ENCODING_SIZE:
        hint = "" if encoding == "counter" else "; encoding='counter' is the smallest"
        raise ValueError(
            f"{name} needs about {size:,} entries with encoding={encoding!r}, above the limit of "
            f"{MAX_ENCODING_SIZE:,}{hint}"
        )
