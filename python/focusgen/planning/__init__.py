"""From a load series to rental periods: every row above the threshold must be inside a rental."""

from focusgen.planning._plan import NoPlan, Plan, plan
from focusgen.planning._reader.load import Load, read_load

__all__ = ["Load", "NoPlan", "Plan", "plan", "read_load"]
