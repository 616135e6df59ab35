"""The values of options that go with a series, from their text."""

import argparse
import math
import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from focusgen._support.checks import INT64_MIN
from focusgen.cli.options import whole_number
from focusgen.files.cells import UNIT, readings, tidy
from focusgen.files.numbers import decimal_mark
from focusgen.files.series.steps import seconds_in
from focusgen.files.text import SAMPLE
from focusgen.planning._load import Load, series_of

_CURRENCIES = str.maketrans({"\u20ac": "EUR", "\u00a3": "GBP"})
_MILLI = re.compile(r"\bm(?=[A-Zgl])")
# Without brackets, only what can be nothing else: not the end of "phase A" or "load_MA".
_LAST_WORD = re.compile(r"(?:^|[ _/])([kMG](?:Wh?|VA|var|J)|Wh|[kM]?Hz)$", re.I)


def decimal_number(text: str) -> str:
    """It stays text until the file's decimal mark is known."""
    found = readings(text)[0]
    if len(set(found.values())) > 1 and "," in text:
        raise argparse.ArgumentTypeError(f"{text} could be {found['.']} or {found[',']}")
    if not math.isfinite(float(next(iter(found.values()), "nan"))):
        raise argparse.ArgumentTypeError(f"must be a finite number, not {text!r}")
    return text


def unit_of(load: Load, column: int) -> str:
    """As its cells give it, else the row of units, else its name: load (kW), or load_kW."""
    table = series_of(load).table
    name = tidy(series_of(load).table.name(column))
    in_cells = [readings(cell)[1] for cell in table.column(column, SAMPLE)]
    in_row = [tidy(cell).strip("()[]") for cell in table.units[column : column + 1]]
    in_name = re.findall(r"[(\[]([^()\[\]]*)[)\]]", name) + _LAST_WORD.findall(name)
    texts = map(str.strip, in_cells + in_row + in_name[::-1])
    return next((text for text in texts if re.fullmatch(UNIT, text, re.I)), "")


def _is_same_unit(first: str, second: str) -> bool:
    """Case matters only between milli and mega, and "mw" says neither."""
    first, second = (unit.translate(_CURRENCIES) for unit in (first, second))
    return first.casefold() == second.casefold() and not any(
        other.startswith("M", milli.start())
        for unit, other in ((first, second), (second, first))
        for milli in _MILLI.finditer(unit)
    )


def check_units(load: Load, columns: Sequence[int]) -> None:
    """Of columns whose numbers are added up."""
    known = [(series_of(load).table.name(c), unit) for c in columns if (unit := unit_of(load, c))]
    for (name, unit), (other, own) in pairwise(known):
        if not _is_same_unit(unit.split("/")[0], own.split("/")[0]):
            raise ValueError(f"{name} is in {unit}, but {other} is in {own}; convert one")


def number_for(
    load: Load, option: str, text: str, columns: Sequence[int], is_money: bool = False
) -> float:
    """A unit must be that of the `columns`, or with `is_money` their currency.

    15.000 is not 15 where the file means 15000.
    """
    found, unit = readings(text)
    table = series_of(load).table
    if unit:
        units = {table.name(c): unit_of(load, c) for c in columns} or {"the cost": ""}
        for name, own in units.items():
            if not _is_same_unit(own.split("/")[0] if is_money else own, unit):
                raise ValueError(
                    f"--{option} is in {unit}, but {name} is in {own or 'no known unit'}; "
                    f"write it as a bare number, in the same unit"
                )
    if len(set(found.values())) > 1:
        has_marks = table.decimal or re.search(
            "[.,]", "".join(table.column(series_of(load).column))
        )
        if has_marks and decimal_mark(table, series_of(load).column) == ",":
            small = f"{float(found['.']):g}" if found["."].endswith("0") else f"{found['.']}0"
            raise ValueError(
                f"--{option} {text} could be {small} or, with the file's decimal comma, "
                f"{found[',']}; write one of those"
            )
    return float(next(iter(found.values())))


def number_or_column(text: str) -> str:
    is_number = readings(text)[0] or re.fullmatch(r"[-+]?(nan|inf|infinity)", text, re.I)
    return decimal_number(text) if is_number else text


def rows_or_duration(least: int = INT64_MIN) -> Callable[[str], int | str]:
    def parse(text: str) -> int | str:
        if seconds_in(text) is not None:
            return text
        if any(map(str.isalpha, text)):
            raise argparse.ArgumentTypeError(f"must be a whole number, or such as 8h, not {text!r}")
        return whole_number(least)(text)

    return parse
