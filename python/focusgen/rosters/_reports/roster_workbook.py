"""A roster as a workbook for the wall. Its first sheet can be edited, and read again."""

from typing import Any

from openpyxl.styles import Alignment, Border, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from focusgen.rosters._reports import styles
from focusgen.rosters._reports.facts import Facts
from focusgen.rosters._reports.picture import SHORT, WEEKEND, colours
from focusgen.rosters._ward_data import WardData

DAYS_A_PAGE, MOST_ON_ONE_PAGE = 28, 35
CENTRED = Alignment("center", "center")
LINES = Border(*[Side("thin", color="BBBBBB")] * 4)


def _by_day(page: Any, ward: WardData, corner: str, rows: list[list[Any]]) -> list[list[Any]]:
    """A table with a column for each day. It gives the cells of those, below the header."""
    days, is_dated = range(len(ward.days)), not isinstance(ward.days, range)
    months = [
        f"{x:%B %Y}"
        if is_dated and ((i % DAYS_A_PAGE == 0 and i and x.day < 26) or x.day == 1 or i == 0)
        else None
        for i, x in enumerate(ward.days)
    ]
    for cell in styles.add_row(page, [None, *months]):
        cell.font = styles.BOLD
    weekdays = styles.add_row(
        page, [None, *(["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"][ward.weekday(x)] for x in days)]
    )
    header, *body = styles.add_table(page, [corner, *ward.days], rows)
    width = max(4, 2 + max(len(str(x or "")) for row in rows for x in row[1:]))
    grey = styles.fill(WEEKEND)
    for day in days:
        page.column_dimensions[get_column_letter(day + 2)].width = min(width, 14)
        header[day + 1].number_format = "d" if is_dated else "0"
        for row in weekdays, header, *body:
            row[day + 1].alignment, row[day + 1].border = CENTRED, LINES
            if ward.weekday(day) in ward.weekend:
                row[day + 1].fill = grey
    page.print_title_rows, page.print_options.gridLines = "1:3", False
    if len(days) > MOST_ON_ONE_PAGE:
        page.sheet_properties.pageSetUpPr.fitToPage = False
        page.page_setup.scale = max(int(11_000 / (DAYS_A_PAGE * min(width, 14) + 20)), 30)
        for day in days[DAYS_A_PAGE::DAYS_A_PAGE]:
            page.col_breaks.append(Break(day + 1))
    return [row[1:] for row in body]


def _add_roster(page: Any, facts: Facts) -> None:
    ward = facts.ward
    shades = {
        x.name: styles.fill(c) for x, c in zip(ward.shifts, colours(len(ward.shifts)), strict=True)
    }
    away = PatternFill("lightUp", fgColor="999999")
    cells = _by_day(
        page, ward, "Name", [[x.name, *row] for x, row in zip(ward.staff, facts.rows, strict=True)]
    )
    for person, row, own in zip(ward.staff, facts.rows, cells, strict=True):
        for day, (name, cell) in enumerate(zip(row, own, strict=True)):
            if name or day in person.fixed:
                cell.fill = shades[name] if name else away
    shifts = f"People!$D$1:${get_column_letter(3 + len(shades))}$1"
    styles.add_list(page, f"{cells[0][0].coordinate}:{cells[-1][-1].coordinate}", shifts, False)


def _add_cover(page: Any, facts: Facts) -> None:
    need, rows = facts.ward.need.astype(int), []
    for shift, there, needed in zip(
        facts.ward.shifts, facts.there.tolist(), need.tolist(), strict=True
    ):
        rows += [[f"{shift.name} there", *there], [f"{shift.name} needed", *needed]]
    cells = _by_day(page, facts.ward, "Shift", rows)
    for shift, day in zip(*(facts.there < need).nonzero(), strict=True):
        cell = cells[2 * shift][day]
        cell.fill, cell.font = styles.fill(SHORT), styles.font(bold=True, color="FFFFFF")


def workbook(facts: Facts) -> bytes:
    book = styles.new_book()
    _add_roster(book.create_sheet("Roster"), facts)
    _add_cover(book.create_sheet("Cover"), facts)
    tables = {"People": facts.people(), "Wishes not met": facts.unmet()}
    tables |= {
        name: x
        for name, x in (("Changes", facts.changes()), ("Broken rules", facts.breaches()))
        if x[1:]
    }
    for name, (header, *rows) in (
        tables | {"Summary": [["Summary"], *([x] for x in facts.summary())]}
    ).items():
        for row in styles.add_table(book.create_sheet(name), header, rows):
            for cell in row:
                cell.alignment = Alignment("left")
    return styles.as_bytes(book)
