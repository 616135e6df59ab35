"""A NuCS value heuristic for 0/1 sequences: try first the value that the best cover suggests."""

from typing import Any

import numpy as np
from nucs.heuristics.heuristics import register_dom_heuristic
from nucs.heuristics.max_value_dom_heuristic import max_value_dom_heuristic
from nucs.heuristics.min_value_dom_heuristic import min_value_dom_heuristic
from nucs.solvers.search import Search
from numba import njit

import focusgen as fg
from bench.experiments.problems.model import Variables
from focusgen.jit import cover_int32, workspace_size


@njit(cache=True)
def _toward_cover(domains: Any, updates: Any, unbound: Any, top: Any, x: int, params: Any) -> int:
    max_length, max_lows, count, first, n = params[0]
    bounds, size = domains[top[0], first:].ctypes.data, workspace_size(n)
    memory = np.empty(n + size, np.uint8)  # the marks, then the workspace
    found = cover_int32(
        0, max_length, max_lows, domains[top[0], count, 1], n, bounds, bounds + 4, 2,
        memory.ctypes.data, memory.ctypes.data + n, size,
    )  # fmt: skip
    if found > 0 and memory[x - first]:
        return max_value_dom_heuristic(domains, updates, unbound, top, x, params)
    return min_value_dom_heuristic(domains, updates, unbound, top, x, params)


TOWARD_COVER = register_dom_heuristic(_toward_cover)


def toward_cover(rule: fg.Constraint, variables: Variables, count: int) -> Search:
    """The sequence must be consecutive variables."""
    where = [count, variables.sequence[0], len(variables.sequence)]
    params = [[rule.max_length, rule.max_lows, *where]]
    return Search(variables.decisions, dom_heuristic=TOWARD_COVER, dom_heuristic_params=params)
