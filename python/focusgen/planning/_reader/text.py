"""From a file to delimited text, and the separator of its cells."""

import csv
import io
import operator
import os
import re
import sys
import warnings
import zipfile
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, compress, islice
from typing import Any
from zoneinfo import ZoneInfo

from focusgen.limits import MAX_FILE_BYTES
from focusgen.planning._messages import Message, Tell, Unclear
from focusgen.planning._reader.cells import is_number, kinds_of

ENCODINGS = "ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"
SAMPLE = 200  # how many lines decide the layout
NO_SEPARATOR = "\x1f"  # no text holds it
_BLOCK = 1 << 17  # characters
_SPACES = re.compile(r" +(?! |\d{1,2}:\d\d|[AP]M\b)| {2,}")  # not those in "2024-01-31 9:00 PM"

_CHECKS: dict[str, tuple[str, Callable[[Any], object]]] = {
    "decimal": ("'.' or ','", lambda mark: mark in (".", ",")),
    "sheet": ("a name", lambda name: isinstance(name, str)),
    "encoding": ("one that Python knows, such as utf-8", lambda name: "a".encode(name)),
    "separator": ("one ASCII character or tab", lambda x: re.fullmatch(r"[\t -!#-~]", x)),
    "header_line": ("a line from 1, or 0", lambda line: operator.index(line) >= 0),
    "time_format": (
        "such as %d.%m.%Y %H:%M",
        lambda form: re.fullmatch("([^%]*%[aAbBdfGHIjmMpSuUVwWyYzZ%])+[^%]*", form),
    ),
    "time_zone": ("a name such as Europe/Berlin", ZoneInfo),
}


@dataclass
class Layout:
    """What the user said about a file, as in `read_load`, and what had to be guessed."""

    decimal: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header_line: int | None = None
    time_format: str | None = None
    time_zone: str | None = None
    guesses: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.separator = {"tab": "\t", "\\t": "\t"}.get(str(self.separator), self.separator)
        for name, (wanted, check) in _CHECKS.items():
            try:
                is_good = (value := getattr(self, name)) is None or check(value)
            except (LookupError, ValueError, TypeError, OSError):
                is_good = False
            if not is_good:
                raise Unclear("", name, f" must be {wanted}, not {value!r}")

    def tell_guesses(self, source: str, tell: Tell) -> None:
        if self.guesses:
            tell(Message("note", f"{source} is read as follows: {'; '.join(self.guesses)}"))


@dataclass(frozen=True)
class Text:
    """A file's lines, but for the first few. They are decoded as they are read, to save copies."""

    data: bytes = b""
    encoding: str = "utf-8"
    separator: str = ","
    skipped: int = 0

    def blocks(self) -> Iterator[str]:
        """Of whole lines. Each is that line of the file, with tabs if spaces separate its cells."""
        lines = io.TextIOWrapper(io.BytesIO(self.data), self.encoding, "replace")
        deque(islice(lines, min(self.skipped, len(self.data))), maxlen=0)
        while block := lines.read(_BLOCK) + lines.readline():
            block = block.replace("\ufeff", "").rstrip("\0\x1a")
            if "\0" in block:
                raise Unclear(f"it is not {self.encoding} text; name its ", "encoding")
            if "`" in block:  # the fences around a pasted table
                block = re.sub(r"(?m)^```.*", "", block)
            if self.separator == " ":
                block = _SPACES.sub("\t", "\n".join(map(str.strip, block.split("\n"))))
            if self.separator == NO_SEPARATOR:  # how a missing value is written alone on its line
                block = re.sub(r'(?m)^""$', "n/a", block)
            yield block

    @property
    def delimiter(self) -> str:
        return self.separator.replace(" ", "\t")

    def first_rows(self) -> dict[int, list[str]]:
        """The first that are not blank, by the line on which each ends."""
        reader = self._rows(io.StringIO(next(self.blocks(), "")[:_BLOCK]))
        rows = ((self.skipped + reader.line_num, row) for row in reader if "".join(row).strip())
        return dict(islice(rows, SAMPLE))

    def rows_on(self, is_wanted: Iterable[bool]) -> Iterator[list[str]]:
        """If each line is a row, this is quicker than to split them all."""
        for line in compress(chain.from_iterable(map(io.StringIO, self.blocks())), is_wanted):
            yield next(self._rows([line[:_BLOCK]])) or [""]

    def _rows(self, lines: Iterable[str]) -> Any:
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)


