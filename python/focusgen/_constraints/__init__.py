"""The four constraints: their parameters, and the questions that they answer."""

from focusgen._constraints.families import (
    Constraint,
    Focus,
    SpringyFocus,
    WeightedFocus,
    WeightedSpringyFocus,
)

__all__ = ["Constraint", "Focus", "SpringyFocus", "WeightedFocus", "WeightedSpringyFocus"]
