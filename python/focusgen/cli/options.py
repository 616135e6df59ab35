"""What the commands share."""

import argparse
import sys
from collections.abc import Callable, Sequence
from dataclasses import fields
from itertools import repeat
from typing import Any, TypeAlias

from focusgen._constraints.parameters import ENDS
from focusgen._support.checks import INT64_MAX, INT64_MIN
from focusgen._support.messages import Message
from focusgen._support.text import printable
from focusgen.files.layout import Layout

Commands: TypeAlias = "argparse._SubParsersAction[Any]"  # noqa: SLF001


def tell(message: str) -> None:
    print(f"focusgen: {printable(message)}", file=sys.stderr)


def as_option(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def relay(message: Message) -> None:
    tell(f"{message.kind}: {message.spelled(as_option)}")


def print_table(rows: Sequence[Sequence[object]]) -> None:
    columns = []
    for column in zip(*rows, strict=True):
        cells = list(map(str, column))
        cells = cells if "".join(cells).isprintable() else list(map(printable, cells))
        columns.append(map(str.rjust, cells, repeat(min(max(map(len, cells)), 40))))
    print("\n".join(map("  ".join, zip(*columns, strict=True))))


def whole_number(least: int = INT64_MIN, most: int = INT64_MAX - 1) -> Callable[[str], int]:
    def parse(text: str) -> int:
        try:
            number = int(text)
        except ValueError:
            raise argparse.ArgumentTypeError(f"must be a whole number, not {text!r}") from None
        if number < least:
            raise argparse.ArgumentTypeError(f"must be at least {least:,}, not {text}")
        if number > most:
            raise argparse.ArgumentTypeError(f"must be at most {most:,}, not {text}")
        return number

    return parse


def add_rules(
    parser: argparse.ArgumentParser,
    length: Callable[[int], Any] = whole_number,
    signed_length: Callable[[str], Any] | None = None,
    rest: int = 0,
) -> None:
    """`length(least)` parses a length, and `signed_length` one that may be negative."""
    add = parser.add_argument_group("rules").add_argument
    add("--min-length", type=length(1), default=1, metavar="N", help="shortest interval")
    add(
        "--rest",
        type=length(0),
        default=rest,
        metavar="N",
        help=f"fewest positions between two (default: {rest})",
    )
    add("--max-rest", type=length(0), metavar="N", help="most positions in a row outside any")
    add(
        "--before",
        type=signed_length or whole_number(),
        default=0,
        metavar="K",
        help="an interval has run for K positions; if K is negative, the last stopped -K ago",
    )
    add("--ends", choices=ENDS, default="closed", help="open ends allow short intervals there")


def add_file_options(parser: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    group = parser.add_argument_group("reading the file")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="'.' or ','")
    group.add_argument(
        "--sheet", metavar="NAME", help="the sheet of an .xlsx file, or the key in JSON"
    )
    group.add_argument("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    group.add_argument("--separator", metavar="MARK", help="between cells, such as ';' or tab")
    group.add_argument("--header-line", type=whole_number(0), metavar="N", help="0 for no header")
    return group


def layout_of(options: argparse.Namespace) -> Layout:
    return Layout(**{x.name: vars(options)[x.name] for x in fields(Layout) if x.name in options})
