"""A year of quarter hours with a quota each day and a longest pause, beside HiGHS."""

import time
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize, sparse

import focusgen as fg
from bench.reporting.pages import markdown
from focusgen._text import duration
from focusgen._timing import best_time

DAY, DAYS, START, SECONDS = 96, 365, 20, 120
N, LEAST, MOST = DAY * DAYS, 32, 40
SHORTEST, REST, PAUSE = 4, 2, 12


def market(seed: int) -> Any:
    hour, noise = np.arange(N) / 4, np.random.default_rng(seed).normal(0, 8, N)
    waves = 25 * np.sin(2 * np.pi * hour / 24) + 10 * np.sin(2 * np.pi * hour / 168)
    return np.round(60 + waves + noise, 2)


def windows(first: int, stop: int) -> Any:
    """Row t sums the columns from t + first to before t + stop."""
    return sparse.diags_array(
        [1.0] * (stop - first), offsets=range(first, stop), shape=(N, N)
    ).tocsr()


def by_highs(prices: Any, is_tight: bool) -> tuple[float, float]:
    """Over `on` and `start`, with the rows of Rajan and Takriti. The cost, if proved, and the time.

    A pause is either a window of `on`, or tighter, one `on` and the starts after it.
    """
    same, previous, days = (
        windows(0, 1),
        windows(-1, 0),
        sparse.kron(sparse.eye(DAYS), np.ones(DAY)),
    )
    pauses = [same, windows(1, PAUSE + 1)] if is_tight else [windows(0, PAUSE + 1), 0 * same]
    families = [
        ([previous - same, same], 0, np.inf),
        ([-same, windows(1 - SHORTEST, 1)], -np.inf, 0),
        ([previous, windows(0, REST)], -np.inf, 1),
        ([x[: N - PAUSE] for x in pauses], 1, np.inf),
        ([days, 0 * days], LEAST, MOST),
    ]
    rows = [optimize.LinearConstraint(sparse.hstack(x), *ends) for x, *ends in families]
    upper = np.append(np.ones(N), np.arange(N) + SHORTEST <= N)
    begin = time.perf_counter()
    found = optimize.milp(
        np.append(prices, np.full(N, START)),
        integrality=np.ones(2 * N),
        bounds=(0, upper),
        constraints=rows,
        options={"mip_rel_gap": 0, "time_limit": SECONDS},
    )
    return found.fun if found.success else np.inf, time.perf_counter() - begin


def heat_pump() -> str:
    rule, free = fg.Focus(min_length=SHORTEST, rest=REST, max_rest=PAUSE), np.ones(N, int)
    quotas, rows = [(day * DAY, (day + 1) * DAY, LEAST, MOST) for day in range(DAYS)], []
    for seed in range(3):
        prices = market(seed)
        given = {"high_cost": prices, "start_cost": START, "quotas": quotas}
        call = partial(fg.cheapest, rule, 0 * free, free, **given)
        ours = best_time(call)
        rows.append([str(seed), duration(ours)])
        for is_tight in True, False:
            cost, seconds = by_highs(prices, is_tight)
            assert cost == np.inf or np.isclose(cost, call().cost, rtol=1e-9)
            rows[-1].append("over " * (cost == np.inf) + f"{float(f'{seconds / ours:.2g}'):,.0f}")
    header = ["seed", "`cheapest`", "HiGHS / `cheapest`, tight rows", "plain windows"]
    return markdown(header, rows)
