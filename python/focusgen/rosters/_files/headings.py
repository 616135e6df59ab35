"""The sheets of a ward's workbook: their columns, each with what the template says of it."""

WEEKDAYS = "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"
LEAVE, MUST, WANTS, AVOIDS = REQUESTS = "leave", "must work", "wants", "avoids"
WISH = 2

SETTINGS = {
    "First day": "A date; or 0, to number the days from a Monday.",
    "Last day": "The last day of the roster.",
    "Least hours between shifts": "From the end of one shift to the start of the next.",
    "Time zone": "Such as Europe/London, so that those hours hold when the clocks change.",
    "Cost if short": "For each person that a shift lacks; 100 if empty. 'never' forbids it.",
    "Cost if extra": "For each person more than a shift needs; 1 if empty. 'never' forbids it.",
    "Cost of a wish": f"For each day of an unmet wish; {WISH} if empty. 'never' forbids it.",
}
SHEETS = {
    "Period": {"Setting": "", "Value": ""},
    "Shifts": {
        "Shift": "A short name. A skill is a shift of its own, which others may work 0 times.",
        "Start": "Such as 7:00.",
        "End": "It may be on the next day.",
        "Hours": "What it counts for. If empty, from start to end.",
        "Most in a row": "Days running on this shift.",
        "Not followed by": "More shifts that may not come the next day, with commas.",
    },
    "Staff": {
        "Name": "An empty limit is no limit.",
        "Least hours a week": "On average, over the days that are not leave.",
        "Most hours a week": "The same.",
        "Least hours": "In the whole period.",
        "Most hours": "In the whole period.",
        "Least days in a row": "Worked.",
        "Most days in a row": "Worked.",
        "Least days off in a row": "Between two blocks of work.",
        "Most days off in a row": "Leave counts too.",
        "Most weekends": "On which Saturday or Sunday is worked.",
        "Short blocks at the ends": "'no' if the least days in a row hold there too.",
        "Last shifts before": "Such as: off, N, N. --after fills this in.",
    },
    "Cover": {
        "Day": "A weekday, or a date as an exception.",
        "Cost if short": "If empty, that of the weekday or of the period.",
        "Cost if extra": "The same.",
    },
    "Requests": {
        "Name": "As on the sheet Staff.",
        "Request": "leave and must work are always kept; wants and avoids are wishes.",
        "Shift": "Or off. Empty for leave.",
        "From": "A date.",
        "To": "The last day, if there are several.",
        "Cost": "Of each day of a wish that is not met. 'never' forbids it.",
    },
}


def limit_on(shift: str) -> str:
    return f"Most {shift} shifts"


def columns_of(sheet: str, shifts: list[str]) -> dict[str, str]:
    """Two sheets have a column for each shift."""
    fixed = list(SHEETS[sheet].items())
    if sheet == "Staff":
        fixed[-2:-2] = [(limit_on(x), "In the whole period; 0 for never.") for x in shifts]
    if sheet == "Cover":
        fixed[1:1] = [(x, "The people needed.") for x in shifts]
    return dict(fixed)
