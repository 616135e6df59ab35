"""Text on its way to a terminal, a plot or a CSV file."""

import math
import re
from collections.abc import Sequence

JOINERS = "\u200c\u200d"  # they are part of the spelling in Persian and in Indic scripts


def printable(text: str) -> str:
    """On one line, and without control characters that a terminal would obey."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in JOINERS else " " for c in text)


def inert(cell: str) -> str:
    """A CSV cell that no spreadsheet takes for a formula, even one that splits it at a ";"."""
    cell = re.sub(r""";(?=[\s"]*[-+=@])""", ";'", printable(cell).strip())
    is_formula = cell.startswith(("=", "+", "-", "@")) and not re.fullmatch(r"[-+][\d.,]+", cell)
    return f"'{cell}" if is_formula else cell


def scaled(value: float, units: Sequence[str]) -> str:
    """Three digits, in the largest of `units` that fits. Each is 1,000 times the one before."""
    power = min(len(units) - 1, max(0, int(math.log10(max(value, 1) * 1.0005) // 3)))
    return f"{float(f'{value / 1000**power:.3g}'):,g} {units[power]}"


def duration(seconds: float) -> str:
    return scaled(seconds * 1e9, ["ns", "µs", "ms", "s"])
