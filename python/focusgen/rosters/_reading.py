"""A ward from a file."""

import os
import warnings

from focusgen._support.messages import Message, Tell
from focusgen.files.layout import Layout
from focusgen.files.sources import in_its_encoding, read_bytes
from focusgen.files.workbooks import WORKBOOK, sheets_of
from focusgen.rosters._files import benchmark_text, grids, ward_workbook
from focusgen.rosters._ward import Ward


def read(path: str | os.PathLike[str]) -> Ward:
    """Reads the workbook of `focusgen roster`, or the text of Curtois and Qu's benchmark.

    Whatever it leaves out, such as a column of phone numbers, it names in a warning.

    Parameters
    ----------
    path : str or path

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
    <Ward of 16 people, 31 days and 3 shifts>
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a str, not {type(path).__name__}")
    notes: list[Message] = []
    ward = ward_in(os.fspath(path), notes.append)
    for note in notes:
        warnings.warn(note.spelled(), stacklevel=2)
    return ward


def ward_in(path: str, tell: Tell) -> Ward:
    with grids.naming(path):
        if (data := read_bytes(path)).startswith(WORKBOOK):
            return Ward(*ward_workbook.arguments_in(sheets_of(data), tell))
        text = in_its_encoding(data, Layout(), lambda _: None)
        return Ward(**benchmark_text.arguments_in("".join(text.blocks())))
