"""Exact, fast filtering for the FOCUS family of constraints."""

from focus_core.incremental.state import Incremental
from focus_core.propagator import Propagator
from focus_core.status import Status
from focusgen._cheapest import Schedule, cheapest
from focusgen._constraints import (
    Constraint,
    Focus,
    SpringyFocus,
    WeightedFocus,
    WeightedSpringyFocus,
)
from focusgen._results import Explanation, Result

__version__ = "0.5.0"

__all__ = [
    "Constraint",
    "Explanation",
    "Focus",
    "Incremental",
    "Propagator",
    "Result",
    "Schedule",
    "SpringyFocus",
    "Status",
    "WeightedFocus",
    "WeightedSpringyFocus",
    "__version__",
    "cheapest",
]
