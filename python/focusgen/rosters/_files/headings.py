"""The sheets of a ward's workbook: their columns, each with what the template says of it."""

from collections.abc import Collection, Iterable

from focusgen.files.cells import name_key
from focusgen.rosters._staff import ABSENCES

MUST = "must work"
WANTS = "wants"
AVOIDS = "avoids"
REQUESTS = *ABSENCES, MUST, WANTS, AVOIDS
EVERY_DAY, WORKDAYS, WEEKEND, HOLIDAY = KINDS_OF_DAY = "Every day", "Weekdays", "Weekend", "Holiday"
EVERYONE = "everyone"
LISTS = "Lists"  # a hidden sheet, which only feeds a drop-down list
WISH = 2

SETTINGS = {
    "Ward": "Its name, for titles and calendars.",
    "First day": "A date; or 0, to number the days from a Monday.",
    "Last day": "The last day of the roster.",
    "Least hours between shifts": "From the end of one shift to the start of the next.",
    "Time zone": "Such as Europe/London, so that those hours hold when the clocks change.",
    "Weekend": "Its days, with commas; Saturday and Sunday if empty.",
    "Night before the weekend counts": "'yes' if whoever works that night has worked the weekend.",
    "Cost if short": "For each person that a shift lacks; 100 if empty. 'never' forbids it.",
    "Cost if extra": "For each person more than a shift needs; 1 if empty. 'never' forbids it.",
    "Cost of a wish": f"For each day of an unmet wish; {WISH} if empty. 'never' forbids it.",
}
SHEETS = {
    "Period": {"Setting": "", "Value": ""},
    "Shifts": {
        "Shift": "A short name.",
        "Start": "Such as 7:00.",
        "End": "It may be on the next day. Such a shift is a night.",
        "Hours": "What it counts for. If empty, from start to end.",
        "Groups": "Names that it shares with other shifts, for the sheets Cover and Rules.",
    },
    "Staff": {
        "Name": "",
        "Skills": "With commas. The sheets Cover and Rules use them.",
        "Hours a week": "Of their contract. Leave, sickness and study days count toward it.",
        "Hours brought forward": "Above the contract, or below with a minus. --after sets it.",
        "Agency cost": "Of each shift. Such a row fills gaps. Only rules that name it hold.",
        "Last shifts before": "Such as: off, N, N. --after replaces it.",
    },
    "Cover": {
        "Day": "Every day, Weekdays, Weekend, a weekday, Holiday or a date. The narrowest holds.",
        "Skill": "If empty, everyone counts.",
        "Cost if short": "If empty, that of the wider row or of the period.",
        "Cost if extra": "The same.",
    },
    "Rules": {
        "Rule": "Pick one from the list.",
        "For": "Skills or names, with commas. If empty, everyone.",
        "Except": "Skills or names.",
        "Shifts": "Or groups. If empty, all of them, or the nights.",
        "Least": "Days, shifts or hours, as the rule says.",
        "Most": "The same.",
        "Days": "A number of days, or weekdays.",
        "Others": "The shifts that follow, or the other people.",
        "Importance": "never, high, medium, low or a cost; or off.",
    },
    "Requests": {
        "Name": "As on the sheet Staff.",
        "Request": "wants and avoids are wishes. The others are always kept.",
        "Shift": "Or off. Empty for an absence.",
        "From": "A date.",
        "To": "The last day, if there are several.",
        "Hours a day": "What an absence is credited with. If empty, a seventh of the contract.",
        "Cost": "Of each day of a wish that is not met. 'never' forbids it.",
    },
    "Holidays": {"Date": "It may be outside the period.", "Holiday": "Its name."},
    "Codes": {"Code": "As it stands in a roster.", "Means": "day off, leave, sick or study."},
}
# Each of these states one hard rule. A workbook is written with only those that it uses.
LIMITS = {
    "Shifts": {
        "Most in a row": "Days running on this shift.",
        "Not followed by": "More shifts that may not come the next day, with commas.",
    },
    "Staff": {
        "Least hours a week": "On average, over the days on which they are not absent.",
        "Most hours a week": "The same.",
        "Least hours": "In the whole period.",
        "Most hours": "In the whole period.",
        "Least days in a row": "Worked.",
        "Most days in a row": "Worked.",
        "Least days off in a row": "Between two blocks of work.",
        "Most days off in a row": "Leave counts too.",
        "Most weekends": "On which any day is worked.",
        "Short blocks at the ends": "'no' if the least days in a row hold there too.",
    },
}


def limit_on(shift: str) -> str:
    return f"Most {shift} shifts"


def limits_of(sheet: str, shifts: Iterable[str]) -> dict[str, str]:
    found = dict(LIMITS.get(sheet, {}))
    if sheet == "Staff":
        found |= {limit_on(x): "In the whole period; 0 for never." for x in shifts}
    return found


def day_heading(needs: Iterable[str]) -> str:
    """Of the sheet Cover, where a shift or a group that is called Day has a column too."""
    return "When" if "day" in map(name_key, needs) else "Day"


def columns_of(sheet: str, shifts: Collection[str], groups: Collection[str]) -> dict[str, str]:
    columns = list(SHEETS[sheet].items())
    if sheet == "Cover":
        columns[0] = day_heading([*shifts, *groups]), columns[0][1]
        text = "The people wanted, such as 4; or the least and those wanted, such as 3-4."
        columns[2:2] = [(name, text) for name in (*shifts, *groups)]
    return dict(columns) | limits_of(sheet, shifts)
