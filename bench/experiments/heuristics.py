"""Two NuCS heuristics of our own, for NuCS 14 and 19, whose signatures differ."""

from importlib.metadata import version
from typing import Any

import numpy as np
from nucs.heuristics.heuristics import register_dom_heuristic, register_var_heuristic
from nucs.heuristics.max_value_dom_heuristic import max_value_dom_heuristic as greatest
from nucs.heuristics.min_value_dom_heuristic import min_value_dom_heuristic as least
from nucs.solvers.search import Search
from numba import njit

import focusgen as fg
from bench.experiments.problems.model import Variables
from focusgen.jit import cover_int32, workspace_size

IS_NUCS_14 = version("nucs").startswith("14.")


@njit(cache=True)
def _is_in_best_cover(domains: Any, x: int, params: Any) -> bool:
    max_length, max_lows, count, first, n = params[0]
    bounds = domains[first:].ctypes.data
    size = workspace_size(n)
    memory = np.empty(n + size, np.uint8)  # the marks, then the workspace
    found = cover_int32(
        0, max_length, max_lows, domains[count, 1], n, bounds, bounds + 4, 2,
        memory.ctypes.data, memory.ctypes.data + n, size,
    )  # fmt: skip
    return found > 0 and memory[x - first] > 0


@njit(cache=True)
def _in_tightest_choice(domains: Any, choices: Any) -> int:
    """Each row of `choices` has one true variable. Takes the first with the fewest left open."""
    best = -1
    fewest = choices.shape[1] + 1
    for choice in choices:
        first = -1
        left = 0
        for x in choice[::-1]:
            if domains[x, 0] < domains[x, 1]:
                first = x
                left = left + 1
        if 0 < left < fewest:
            best = first
            fewest = left
    return best


@njit(cache=True)
def _value_14(domains: Any, updates: Any, unbound: Any, top: Any, x: int, params: Any) -> int:
    if _is_in_best_cover(domains[top[0]], x, params):
        return greatest(domains, updates, unbound, top, x, params)
    return least(domains, updates, unbound, top, x, params)


@njit(cache=True)
def _value_19(domains: Any, x: int, params: Any) -> tuple[int, int]:
    if _is_in_best_cover(domains, x, params):
        return greatest(domains, x, params)
    return least(domains, x, params)


@njit(cache=True)
def _variable_14(variables: Any, domains: Any, top: int, choices: Any) -> int:
    return _in_tightest_choice(domains[top], choices)


@njit(cache=True)
def _variable_19(
    variables: Any, domains: Any, entailed: Any, offsets: Any, scopes: Any, triggers: Any,
    trigger_offsets: Any, weights: Any, choices: Any,
) -> int:  # fmt: skip
    return _in_tightest_choice(domains, choices)


TOWARD_COVER = register_dom_heuristic(_value_14 if IS_NUCS_14 else _value_19)
IN_TIGHTEST_CHOICE = register_var_heuristic(_variable_14 if IS_NUCS_14 else _variable_19)


def toward_cover(rule: fg.Constraint, variables: Variables, count: int) -> Search:
    """Tries first the value that the best cover suggests. The sequence must be consecutive."""
    where = [count, variables.sequence[0], len(variables.sequence)]
    params = [[rule.max_length, rule.max_lows, *where]]
    return Search(variables.decisions, dom_heuristic=TOWARD_COVER, dom_heuristic_params=params)
