"""The options that pick a reading from a file."""

import argparse
from collections.abc import Collection

from focusgen.cli.options import add_file_options, layout_of, relay
from focusgen.files.series import reading
from focusgen.planning._load import Load, load_of, read_step


def _condition(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"must be COLUMN=VALUE, not {text!r}")
    return name, value


def add_series_options(parser: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    """The command adds its own --missing."""
    group = add_file_options(parser)
    group.add_argument("--column", metavar="NAME", help="the values, by name or number from 1")
    group.add_argument(
        "--time-column",
        action="append",
        metavar="NAME",
        help="the times; DATE,HOUR names a date and its hour, period or time of day; 0 for none",
    )
    group.add_argument(
        "--where",
        type=_condition,
        action="append",
        metavar="NAME=VALUE",
        help="keep only the rows with this value",
    )
    group.add_argument(
        "--sort",
        action="store_true",
        help="trust the times even where the order of the rows casts doubt on them",
    )
    group.add_argument("--time-format", metavar="FORMAT", help="such as '%%d.%%m.%%Y %%H:%%M'")
    group.add_argument("--time-zone", metavar="NAME", help="such as Europe/Berlin")
    group.add_argument(
        "--step", metavar="LENGTH", help="the rows are consecutive slots this long, such as 15min"
    )
    return group


def read_series(options: argparse.Namespace, other_columns: Collection[str]) -> Load:
    choice = reading.Choice(
        options.column, options.time_column or [], dict(options.where or []), other_columns,
        options.sort, options.missing != "error", read_step(options.step),
    )  # fmt: skip
    return load_of(reading.read_series(options.file, choice, layout_of(options), relay), [])
