"""What a conflict costs, in calls to `filter` on the same sequence with limits that just fit."""

from functools import partial

from bench.reporting.pages import markdown
from focusgen._support.text import duration
from focusgen.cli.timing import best_time, call_time
from focusgen.generators import KINDS, Instance, generate

N = 10**4


def ratio(case: Instance, count: int, total: int | None, minimal: bool = True) -> float:
    explain = partial(case.constraint.explain, case.lo, case.hi, count, total, minimal=minimal)
    assert explain() is not None
    return best_time(explain, 0.05) / call_time(case.constraint.propagator(N).filter, case, 0.05)


def explain_time(case: Instance, n: int) -> float:
    """On a prefix, as some kinds draw another constraint for each length."""
    lo = case.lo[:n]
    hi = case.hi[:n]
    count, total = case.constraint.frontier(lo, hi)[0].tolist()
    return best_time(partial(case.constraint.explain, lo, hi, count, max(total - 50, 0)))


def explanations() -> str:
    rows = []
    for kind in KINDS:
        plain = generate(kind, N, weighted=False)
        cases = [generate(kind, N, share=share) for share in (0, 0.01, 0.3, 1)]
        limits = [(c, c.count, c.total - cut) for c in cases for cut in (1, 50) if c.total]
        limits.append((cases[0], cases[0].count - 1, cases[0].count))
        worst = [max(ratio(*given, minimal) for given in limits) for minimal in (False, True)]
        rows.append([kind, *(f"{r:,.0f}" for r in (ratio(plain, plain.count - 1, None), *worst))])
        long = generate(kind, 10**6)
        small, large = (explain_time(long, n) for n in (10**5, 10**6))
        rows[-1] += [duration(large), f"{large / small:.0f}"]
    header = ["kind", "unweighted", "weighted, quick", "weighted, minimal"]
    return markdown([*header, "minimal at 10^6", "10^6 / 10^5"], rows)
