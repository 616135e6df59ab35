"""Users' text, on its way to a terminal, a plot or a CSV file."""

import re


def printable(text: str) -> str:
    """On one line, and without control characters that a terminal would obey."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def inert(cell: str) -> str:
    """A CSV cell that no spreadsheet takes for a formula."""
    cell = printable(cell).strip()
    is_formula = cell.startswith(("=", "+", "-", "@")) and not re.fullmatch(r"[-+][\d.,]+", cell)
    return f"'{cell}" if is_formula else cell
