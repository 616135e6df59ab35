"""Filters the paper's example and a million variables, and schedules a fleet."""

from time import perf_counter

import numpy as np

import focusgen as fg
from focusgen import coupled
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

rng = np.random.default_rng(0)
rule = fg.Focus(min_length=2, max_length=5, rest=2)
free = rng.random((60, 182)) > 0.05
wages = rng.integers(5, 15, (60, 182))
costs = {"high_cost": wages, "start_cost": 20}
began = perf_counter()
fleet = coupled.Problem(rule, 0 * free, free, **costs, demand=rng.integers(18, 28, 182)).solve()
print(f"A fleet of 60 machines for half a year (a corner is shown)\n  {rule}")
for days in fleet.high[:6, :64]:
    print("  " + "".join("#" if works else "." for works in days))
print(f"  cost {fleet.cost:,.0f}, bound {fleet.bound:,.0f} ({perf_counter() - began:.1f} s)\n")
