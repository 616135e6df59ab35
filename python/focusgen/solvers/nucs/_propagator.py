"""The jitted propagator for NuCS.

A propagator there has no state but its int32 parameters, so they hold everything:

    the header below | pairs of rows that are the same variable | the workspace or the state
"""

from functools import partial
from typing import Any

import numpy as np

from focus_core.capi import incremental_bytes, workspace_bytes
from focusgen import _checks
from focusgen._extras import require
from focusgen.solvers._scope import Scope, check_model, read_scope

_constants = require("nucs.constants", "nucs")
njit = require("numba", "nucs").njit

# Imported late, so that an ImportError names the nucs extra.
from focusgen.jit import _raise_bad_input, filter_int32, refilter_int32  # noqa: E402

ANY_BOUND, ONLY_MAX = _constants.EVENT_MASK_MIN_MAX, _constants.EVENT_MASK_MAX
FAILED = _constants.PROP_INCONSISTENCY  # its three statuses have the values of ours

# The threshold is the sum of two entries, as it may lie just below int32. A cost's row is -1 if
# it is a constant. COSTS is the four costs that the kernel filters.
N, THRESHOLD, BELOW, MAX_LENGTH, MAX_LOWS, WEIGHTED, TWINS, COST_ROWS = range(8)
COSTS = COST_ROWS + 2
HEADER = COSTS + 4
INCREMENTAL_FROM = 300  # variables; below it, the one-shot filter is as fast


def parameters_of(scope: Scope) -> list[int]:
    rule, n = scope.constraint, len(scope.xs)
    threshold = min(max(rule.threshold, -(2**31)), 2**31 - 1)
    first_row: dict[int, int] = {}
    twins = [(first_row.setdefault(x, row), row) for row, x in enumerate(scope.variables)]
    twins = [(first, row) for first, row in twins if first != row]
    rows = iter([n, n + 1])
    size = incremental_bytes(n, rule.weighted, n) if n >= INCREMENTAL_FROM else workspace_bytes(n)
    return [
        *(n, threshold, -(rule.threshold < threshold)),
        *(*rule._within(n), rule.weighted, len(twins)),
        *(-1 if cost.variable is None else next(rows) for cost in scope.costs),
        *(cost.limit for cost in scope.costs for _ in range(2)),
        *(row for pair in twins for row in pair),
        *[0] * (size // 4 + 1),
    ]


def check_variable(problem: Any, name: str, value: Any) -> int:
    index, last = _checks.integer(name, value), len(problem.domains) - 1
    if not 0 <= index <= last:
        hint = f"; a constant goes in max_{name}" if name in ("count", "total") else ""
        raise ValueError(f"{name} is {index}, but the variables are 0 to {last}{hint}")
    return index


def check_problem(problem: Any) -> None:
    check_model("problem", problem, require("nucs.problems.problem", "nucs").Problem)


def read_nucs_scope(problem: Any, *arguments: Any) -> Scope:
    check_problem(problem)
    return read_scope(partial(check_variable, problem), *arguments)


def get_complexity(variables: int, parameters: Any) -> int:
    return 4 * variables + 1


@njit(cache=True)
def get_triggers(variables: int, row: int, parameters: Any) -> Any:
    return ANY_BOUND if row < parameters[N] else ONLY_MAX


@njit(cache=True)
def _narrow(domains: Any, row: int, to: int) -> Any:
    """Whether it changed the row."""
    least, most = max(domains[row, 0], domains[to, 0]), min(domains[row, 1], domains[to, 1])
    changed = least != domains[row, 0] or most != domains[row, 1]
    domains[row, 0], domains[row, 1] = least, most
    return changed


@njit(cache=True)
def _has_empty(domains: Any) -> Any:
    empty = False
    for row in range(len(domains)):
        empty |= domains[row, 0] > domains[row, 1]
    return empty


@njit(cache=True)
def compute_domains(domains: Any, parameters: Any) -> Any:
    p = parameters
    workspace = HEADER + 2 * np.int64(p[TWINS])
    bounds, base = domains.ctypes.data, p.ctypes.data
    while True:
        for cost in range(2):
            row = p[COST_ROWS + cost]
            if row >= 0:
                p[COSTS + 2 * cost], p[COSTS + 2 * cost + 1] = domains[row, 0], domains[row, 1]
        arguments = (
            np.int64(p[THRESHOLD]) + p[BELOW], p[MAX_LENGTH], p[MAX_LOWS], p[WEIGHTED],
            p[N], bounds, bounds + 4, 2, base + 4 * COSTS,
            base + 4 * workspace, 4 * (len(p) - workspace),
        )  # fmt: skip
        status = (
            refilter_int32(*arguments) if p[N] >= INCREMENTAL_FROM else filter_int32(*arguments)
        )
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
            for pair in range(HEADER, workspace, 2):
                changed |= _narrow(domains, p[pair + way], p[pair + 1 - way])
        if not changed:
            return status


class _Algorithm(int):
    """NuCS numbers propagators as a process registers them, so this pickles by name."""

    def __reduce__(self) -> str:
        return "ALGORITHM"


ALGORITHM = _Algorithm(
    require("nucs.propagators.propagators", "nucs").register_propagator(
        get_triggers, get_complexity, compute_domains
    )
)


def add_focus(problem: Any, scope: Scope) -> None:
    problem.add_propagator(ALGORITHM, scope.variables, parameters_of(scope))
