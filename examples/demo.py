"""Filters the paper's example and a million variables, and says what was pruned."""

from time import perf_counter

import focusgen as fg
from focusgen.generators import Instance, generate
from focusgen.labels import from_bounds, to_bounds


def show(title: str, case: Instance) -> None:
    start = perf_counter()
    result = case.constraint.propagate(case.lo, case.hi, case.count, case.total)
    seconds = perf_counter() - start
    limits = f"count {case.count:,}" + (f", total {case.total:,}" if case.total else "")
    print(f"{title}\n  {case.constraint}, {limits}")
    print("  before", from_bounds(case.lo[:64], case.hi[:64]))
    print("  after ", from_bounds(result.lo[:64], result.hi[:64]))
    print(
        f"  of {(case.lo < case.hi).sum():,} undetermined variables, "
        f"{(result.lo > case.lo).sum():,} must be high and {(result.hi < case.hi).sum():,} low "
        f"({seconds * 1e3:.2f} ms)\n"
    )


show("The paper's example", Instance(fg.WeightedFocus(max_length=5), *to_bounds("PUPPUPUP"), 2, 7))
show("A million variables (the first 64 are shown)", generate("bursts", 10**6, weighted=False))
show("The same, with a limit on the total length", generate("bursts", 10**6))
