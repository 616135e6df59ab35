"""One person's cheapest shifts, a day at a time, with all that the rules ask about as the state."""

from collections.abc import Collection, Mapping, Sequence
from itertools import groupby
from math import inf
from typing import Any, NamedTuple

from focusgen.reference import _labels

__all__ = ["least_cost"]


class _State(NamedTuple):
    shift: str | None  # of the last day
    run: int  # days running on it, or off; 0 before any day is known
    block: int  # days running at work
    is_cut_off: bool  # that block or pause began where the days do, with no past
    minutes: int = 0
    weekends: frozenset[int] = frozenset()
    counts: tuple[int, ...] = ()
    memories: tuple[Any, ...] = ()  # by rule


def least_cost(
    shifts: Sequence[Any],
    person: Any,
    costs: Sequence[Mapping[str, float]],
    weekday: int = 0,
    weekend: Sequence[int] = (5, 6),
    weekend_eve: Collection[str] = (),
) -> float:
    """Of the schedules that keep this person's hard rules. It is infinite if there is none.

    It includes the costs of the person's `rules`, but not those of their wishes.

    Parameters
    ----------
    shifts : list of Shift
    person : Person
        Its days are numbers.
    costs : list of dict
        For each day, the cost of each shift. A day off costs nothing.
    weekday : int
        That of day 0, from 0 for Monday.
    weekend, weekend_eve : list
        As in a `Ward`, with the weekend's days in their order.

    Returns
    -------
    float

    Raises
    ------
    ValueError
        If the person has a contract or absences.

    Examples
    --------
    >>> from focusgen.reference.shifts import least_cost
    >>> from focusgen.rosters import Person, Shift
    >>> least_cost([Shift("E")], Person("A", min_minutes=480), [{"E": 3}, {"E": 2}])
    2.0
    """
    if person.contract is not None or person.absences:
        raise ValueError("person must have no contract and no absences; use a Total and `fixed`")
    rule = person.blocks
    by_name = {x.name: x for x in shifts}
    past = person.past[::-1]

    def is_weekend(day: int, name: str | None) -> bool:
        is_eve = (weekday + day + 1) % 7 == weekend[0]
        return (weekday + day) % 7 in weekend or (is_eve and name in weekend_eve)

    past_days = range(-len(past), 0)
    has_past_weekend = any(is_weekend(day, name) for day in past_days for name in by_name)

    def described(day: int, name: str | None) -> _labels.Day:
        return _labels.Day(
            day, (weekday + day) % 7, name, by_name[name].minutes if name else 0,
            is_weekend(day, name), (weekday + day) % 7 == weekend[-1], day == len(costs) - 1,
            len(past), has_past_weekend,
        )  # fmt: skip

    def after(state: _State, day: int, name: str | None) -> _State | None:
        run = state.run + 1 if name == state.shift else 1
        is_cut_off = state.is_cut_off
        if day and (name is None) != (state.shift is None):
            is_cut_off = False
        if name is None:
            may_be_short = state.is_cut_off and rule.ends == "open"
            if 0 < state.block < rule.min_length and not may_be_short:
                return None
            if rule.max_rest is not None and run > rule.max_rest:
                return None
            return state._replace(shift=None, run=run, block=0, is_cut_off=is_cut_off)
        shift = by_name[name]
        limits = person.max_shifts.items()
        counts = tuple(n + (x == name) for n, (x, _) in zip(state.counts, limits, strict=True))
        if (
            (state.shift is None and state.run < rule.rest and not state.is_cut_off)
            or (state.shift is not None and name in by_name[state.shift].not_followed_by)
            or run > (shift.max_in_a_row or inf)
            or state.block >= (rule.max_length or inf)
            or any(n > most for n, (_, most) in zip(counts, limits, strict=True))
        ):
            return None
        weekends = state.weekends
        minutes = state.minutes
        if person.max_weekends is not None and is_weekend(day, name):
            weekends |= {(weekday + day + 1 - weekend[0]) // 7}
        if person.min_minutes or person.max_minutes is not None:
            minutes += shift.minutes
        return _State(name, run, state.block + 1, is_cut_off, minutes, weekends, counts)

    def may_end(state: _State) -> bool:
        return (
            (rule.ends == "open" or not 0 < state.block < rule.min_length)
            and state.minutes >= person.min_minutes
            and (person.max_minutes is None or state.minutes <= person.max_minutes)
            and (person.max_weekends is None or len(state.weekends) <= person.max_weekends)
        )

    shift, run = next(((name, len(list(days))) for name, days in groupby(past)), (None, 0))
    block = [*past, None].index(None)
    memories: tuple[Any, ...] = (None,) * len(person.rules)
    for day in past_days:
        memories, _ = _labels.extended(person.rules, memories, described(day, person.past[day]))
    counts = (0,) * len(person.max_shifts)
    least = {_State(shift, run, block, not past, counts=counts, memories=memories): 0.0}
    for day, prices in enumerate(costs):
        following: dict[_State, float] = {}
        today = {name: described(day, name) for name in [None, *by_name]}
        for state, cost in least.items():
            for name in [person.fixed[day]] if day in person.fixed else [None, *by_name]:
                if reached := after(state, day, name):
                    memories, charge = _labels.extended(person.rules, state.memories, today[name])
                    reached = reached._replace(memories=memories)
                    total = cost + charge + (prices[name] if name else 0)
                    if total < following.get(reached, inf):
                        following[reached] = total
        least = following
    return min((cost for state, cost in least.items() if may_end(state)), default=inf)
