"""The jitted filter that NuCS calls. Its int32 parameters are

the header below | pairs of rows that are the same variable | the rules, if it has any
"""

from typing import Any

import numpy as np

from focus_core.capi import incremental_bytes, workspace_bytes
from focusgen._constraints.parameters import cut_down, longest_of, rule_numbers
from focusgen._support.extras import require
from focusgen.solvers._posting.scope import Scope

_constants = require("nucs.constants", "nucs")
njit = require("numba", "nucs").njit

# Imported late, so that an ImportError names the nucs extra.
from focusgen.jit import (  # noqa: E402
    _raise_bad_input,
    filter_int32,
    filter_rules_int32,
    refilter_int32,
    refilter_rules_int32,
)

ANY_BOUND = _constants.EVENT_MASK_MIN_MAX
ONLY_MAX = _constants.EVENT_MASK_MAX
FAILED = _constants.PROP_INCONSISTENCY  # its three statuses have the values of ours

# The threshold is the sum of two entries, as it may lie just below int32. A cost's row is -1 if
# it is a constant. COSTS is the four costs that the kernel filters.
N, THRESHOLD, BELOW, MAX_LENGTH, MAX_LOWS, KIND, TWINS, COST_ROWS = range(8)
COSTS = COST_ROWS + 2
HEADER = COSTS + 4
WEIGHTED = 1  # these two are the bits of KIND
RULED = 2
INCREMENTAL_FROM = 300  # variables; below it, the one-shot filter is as fast


def parameters_of(scope: Scope) -> list[int]:
    rule = cut_down(scope.constraint, len(scope.xs))
    n = len(scope.xs)
    threshold = min(max(rule.threshold, -(2**31)), 2**31 - 1)
    first_row: dict[int, int] = {}
    twins = [(first_row.setdefault(x, row), row) for row, x in enumerate(scope.variables)]
    twins = [(first, row) for first, row in twins if first != row]
    rows = iter([n, n + 1])
    return [
        *(n, threshold, -(rule.threshold < threshold)),
        *(
            longest_of(rule),
            rule.max_lows,
            WEIGHTED * rule.weighted + RULED * bool(rule_numbers(rule)),
            len(twins),
        ),
        *(-1 if cost.variable is None else next(rows) for cost in scope.costs),
        *(cost.limit for cost in scope.costs for _ in range(2)),
        *(row for pair in twins for row in pair),
        *(rule_numbers(rule) or ()),
    ]


def workspace_length(parameters: Any) -> int:
    """In int32's. It must be all zeros at first, and is valid at any node of a search."""
    n = parameters[N]
    kind = parameters[KIND]
    if n < INCREMENTAL_FROM:
        return workspace_bytes(n, bool(kind & RULED)) // 4 + 1
    return incremental_bytes(n, bool(kind & WEIGHTED), n, bool(kind & RULED)) // 4 + 1


def get_complexity(variables: int, parameters: Any) -> int:
    return 4 * variables + 1


@njit(cache=True)
def get_triggers(variables: int, row: int, parameters: Any) -> Any:
    return ANY_BOUND if row < parameters[N] else ONLY_MAX


@njit(cache=True)
def _narrow(domains: Any, row: int, to: int) -> Any:
    """Whether it changed the row."""
    least = max(domains[row, 0], domains[to, 0])
    most = min(domains[row, 1], domains[to, 1])
    changed = least != domains[row, 0] or most != domains[row, 1]
    domains[row, 0] = least
    domains[row, 1] = most
    return changed


@njit(cache=True)
def _has_empty(domains: Any) -> Any:
    empty = False
    for row in range(len(domains)):
        empty |= domains[row, 0] > domains[row, 1]
    return empty


@njit(cache=True)
def filter_domains(domains: Any, parameters: Any, workspace: Any) -> Any:
    p = parameters
    bounds = domains.ctypes.data
    base = p.ctypes.data
    while True:
        for cost in range(2):
            row = p[COST_ROWS + cost]
            if row >= 0:
                p[COSTS + 2 * cost] = domains[row, 0]
                p[COSTS + 2 * cost + 1] = domains[row, 1]
        rule = np.int64(p[THRESHOLD]) + p[BELOW], p[MAX_LENGTH], p[MAX_LOWS], p[KIND] & WEIGHTED
        arrays = (
            p[N], bounds, bounds + 4, 2, base + 4 * COSTS, workspace.ctypes.data, 4 * len(workspace)
        )  # fmt: skip
        rules = (base + np.uintp(4 * (HEADER + 2 * p[TWINS])),)
        if p[KIND] & RULED and p[N] >= INCREMENTAL_FROM:
            status = refilter_rules_int32(*(rule + rules + arrays))
        elif p[KIND] & RULED:
            status = filter_rules_int32(*(rule + rules + arrays))
        elif p[N] >= INCREMENTAL_FROM:
            status = refilter_int32(*(rule + arrays))
        else:
            status = filter_int32(*(rule + arrays))
        # Twins that were narrowed apart arrive as an empty domain, which is a plain failure.
        if status < FAILED and not _has_empty(domains):
            _raise_bad_input()  # NuCS would drop an exception that is raised here
        if status <= FAILED:
            return FAILED
        for cost in range(2):
            row = p[COST_ROWS + cost]
            if row >= 0:
                domains[row, 0] = p[COSTS + 2 * cost]
        # NuCS writes each row back over the last and does not call us again, so the rows of one
        # variable must leave here equal, and at their fixpoint.
        changed = False
        for way in range(2):
            for pair in range(HEADER, HEADER + 2 * p[TWINS], 2):
                changed |= _narrow(domains, p[pair + way], p[pair + 1 - way])
        if not changed:
            return status
