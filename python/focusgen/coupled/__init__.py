"""Many sequences that share a demand or other linear rows. It needs the extra `coupled`."""

from focusgen._support.exports import publish as _publish
from focusgen.coupled._problem import Problem
from focusgen.coupled._relaxation import Relaxation
from focusgen.coupled._solution import Solution

__all__ = ["Problem", "Relaxation", "Solution"]
_publish(__name__)
