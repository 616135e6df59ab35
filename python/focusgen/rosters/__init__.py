"""Rosters for wards with several kinds of shift, and a bound on their cost."""

from focusgen._support.exports import publish as _publish
from focusgen.rosters._check import Breach, Report
from focusgen.rosters._reading import read
from focusgen.rosters._roster import Roster
from focusgen.rosters._staff import Person, Shift
from focusgen.rosters._ward import Ward

__all__ = ["Breach", "Person", "Report", "Roster", "Shift", "Ward", "read"]
_publish(__name__)
