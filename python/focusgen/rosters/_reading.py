"""A ward from a file."""

import os

from focusgen.files.layout import Layout
from focusgen.files.sources import in_its_encoding, read_bytes
from focusgen.rosters import _benchmark_text
from focusgen.rosters._ward import Ward


def read(path: str | os.PathLike[str]) -> Ward:
    """Reads the text of Curtois and Qu's benchmark.

    Parameters
    ----------
    path : str or path

    Returns
    -------
    Ward

    Raises
    ------
    ValueError
        If the file is bad. The message names the line.

    Examples
    --------
    >>> from focusgen import rosters
    """
    name = os.fspath(path)
    try:
        text = in_its_encoding(read_bytes(name), Layout(), lambda _: None)
        return Ward(**_benchmark_text.arguments_in("".join(text.blocks())))
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
