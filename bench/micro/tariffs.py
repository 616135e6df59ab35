"""A year of minutes under a tariff with every option, against `numpy.cumsum` on the same rows."""

from functools import partial
from typing import Any

import numpy as np

from bench.reporting.pages import markdown
from focusgen._support.text import duration
from focusgen.cli.timing import best_time
from focusgen.planning import plan

MINUTES = 525_600


def tariffs() -> str:
    rng = np.random.default_rng(0)
    minute = np.arange(MINUTES)
    load = 50 + 12 * np.sin(minute * 2 * np.pi / 1440) + rng.normal(0, 6, MINUTES)
    tariff: dict[str, Any] = {
        "rent": rng.uniform(0.05, 0.25, MINUTES).round(3),
        "price": rng.uniform(2, 6, MINUTES).round(2),
        "penalty": np.maximum(load - 60, 0).round(1),
        "blocked": minute // 1440 % 7 == 6,
        "min_length": 15,
        "rest": 10,
    }
    rows = []
    for max_length in 30, 480, 10_080, MINUTES:
        call = partial(plan, load, 60, max_length, max_length // 2, **tariff)
        count = len(call().intervals) // 2
        rivals = partial(np.cumsum, load), call, partial(call, count=count)
        base, free, limited = np.min([[best_time(f) for f in rivals] for _ in range(3)], axis=0)
        rows.append(
            [f"{max_length:,}", duration(free), f"{free / base:.1f}", f"{limited / base:.0f}"]
        )
    return markdown(
        ["`max_length`", "time", "time / `cumsum`", "with half the `count` / `cumsum`"], rows
    )


if __name__ == "__main__":
    print(tariffs())
