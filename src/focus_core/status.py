"""What a call to `filter` found."""

from enum import IntEnum


class Status(IntEnum):
    """What a call to `filter` found. Only FAILED is false.

    Attributes
    ----------
    FAILED
        There is no solution, and nothing was changed.
    CONSISTENT
        Every value that is left is in a solution.
    ENTAILED
        No later narrowing can make the constraint fail. It may come later than it could, but always
        once every variable is fixed and so is count or total.
    """

    FAILED = 0
    CONSISTENT = 1
    ENTAILED = 2
