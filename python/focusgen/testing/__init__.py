"""Checks any propagator for a FOCUS constraint against ours."""

from focusgen._support.exports import publish as _publish
from focusgen.testing._calls import Fault, crosscheck
from focusgen.testing._walks import WalkFault, crosscheck_incremental

__all__ = ["Fault", "WalkFault", "crosscheck", "crosscheck_incremental"]
_publish(__name__)
