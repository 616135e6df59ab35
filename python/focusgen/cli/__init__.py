"""The `focusgen` command."""

import argparse
import io
import os
import re
import sys
from collections.abc import Sequence
from functools import cache
from typing import NoReturn

from focusgen import __version__
from focusgen._support.messages import Unclear
from focusgen.cli import bench, cheapest, crosscheck, filtering, planning, roster
from focusgen.cli.options import relay, tell

__all__ = ["main"]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(message)


def _with_values_joined(arguments: Sequence[str] | None) -> list[str]:
    """argparse would take a value such as -2h for an option."""
    joined: list[str] = []
    for word in sys.argv[1:] if arguments is None else arguments:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-\.?\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _drop_output() -> None:
    """Python would try to write the rest again as it exits, and print a second error."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@cache
def _parser() -> _Parser:
    parser = _Parser(
        prog="focusgen",
        description="Schedules what must come in blocks: rosters, cheap hours and rentals. "
        "It also filters the FOCUS constraints, which keep high values in a few short intervals.",
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in filtering, planning, cheapest, roster, bench, crosscheck:
        command.add_to(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs the `focusgen` command.

    Parameters
    ----------
    arguments : sequence of str, optional
        Those of the process by default.

    Returns
    -------
    int
        0 for a result, 1 for no solution or a disagreement, and 2 for bad input.

    Examples
    --------
    >>> from focusgen.cli import main
    >>> main(["filter", "PP", "--max-length", "1", "--json"])
    {"feasible": true, "labels": "PP", "count": [2, 2]...}
    0
    """
    parser = _parser()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A file's text may not fit the terminal's encoding.
        sys.stdout.reconfigure(errors="replace")
    try:
        options = parser.parse_args(_with_values_joined(arguments))
        status: int = options.run(options)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        _drop_output()  # the reader has left
        return 0
    except OSError as error:
        try:
            sys.stdout.flush()
        except OSError:
            _drop_output()
        tell(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
    except Unclear as error:
        relay(error.message)
    except (ValueError, ImportError) as error:
        tell(f"error: {error}")
    except MemoryError:
        tell("error: out of memory")
    except KeyboardInterrupt:
        return 130
    return 2
