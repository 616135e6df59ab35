"""Filtering under the rules by a plain table over the states of an automaton and the count."""

from collections.abc import Iterator
from itertools import product
from math import inf
from typing import NamedTuple

from focusgen.reference._bounds import engine

__all__ = ["filter_labels"]


class _State(NamedTuple):
    """After a position."""

    length: int  # of the interval that holds it, or 0
    lows: int = 0
    is_high: bool = True
    may_be_short: bool = False
    rested: int = 0  # outside: the positions since the last interval, up to the rest
    paused: int = 0  # under max_rest, those that count toward it


_Costs = dict[int, float]  # the least total, by count
_Column = dict[_State, _Costs]


def _lower(column: _Column, state: _State, costs: _Costs, starts: int, covers: int) -> None:
    kept = column.setdefault(state, {})
    for count, total in costs.items():
        kept[count + starts] = min(kept.get(count + starts, inf), total + covers)


@engine
def filter_labels(
    labels: str,
    max_length: int,
    max_lows: int,
    max_count: int,
    max_total: int,
    *,
    min_length: int = 1,
    rest: int = 0,
    max_rest: int | None = None,
    before: int = 0,
    ends: str = "closed",
) -> tuple[str, int, int] | None:
    """Keeps each value on a path through the table that is within both limits.

    Parameters
    ----------
    labels : str
        Letters P, N and U.
    max_length, max_lows, max_count, max_total : int
    min_length, rest, max_rest, before, ends
        As the constraints take them.

    Returns
    -------
    (str, int, int) or None
        The filtered labels, the least count and the least total; or None for no solution.

    Examples
    --------
    >>> from focusgen.reference.rules import filter_labels
    >>> filter_labels("PUUU", 3, 0, 1, 4, min_length=2)
    ('PPUN', 1, 2)
    """
    n = len(labels)

    def may_stop(state: _State) -> bool:
        return state.is_high and (state.length >= min_length or state.may_be_short)

    def moves(state: _State, i: int) -> Iterator[tuple[str, _State, int, int]]:
        """The value at i, the next state, and whether that starts an interval and is covered."""
        for value in "PN" if labels[i] == "U" else labels[i]:
            lows = state.lows + (value == "N")
            if 0 < state.length < max_length and lows <= max_lows:
                yield value, _State(state.length + 1, lows, value == "P", state.may_be_short), 0, 1
            if state.length and not may_stop(state):
                continue
            if value == "N" and (max_rest is None or state.paused < max_rest):
                paused = 0 if max_rest is None else state.paused + 1
                yield value, _State(0, rested=min(state.rested + 1, rest), paused=paused), 0, 0
            elif value == "P" and state.rested == rest:
                yield value, _State(1, may_be_short=ends == "open" and i == before == 0), 1, 1

    rested = 0 if before > 0 else min(-before or rest, rest)
    paused = max(-before, 0)
    firsts = [_State(max(before, 0), rested=rested, paused=0 if max_rest is None else paused)]
    if ends == "cyclic":  # a path must come back to the state that it began with
        lengths = range(1, min(max_length, n) + 1)
        lows = range(min(max_lows, n) + 1)
        if max_rest is None:
            firsts += [_State(0, rested=rested) for rested in range(min(rest, n))]
        elif n:
            pauses = range(1, min(max_rest, n) + 1)
            firsts = [_State(0, rested=min(paused, rest), paused=paused) for paused in pauses]
        firsts += [_State(*state) for state in product(lengths, lows, (False, True))]

    supported: list[set[str]] = [set() for _ in labels]
    solutions = []
    for first in firsts if n else firsts[:1]:
        forward: list[_Column] = [{first: {0: 0}}]
        for i in range(n):
            forward.append({})
            for state, costs in forward[i].items():
                for _, following, starts, covers in moves(state, i):
                    _lower(forward[-1], following, costs, starts, covers)
        if ends == "cyclic":
            lasts = [state for state in forward[n] if state == first]
        else:
            lasts = [
                s
                for s in forward[n]
                if not s.length or may_stop(s) or (ends == "open" and s.is_high)
            ]
        found = [point for state in lasts for point in forward[n][state].items()]
        solutions += [(q, int(t)) for q, t in found if q <= max_count and t <= max_total]
        after: _Column = {state: {0: 0} for state in lasts}
        for i in reversed(range(n)):
            here: _Column = {}
            for state, costs in forward[i].items():
                for value, following, starts, covers in moves(state, i):
                    if following in after:
                        _lower(here, state, after[following], starts, covers)
                        if value not in supported[i] and any(
                            q + starts + later <= max_count and t + covers + longer <= max_total
                            for (q, t), (later, longer) in product(
                                costs.items(), after[following].items()
                            )
                        ):
                            supported[i].add(value)
            after = here
    if not solutions:
        return None
    filtered = "".join("U" if len(values) == 2 else values.pop() for values in supported)
    return filtered, min(q for q, _ in solutions), min(t for _, t in solutions)
