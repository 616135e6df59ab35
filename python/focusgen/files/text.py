"""Delimited text, and the separator of its cells."""

import csv
import datetime
import io
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, compress, islice
from typing import Any

from focusgen._support.messages import Unclear
from focusgen.files.cells import is_number, kinds_of
from focusgen.files.layout import Layout
from focusgen.files.workbooks import SERIAL_ZERO

SAMPLE = 200  # how many lines decide the layout
NO_SEPARATOR = "\x1f"  # no text holds it
_BLOCK = 1 << 17  # characters
_SPACES = re.compile(r" +(?! |\d{1,2}:\d\d|[AP]M\b)| {2,}")  # not those in "2024-01-31 9:00 PM"


@dataclass(frozen=True)
class Text:
    """A file's lines, but for the first few. They are decoded as they are read, to save copies."""

    data: bytes
    encoding: str = "utf-8"
    separator: str = ","
    skipped: int = 0
    serial_zero: datetime.date = SERIAL_ZERO  # of dates that are written as numbers

    def blocks(self) -> Iterator[str]:
        """Of whole lines, one for each of the file's. Spaces that separate cells become tabs."""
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
        """The rows on some of the lines, if each line is a row. It splits no others."""
        lines = compress(chain.from_iterable(map(io.StringIO, self.blocks())), is_wanted)
        return (row or [""] for row in self._rows(lines))

    def _rows(self, lines: Iterable[str]) -> Any:
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)


def find_separator(text: Text, layout: Layout) -> str:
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
