"""The cheapest rentals under a tariff and rules, in whole numbers so that ties are exact."""

import heapq
import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from focus_core.planner.rentals import cheapest
from focusgen._support.checks import INT64_MAX, BadArgument, Floats, Ints

Scaled = tuple[Floats, float, int]

# The bits of a row's kind.
HIGH = 1
NEEDED = 2  # no plan may leave it out
BLOCKED = 4
ABOVE_ANY_COST = 2**90
FREE = np.zeros(1)


class Point(NamedTuple):
    """A plan that is the cheapest of its count."""

    cost: int  # in units of 10**-digits
    intervals: Ints

    @property
    def rentals(self) -> int:
        return len(self.intervals)


def kinds_of(
    high: NDArray[np.bool_], blocked: NDArray[np.bool_], penalty: Floats
) -> NDArray[np.uint8]:
    bits = high.view(np.uint8), (high & np.isinf(penalty)).view(np.uint8), blocked.view(np.uint8)
    kinds: NDArray[np.uint8] = bits[0] * HIGH | bits[1] * NEEDED | bits[2] * BLOCKED
    return kinds


@dataclass(frozen=True, eq=False)
class Tariff:
    kinds: NDArray[np.uint8]
    rent: Floats  # each has one finite entry, or one for each row
    price: Floats
    penalty: Floats
    min_length: int
    max_length: int
    max_lows: int
    rest: int
    max_rest: int = INT64_MAX

    @cached_property
    def _in_units(self) -> tuple[int, list[Scaled]]:
        """A float holds 15 digits of each kind of cost, and an int64 holds 18 of them all."""
        arrays = self.rent, self.price, self.penalty
        sizes = (abs(x[0]) if len(x) == 1 else max(x.max(), -x.min()) for x in arrays)
        own = [15 - math.ceil(math.log10(max(size, 1e-200))) for size in sizes]
        digits = min(own) + 3
        own = [min(places, digits) for places in own]
        # Doubled, so that an odd surcharge lies between two slopes and leaves no tie in the count.
        pairs = zip(arrays, own, strict=True)
        return digits, [(array, 10.0**k, 2 * 10 ** (digits - k)) for array, k in pairs]

    def in_money(self, cost: int) -> float:
        return cost / 10 ** self._in_units[0]  # type: ignore[no-any-return]

    def check_precision(self, point: Point, is_left_out: NDArray[np.bool_]) -> None:
        """Refuses a plan whose cost lies in the digits that were rounded away."""
        n = max(len(self.kinds), 1)
        coarsest = 1 / min(x[1] for x in self._in_units[1])
        if abs(self.in_money(point.cost)) > 3000 * n * coarsest:  # each row pays at most three
            return
        is_held = ~is_left_out
        is_unserved = (self.kinds & HIGH > 0) & is_left_out
        paid = {
            "rent": np.broadcast_to(self.rent, n)[: len(is_held)][is_held],
            "price": np.broadcast_to(self.price, n)[point.intervals[:, 0]],
            "penalty": np.broadcast_to(self.penalty, n)[: len(is_held)][is_unserved],
        }
        sizes = {name: np.abs(part).sum() for name, part in paid.items()}
        error = self.in_money(point.cost) - sum(part.sum() for part in paid.values())
        if abs(error) > sum(sizes.values()) / 1000:
            name = max(sizes, key=sizes.__getitem__)
            raise BadArgument(
                name,
                f"is too small to be counted, at {np.abs(paid[name]).max():g}: costs are kept to "
                f"15 digits of the largest, and none below 1e-200",
            )

    def best_at(self, surcharge: int) -> Point | None:
        """Of the cheapest plans if each rental cost so much more, one with the fewest."""
        rent, price, penalty = self._in_units[1]
        rules = self.min_length, self.max_length, self.max_lows, self.rest, self.max_rest
        if not (found := cheapest(self.kinds, rent, price, penalty, *rules, 2 * surcharge + 1)):
            return None
        return Point((found[0] - (2 * surcharge + 1) * len(found[1])) // 2, found[1])

    def _at(self, surcharge: int) -> Point:
        point = self.best_at(surcharge)
        assert point is not None
        return point

    def best_within(self, count: int | None) -> Point | None:
        """The least cost is convex in the count, so some surcharge makes `count` the best."""
        many = self.best_at(0)
        if many is None or count is None or many.rentals <= count:
            return many
        few = self._at(ABOVE_ANY_COST)
        low = 0
        high = ABOVE_ANY_COST
        # Each step along the chord quarters the area in which the curve can still lie.
        while few.rentals < count and high - low > 1:
            surcharge = min(max(_slope(few, many), low + 1), high - 1)
            point = self._at(surcharge)
            if point.rentals > count:
                many = point
                low = surcharge
            else:
                few = point
                high = surcharge
        if few.rentals >= count:
            return few if few.rentals == count else None
        # Both are best at the surcharge `high`, and by the exchange lemma so is this.
        extra = count - few.rentals
        intervals = many.intervals[:count].copy()
        np.maximum(intervals[extra:], few.intervals, out=intervals[extra:])
        return Point(few.cost - extra * high, intervals)

    def least_costs(self, points: int | None) -> dict[int, float]:
        """By count, from the fewest rentals to the cheapest plan; about `points` of them."""
        few, many = ((p.rentals, p.cost) for p in map(self._at, (ABOVE_ANY_COST, 0)))
        found = dict([few, many])
        spans = [(few[0] - many[0], few[0], many[0])]
        while spans and (points is None or len(found) < points or many[0] - few[0] < points):
            _, left, right = heapq.heappop(spans)
            if right - left < 2:
                continue
            slope, remainder = divmod(found[left] - found[right], right - left)
            point = self._at(slope)
            if not left < point.rentals < right and not remainder:
                point = self._at(slope - 1)
            if left < (middle := point.rentals) < right:
                found[middle] = point.cost
            else:  # the curve is straight here
                middle = (left + right) // 2
                if points is None or many[0] - few[0] < points:
                    found |= {q: found[left] - slope * (q - left) for q in range(left, right)}
                    continue
                found[middle] = found[left] - slope * (middle - left)
            heapq.heappush(spans, (left - middle, left, middle))
            heapq.heappush(spans, (middle - right, middle, right))
        return {count: self.in_money(found[count]) for count in sorted(found)}

    def rental_costs(self, intervals: Ints) -> Floats:
        n = len(self.kinds)
        starts, stops = intervals.T
        if len(self.rent) == 1 or not len(intervals):
            rents = self.rent[0] * (stops - starts)
        else:
            ends = intervals.ravel()
            rents = np.add.reduceat(self.rent, ends[: len(ends) - (ends[-1] == n)])[::2]
        costs: Floats = rents + np.broadcast_to(self.price, n or 1)[starts]
        # Without the last digits, which are those of the rounding in the sum.
        return costs.round(min(13 - math.ceil(math.log10(np.abs(costs).max(initial=1e-200))), 300))

    def fewest_rentals(self) -> float:
        found = replace(self, rent=FREE, price=FREE, penalty=FREE).best_at(0)
        return math.inf if found is None else found.rentals

    def conflict(self, count: int | None) -> tuple[Ints, tuple[str, ...]]:
        """A shortest run of needed rows that no plan serves, and a least set of rules to blame.

        The run is empty where max_rest asks for rentals that the other rules forbid.
        """
        n = len(self.kinds)
        needed = np.flatnonzero(self.kinds & NEEDED)
        most = n if count is None or math.isinf(self.fewest_rentals()) else count

        def only(first: int, stop: int) -> Tariff:
            kinds = self.kinds & np.uint8(HIGH | BLOCKED)
            kinds[needed[first:stop]] |= NEEDED
            return replace(self, kinds=kinds)

        places = range(len(needed) + 1)
        stop = bisect_left(places, True, key=lambda k: only(0, k).fewest_rentals() > most)
        first = bisect_left(places, True, key=lambda k: only(k, stop).fewest_rentals() <= most) - 1
        case = only(first, stop)
        rules = ["count"] if most < n else []
        lifted = {
            "max_rest": n,
            "max_lows": n,
            "max_length": n,
            "rest": 0,
            "min_length": 1,
            "blocked": None,
        }
        for rule, value in lifted.items():
            change = {"kinds": case.kinds & (HIGH | NEEDED)} if value is None else {rule: value}
            looser = replace(case, **change)
            if looser.fewest_rentals() > most:
                case = looser
            else:
                rules.append(rule)
        return needed[first:stop], tuple(rules)


def _slope(few: Point, many: Point) -> int:
    return (few.cost - many.cost) // (many.rentals - few.rentals)
