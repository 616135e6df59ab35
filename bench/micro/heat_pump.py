"""Quarter hours with a quota each day and a longest pause, beside HiGHS on rows by hand."""

import time
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize, sparse

import focusgen as fg
from bench.reporting.pages import markdown
from focusgen._support.text import duration
from focusgen.cli.timing import best_time

DAY = 96
LEAST = 32
MOST = 40
START = 20
SHORTEST = 4
REST = 2
PAUSE = 12
SECONDS = 30


def market(n: int) -> Any:
    hour = np.arange(n) / 4
    noise = np.random.default_rng(0).normal(0, 8, n)
    waves = 25 * np.sin(2 * np.pi * hour / 24) + 10 * np.sin(2 * np.pi * hour / 168)
    return np.round(60 + waves + noise, 2)


def by_highs(prices: Any, is_tight: bool) -> tuple[Any, float]:
    """Its result and its time, over `on` and `start`, with the rows of Rajan and Takriti.

    A pause is a window of `on` or, tighter, one `on` and the starts after it.
    """
    n = len(prices)

    def windows(first: int, stop: int) -> Any:
        """Row t sums the columns from t + first to before t + stop."""
        ones = [1.0] * (stop - first)
        return sparse.diags_array(ones, offsets=range(first, stop), shape=(n, n)).tocsr()

    same = windows(0, 1)
    previous = windows(-1, 0)
    days = sparse.kron(sparse.eye(n // DAY), np.ones(DAY))
    pauses = [same, windows(1, PAUSE + 1)] if is_tight else [windows(0, PAUSE + 1), 0 * same]
    families = [
        ([previous - same, same], 0, np.inf),
        ([-same, windows(1 - SHORTEST, 1)], -np.inf, 0),
        ([previous, windows(0, REST)], -np.inf, 1),
        ([x[: n - PAUSE] for x in pauses], 1, np.inf),
        ([days, 0 * days], LEAST, MOST),
    ]
    rows = [optimize.LinearConstraint(sparse.hstack(x), *ends) for x, *ends in families]
    upper = np.append(np.ones(n), np.arange(n) + SHORTEST <= n)
    begin = time.perf_counter()
    found = optimize.milp(
        np.append(prices, np.full(n, START)),
        integrality=np.ones(2 * n),
        bounds=(0, upper),
        constraints=rows,
        options={"mip_rel_gap": 0, "time_limit": SECONDS},
    )
    return found, min(time.perf_counter() - begin, SECONDS)


def heat_pump() -> str:
    rule = fg.Focus(min_length=SHORTEST, rest=REST, max_rest=PAUSE)
    rows = []
    for days in 2, 7, 28, 365:
        prices = market(days * DAY)
        free = np.ones(days * DAY, int)
        quotas = [(day * DAY, (day + 1) * DAY, LEAST, MOST) for day in range(days)]
        call = partial(
            fg.cheapest, rule, 0 * free, free, high_cost=prices, start_cost=START, quotas=quotas
        )
        ours = best_time(call)
        rows.append([str(days), duration(ours)])
        for is_tight in True, False:
            found, seconds = by_highs(prices, is_tight)
            assert not found.success or np.isclose(found.fun, call().cost, rtol=1e-9)
            over = "" if found.success else "over "
            rows[-1].append(f"{over}{float(f'{seconds / ours:.2g}'):,.0f}")
    header = ["days", "`cheapest`", "HiGHS / `cheapest`, tight rows", "the same, plain windows"]
    return markdown(header, rows)
