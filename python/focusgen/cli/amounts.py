"""The lengths and the amounts of `focusgen cheapest` as slots, and its prices as money."""

import argparse
import math
import re
from collections.abc import Callable
from datetime import timedelta
from typing import NamedTuple

from focusgen._support.checks import BadArgument, integer
from focusgen.cli.options import as_option, tell
from focusgen.cli.plan_values import decimal_number, rows_or_duration, unit_of
from focusgen.files.cells import readings
from focusgen.files.series.steps import HOUR, seconds_in
from focusgen.planning._load import Load, series_of
from focusgen.planning._timeline import Timeline

WATT_HOURS = {"Wh": 1, "kWh": 1e3, "MWh": 1e6}
_WATT_HOURS = {unit.lower(): size for unit, size in WATT_HOURS.items()}
_PER = re.compile(r"(?:^|/ ?|per[ _]?)([kM]?Wh)(?![a-z])", re.I)


class Energy(NamedTuple):
    text: str
    watt_hours: float


Length = int | str  # of slots, or a duration
Amount = Length | Energy


class Range(NamedTuple):
    least: Amount = 0
    most: Amount | None = None
    is_one: bool = False  # whether it was given as a single amount


def _measured(text: str, ending: str) -> float | None:
    """In watts, or with the ending "h" in watt hours. None if it has no such unit."""
    if not (match := re.fullmatch(rf"(.*\d) ?([km]?w){ending}", text.strip(), re.I)):
        return None
    number = float(next(iter(readings(decimal_number(match[1]))[0].values())))
    if not 0 <= number < 1e15 or match[2] == "mW":
        raise argparse.ArgumentTypeError(f"is out of range: {text}")
    return number * _WATT_HOURS[f"{match[2].lower()}h"]


def watts(text: str) -> float:
    if not (found := _measured(text, "")):
        raise argparse.ArgumentTypeError(f"must be above 0, and such as 3.7kW, not {text!r}")
    return found


def energy_unit(text: str) -> float:
    if text.lower() not in _WATT_HOURS:
        raise argparse.ArgumentTypeError(f"must be one of {', '.join(WATT_HOURS)}, not {text!r}")
    return _WATT_HOURS[text.lower()]


def amount(text: str) -> Amount:
    energy = _measured(text, "h")
    return rows_or_duration(0)(text) if energy is None else Energy(text, energy)


def amount_range(text: str) -> Range:
    """From one amount, or from two with .. between them, of which one may be left out."""
    least, dots, most = map(str.strip, text.partition(".."))
    if not dots or not (least or most):
        return Range(amount(text), amount(text), is_one=True)
    if most and least.replace(".", "", 1).isdecimal() and not most.isdecimal():
        raise argparse.ArgumentTypeError(f"needs a unit on both sides or on neither, not {text!r}")
    return Range(amount(least or "0"), amount(most) if most else None)


def signed_length(text: str) -> Length:
    """For --before."""
    return text if text[:1] == "-" and seconds_in(text[1:]) else rows_or_duration()(text)


class Slots(NamedTuple):
    """Turns each into a number of slots. One that is not whole is rounded, with a note."""

    timeline: Timeline
    power: float | None  # in watts

    def energy(self, option: str) -> float:
        """Of a slot, in watt hours."""
        if self.power is None:
            raise BadArgument(option, "is an energy, so it needs --power")
        return self.power * self.timeline.step("power", "needs the length of a slot") / HOUR

    def exactly(self, option: str, amount: Amount) -> float:
        """With a fraction, unless it is whole but for rounding errors."""
        if isinstance(amount, int):
            return amount
        if isinstance(amount, Energy):
            slots = amount.watt_hours / self.energy(option)
        else:
            slots = (seconds_in(amount.lstrip("-")) or 0) / self.timeline.step(option)
        slots = min(slots, 2**62)
        slots = round(slots) if math.isclose(slots, round(slots)) else slots
        return -slots if str(amount).startswith("-") else slots

    def of(
        self,
        option: str,
        amount: Amount,
        least: int = 0,
        rounding: Callable[[float], int] = math.ceil,
    ) -> int:
        if isinstance(amount, int):
            return amount
        slots = self.exactly(option, amount)
        whole = rounding(slots)
        step = timedelta(seconds=self.timeline.step(option))
        text = amount.text if isinstance(amount, Energy) else amount
        if whole < least:
            raise BadArgument(option, f"is {text}, which is less than one slot of {step}")
        if whole != slots:
            way = "up" if whole > slots else "down"
            count = f"{whole:,} slot{'s' * (whole != 1)}"
            tell(f"note: {as_option(option)} {text} is rounded {way} to {count} of {step}")
        return integer(option, whole)

    def range_of(self, option: str, amounts: Range) -> tuple[int, int | None]:
        """One amount is a need, and is rounded up. The ends of a range are rounded into it."""
        least = self.of(option, amounts.least)
        if amounts.is_one or amounts.most is None:
            return least, least if amounts.is_one else None
        most = self.of(option, amounts.most, rounding=math.floor)
        if least > most:
            raise BadArgument(option, f"has its least, {least:,} slots, above its most, {most:,}")
        return least, most

    def left_of(self, option: str, amounts: Range, done: Amount) -> tuple[int, int | None]:
        """What is left of them. If that much has been done already, nothing is."""

        def left(amount: Amount, rounding: Callable[[float], int]) -> int:
            slots = self.exactly(option, amount) - self.exactly("done", done)
            return max(rounding(round(slots, 9)), 0)

        least = left(amounts.least, math.ceil)
        if amounts.is_one or amounts.most is None:
            return least, least if amounts.is_one else None
        most = left(amounts.most, math.floor)
        return min(least, most), most


def price_unit(load: Load, given: float | None) -> tuple[str, float]:
    """The currency, if the file names it, and the watt hours that a price is for."""
    unit = unit_of(load, series_of(load).column)
    named = _PER.search(unit) or _PER.search(load.name)
    own = _WATT_HOURS[named[1].lower()] if named else None
    if named and given not in (None, own):
        raise BadArgument("price_per", f"does not agree with {load.name}, which is per {named[1]}")
    if (per := given or own) is None:
        raise BadArgument(
            "power", f"needs the unit of {load.name}; give it as in --price-per kWh or MWh"
        )
    return "" if _PER.match(unit) else unit.split("/")[0], per
