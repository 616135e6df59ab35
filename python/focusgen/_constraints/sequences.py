"""A user's bounds and limits, in the forms that the kernels take."""

import numpy as np
from numpy.typing import ArrayLike

from focus_core.common.sequence import Sequence
from focus_core.explain.conflict import find_conflict
from focusgen._constraints.parameters import Parameters, check_total, kernel_numbers
from focusgen._support import checks
from focusgen._support.checks import Cost, Ints


def cost_ranges(rule: Parameters, count: Cost, total: Cost, n: int) -> Ints:
    """The least and the most of count, and then of total."""
    check_total(rule, total)
    ranges = checks.cost_range("count", count, n) + checks.cost_range("total", total, n)
    return np.array(ranges, np.int64)


def sequence_of(
    rule: Parameters, lo: ArrayLike, hi: ArrayLike, count: Cost = None, total: Cost = None
) -> Sequence:
    least, most = checks.bounds(lo, hi)
    return Sequence(least, most, cost_ranges(rule, count, total, len(least)), kernel_numbers(rule))


def conflict_of(
    rule: Parameters, lo: Ints, hi: Ints, costs: Ints, minimal: bool
) -> tuple[Ints, Ints, bool, bool] | None:
    """The P's and N's that admit no solution, and whether each cost's maximum is needed."""
    return find_conflict(Sequence(lo, hi, costs, kernel_numbers(rule)), minimal)
