"""The sheets of an .xlsx file, as the text that a spreadsheet shows in each cell."""

import datetime
import io
import re
import warnings
import zipfile
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from focusgen.limits import MAX_FILE_BYTES

WORKBOOK = b"PK\x03\x04"  # its first bytes
SERIAL_ZERO = datetime.date(1899, 12, 30)  # the day that has the number 0, in most workbooks
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # in a format of Excel's
_BYTES_A_CELL = 8


def check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise ValueError(f"it holds more than the limit of {MAX_FILE_BYTES:,} bytes")


@dataclass
class Sheet:
    """`cells` has the rows from the first, each up to its last cell that is not empty."""

    title: str
    serial_zero: datetime.date
    cells: list[list[str]] = field(default_factory=list)
    uncalculated: str | None = None  # the first cell whose formula has no value
    _size: int = 0

    def rows(self) -> list[list[str]]:
        """The cells, if all are known. A sheet that is not read may have any formula."""
        if self.uncalculated:
            raise ValueError(
                f"sheet {self.title}, cell {self.uncalculated}: its formula has no value yet; "
                "open the workbook in a spreadsheet program, and save it"
            )
        return self.cells

    def put(self, row: int, column: int, texts: list[str]) -> None:
        """From this cell to the right. Rows and columns count from 1."""
        new_rows = max(row - len(self.cells), 0)
        self._size += _BYTES_A_CELL * new_rows
        check_size(self._size)
        self.cells.extend([] for _ in range(new_rows))
        cells = self.cells[row - 1]
        self._size += _BYTES_A_CELL * max(column - 1 + len(texts) - len(cells), len(texts))
        check_size(self._size)
        cells.extend([""] * (column - 1 - len(cells)))
        cells[column - 1 : column - 1 + len(texts)] = texts

    def spread(self, merged: list[Any]) -> None:
        """A merged value counts in each of its cells, as far as the sheet is filled."""
        height = len(self.cells)
        width = max(map(len, self.cells), default=0)
        for area in merged:
            first_row = self.cells[area.min_row - 1] if area.min_row <= height else []
            if area.min_col <= len(first_row) and (text := first_row[area.min_col - 1]):
                texts = [text] * (min(area.max_col, width) + 1 - area.min_col)
                for row in range(area.min_row, min(area.max_row, height) + 1):
                    self.put(row, area.min_col, texts)


def _hours_and_minutes(days: float) -> str:
    minutes, seconds = divmod(round(days * 86_400), 60)
    return f"{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def _read_sheet(book: Any, page: Any, has_placeholders: bool) -> Sheet:
    """With openpyxl's own parser, which gives only the cells that the file has.

    Its public rows fill in every column up to a formatted cell, and show neither which cells are
    merged nor whether a formula has a value.
    """
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.styles.numbers import is_datetime, is_timedelta_format
    from openpyxl.utils import get_column_letter
    from openpyxl.utils.datetime import from_excel
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    sheet = Sheet(page.title, book.epoch.date())

    @cache
    def kind_of(style: int) -> str | None:
        form = ReadOnlyCell(page, 1, 1, None, style_id=style).number_format
        if "%" in _LITERAL.sub("", form):
            return "percent"
        return "duration" if is_timedelta_format(form) else is_datetime(form)

    def shown(value: Any, kind: str | None) -> str:
        if kind == "percent":
            return f"{value * 100:.15g}%"
        if kind == "duration" or (kind == "time" and 1 <= value < 366):  # such as 24:00
            return _hours_and_minutes(value)
        try:
            return re.sub(r"[\r\n]", " ", str(from_excel(value, book.epoch) if kind else value))
        except (OverflowError, ValueError):
            return "#VALUE!"

    class Parser(WorkSheetParser):  # type: ignore[misc]
        def parse_cell(self, element: Any) -> None:
            cell = super().parse_cell(element)
            row = cell["row"]
            column = cell["column"]
            value = cell["value"]
            is_unknown = value is None or (has_placeholders and value == 0)
            if is_unknown and element.get("t") != "str" and element.find(FORMULA_TAG) is not None:
                sheet.uncalculated = sheet.uncalculated or f"{get_column_letter(column)}{row}"
            elif value not in (None, ""):
                kind = kind_of(cell["style_id"]) if cell["data_type"] == "n" else None
                sheet.put(row, column, [shown(value, kind)])

    with page._get_source() as source:  # noqa: SLF001
        parser = Parser(source, page._shared_strings, data_only=True)  # noqa: SLF001
        for _ in parser.parse():
            pass
    if parser.merged_cells:
        sheet.spread(parser.merged_cells.mergeCell)
    return sheet


def sheets_of(data: bytes) -> dict[str, Sheet]:
    """By title."""
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        check_size(sum(part.file_size for part in archive.infolist()))
        # XlsxWriter stores 0 for each formula, and asks the spreadsheet to calculate them all.
        has_placeholders = any(
            b'fullCalcOnLoad="1"' in archive.read(name)
            for name in archive.namelist()
            if name.endswith("/workbook.xml")
        )
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {x.title: _read_sheet(book, x, has_placeholders) for x in book.worksheets}
    except MemoryError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file
        raise ValueError(f"it cannot be read as .xlsx: {error}") from None
