"""Small workbooks of a ward, written from nothing."""

from datetime import date

import openpyxl

from focusgen import rosters

WEEK = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"
REQUESTS = ["Name", "Request", "Shift", "From", "To", "Cost"]


def march(day):
    return date(2027, 3, day)


def period(first=None, last=None, **settings):
    rows = [[name.replace("_", " "), value] for name, value in settings.items()]
    ends = march(1) if first is None else first, march(31) if last is None else last
    return [["Setting", "Value"], ["First day", ends[0]], ["Last day", ends[1]], *rows]


def save(name="ward.xlsx", edit=None, **changed):
    sheets = {
        "Period": period(),
        "Shifts": [["Shift", "Start", "End"], ["E", "7:00", "15:00"], ["N", "21:00", "7:00"]],
        "Staff": [["Name"], ["A"], ["B"]],
        "Cover": [["Day", "E"], ["Monday", 1]],
        "Requests": [REQUESTS],
    }
    book = openpyxl.Workbook()
    for title, rows in (sheets | changed).items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    if edit:
        edit(book)
    book.save(name)
    return name


def read(edit=None, **changed):
    return rosters.read(save(edit=edit, **changed))
