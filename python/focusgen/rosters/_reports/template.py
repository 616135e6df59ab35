"""A ward's workbook to edit, with an explanation above each column and lists to pick from."""

import re
from typing import Any

from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter

from focusgen.limits import MAX_SHIFTS, MAX_STAFF
from focusgen.rosters._files import headings
from focusgen.rosters._files.cells import HARD, IMPORTANCES, folded
from focusgen.rosters._files.rules_sheet import RULES, SWITCHED_OFF
from focusgen.rosters._particulars import DAY_OFF, USUAL_CODES
from focusgen.rosters._reports import styles
from focusgen.rosters._reports.tables import Tables
from focusgen.rosters._rules.period import WEEKDAYS
from focusgen.rosters._staff import ABSENCES

FIRST_ROW = 3  # below the explanations and the header
SPARE_ROWS = 2000
TEXT = "@"  # in a cell of this format, 3-4 does not become a date


def _words(*words: str) -> str:
    return f'"{",".join(words)}"'


def _first_column(sheet: str, rows: int) -> str:
    return f"{sheet}!$A${FIRST_ROW}:$A${FIRST_ROW + rows}"


# By sheet and column: the entries of a list, and whether it allows no others. Excel takes only 255
# letters as words, so the rules have a hidden sheet.
LISTS = {
    ("Staff", "Short blocks at the ends"): (_words("yes", "no"), True),
    ("Cover", "When"): (_words(*headings.KINDS_OF_DAY, *WEEKDAYS), False),
    ("Rules", "Rule"): (f"{headings.LISTS}!$A$1:$A${len(RULES)}", True),
    ("Rules", "For"): (_first_column("Staff", MAX_STAFF), False),
    ("Rules", "Shifts"): (_first_column("Shifts", MAX_SHIFTS), False),
    ("Rules", "Importance"): (_words(HARD, *IMPORTANCES, SWITCHED_OFF), False),
    ("Requests", "Name"): (_first_column("Staff", MAX_STAFF), True),
    ("Requests", "Request"): (_words(*headings.REQUESTS), True),
    ("Requests", "Shift"): (_first_column("Shifts", MAX_SHIFTS), False),
    ("Codes", "Means"): (_words(DAY_OFF, *ABSENCES), True),
}


def _columns(
    sheet: str, rows: list[dict[str, Any]], shifts: list[str], groups: list[str]
) -> dict[str, str]:
    used = dict.fromkeys(column for row in rows for column, x in row.items() if x is not None)
    columns = headings.columns_of(sheet, shifts, groups)
    unused = headings.limits_of(sheet, shifts).keys() - used.keys()
    remarks = [column for column in (*used, "Note") if column not in columns]
    return {x: text for x, text in columns.items() if x not in unused} | dict.fromkeys(remarks, "")


def _add_sheet(
    page: Any, columns: dict[str, str], rows: list[dict[str, Any]], needs: list[str]
) -> None:
    if page.title != "Period":
        page.row_dimensions[1].height = 88
        for cell in styles.add_row(page, (text or None for text in columns.values())):
            cell.font = styles.font(size=9, italic=True, color="555555")
            cell.alignment = Alignment(vertical="bottom", wrap_text=True)
    _, *body = styles.add_table(page, [*columns], [list(map(x.get, columns)) for x in rows])
    for i, column in enumerate(columns):
        letter = get_column_letter(i + 1)
        is_need = page.title == "Cover" and column in needs
        for row in body:
            row[i].alignment = Alignment("left")
            if is_need:
                row[i].number_format = TEXT
        if is_need:
            page.column_dimensions[letter].number_format = TEXT
        if (key := (page.title, "When" if page.title == "Cover" and i == 0 else column)) in LISTS:
            cells = f"{letter}{FIRST_ROW}:{letter}{len(rows) + SPARE_ROWS}"
            styles.add_list(page, cells, *LISTS[key])


def workbook(tables: Tables) -> bytes:
    book = styles.new_book()
    shifts = [" ".join(row["Shift"].split()) for row in tables["Shifts"]]
    parts = (x for row in tables["Shifts"] for x in re.split("[,;|]", str(row.get("Groups") or "")))
    spellings: dict[str, str] = {}
    for part in filter(str.strip, parts):
        spellings.setdefault(folded(part), " ".join(part.split()))
    groups = list(spellings.values())
    usual = {"Codes": [{"Code": code, "Means": meaning} for code, meaning in USUAL_CODES.items()]}
    for sheet in headings.SHEETS:
        rows = tables.get(sheet) or usual.get(sheet, [])
        _add_sheet(
            book.create_sheet(sheet), _columns(sheet, rows, shifts, groups), rows, shifts + groups
        )
    lists = book.create_sheet(headings.LISTS)
    lists.sheet_state = "hidden"
    for rule in RULES:
        lists.append([rule])
    return styles.as_bytes(book)
