"""`focusgen bench`: the engines against n, on this machine."""

import argparse
import json
import sys
from collections.abc import Iterator
from typing import Any, TypedDict

from focus_core.simd import cpu
from focusgen._support.extras import require
from focusgen._support.text import duration
from focusgen.cli.options import Commands, print_table, tell, whole_number
from focusgen.cli.saving import check_picture, save_picture
from focusgen.cli.timing import copy_time, filter_time
from focusgen.generators import KINDS, generate
from focusgen.limits import MAX_VARIABLES

ENGINES = "mincards", "auto", "convex", "table", "reference"  # only the first has no total
# Time grows 100-fold from one size to the next in the two quadratic engines.
SLOWEST_TO_GO_ON = {"table": 0.02, "reference": 0.02}
SECONDS_EACH = 0.1


class Timing(TypedDict):
    n: int
    engine: str
    seconds: float
    copies: float  # the same, in copies of the bounds


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "bench",
        help="time the engines against n",
        description="Times one call of filter on int32 bounds, with limits that just fit.",
    )
    add = parser.add_argument
    add("--kind", choices=KINDS, default="mixed", help="the kind of sequence (default: mixed)")
    add("--max-n", type=whole_number(1, MAX_VARIABLES), default=10**6, metavar="N")
    add("--engine", choices=ENGINES, action="append", help="repeatable (default: the compiled)")
    add("--seed", type=whole_number(0), default=0)
    add("--json", action="store_true")
    add("--plot", metavar="FILE", help="draw a .png or .svg")
    parser.set_defaults(run=run)


def measure(options: argparse.Namespace, sizes: list[int], engines: list[str]) -> Iterator[Timing]:
    """An engine is left out once it is too slow, or refuses the size."""
    running = engines.copy()
    for step, n in enumerate(sizes, 1):
        tell(f"{step} of {len(sizes)}: n = {n:,}")
        for engine in running.copy():
            case = generate(options.kind, n, options.seed, weighted=engine != "mincards")
            try:
                seconds = filter_time(case, engine, SECONDS_EACH)
            except ValueError as error:
                tell(f"note: {error}")
                running.remove(engine)
                continue
            copies = seconds / copy_time(case, SECONDS_EACH / 4)
            yield Timing(n=n, engine=engine, seconds=seconds, copies=copies)
            if seconds > SLOWEST_TO_GO_ON.get(engine, sys.maxsize):
                running.remove(engine)


def draw(timings: list[Timing], engines: list[str], kind: str) -> Any:
    figure = require("matplotlib.figure", "plot").Figure(layout="constrained")
    axes = figure.add_subplot(xlabel="variables", ylabel="seconds for one call", title=kind)
    for engine in engines:
        series = [timing for timing in timings if timing["engine"] == engine]
        axes.loglog([t["n"] for t in series], [t["seconds"] for t in series], "o-", label=engine)
    axes.grid(alpha=0.3)
    axes.legend()
    return figure


def run(options: argparse.Namespace) -> int:
    check_picture(options.plot)
    engines = list(dict.fromkeys(options.engine or ENGINES[:-1]))
    sizes = [10**power for power in range(1, 8) if 10**power < options.max_n] + [options.max_n]
    timings = list(measure(options, sizes, engines))
    if options.plot is not None:
        save_picture(options.plot, draw(timings, engines, options.kind))
    if options.json:
        print(json.dumps({"kind": options.kind, "simd": cpu.in_use(), "timings": timings}))
        return 0
    rows = [
        [f"{t['n']:,}", t["engine"], duration(t["seconds"]), f"{t['copies']:,.1f}"] for t in timings
    ]
    print_table([["n", "engine", "time", "copies"], *rows])
    print("copies: the time over that of copying lo and hi; mincards has no total")
    return 0
