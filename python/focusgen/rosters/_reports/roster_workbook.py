"""A roster as a workbook for the wall. Its first sheet can be edited, and read again."""

from typing import Any

from openpyxl.styles import Alignment, Border, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from focusgen.rosters._reports import styles
from focusgen.rosters._reports.facts import Facts
from focusgen.rosters._reports.picture import ABSENT, CHANGED, HOLIDAY, SHORT, WEEKEND, colours
from focusgen.rosters._reports.summary import summary
from focusgen.rosters._saved import ledger

DAYS_A_PAGE = 28
MOST_ON_ONE_PAGE = 35
CENTRED = Alignment("center", "center")
LINES = Border(*[Side("thin", color="BBBBBB")] * 4)
FRAME = Border(*[Side("medium", color=CHANGED)] * 4)


def _by_day(page: Any, facts: Facts, corner: str, rows: list[list[Any]]) -> list[list[Any]]:
    """A table with a column for each day. It gives the cells of those, below the header."""
    ward = facts.ward
    styles.add_row(page, [facts.title])[0].font = styles.font(bold=True, size=14)
    days = range(len(ward.days))
    is_dated = not isinstance(ward.days, range)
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
    width = max(4, 2 + max((len(str(x or "")) for row in rows for x in row[1:]), default=0))
    grey = styles.fill(WEEKEND)
    lilac = styles.fill(HOLIDAY)
    for day in days:
        page.column_dimensions[get_column_letter(day + 2)].width = min(width, 14)
        header[day + 1].number_format = "d" if is_dated else "0"
        for row in weekdays, header, *body:
            row[day + 1].alignment = CENTRED
            row[day + 1].border = LINES
            if day in ward.particulars.holidays:
                row[day + 1].fill = lilac
            elif ward.weekday(day) in ward.weekend:
                row[day + 1].fill = grey
    page.print_title_rows = "1:4"
    page.print_options.gridLines = False
    if len(days) > MOST_ON_ONE_PAGE:
        page.sheet_properties.pageSetUpPr.fitToPage = False
        page.page_setup.scale = max(int(11_000 / (DAYS_A_PAGE * min(width, 14) + 20)), 30)
        for day in days[DAYS_A_PAGE::DAYS_A_PAGE]:
            page.col_breaks.append(Break(day + 1))
    return [row[1:] for row in body]


def _add_key(page: Any, facts: Facts) -> None:
    """Each line is one text in the first column, so that it is not read as a person's row."""
    holidays = sorted(facts.ward.particulars.holidays.items())
    lines = [" | ".join(f"{name}: {meaning}" for name, meaning in facts.key().items())]
    if holidays:
        named = (f"{facts.ward.name_of(day)} {name}".strip() for day, name in holidays)
        lines.append(f"Public holidays, in lilac: {', '.join(named)}")
    if facts.changed:
        lines.append("A red frame marks a cell that was changed.")
    page.append([])
    for line in lines:
        styles.add_row(page, [line])


def _add_roster(page: Any, facts: Facts) -> None:
    ward = facts.ward
    absent = styles.fill(ABSENT)
    shades = dict(zip(ward.names[1:], map(styles.fill, colours(len(ward.shifts))), strict=True))
    rows = zip(ward.staff, facts.entries, strict=True)
    cells = _by_day(
        page, facts, "Name", [[x.name, *(entry or None for entry in row)] for x, row in rows]
    )
    for row, absences, own in zip(facts.rows, facts.absences, cells, strict=True):
        for day, (name, cell) in enumerate(zip(row, own, strict=True)):
            if name or day in absences:
                cell.fill = shades.get(name, absent)
    for person, day in facts.changed:
        cells[person][day].border = FRAME
    shifts = f"People!$D$1:${get_column_letter(3 + len(shades))}$1"
    styles.add_list(page, f"{cells[0][0].coordinate}:{cells[-1][-1].coordinate}", shifts, False)
    _add_key(page, facts)


def _add_cover(page: Any, facts: Facts) -> None:
    rows = []
    for row, there in facts.cover:
        rows += [
            [f"{row.label} there", *there.tolist()],
            [f"{row.label} needed", *map(int, row.wanted)],
        ]
    cells = _by_day(page, facts, "Shift", rows)
    for (row, there), own in zip(facts.cover, cells[::2], strict=True):
        for day in (there < row.wanted).nonzero()[0]:
            own[day].fill = styles.fill(SHORT)
            own[day].font = styles.BOLD


def workbook(facts: Facts) -> bytes:
    book = styles.new_book()
    balances = facts.report.balances
    _add_roster(book.create_sheet("Roster"), facts)
    _add_cover(book.create_sheet("Cover"), facts)
    tables = {
        "People": facts.people(),
        "Fair shares": facts.standings(),
        ledger.BALANCES: [list(ledger.COLUMNS), *ledger.balance_rows(balances)],
        "Wishes not met": facts.unmet(),
        "Rules bent": facts.bent(),
        "Changes": facts.changes(),
        "Broken rules": facts.breaches(),
        "Summary": [["Summary"], *([line] for line in summary(facts))],
    }
    for name, table in tables.items():
        if table[1:] or name == "Wishes not met":
            for row in styles.add_table(book.create_sheet(name), table[0], table[1:]):
                for cell in row:
                    cell.alignment = Alignment("left")
    record = book.create_sheet(ledger.RECORD)
    record.sheet_state = "hidden"
    for line in ledger.record_rows(ledger.ledger_of(facts.ward, facts.rows, balances)):
        record.append(line)
    return styles.as_bytes(book)
