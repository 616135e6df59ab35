"""From a load series to rental periods that hold its rows above a threshold."""

from focusgen._support.exports import publish as _publish
from focusgen.planning._load import Load, read_load
from focusgen.planning._plan import plan
from focusgen.planning._result import NoPlan, Plan

__all__ = ["Load", "NoPlan", "Plan", "plan", "read_load"]
_publish(__name__)
