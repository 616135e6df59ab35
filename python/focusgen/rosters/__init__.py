"""Rosters for wards with several kinds of shift, and a bound on their cost."""

from focusgen._support.exports import publish as _publish
from focusgen.rosters._check import Balance, Breach, Penalty, Report
from focusgen.rosters._reading import read
from focusgen.rosters._roster import Roster
from focusgen.rosters._rules.company import Apart, Together
from focusgen.rosters._rules.cover import Cover
from focusgen.rosters._rules.patterns import Pattern
from focusgen.rosters._rules.runs import Runs
from focusgen.rosters._rules.shares import Share
from focusgen.rosters._rules.totals import Total
from focusgen.rosters._rules.windows import Window
from focusgen.rosters._staff import Absence, Person, Shift
from focusgen.rosters._ward import Ward

__all__ = [
    "Absence",
    "Apart",
    "Balance",
    "Breach",
    "Cover",
    "Pattern",
    "Penalty",
    "Person",
    "Report",
    "Roster",
    "Runs",
    "Share",
    "Shift",
    "Together",
    "Total",
    "Ward",
    "Window",
    "read",
]
_publish(__name__)
