"""`focusgen crosscheck`: the compiled engines against the reference."""

import argparse
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

from focusgen._constraints.families import FAMILIES, Constraint
from focusgen.cli.options import Commands, whole_number
from focusgen.generators import generate
from focusgen.labels import from_bounds
from focusgen.reference import convex, springy
from focusgen.rosters._crosscheck import differences
from focusgen.testing import crosscheck, crosscheck_incremental

KINDS_WITH_SHORT_INTERVALS = "mixed", "ties", "dense"  # on which the reference is quick
LENGTHS = 63, 64, 65, 129, 700, 3500


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("crosscheck", help="compare the engines with the reference")
    parser.add_argument("--cases", type=whole_number(1), default=500, help="for each engine")
    parser.add_argument(
        "--max-n",
        type=whole_number(0, 2000),
        help="longest sequence (default: 40, and then a few long ones)",
    )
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
                max_n=40 if options.max_n is None else options.max_n,
                seed=options.seed,
            )
            print(f"{family.__name__}, {engine}: {fault or f'{options.cases:,} cases agree'}")
            status |= fault is not None
    for family in FAMILIES if options.max_n is None else ():
        status |= not _long_ones_agree(family, options.cases, options.seed)
    difference = next(differences(options.cases, options.seed), None)
    print(f"one person's shifts: {difference or f'{options.cases:,} cases agree'}")
    return status | (difference is not None)


def _differences(family: type[Constraint], seed: int) -> Iterator[str]:
    twin = convex if family.weighted else springy
    for kind, n in product(KINDS_WITH_SHORT_INTERVALS, LENGTHS):
        case = generate(kind, n, seed, weighted=False)
        lows: dict[str, Any] = {"max_lows": case.constraint.max_lows} if family.springy else {}
        rule = family(max_length=case.constraint.max_length, **lows)
        frontier = rule.frontier(case.lo, case.hi)
        count, total = frontier[len(frontier) // 3 * rule.weighted].tolist()
        labels = from_bounds(case.lo, case.hi)
        total = total + 1 if rule.weighted else n
        want = twin.filter_labels(labels, rule.max_length, rule.max_lows, count, total)
        for engine in rule.engines[:-1]:
            got = rule.propagate(
                case.lo, case.hi, count, total if rule.weighted else None, engine=engine
            )
            if want is None or (from_bounds(got.lo, got.hi), got.count[0]) != want[:2]:
                yield f"{engine} differs on {rule}, {labels!r}, count {count}, total {total}"


def _long_ones_agree(family: type[Constraint], cases: int, seed: int) -> bool:
    """Several words of labels, a sampled price, and the memos of an incremental state."""
    difference = next(_differences(family, seed), None)
    print(f"{family.__name__}, long: {difference or f'up to {LENGTHS[-1]:,} variables agree'}")
    walks = cases // 10 + 1
    fault = crosscheck_incremental(family.incremental, family, walks=walks, max_n=2000, seed=seed)
    print(f"{family.__name__}, incremental: {fault or f'{walks:,} walks agree'}")
    return difference is None and fault is None
