"""From a file, which may be a workbook or JSON, to delimited text."""

import csv
import io
import json
import os
import re
import sys
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from datetime import timedelta
from functools import partial
from itertools import chain, islice
from typing import Any

from focusgen._messages import Tell, Unclear, tell_guess
from focusgen.files.cells import is_number
from focusgen.files.layout import Layout
from focusgen.files.text import Text, find_separator
from focusgen.limits import MAX_FILE_BYTES

UNICODE = "ascii", "utf-8", "utf-8-sig", "utf-16", "utf-32"
ENCODINGS = *UNICODE, "utf-16-le", "utf-16-be", "cp1252", "cp932"
WORKBOOK = b"PK\x03\x04"  # its first bytes
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # in a format of Excel's


def read_bytes(path: str) -> bytes:
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
        # A read reserves what it asks for: so first the file's size, which a pipe does not have.
        size = 0 if path == "-" else os.fstat(file.fileno()).st_size
        _check_size(size)
        rest = islice(iter(partial(file.read, 1 << 20), b""), (MAX_FILE_BYTES >> 20) + 1)
        data = file.read(size) + b"".join(rest)
    _check_size(len(data))
    return data


def read_text(data: bytes, layout: Layout, tell: Tell) -> Text:
    skipped = max((layout.header_line or 0) - 1, 0)
    if data.startswith(WORKBOOK):
        return Text(_sheet_as_text(sheets_of(data), layout.sheet).encode(), skipped=skipped)
    text = in_its_encoding(data.rstrip(b"\x1a"), layout, tell)
    if re.match(r'[\s\[]*{\s*"', next(text.blocks(), "")):
        return Text(_records_as_text("".join(text.blocks()), layout.sheet).encode())
    if layout.sheet is not None:
        raise Unclear("", "sheet", " is for .xlsx files, and this is not one")
    hint = re.match(r'"?sep=(.)"?\n', next(text.blocks(), ""))  # Excel's
    text = replace(text, skipped=max(skipped, bool(hint)))
    separator = layout.separator or (hint[1] if hint else find_separator(text, layout))
    return replace(text, separator=separator)


def in_its_encoding(data: bytes, layout: Layout, tell: Tell) -> Text:
    import chardet

    if named := layout.encoding:
        try:
            return Text(data.decode(named).encode())
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(named, "ignore").count("\n") + 1
            raise Unclear(f"line {line} is not {named}; correct it, or the ", "encoding") from None
    # The first byte that is not ASCII may come late. With a limit of len(data), chardet copies it.
    found = chardet.detect(
        data, max_bytes=sys.maxsize, include_encodings=ENCODINGS, compat_names=False
    )["encoding"]
    if found is None:
        raise Unclear("it is neither text nor .xlsx; save it as one, or name its ", "encoding")
    if found not in UNICODE and (b"\0" in data or not data.isascii()):
        tell_guess(tell, f"the encoding is {found}", "encoding")
    return Text(data, found)


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise ValueError(f"it holds more than the limit of {MAX_FILE_BYTES:,} bytes")


def _shown(cell: Any) -> str:
    """As the sheet shows it, with all its digits."""
    value = cell.value
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    if cell.data_type == "n" and value is not None and "%" in _LITERAL.sub("", cell.number_format):
        return f"{value * 100:.15g}%"
    return "" if value is None else re.sub(r"[\r\n]", " ", str(value))


def _rows_of(page: Any) -> Iterator[list[str]]:
    page.reset_dimensions()  # those in the file may be wrong, or take in a styled cell far away
    size = 0
    for row in page.iter_rows():
        _check_size(size := size + 8 * len(row) + 8)
        cells = list(map(_shown, row))
        yield cells[: max((i + 1 for i, cell in enumerate(cells) if cell), default=0)]


def sheets_of(data: bytes) -> dict[str, list[list[str]]]:
    """The rows of each sheet from its first, each up to its last cell that is not empty."""
    import openpyxl

    try:
        _check_size(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()))
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {page.title: list(_rows_of(page)) for page in book.worksheets}
    except MemoryError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file
        raise ValueError(f"it cannot be read as .xlsx: {error}") from None


def _sheet_as_text(pages: dict[str, list[list[str]]], sheet: str | None) -> str:
    names = [name for name in pages if sheet is None or name.casefold() == sheet.casefold()]
    filled = [name for name in names if any(map(is_number, chain.from_iterable(pages[name])))]
    if not names or len(filled) > 1:
        raise Unclear("pick a sheet with ", "sheet", f": {', '.join(filled or pages)}")
    rows, text = pages[(filled or names)[0]], io.StringIO()
    width = max(map(len, rows), default=0)
    padded = (row and row + [""] * (width - len(row)) for row in rows)
    csv.writer(text, lineterminator="\n").writerows(padded)
    return text.getvalue()


def _records_as_text(text: str, key: str | None) -> str:
    """A header, and then a line for each record."""
    import pandas as pd

    try:
        top = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it cannot be read as JSON: {error}") from None
    parts: dict[Any, Any] = top if isinstance(top, dict) else {key: top}
    keys = [k for k, x in parts.items() if isinstance(x, list) and set(map(type, x)) == {dict}]
    if not keys:
        raise ValueError("its JSON has no list of records, at the top or under one key")
    if key not in keys and (key is not None or len(keys) > 1):
        raise Unclear("pick the key of the records with ", "sheet", f": {', '.join(keys)}")
    records = pd.json_normalize(parts[keys[0] if key is None else key])
    return str(records.to_csv(index=False, lineterminator="\n"))
