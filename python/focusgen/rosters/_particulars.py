"""What a ward's workbook says beyond its rules. Reports use it, and the solver does not."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from focusgen.rosters._problem import Wording
from focusgen.rosters._staff import LEAVE, SICK, STUDY

DAY_OFF = "day off"
# What stands in a roster's cell. The first code of each meaning is the one that is written.
USUAL_CODES = {
    **dict.fromkeys(["off", "-", ".", "X", "0", "O", "D/O", "RD", "free"], DAY_OFF),
    **dict.fromkeys(["AL", "A/L", "holiday"], LEAVE),
    **dict.fromkeys(["S", "ill"], SICK),
    **dict.fromkeys(["ST", "SD"], STUDY),
}


@dataclass(frozen=True)
class Particulars:
    """A span is a shift's start and end, in minutes from the midnight that begins its day."""

    title: str = ""
    spans: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    zone: str | None = None
    holidays: Mapping[int, str] = field(default_factory=dict)  # by day, with its name
    codes: Mapping[str, str] = field(default_factory=USUAL_CODES.copy)
    wording: Wording = field(default_factory=dict)
