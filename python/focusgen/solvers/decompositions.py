"""The paper's decompositions, in NuCS, to compare the propagator with.

Each takes the arguments of `nucs.post`, and returns the variables that it adds. A search must
branch on those too, after the sequence.
"""

from focusgen.solvers.nucs._decompositions import post_d1, post_d2, post_regular

__all__ = ["post_d1", "post_d2", "post_regular"]
