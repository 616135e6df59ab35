"""From a file, which may be a workbook, to delimited text."""

import io
import os
import re
import sys
import warnings
import zipfile
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import islice

from focusgen.limits import MAX_FILE_BYTES
from focusgen.planning._messages import Unclear
from focusgen.planning._reader.cells import is_number
from focusgen.planning._reader.layout import Layout
from focusgen.planning._reader.text import Text, find_separator

ENCODINGS = "ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"


def read_text(path: str, layout: Layout) -> Text:
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
        # A read reserves what it asks for: so first the file's size, which a pipe does not have.
        size = 0 if path == "-" else os.fstat(file.fileno()).st_size
        _check_size(size)
        rest = islice(iter(partial(file.read, 1 << 20), b""), (MAX_FILE_BYTES >> 20) + 1)
        data = file.read(size) + b"".join(rest)
    _check_size(len(data))
    skipped = max((layout.header_line or 0) - 1, 0)
    if data.startswith(b"PK\x03\x04"):
        return Text(_sheet_as_text(data, layout.sheet).encode(), skipped=skipped)
    if layout.sheet is not None:
        raise Unclear("", "sheet", " is for .xlsx files, and this is not one")
    text = _in_its_encoding(data.rstrip(b"\x1a"), layout)
    hint = re.match(r'"?sep=(.)"?\n', next(text.blocks(), ""))  # Excel's
    text = replace(text, skipped=max(skipped, bool(hint)))
    separator = layout.separator or (hint[1] if hint else find_separator(text, layout))
    return replace(text, separator=separator)


def _in_its_encoding(data: bytes, layout: Layout) -> Text:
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
    if found in ("cp1252", "utf-16-le", "utf-16-be") and (b"\0" in data or not data.isascii()):
        layout.guesses.append(f"the encoding is {found}")
    return Text(data, found)


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise ValueError(f"it holds more than the limit of {MAX_FILE_BYTES:,} bytes")


def _sheet_as_text(data: bytes, sheet: str | None) -> str:
    import openpyxl
    import pandas as pd

    try:
        _check_size(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()))
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
            for page in book.worksheets:
                # pandas fills the whole rectangle, which a styled empty cell can make huge.
                page._cells = {at: x for at, x in page._cells.items() if x.value is not None}
                _check_size(8 * page.max_row * page.max_column)
                for cell in page._cells.values():
                    if "%" in cell.number_format and cell.data_type == "n":
                        cell.value = f"{cell.value * 100:.15g}%"  # as the sheet shows it
            options = {"header": None, "dtype": str, "na_filter": False, "engine": "openpyxl"}
            pages = pd.read_excel(book, None, **options)
    except MemoryError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file
        raise ValueError(f"it cannot be read as .xlsx: {error}") from None
    names = [name for name in pages if sheet is None or name.casefold() == sheet.casefold()]
    filled = [name for name in names if any(map(is_number, map(str, pages[name].to_numpy().flat)))]
    if not names or len(filled) > 1:
        raise Unclear("pick a sheet with ", "sheet", f": {', '.join(filled or pages)}")
    page = pages[(filled or names)[0]].replace(r"[\r\n]", " ", regex=True)
    return str(page.to_csv(header=False, index=False, lineterminator="\n"))
