"""One module for each solver. Import the one you need; each has an extra of the same name.

    post(model, constraint, xs, count=y, total=z)          # the solver's own variables
    post(model, constraint, xs, max_count=3, max_total=7)  # constants

A cost that is given neither way has no limit.
"""

from focusgen._support.exports import publish as _publish
from focusgen.solvers._posting.mip import Cover
from focusgen.solvers._posting.pareto import Frontier, Point

__all__ = ["Cover", "Frontier", "Point"]
_publish(__name__)
