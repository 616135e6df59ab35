"""Each engine and the reference as n grows, with pytest-benchmark: `make bench`."""

from typing import Any

import pytest

from focusgen.cli.timing import arrays_of
from focusgen.generators import generate

LARGEST = {"reference": 10**3, "table": 10**4}


@pytest.mark.parametrize(
    ("engine", "weighted", "n"),
    [
        (engine, weighted, n)
        for weighted in (False, True)
        for engine in (["table", "convex"] if weighted else ["mincards"]) + ["reference"]
        for n in (10**power for power in range(1, 7))
        if n <= LARGEST.get(engine, n)
    ],
)
def test_filter(benchmark: Any, engine: str, weighted: bool, n: int) -> None:
    case = generate("mixed", n, weighted=weighted)
    benchmark.group = f"{type(case.constraint).__name__}, n = {n:>9,}"
    status = benchmark.pedantic(
        case.constraint.propagator(n, engine).filter,
        setup=lambda: (arrays_of(case), {}),
        rounds=max(5, 1000 // n),
        warmup_rounds=1,
    )
    assert status
