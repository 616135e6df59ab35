"""A search of your own, on a year of hours: place the test runs of a generator.

It must run in the hours of peak load, in runs of 2 to 12 hours. Every two months it needs one test,
of two hours on two days in a row, out of four that are offered. Which choice costs least?
"""

import numpy as np

import focusgen as fg

HOURS = 8760
rng = np.random.default_rng(0)
peaks = np.sin(2 * np.pi * np.arange(HOURS) / 24) + rng.normal(0, 0.4, HOURS) > 0.9
costs = {"high_cost": rng.integers(8, 15, HOURS), "start_cost": 30}
rule = fg.Focus(min_length=2, max_length=12)
periods = np.arange(HOURS).reshape(6, -1)
offers = [rng.choice(hours[~peaks[hours]][:-24], 4)[:, None] + [0, 24] for hours in periods]

best = np.inf
best_tests = []
nodes = 0


def search(must_run: np.ndarray, tests: list[int]) -> None:
    global best, best_tests, nodes
    nodes += 1
    # Leaving out the tests that are still open can only lower the cost, so this is a bound.
    bound = fg.cheapest(rule, must_run, np.ones(HOURS, bool), **costs, alternatives=True)
    # A test costs at least what the dearer of its two hours would cost alone.
    least = [bound.if_high[choice].max(axis=1) for choice in offers[len(tests) :]]
    if max([bound.cost, *map(min, least)]) >= best:
        return
    if not least:
        best = bound.cost
        best_tests = tests
        return
    for offer in np.argsort(least[0]):
        if least[0][offer] < best:
            hours = offers[len(tests)][offer]
            more = must_run.copy()
            more[hours] = True
            search(more, [*tests, int(hours[0])])


search(peaks, [])
print(f"the least cost is {best:,.0f}, with tests at {best_tests}; {nodes:,} nodes")
