"""What the constraints return."""

from dataclasses import dataclass

from focusgen._checks import Ints


@dataclass(frozen=True, eq=False)
class Result:
    """The filtered bounds. If there is no solution it is false, and holds the bounds as given."""

    feasible: bool
    lo: Ints
    hi: Ints
    count: tuple[int, int]
    total: tuple[int, int] | None  # None for the unweighted constraints

    def __bool__(self) -> bool:
        return self.feasible