def read_text(path: str, layout: Layout) -> Text:
    import chardet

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
    data, known = data.rstrip(b"\x1a"), {"include_encodings": ENCODINGS, "compat_names": False}
    if encoding := layout.encoding:
        try:
            text = Text(data.decode(encoding).encode())
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(encoding, "ignore").count("\n") + 1
            raise Unclear(
                f"line {line} is not {encoding}; correct it, or the ", "encoding"
            ) from None
    elif encoding := chardet.detect(data, max_bytes=sys.maxsize, **known)["encoding"]:  # type: ignore[arg-type]
        text = Text(data, encoding)
        if encoding in ("cp1252", "utf-16-le", "utf-16-be"):
            layout.guesses += [f"the encoding is {encoding}"] * (
                not data.isascii() or b"\0" in data
            )
    else:
        raise Unclear("it is neither text nor .xlsx; save it as one, or name its ", "encoding")
    hint = re.match(r'"?sep=(.)"?\n', next(text.blocks(), ""))  # Excel's
    text = replace(text, skipped=max(skipped, bool(hint)))
    return replace(
        text, separator=layout.separator or (hint[1] if hint else _separator(text, layout))
    )


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise ValueError(f"it holds more than the limit of {MAX_FILE_BYTES:,} bytes")


def _separator(text: Text, layout: Layout) -> str:
    def rows(separator: str) -> list[list[str]]:
        return list(replace(text, separator=separator).first_rows().values())

    def score(separator: str) -> tuple[bool, float, bool, int]:
        """Whether it splits most rows, how evenly, whether a header fits, and how many."""
        kinds = kinds_of(rows(separator))
        data = [row for row in kinds if {"number", "time"} & set(row)] or kinds
        if not (widths := Counter(len(row) for row in data if len(row) > 1)):
            return False, 0, False, 0
        width, count = widths.most_common(1)[0]
        has_header = width in map(len, kinds[: kinds.index(data[0])])
        evenness = count / (1 + data[-1].count("text") / 9) + has_header * len(kinds)
        return 2 * widths.total() >= len(data), evenness, has_header, widths.total()

    scores = {separator: score(separator) for separator in "\t;|,"}
    best = max(scores, key=scores.__getitem__)
    lines = [row[0] for row in rows(NO_SEPARATOR)]
    start = next((i for i, line in enumerate(lines) if is_number(line)), len(lines))
    numbers = [line for line in lines[start:] if is_number(line)]
    if 2 * len(numbers) <= max(len(lines) - start, scores[best][3] - 1):
        return best if scores[best][0] else " " if score(" ")[0] else NO_SEPARATOR
    # "1,5" is two columns or one number. The header tells, and so does a line with no comma.
    firsts = [line.split(",")[0] for line in numbers]
    is_counted = len(firsts) > 2 and firsts == list(map(str, range(1, len(firsts) + 1)))
    if start and is_counted and layout.decimal is None and not scores[","][2] and scores[","][0]:
        if '"1",' in next(text.blocks()):  # R's row names
            return ","
        raise Unclear(
            f"{numbers[0]} may be a row's number and a value; say if so with ",
            "separator",
            " , and if not, give the decimal mark",
        )
    is_one = (
        not scores[","][2] if start else layout.decimal == "," or not all("," in x for x in numbers)
    )
    return best if scores[best][0] and not (best == "," and is_one) else NO_SEPARATOR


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
