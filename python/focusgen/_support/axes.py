"""Arrays are combined by position, so those that have pandas' labels must agree on them."""

from typing import Any

import numpy as np

ROWS = 0
COLUMNS = 1
Labelled = tuple[str, int, Any]  # an argument's name, an axis of the batch, and its labels there


def of_table(name: str, table: Any) -> list[Labelled]:
    """Of what broadcasts to a batch: a Series lies along the columns."""
    axes = getattr(table, "axes", [])
    return [(name, axis, labels) for axis, labels in enumerate(axes, 2 - len(axes))]


def of_series(name: str, series: Any, axis: int) -> list[Labelled]:
    axes = getattr(series, "axes", None)
    return [(name, axis, axes[0])] if axes else []


def _only_counts(labels: Any) -> bool:
    """As pandas' default does, which says nothing against any other labels."""
    return labels.dtype.kind in "iu" and bool((labels == np.arange(len(labels))).all())


def _are_alike(labels: Any, others: Any) -> bool:
    return bool(labels.isin(others).all() and others.isin(labels).all())


def _check_times(name: str, labels: Any) -> None:
    """Dates may skip, as over weekends. Within a day, a longer step is a slot that is missing."""
    if labels.dtype.kind not in "mM" or len(labels) < 2:
        return
    steps = labels[1:] - labels[:-1]
    is_odd = ~(steps.total_seconds() > 0)
    if steps.min().total_seconds() < 23 * 3600 and not is_odd.any():
        is_odd = steps > 1.5 * steps.min()
    if is_odd.any():
        raise ValueError(
            f"{name} goes from {labels[is_odd.argmax()]} to {labels[is_odd.argmax() + 1]}, but "
            f"positions are consecutive slots; sort and reindex it, or pass its .to_numpy()"
        )


def common(labelled: list[Labelled], shape: tuple[int, ...]) -> list[Any]:
    """The labels of the rows and of the columns. It raises if two arguments disagree."""
    sizes = (1, *shape)[-2:]
    fitting = [(name, axis, x) for name, axis, x in labelled if len(x) == sizes[axis]]
    chosen: dict[int, tuple[str, Any]] = {}
    for name, axis, labels in sorted(fitting, key=lambda entry: _only_counts(entry[2])):
        first, wanted = chosen.setdefault(axis, (name, labels))
        if len(labels) < 2 or labels.equals(wanted):
            continue
        what = "rows" if axis == ROWS else "positions"
        if _are_alike(labels, wanted):
            raise ValueError(
                f"{name} labels the {what} as {first} does, but in another order; reindex it"
            )
        if not _only_counts(labels):
            raise ValueError(
                f"{name} and {first} label the {what} differently; reindex one, or pass its "
                f".to_numpy() to match them by position"
            )
    if COLUMNS in chosen:
        _check_times(*chosen[COLUMNS])
    found = [chosen[axis][1] if axis in chosen else range(size) for axis, size in enumerate(sizes)]
    if len(chosen) == 2 and sizes[ROWS] > 1 and not _only_counts(found[ROWS]):
        by_table = {name for name, axis, _ in labelled if axis == ROWS}
        if chosen[COLUMNS][0] not in by_table and _are_alike(*found):
            raise ValueError(
                f"{chosen[COLUMNS][0]} has the labels of the rows, but a Series lies along the "
                f"positions; pass its .to_frame()"
            )
    return found
