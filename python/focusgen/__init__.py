"""Exact, fast scheduling and filtering of sequences that come in blocks: the FOCUS constraints."""

from focus_core.incremental.state import Incremental
from focus_core.propagator import Propagator
from focus_core.status import Status
from focusgen import _stored  # noqa: F401
from focusgen._constraints.families import (
    Constraint,
    Focus,
    SpringyFocus,
    WeightedFocus,
    WeightedSpringyFocus,
)
from focusgen._constraints.results import Explanation, Result
from focusgen._schedules.cheapest import Schedule, cheapest
from focusgen._support.exports import publish as _publish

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
_publish(__name__)
