"""From bounds to labels and back, written apart from the compiled step in order to check it."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

FAILED, CONSISTENT, ENTAILED = range(3)
_Filter = TypeVar("_Filter", bound=Callable[..., tuple[str, int, int] | None])


def engine(filter_labels: _Filter) -> _Filter:
    """Gives it `on_bounds`, which is how a Propagator calls an engine that is written in Python."""
    vars(filter_labels)["on_bounds"] = partial(filter_bounds, filter_labels)
    return filter_labels


def filter_bounds(
    filter_labels: Callable[..., tuple[str, int, int] | None],
    threshold: int,
    max_length: int,
    max_lows: int,
    weighted: bool,
    lo: list[int],
    hi: list[int],
    costs: list[int],
    rules: tuple[int, ...] | None,
) -> int:
    """Filters the three lists in place, and returns the status."""
    labels = "".join(
        "P" if least > threshold else "U" if most > threshold else "N"
        for least, most in zip(lo, hi, strict=True)
    )
    if rules is not None:
        ends = ("closed", "open", "cyclic")[rules[3] % 4]
        given = {"min_length": rules[0], "rest": rules[1], "before": rules[2], "ends": ends}
        filter_labels = partial(filter_labels, **given, max_rest=rules[4] if rules[4:] else None)
    found = filter_labels(labels, max_length, max_lows, costs[1], costs[3] if weighted else len(lo))
    if found is None:
        return FAILED
    labels, least_count, least_total = found
    for i, label in enumerate(labels):
        if label == "P":
            lo[i] = max(lo[i], threshold + 1)
        elif label == "N":
            hi[i] = min(hi[i], threshold)
    costs[0] = max(costs[0], least_count)
    minima = [costs[0]]
    if weighted:
        costs[2] = max(costs[2], least_total)
        minima.append(costs[2])

    if rules is None and min(minima) >= len(labels) - labels.count("N"):
        return ENTAILED  # each variable can have an interval of its own
    can_trade = weighted and max_lows > 0 and costs[0] < costs[1] and costs[2] < costs[3]
    return CONSISTENT if "U" in labels or can_trade else ENTAILED
