"""Whether marks are a cover, straight from the definition. It shares nothing with the kernels."""

import numpy as np

from focusgen._constraints.families import Constraint
from focusgen._constraints.parameters import Flags, cut_down, longest_of


def are_covers(constraint: Constraint, high: Flags, start: Flags, covered: Flags) -> bool:
    """Each has a row for each sequence."""
    m, n = high.shape
    rule = cut_down(constraint, n)
    is_cyclic = constraint.ends == "cyclic"
    # The past goes in front of position 0: the turn before, or what `before` says.
    if is_cyclic:
        past = high, start, covered
    else:
        running = np.full((m, abs(rule.before) + 1), rule.before > 0)
        running[:, 0] = rule.before < 0
        past = running, running & (running.cumsum(1) == 1), running
    first = past[0].shape[1]
    high, start, covered = map(np.hstack, zip(past, (high, start, covered), strict=True))
    places = np.arange(first + n)
    never = -4 * (first + n + 1)

    goes_on = covered & ~start
    following = goes_on[:, first : first + 1] if is_cyclic else np.zeros((m, 1), bool)
    is_last = covered & ~np.hstack([goes_on[:, 1:], following])
    begun = np.maximum.accumulate(np.where(start, places, never), axis=1)
    length = places - begun + 1
    lows = (covered & ~high).cumsum(1)
    lows = lows - np.take_along_axis(lows, begun.clip(0), axis=1)
    last_covered = np.maximum.accumulate(np.where(covered, places, never), axis=1)
    pause = places - np.roll(last_covered, 1, axis=1) - 1  # just before each position
    # With no interval, the pause of a cycle never ends.
    paused = places - (last_covered if is_cyclic or rule.before else last_covered.clip(first - 1))
    is_cut_off = (places == places[-1:]) | ((begun == first) & (rule.before == 0))
    is_short = is_last & (length < rule.min_length) & ~(is_cut_off & (rule.ends == "open"))
    faults = (
        high & ~covered,
        (start | is_last) & ~high,
        goes_on & (pause > 0),
        covered & (length > longest_of(rule)),
        covered & (lows > rule.max_lows),
        start & (pause < rule.rest),
        is_short,
        ~covered & (paused > (np.inf if rule.max_rest is None else rule.max_rest)),
    )
    stops_too_soon = rule.before > 0 and is_short[:, first - 1].any()
    return not (stops_too_soon or any(fault[:, first:].any() for fault in faults))
