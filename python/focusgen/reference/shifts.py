"""One person's cheapest shifts, a day at a time, with all that the rules ask about as the state."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from math import inf
from typing import Any, NamedTuple

__all__ = ["least_cost"]


class _State(NamedTuple):
    shift: str | None  # of the last day
    run: int  # days running on it, or off; 0 before any day is known
    block: int  # days running at work
    is_cut_off: bool  # that block or pause began where the days do, with no past
    minutes: int = 0
    weekends: frozenset[int] = frozenset()
    counts: tuple[int, ...] = ()


def least_cost(
    shifts: Sequence[Any], person: Any, costs: Sequence[Mapping[str, float]], weekday: int = 0
) -> float:
    """Of the schedules that keep this person's hard rules. It is infinite if there is none.

    Parameters
    ----------
    shifts : list of Shift
    person : Person
        Its days are numbers.
    costs : list of dict
        For each day, the cost of each shift. A day off costs nothing.
    weekday : int
        That of day 0, from 0 for Monday.

    Returns
    -------
    float

    Examples
    --------
    >>> from focusgen.reference.shifts import least_cost
    >>> from focusgen.rosters import Person, Shift
    >>> least_cost([Shift("E")], Person("A", min_minutes=480), [{"E": 3}, {"E": 2}])
    2.0
    """
    rule, by_name, past = person.blocks, {x.name: x for x in shifts}, person.past[::-1]

    def after(state: _State, day: int, name: str | None) -> _State | None:
        run, is_cut_off = state.run + 1 if name == state.shift else 1, state.is_cut_off
        if day and (name is None) != (state.shift is None):
            is_cut_off = False
        if name is None:
            may_be_short = state.is_cut_off and rule.ends == "open"
            if 0 < state.block < rule.min_length and not may_be_short:
                return None
            if rule.max_rest is not None and run > rule.max_rest:
                return None
            return state._replace(shift=None, run=run, block=0, is_cut_off=is_cut_off)
        shift, is_weekend = by_name[name], (weekday + day) % 7 >= 5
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
        weekends = state.weekends | {(weekday + day) // 7} if is_weekend else state.weekends
        minutes = state.minutes + shift.minutes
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
    least = {_State(shift, run, block, not past, counts=(0,) * len(person.max_shifts)): 0.0}
    for day, prices in enumerate(costs):
        following: dict[_State, float] = {}
        for state, cost in least.items():
            for name in [person.fixed[day]] if day in person.fixed else [None, *by_name]:
                if reached := after(state, day, name):
                    total = cost + (prices[name] if name else 0)
                    following[reached] = min(following.get(reached, inf), total)
        least = following
    return min((cost for state, cost in least.items() if may_end(state)), default=inf)
