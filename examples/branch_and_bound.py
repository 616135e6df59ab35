"""A search of your own, on a year of hours: place the maintenance runs of a generator.

It must run in the hours of peak load, in at most 420 runs of up to 12 hours. Each month it also
needs one test hour out of four that are offered. Which choice gives the fewest running hours?
"""

import numpy as np

import focusgen as fg

HOURS, RUNS = 8760, 420
rng = np.random.default_rng(0)
load = np.sin(2 * np.pi * np.arange(HOURS) / 24) + rng.normal(0, 0.4, HOURS)
peaks = load > 0.9
offers = [
    rng.choice(month[~peaks[month]], 4).tolist() for month in np.arange(HOURS).reshape(12, -1)
]

state = fg.WeightedFocus(max_length=12).incremental(peaks, np.ones(HOURS, int), count=RUNS)
best, best_tests, nodes = HOURS + 1, [], 0


def search(tests: list[int]) -> None:
    global best, best_tests, nodes
    nodes += 1
    state.limit(total=best - 1)  # the bound: only a better plan will do
    if not state.propagate():
        return
    if len(tests) == len(offers):
        best, best_tests = state.total[0], tests  # filtering is complete, so this can be reached
        return
    for hour in offers[len(tests)]:
        if state.hi[hour]:  # else filtering has ruled it out
            state.push()
            state.narrow(hour, 1, 1)
            search([*tests, hour])
            state.pop()


search([])
print(f"{best} running hours, with tests at {best_tests}; {nodes:,} nodes")
