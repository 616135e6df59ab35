"""`focusgen crosscheck`: the compiled engines against the reference."""

import argparse
from functools import partial

from focusgen._constraints import FAMILIES
from focusgen.cli.options import Commands, whole_number
from focusgen.testing import crosscheck


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("crosscheck", help="compare the engines with the reference")
    parser.add_argument("--cases", type=whole_number(1), default=500, help="for each engine")
    parser.add_argument("--max-n", type=whole_number(0, 2000), default=40, help="longest sequence")
    parser.add_argument("--seed", type=whole_number(0), default=0)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    status = 0
    for family in FAMILIES:
        for engine in family.engines:
            if engine == "reference":
                continue
            fault = crosscheck(
                partial(family.propagate, engine=engine),
                family,
                exhaustive_n=0,
                cases=options.cases,
                max_n=options.max_n,
                seed=options.seed,
            )
            print(f"{family.__name__}, {engine}: {fault or f'{options.cases:,} cases agree'}")
            status |= fault is not None
    return status
