"""From a file, which may be a workbook or JSON, to delimited text."""

import csv
import io
import os
import re
import sys
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from focusgen._support.messages import Tell, Unclear, tell_guess
from focusgen.files import json_tables
from focusgen.files.cells import is_number
from focusgen.files.layout import Layout
from focusgen.files.text import Text, find_separator
from focusgen.files.workbooks import WORKBOOK, Sheet, check_size, sheets_of
from focusgen.limits import MAX_FILE_BYTES

UNICODE = "ascii", "utf-8", "utf-8-sig", "utf-16", "utf-32"
ENCODINGS = *UNICODE, "utf-16-le", "utf-16-be", "cp1252", "cp932"


def read_bytes(path: str) -> bytes:
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
        # A read reserves what it asks for: so first the file's size, which a pipe does not have.
        size = 0 if path == "-" else os.fstat(file.fileno()).st_size
        check_size(size)
        rest = islice(iter(partial(file.read, 1 << 20), b""), (MAX_FILE_BYTES >> 20) + 1)
        data = file.read(size) + b"".join(rest)
    check_size(len(data))
    return data


def read_text(data: bytes, layout: Layout, tell: Tell) -> Text:
    skipped = max((layout.header_line or 0) - 1, 0)
    if data.startswith(WORKBOOK):
        return replace(_sheet_as_text(sheets_of(data), layout.sheet), skipped=skipped)
    text = in_its_encoding(data.rstrip(b"\x1a"), layout, tell)
    if json_tables.START.match(next(text.blocks(), "")):
        return Text(json_tables.json_as_text("".join(text.blocks()), layout.sheet, tell).encode())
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


def _sheet_as_text(pages: dict[str, Sheet], title: str | None) -> Text:
    def has_numbers(sheet: Sheet) -> bool:
        return any(map(is_number, chain.from_iterable(sheet.cells)))

    names = [name for name in pages if title is None or name.casefold() == title.casefold()]
    filled = [name for name in names if pages[name].uncalculated or has_numbers(pages[name])]
    if not names or len(filled) > 1:
        raise Unclear("pick a sheet with ", "sheet", f": {', '.join(filled or pages)}")
    sheet = pages[(filled or names)[0]]
    rows = sheet.rows()
    text = io.StringIO()
    width = max(map(len, rows), default=0)
    check_size(width * sum(map(bool, rows)))
    padded = (row and row + [""] * (width - len(row)) for row in rows)
    csv.writer(text, lineterminator="\n").writerows(padded)
    return Text(text.getvalue().encode(), serial_zero=sheet.serial_zero)
