"""A ward from its workbook."""

from collections.abc import Iterator, Sequence
from math import inf
from zoneinfo import ZoneInfo

from focusgen.files.cells import name_key
from focusgen.rosters._files import rests
from focusgen.rosters._files.book import Book
from focusgen.rosters._files.cover_sheet import read_cover
from focusgen.rosters._files.rules_sheet import read_rules
from focusgen.rosters._files.staff_sheet import read_person, read_requests
from focusgen.rosters._particulars import DAY_OFF, USUAL_CODES, Particulars
from focusgen.rosters._staff import ABSENCES, MINUTES_A_DAY, Shift
from focusgen.rosters._ward_data import WardData

BETWEEN = "Least hours between shifts"


def _clashes(book: Book) -> list[rests.Clash]:
    if (least := book.settings[BETWEEN].minutes() or 0) > rests.LONGEST:
        raise book.settings[BETWEEN].error(f"it must be at most {rests.LONGEST // 60} hours")
    dates = book.dates()
    zone = book.zone()
    dated = None if isinstance(dates, int) else dates
    return list(rests.clashes(book.spans, least, dated, ZoneInfo(zone) if zone else None))


def _shifts(book: Book, clashes: Sequence[rests.Clash]) -> Iterator[Shift]:
    for name, row in book.shifts.items():
        banned = [cell.one_of("shift", book.shifts) for cell in row["Not followed by"].parts()]
        banned += [x.second for x in clashes if x.first == name and x.is_of_any_next_day]
        minutes = row["Hours"].minutes()
        if minutes is None:
            minutes = book.spans[name].end - book.spans[name].start
        if minutes > 2 * MINUTES_A_DAY:
            raise row["Hours"].error(f"{name!r} is longer than two days")
        yield Shift(
            name, minutes, not_followed_by=banned, max_in_a_row=row["Most in a row"].whole(1)
        )


def _note_wording(book: Book, between: str) -> None:
    """Of the rules that the sheet Shifts states."""
    causes = [between] if book.settings[BETWEEN] else []
    if any(row["Not followed by"] for row in book.shifts.values()):
        causes.append("'Not followed by' in sheet Shifts")
    book.wording[None, "not_followed_by"] = " and ".join(causes) or "the times in sheet Shifts"
    book.wording[None, "max_in_a_row"] = "'Most in a row' in sheet Shifts"


def _codes(book: Book) -> dict[str, str]:
    found: dict[str, str] = {}
    for row in book.rows["Codes"]:
        code = row["Code"].name()
        meaning = row["Means"].one_of("meaning", [DAY_OFF, *ABSENCES])
        if any(name_key(x) == name_key(code) and own != meaning for x, own in found.items()):
            raise row["Code"].error(f"an earlier row gives {code!r} another meaning")
        found[code] = meaning
    return found or dict(USUAL_CODES)


def ward_in(book: Book) -> WardData:
    clashes = _clashes(book)
    between = f"{BETWEEN!r} in {book.settings[BETWEEN].address}"
    rules = read_rules(book)
    over_days = list(rests.patterns(clashes, [*book.shifts], between))
    staff = [
        read_person(
            book, name, own, over_days + rules.personal[name], rules.contract_costs.get(name, inf)
        )
        for name, own in read_requests(book).items()
    ]
    shifts = list(_shifts(book, clashes))
    cover = read_cover(book)
    cover["cover"] += rules.joint
    _note_wording(book, between)
    particulars = Particulars(
        title=" ".join(book.settings["Ward"].text.split()),
        spans={name: (span.start, span.end) for name, span in book.spans.items()},
        zone=book.zone(),
        holidays={day: name for day, name in book.holidays.items() if 0 <= day < book.days},
        codes=_codes(book),
        wording=book.wording,
    )
    return WardData(
        shifts, staff, book.dates(), **cover, weekend=book.weekend, weekend_eve=book.eve,
        particulars=particulars,
    )  # fmt: skip
