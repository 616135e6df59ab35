"""Pure Python that shares no logic with the kernels, to check them against.

`definitions` is brute force. `springy` and `weighted` are the algorithms of Narodytska, Petit,
Siala and Walsh, "Three Generalizations of the FOCUS Constraint", IJCAI 2013, in its notation.
`convex` is the twin of our engine of that name, and `rules` a plain table for the rules.
`shifts` is the twin of one person's cheapest shifts in a ward.

The others work on labels, a string of P (must be high), N (must be low) and U (undetermined).
Each has a `filter_labels(labels, max_length, max_lows, max_count, max_total)` that returns
(filtered labels, least count, least total), or None where there is no solution.
"""

from focusgen.reference import convex, definitions, rules, shifts, springy, weighted

__all__ = ["convex", "definitions", "rules", "shifts", "springy", "weighted"]
