"""From a load series to rental periods: every row above the threshold must be inside a rental."""

from focusgen.planning._plan import NoPlan, Plan, plan

__all__ = ["NoPlan", "Plan", "plan"]
