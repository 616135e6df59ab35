"""What both workbooks are written with."""

import datetime
import io
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from focusgen._support.text import printable

# A Font inherits nothing from the workbook's own, which is this.
font = partial(Font, name="Calibri", size=11)
BOLD = font(bold=True)
HEADING = "D9E2F3"


def fill(colour: str) -> Any:
    return PatternFill("solid", fgColor=colour)


def new_book() -> Any:
    book = Workbook()
    book.remove(book.active)
    return book


def add_row(page: Any, values: Iterable[Any]) -> list[Any]:
    """Text stays text, even if it begins like a formula and is later edited."""
    row = []
    for value in values:
        cell = Cell(page, value=printable(value) if isinstance(value, str) else value)
        if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "#")):
            cell.data_type = "s"
            cell.quotePrefix = True
        elif isinstance(value, datetime.date | datetime.time):
            cell.number_format = "yyyy-mm-dd" if isinstance(value, datetime.date) else "h:mm"
        row.append(cell)
    page.append(row)
    return row


def add_table(
    page: Any, header: Sequence[Any], rows: Sequence[Sequence[Any]], narrowest: int = 15
) -> list[list[Any]]:
    """Below what the page has. The header stays in view, and heads every printed page."""
    cells = [add_row(page, row) for row in (header, *rows)]
    for i, cell in enumerate(cells[0]):
        cell.font = BOLD
        cell.fill = fill(HEADING)
        cell.alignment = Alignment("left", "top", wrap_text=True)
        widest = max(
            (len(str(row[i])) for row in rows if i < len(row) and row[i] is not None), default=0
        )
        page.column_dimensions[get_column_letter(i + 1)].width = min(max(widest + 2, narrowest), 75)
    top = cells[0][0].row
    page.freeze_panes = f"B{top + 1}"
    page.print_title_rows = f"{top}:{top}"
    page.print_title_cols = "A:A"
    page.page_setup.orientation = "landscape"
    page.page_setup.fitToHeight = 0
    page.sheet_properties.pageSetUpPr.fitToPage = page.print_options.gridLines = True
    return cells


def add_list(page: Any, cells: str, source: str, is_strict: bool = True) -> None:
    """A drop-down list. `source` is a range, or words between double quotes."""
    rule = DataValidation("list", source, allow_blank=True, showErrorMessage=is_strict)
    rule.add(cells)
    page.add_data_validation(rule)


def as_bytes(book: Any) -> bytes:
    book.save(file := io.BytesIO())
    return file.getvalue()
