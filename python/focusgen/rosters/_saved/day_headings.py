"""Which days the headings of a roster stand for, such as "Sat 13/03" or a bare 13."""

import datetime
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from focusgen.files import cells
from focusgen.rosters._files.cells import FIRST_SERIAL, Cell, folded, is_one_whole_date, read_days
from focusgen.rosters._rules.period import WEEKDAYS

MONTHS = (
    "january", "february", "march", "april", "may", "june", "july", "august", "september",
    "october", "november", "december",
)  # fmt: skip
_FILLERS = {"st", "nd", "rd", "th", "of"}


class Heading(NamedTuple):
    cell: Cell
    weekday: str = ""  # from a row of its own
    above: str = ""  # the title over it, which may name its month


def _parts(text: str) -> tuple[list[int], list[str]]:
    text = re.sub(r"[ t]00:00(:00)?$", "", folded(text))
    words = re.findall(r"[^\W\d_]+", re.sub(rf"(?<=\d)({'|'.join(_FILLERS)})\b|\bof\b", "", text))
    return [int(x) for x in re.findall(r"\d{1,9}", text)], words


def is_weekday(text: str) -> bool:
    key = cells.name_key(text)
    return bool(key) and any(name.lower().startswith(key) for name in WEEKDAYS)


def is_day(cell: Cell) -> bool:
    if not cell or len(cell.text) > 60 or cells.is_clock(cell.text):
        return False
    if cells.is_time(cell.text) or cells.tidy(cell.text).isdecimal():
        return True
    numbers, words = _parts(cell.text)
    is_named = (
        is_weekday(x) or (len(x) > 2 and any(y.startswith(x) for y in MONTHS)) for x in words
    )
    return 0 < len(numbers) <= 3 and all(is_named)


def is_whole(cell: Cell) -> bool:
    """With its year."""
    digits = cells.tidy(cell.text)
    return is_one_whole_date(cell.text) or (
        digits.isdecimal() and len(digits) == 5 and int(digits) > FIRST_SERIAL
    )


def _could_be(heading: Heading, date: datetime.date) -> bool:
    numbers, words = _parts(heading.cell.text)
    weekday = WEEKDAYS[date.weekday()].lower()
    month = MONTHS[date.month - 1]
    forms = [[date.day], [date.day, date.month]]
    forms += [
        [*form, year]
        for form in forms
        for year in (date.year, date.year % 100)
        if len(form) + len(words) > 1
    ]
    return (
        sorted(numbers) in map(sorted, forms)
        and all(weekday.startswith(word) or month.startswith(word) for word in words)
        and weekday.startswith(cells.name_key(heading.weekday))
    )


def _has_its_months(headings: Sequence[Heading], dates: Sequence[datetime.date]) -> bool:
    """If the titles name any month, one of those is among the dates."""
    words = {word for above in {x.above for x in headings} for word in _parts(above)[1]}
    named = {i for i, month in enumerate(MONTHS, 1) if words & {month, month[:3]}}
    return not named or any(date.month in named for date in dates)


def _consecutive(headings: Sequence[Heading], wanted: Sequence[datetime.date]) -> list[list[Any]]:
    """Each way to read them as days in a row, among which are the wanted ones."""
    found = []
    for before in range(len(headings) - len(wanted) + 1):
        first = wanted[0] - datetime.timedelta(before)
        dates = (first + datetime.timedelta(i) for i in range(len(headings)))
        if all(map(_could_be, headings, dates)):
            found.append([first + datetime.timedelta(i) for i in range(len(headings))])
    return [dates for dates in found if _has_its_months(headings, dates)]


def days_of(headings: Sequence[Heading], wanted: Sequence[Any]) -> list[Any]:
    """Dates, or numbers. `wanted` are days in a row that the roster must have."""
    given = [x.cell for x in headings]
    is_dated = isinstance(wanted[0], datetime.date)
    if is_dated and len(readings := _consecutive(headings, wanted)) == 1:
        return readings[0]
    is_numbered = all(cells.tidy(x.text).isdecimal() for x in given)
    if all(map(is_whole, given)) or (
        is_numbered and (not is_dated or folded(given[0].text) == "0")
    ):
        days = read_days([given[0], given[-1], *given])
        return [days[x.text] for x in given]
    layout = f"its days are headed {given[0].text.strip()!r} to {given[-1].text.strip()!r}"
    if not is_dated:
        raise given[0].error(f"{layout}, but the ward's days are numbers")
    period = " to ".join(dict.fromkeys(f"{x:%a %Y-%m-%d}" for x in (wanted[0], wanted[-1])))
    how = " in more than one way" if readings else ", by their numbers, weekdays and months"
    verb = "could" if readings else "cannot"
    raise given[0].error(
        f"{layout}, which {verb} be days in a row with {period}{how}; write whole dates"
    )
