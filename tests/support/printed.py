"""The paper's forward tables exactly as printed, faults and all."""

from math import inf

DUMMY = (inf, inf, inf)


def printed_table(labels, length, h, budget, springy):
    """f[c, j] of the WeightedFocus algorithm, or with `springy` of the appendix's."""
    f = {(0, -1): (0, 0, 0)}
    for j, label in enumerate(labels):
        for c in range(min(j, budget) + 1):
            q, size, lows = f.get((c, j - 1), DUMMY)
            q1, size1, lows1 = f.get((c - 1, j - 1), DUMMY)
            extends = 1 <= size1 < length and q1 == q
            if label == "P":
                f[c, j] = (q, size + 1, lows) if 1 <= size < length or q == inf else (q + 1, 1, 0)
            elif label == "U" and (extends or q == inf):
                f[c, j] = (q1, size1 + 1, lows1)
            elif label == "N" and springy and ((extends and 1 <= lows1 < h) or q == inf):
                f[c, j] = (q1, size1 + 1, lows1 + 1)
            else:
                f[c, j] = (q, inf, inf)
    return f


def printed_least_count(labels, length, h, total):
    budget = total - labels.count("P")
    f = printed_table(labels, length, h, budget, springy=True)
    return min((f.get((c, len(labels) - 1), DUMMY)[0] for c in range(budget + 1)), default=inf)
