"""Checks of the arguments that the public rules share."""

from collections.abc import Iterable
from math import inf
from numbers import Real
from typing import Any

from focusgen._support import checks
from focusgen.limits import MAX_COST

Shifts = str | Iterable[str | None] | None
MOST_AMOUNT = 10**7  # more than any ward's days have minutes, and exact in single precision


def check_name(what: str, name: object) -> None:
    if not isinstance(name, str):
        raise TypeError(f"the name of a {what} must be a str, not {name!r}")
    if not name.strip():
        raise ValueError(f"the name of a {what} must not be empty")


def weight(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if not 0 <= float(value) <= MAX_COST:
        raise ValueError(f"{name} must be from 0 to {MAX_COST:,}, not {value}")
    return float(value)


def weight_or_hard(name: str, value: Any) -> float:
    return inf if isinstance(value, Real) and float(value) == inf else weight(name, value)


def balance(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if not abs(float(value)) <= MOST_AMOUNT / 10:
        raise ValueError(f"{name} must be within {MOST_AMOUNT // 10:,} of 0, not {value}")
    return float(value)


def listed(name: str, values: Any, what: str) -> tuple[Any, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list of {what}, not {values!r}")
    return tuple(values)


def texts(name: str, values: Any, what: str) -> tuple[str, ...]:
    found = listed(name, values, what)
    for value in found:
        if not isinstance(value, str):
            raise TypeError(f"{name} must be a list of {what}, but it has {value!r}")
    return tuple(dict.fromkeys(found))


def shifts(name: str, given: Any) -> tuple[str | None, ...]:
    """From a shift, None for a day off, or a list of those."""
    found = (given,) if isinstance(given, str | None) else listed(name, given, "shifts")
    for entry in found:
        if not isinstance(entry, str | None):
            raise TypeError(f"{name} must have shifts' names or None, not {entry!r}")
    if not found:
        raise ValueError(f"{name} must have at least one shift")
    return tuple(dict.fromkeys(found))


def days(name: str, given: Any) -> tuple[Any, ...] | None:
    if given is None:
        return None
    found = listed(name, given, "days")
    for day in found:
        if isinstance(day, Iterable) and not isinstance(day, str):
            raise TypeError(f"{name} must be a list of days, but it has {day!r}")
    return found


def weekday(name: str, value: Any) -> int | None:
    return None if value is None else checks.integer(name, value, 0, 6)


def choice(name: str, value: Any, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}")


def limits(kind: str, least: Any, most: Any) -> dict[str, Any]:
    least = checks.integer(f"least of {kind}", least, 0, MOST_AMOUNT)
    if most is not None:
        most = checks.integer(f"most of {kind}", most, 0)
        if most < least:
            raise ValueError(f"most of {kind} must be at least its least, {least}, not {most}")
    return {"least": least, "most": most}


def name_and_cost(rule: Any) -> dict[str, Any]:
    kind = type(rule).__name__
    name = kind if rule.name is None else rule.name
    check_name(kind, name)
    return {"name": name, "cost": weight_or_hard(f"cost of {kind}", rule.cost)}
