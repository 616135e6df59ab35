"""The invented ward of the template. Its staff are placeholders."""

from datetime import date, time
from typing import Any

from focusgen.rosters._files.headings import SHEETS, WISH
from focusgen.rosters._reports.tables import Tables, period_rows

# fmt: off
SHIFTS = [
    ("E", time(7), time(15), 7.5, "Morning"),
    ("L", time(12), time(20), 7.5, "Evening"),
    ("LD", time(7), time(20), 12, "Morning, Evening"),
    ("N", time(19, 30), time(7, 30), 11.5, None),
]
GRADES: list[tuple[str, str | None, list[float]]] = [
    ("Senior", "nurse, senior", [37.5, 37.5, 37.5, 37.5, 30]),
    ("Nurse", "nurse", [37.5, 37.5, 37.5, 37.5, 37.5, 37.5, 30, 22.5, 22.5]),
    ("Assistant", "assistant", [37.5, 37.5, 37.5, 37.5, 37.5, 30, 22.5]),
    ("Student", None, [30]),
]
COVER = [  # a day, a skill, the people on N, Morning and Evening, and the cost of one short
    ("Weekdays", "nurse", 2, "2-3", "2-3", None),
    ("Weekend", "nurse", 2, "2-3", 2, None),
    ("Holiday", "nurse", 2, "2-3", 2, None),
    ("Every day", "senior", None, 1, None, "high"),
    ("Weekdays", "assistant", 1, 2, 1, "high"),
    ("Weekend", "assistant", 1, 1, 1, "high"),
    ("Holiday", "assistant", 1, 1, 1, "high"),
]
RULES = [
    ("contracted hours", None, None, None, None, None, None, None, "high"),
    ("hours in any days", None, None, None, None, 48, 7, None, "never"),
    ("days in a row", None, None, None, None, 5, None, None, "never"),
    ("nights in a row", None, None, None, None, 4, None, None, "never"),
    ("days off after nights", None, None, None, 2, None, None, None, "never"),
    ("nights in a row", None, None, None, 2, None, None, None, "high"),
    ("whole weekends", None, None, None, None, None, None, None, "high"),
    ("weekends in a row", None, None, None, None, 2, None, None, "high"),
    ("days off in a row", None, None, None, 2, None, None, None, "low"),
    ("not followed by", None, None, "Morning, Evening", None, None, None, "N", "low"),
    ("fair share of nights", "nurse", None, None, None, None, None, None, "medium"),
    ("fair share of nights", "assistant", None, None, None, None, None, None, "medium"),
    ("fair share of weekends", "nurse", None, None, None, None, None, None, "high"),
    ("fair share of weekends", "assistant", None, None, None, None, None, None, "high"),
    ("fair share of holidays", None, "Student 1", None, None, None, None, None, "low"),
    ("never on", "Nurse 8", None, None, None, None, "Wednesday", None, "never"),
    ("never on", "Senior 5, Student 1", None, "N", None, None, None, None, "never"),
    ("together", "Student 1", None, None, None, None, None, "Senior 1, Nurse 1", "medium"),
    ("apart", "Nurse 2, Nurse 3", None, None, None, None, None, None, "off"),
]
REQUESTS = [  # with days of March
    ("Nurse 1", "leave", None, 8, 14, None), ("Nurse 6", "leave", None, 15, 21, None),
    ("Senior 2", "leave", None, 22, 28, None), ("Assistant 3", "leave", None, 1, 7, None),
    ("Nurse 4", "study", None, 17, 17, 7.5), ("Senior 1", "must work", "E", 3, 3, None),
    ("Nurse 4", "wants", "off", 6, 7, None), ("Nurse 5", "wants", "N", 9, 11, None),
    ("Nurse 7", "avoids", "LD", 1, 31, None), ("Assistant 1", "wants", "off", 27, 28, None),
]
HOLIDAYS = [
    (date(2027, 3, 26), "Good Friday"), (date(2027, 3, 29), "Easter Monday"),
    (date(2027, 5, 3), "Early May holiday"), (date(2027, 5, 31), "Spring holiday"),
]
# fmt: on


def _named(columns: Any, rows: list[Any]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in rows]


def example() -> Tables:
    settings = {
        "Ward": "Example ward",
        "First day": date(2027, 3, 1),
        "Last day": date(2027, 3, 31),
        "Least hours between shifts": 11,
        "Time zone": "Europe/London",
        "Weekend": "Saturday, Sunday",
        "Night before the weekend counts": "yes",
        "Cost if short": 100,
        "Cost if extra": 1,
        "Cost of a wish": WISH,
    }
    staff: list[dict[str, Any]] = [
        {
            "Name": f"{grade} {number}",
            "Skills": skills,
            "Hours a week": hours,
            "Last shifts before": "off, off",
        }
        for grade, skills, contracts in GRADES
        for number, hours in enumerate(contracts, 1)
    ]
    requests = [
        (*row, date(2027, 3, first), date(2027, 3, last), hours, None)
        for *row, first, last, hours in REQUESTS
    ]
    return {
        "Period": period_rows(settings),
        "Shifts": _named(SHEETS["Shifts"], SHIFTS),
        "Staff": [*staff, {"Name": "Agency nurse", "Skills": "nurse", "Agency cost": 80}],
        "Cover": _named(("Day", "Skill", "N", "Morning", "Evening", "Cost if short"), COVER),
        "Rules": _named(SHEETS["Rules"], RULES),
        "Requests": _named(SHEETS["Requests"], requests),
        "Holidays": _named(SHEETS["Holidays"], HOLIDAYS),
    }
