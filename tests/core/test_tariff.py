"""The kernel against its twin."""

import random

import numpy as np
import pytest

from focus_core.planner.rentals import cheapest
from support import tariff_twin


@pytest.mark.parametrize(("n", "cases"), [(0, 5), (1, 200), (4, 1500), (15, 1500), (150, 200)])
def test_the_same_plan(n, cases):
    for seed in range(cases):
        rng = random.Random(seed)
        usual = rng.choice([[0, 1], [0, 0, 0, 0, 3], [0, 1, 1, 1, 3]])
        kinds = np.array(rng.choices(usual * 9 + [4, 5], k=n), np.uint8)
        costs = [
            (
                np.array(
                    rng.choices([0, 0.1, 0.2, 0.7, 1, -0.3], k=rng.choice([1, n or 1])), float
                ),
                *scale,
            )
            for scale in rng.choices([(10.0, 2), (1e15, 2000)], k=3)
        ]
        rules = [
            rng.choice(c)
            for c in ([1, 1, 2, 4, n + 2], [1, 3, 6, 40, 2**62], [0, 2, n], [0, 1, 5, 2**62])
        ]
        surcharge = rng.choice([0, 1, 7, 2**64 - 1, 2**91])
        for longer in 2**61, rng.choice([0, 1, 4]):
            arguments = *costs, *rules, rules[-1] + longer, surcharge
            found = cheapest(kinds, *arguments)
            want = tariff_twin.cheapest(kinds.tolist(), *arguments)
            assert (found and (found[0], tuple(map(tuple, found[1].tolist())))) == want, seed


@pytest.mark.parametrize(
    ("place", "value"),
    [
        (1, (np.ones(2), 1.0, 1)),
        (2, (np.ones(0), 1.0, 1)),
        (4, 0),
        (5, 0),
        (6, -1),
        (7, -1),
        (8, -1),
        (9, -1),
    ],
)
def test_bad_input(place, value):
    arguments = [np.ones(3, np.uint8), *[(np.ones(1), 1.0, 1)] * 3, 1, 1, 0, 0, 0, 0]
    arguments[place] = value
    with pytest.raises(ValueError):
        cheapest(*arguments)
