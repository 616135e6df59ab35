"""A ward's costs as arrays, in a unit that is about its smallest weight."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from focusgen._support.checks import Floats
from focusgen.rosters._solving.block_tables import Member
from focusgen.rosters._ward_data import WardData

Schedules = NDArray[np.int8]  # by person and day: 0 for a day off, or 1 + the shift
Watch = Callable[[], None]  # called every few milliseconds; it may raise
HARD = 1000  # what stands for hard cover, in large weights


def padded(table: NDArray[Any], value: float = 0) -> NDArray[Any]:
    """Days come 32 at a time in the kernels."""
    return np.pad(table, [(0, 0), (0, -table.shape[1] % 32)], constant_values=value)


def _weights_of(ward: WardData) -> list[Floats]:
    """Of the wishes, of `under` and of `over`: those that a roster can pay."""
    wishes = [x for p in ward.staff for costs in (p.wants, p.avoids) for x in costs.values()]
    kinds = np.array(wishes), ward.under[ward.need > 0], ward.over.ravel()
    return [x[(x > 0) & (x < np.inf)] for x in kinds]


def scale_of(ward: WardData) -> tuple[float, float]:
    """A small weight and a large one. One that is far from the others of its kind sets neither."""
    ends = [np.quantile(x, [0.2, 0.9]) for x in _weights_of(ward) if len(x)] or [np.ones(2)]
    return float(np.min(ends)), float(np.max(ends))


class Costs:
    """A roster costs `unit` times: `base`, the `own` costs of its shifts, and its cover's."""

    def __init__(self, ward: WardData, watch: Watch) -> None:
        self.ward, self.days = ward, len(ward.days)
        self.members = [Member(ward, person) for person in ward.staff]
        kinds = _weights_of(ward)
        self._weights, (self.unit, large) = np.unique(np.concatenate(kinds)), scale_of(ward)
        self.large = large / self.unit
        self.under, self.over = ward.under / self.unit, ward.over / self.unit
        self.own = np.full((len(ward.staff), *padded(ward.need).shape), np.inf, np.float32)
        self.base = 0.0
        for member, own in zip(self.members, self.own, strict=True):
            costs, base = member.own_costs()
            own[:, : self.days], self.base = costs / self.unit, self.base + base / self.unit
            watch()
        most_over = (len(ward.staff) - ward.need).clip(0)
        cover = sum(
            w[w < np.inf] @ n[w < np.inf]
            for w, n in ((ward.under, ward.need), (ward.over, most_over))
        )
        self.dearest = float(kinds[0].sum() + cover)  # no roster costs more, in the ward's own unit

    @cached_property
    def soft(self) -> tuple[Floats, Floats]:
        """`under` and `over`, with a great weight for what is hard."""
        hard = HARD * max(self.large, self._weights.max(initial=0) / self.unit)
        return np.minimum(self.under, hard), np.minimum(self.over, hard)

    @cached_property
    def span(self) -> float:
        return float(self._weights[-1] / self._weights[0]) if len(self._weights) else 1

    @cached_property
    def resolution(self) -> float:
        """The least weight, or difference between two."""
        return float(np.diff(self._weights, prepend=0).min(initial=self.unit))

    @cached_property
    def grain(self) -> float:
        """What every roster's cost is a multiple of, in the ward's own unit; or 0."""
        for digits in range(10):
            scaled = self._weights * 10**digits
            if (np.abs(scaled - scaled.round()) <= 1e-14 * scaled).all() and (scaled < 2**40).all():
                return int(np.gcd.reduce(scaled.round().astype(np.int64))) / 10.0**digits or 1
        return 0

    def cells_of(self, schedules: Schedules) -> NDArray[np.bool_]:
        """By person, shift and day."""
        found: NDArray[np.bool_] = schedules[:, None] == np.arange(1, len(self.under) + 1)[:, None]
        return found

    def rows_of(self, schedules: Schedules) -> list[list[str | None]]:
        names = np.array([None, *(shift.name for shift in self.ward.shifts)], object)
        return list(names[schedules].tolist())
