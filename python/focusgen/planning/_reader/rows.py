"""From the bytes of a file to its rows of text, whatever the encoding and the separator."""

import codecs
import csv
import io
import re
import sys
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from itertools import accumulate, islice
from typing import Any

from focus_core.columns import plain_columns
from focusgen._extras import require
from focusgen.limits import MAX_FILE_BYTES
from focusgen.planning._messages import Unclear
from focusgen.planning._reader.cells import JOINT, is_number


@dataclass(frozen=True)
class Block:
    """Some rows. Plain ones come as joined columns, which spares a string for each cell."""

    lines: Sequence[int]  # where each row starts, from 1
    columns: list[str]
    _rows: list[list[str]]

    def rows(self) -> list[list[str]]:
        cells = (column.split(JOINT) for column in self.columns)
        return self._rows or list(map(list, zip(*cells, strict=True)))


Blocks = Iterator[Block]

SAMPLE = 200  # how many lines decide the layout
BLOCK = 512  # rows whose cells stay in the cache together
FEWEST_PLAIN = 16  # fewer are not worth a block of their own
SPACES = " "
# Spaces between columns, but not those inside "2024-01-31 9:00 PM".
_GAP = re.compile(r"\s+(?!\s|\d{1,2}:\d\d|[AP]M\b)|\s{2,}")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_rows(path: str, sheet: str | None, decimal: str | None) -> tuple[Blocks, str | None]:
    """The rows, and the separator between their cells if there is one."""
    data = _read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _numbered(iter(_sheet_rows(data, sheet))), None
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("it is an old or locked Excel file; save it as .xlsx or CSV")
    if sheet is not None:
        raise Unclear("", "sheet", " is for .xlsx files, and this one is text")
    data = (data if data.isascii() and b"\0" not in data else _decode(data).encode()).rstrip(
        b"\x1a"
    )
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    head = data[: 1 << 16].decode(errors="ignore")
    if declared := re.match(r'"?sep=(.)"?(?=\n)', head):  # Excel's hint
        return _split(data[len(declared[0].encode()) :], declared[1]), declared[1]
    separator = _separator(head.encode(), decimal)
    return _split(data, separator), separator


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise ValueError(f"it holds more than the limit of {MAX_FILE_BYTES:,} bytes")


def _read_bytes(path: str) -> bytes:
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
        if path != "-" and file.seekable():
            _check_size(file.seek(0, io.SEEK_END))
            file.seek(0)
        data = bytearray()
        while block := file.read(1 << 20):
            data += block
            _check_size(len(data))
    return bytes(data)


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:64]:  # UTF-16 without its mark
        encoding = "utf-16-le" if data[1:64:2].count(0) > data[:64:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise ValueError("it is not text or .xlsx")
    return text


def _numbered(rows: Iterator[list[str]]) -> Blocks:
    line = 1
    while block := list(islice(rows, BLOCK)):
        yield Block(range(line, line + len(block)), [], block)
        line += len(block)


def _split(data: bytes, separator: str | None) -> Blocks:
    stream = io.BytesIO(data)
    lines: Iterator[str] = map(bytes.decode, stream)
    if has_fences := b"```" in data:  # the fences around a pasted table count as blank
        lines = ("\n" if line.startswith("```") else line for line in lines)
    if separator == SPACES:
        cells = (_GAP.split(line.strip()) for line in lines)
        yield from _numbered([cell.strip('"') for cell in row if cell] for row in cells)
        return
    if separator is None:  # a line of spaces is blank, but "" is a missing value
        lines = ("\n" if line.isspace() else line for line in lines)
    # With no separator, a control character stands in, and csv has just the quotes to undo.
    reader = csv.reader(lines, delimiter=separator or "\x1f", skipinitialspace=True)
    bypassed = 0  # the lines that the reader has not seen
    while True:
        first = bypassed + reader.line_num + 1
        block: list[list[str]] = []
        try:
            block.extend(islice(reader, BLOCK))
        except csv.Error as error:
            raise ValueError(
                f"line {_starts(first, block)[-1]}: {error}; is a quote left open?"
            ) from None
        if not block:
            return
        if separator is not None and [""] in block:
            block = [[] if row == [""] else row for row in block]
        is_line_each = bypassed + reader.line_num + 1 == first + len(block)
        starts = range(first, first + len(block)) if is_line_each else _starts(first, block)[:-1]
        yield Block(starts, [], block)
        while separator and "\t" <= separator <= "|" and separator != '"' and not has_fences:
            stop, count, columns = plain_columns(data, stream.tell(), ord(separator))
            if count < FEWEST_PLAIN:
                break
            first = bypassed + reader.line_num + 1
            stream.seek(stop)
            bypassed += count
            yield Block(range(first, first + count), columns, [])


def _starts(first: int, rows: list[list[str]]) -> list[int]:
    """The line of each row, and of the next. A quoted cell may hold line ends."""
    return list(accumulate((1 + "".join(row).count("\n") for row in rows), initial=first))


def _separator(head: bytes, decimal: str | None) -> str | None:
    def sample(separator: str | None) -> list[list[str]]:
        rows = next(_split(head, separator), Block((), [], [])).rows()
        return [row for row in rows[:SAMPLE] if "".join(row).strip()]

    def fits(separator: str) -> bool:
        rows = sample(separator)
        numeric = [row for row in rows if any(map(is_number, row))] or rows
        return 2 * sum(len(row) > 1 for row in numeric) >= max(len(numeric), 1)

    for separator in "\t;|":
        if fits(separator):
            return separator
    # "1,5" is two columns or one number. The header tells, and so does a line with no comma.
    lines = [row[0] for row in sample(None)]
    start = next((i for i, line in enumerate(lines) if is_number(line)), len(lines))
    numbers = [line for line in lines[start:] if is_number(line)]
    if 2 * len(numbers) > len(lines) - start:
        if start:
            one_column = len(sample(",")[start - 1]) == 1
        else:
            one_column = decimal == "," or len({line.count(",") for line in numbers}) > 1
        if one_column and any("," in line for line in numbers):
            return None
    if fits(","):
        return ","
    return SPACES if 2 * len(numbers) <= len(lines) - start and fits(SPACES) else None


def _sheet_rows(data: bytes, sheet: str | None) -> list[list[str]]:
    openpyxl = require("openpyxl", "xlsx")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        _check_size(unpacked)
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            found = {}
            for page in book.worksheets:
                if sheet is None or page.title.casefold() == sheet.casefold():
                    page.reset_dimensions()  # some writers state a wrong size
                    found[page.title] = [list(map(_cell_text, row)) for row in page.iter_rows()]
    except MemoryError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file
        raise ValueError(f"it cannot be read as .xlsx: {error}") from None
    filled = [name for name, rows in found.items() if any(any(map(is_number, r)) for r in rows)]
    if not found or len(filled) > 1:
        raise Unclear("pick a sheet with ", "sheet", f": {', '.join(filled or book.sheetnames)}")
    rows = found[(filled or list(found))[0]]
    return [row if any(row) else [] for row in rows]


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if "%" in (cell.number_format or ""):
        return f"{value * 100:.15g}%"  # as the sheet shows it
    return repr(value)
