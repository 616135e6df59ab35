"""A ward from a file."""

import os
import warnings

from focusgen._support.messages import Message, Tell
from focusgen.files.layout import Layout
from focusgen.files.sources import in_its_encoding, read_bytes
from focusgen.files.workbooks import WORKBOOK, sheets_of
from focusgen.rosters._files import benchmark_text, competition_text, ward_workbook
from focusgen.rosters._files.book import Book
from focusgen.rosters._files.cells import naming
from focusgen.rosters._ward import Ward, ward_of


def read(path: str | os.PathLike[str], *others: str | os.PathLike[str]) -> Ward:
    """Reads the workbook of `focusgen roster`, or the text of a public benchmark.

    Whatever it leaves out, such as a column of phone numbers, it names in a warning.

    Parameters
    ----------
    path : str or path
        A workbook, a ward of Curtois and Qu, or a scenario of INRC-II.
    *others : str or path
        After such a scenario, its history and then each of its weeks.

    Returns
    -------
    Ward

    Raises
    ------
    ValueError
        If the file is bad. The message names the sheet and the cell, or the line.

    Examples
    --------
    >>> from focusgen import rosters
    >>> rosters.read("examples/ward.xlsx")
    <Ward of 23 people, 31 days and 4 shifts>
    """
    for given in path, *others:
        if not isinstance(given, str | os.PathLike):
            raise TypeError(f"path must be a str, not {type(given).__name__}")
    if others:
        files = [_competition_file(os.fspath(given)) for given in (path, *others)]
        return Ward(**competition_text.arguments_in(files))
    notes: list[Message] = []
    ward, _ = ward_in(os.fspath(path), notes.append)
    for note in notes:
        warnings.warn(note.spelled(), stacklevel=2)
    return ward


def _text(data: bytes) -> str:
    return "".join(in_its_encoding(data, Layout(), lambda _: None).blocks())


def _competition_file(path: str) -> competition_text.File:
    with naming(path):
        text = _text(read_bytes(path))
    return competition_text.File(path, text)


def ward_in(path: str, tell: Tell) -> tuple[Ward, Book | None]:
    """With its workbook, if it has one."""
    with naming(path):
        if (data := read_bytes(path)).startswith(WORKBOOK):
            book = Book(sheets_of(data), tell)
            return ward_of(ward_workbook.ward_in(book)), book
        if (text := _text(data)).lstrip().startswith("SCENARIO"):
            raise ValueError("rosters.read needs a history and the weeks after this scenario")
        return Ward(**benchmark_text.arguments_in(text)), None
