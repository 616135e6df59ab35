"""What a call to `filter` found."""

from enum import IntEnum


class Status(IntEnum):
    """FAILED: no solution. ENTAILED: no later narrowing can fail. CONSISTENT: otherwise."""

    FAILED = 0
    CONSISTENT = 1
    ENTAILED = 2
