"""Each person's shifts as an iCalendar file.

An event's identity is its ward, person and day. So a calendar program that reads a revision
replaces the event, and a shift that has gone stays as a cancelled one.
"""

import datetime
import re
import uuid
import zlib
from collections.abc import Iterator
from typing import Any
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event

from focusgen._support.text import printable
from focusgen.rosters._reports.facts import Facts

NAMESPACE = uuid.uuid5(uuid.NAMESPACE_OID, "focusgen.rosters")
EPOCH = datetime.datetime(2025, 1, 1, tzinfo=datetime.UTC)  # a sequence counts seconds from it
CONTENT = "SUMMARY", "DTSTART", "DTEND", "STATUS"


def file_name(name: str) -> str:
    """It is safe on every system, and differs for names that differ only in case."""
    plain = re.sub(r"[\W_]+", "-", name).strip("-").encode()[:100].decode(errors="ignore")
    return f"{plain or 'person'}-{zlib.crc32(name.encode()):08x}.ics"


def _times(facts: Facts, shift: str | None, day: datetime.date) -> tuple[Any, Any]:
    """The whole day, unless it is a shift with times. With no time zone they are local ones."""
    particulars = facts.ward.particulars
    if shift is None or shift not in particulars.spans:
        return day, day + datetime.timedelta(1)
    zone = ZoneInfo(particulars.zone) if particulars.zone else None
    midnight = datetime.datetime.combine(day, datetime.time(), zone)
    start, end = (midnight + datetime.timedelta(minutes=x) for x in particulars.spans[shift])
    return (start.astimezone(datetime.UTC), end.astimezone(datetime.UTC)) if zone else (start, end)


def _events(facts: Facts, person: int, known: dict[str, Any]) -> Iterator[Any]:
    """Those that are new or have changed."""
    title = facts.ward.particulars.title
    now = datetime.datetime.now(datetime.UTC)
    changed = {day for own, day in facts.changed if own == person}
    for day, date in enumerate(facts.ward.days):
        uid = str(uuid.uuid5(NAMESPACE, repr([title, facts.ward.staff[person].name, str(date)])))
        shift = facts.rows[person][day]
        old = known.get(uid)
        what = shift or facts.absences[person].get(day)
        if not (what or old or day in changed):
            continue
        event = Event()
        start, end = _times(facts, shift, date)
        event.add("summary", printable(", ".join(filter(None, [what or "off", title]))))
        event.add("dtstart", start)
        event.add("dtend", end)
        event.add("status", "CONFIRMED" if what else "CANCELLED")
        if old and all(x in old and old[x].to_ical() == event[x].to_ical() for x in CONTENT):
            continue
        least = int(old.get("SEQUENCE", 0)) + 1 if old else 0
        event.add("sequence", max(int((now - EPOCH).total_seconds()), least))
        event.add("uid", uid)
        event.add("dtstamp", now)
        yield event


def calendar(facts: Facts, person: int, earlier: bytes | None) -> bytes:
    """The `earlier` file keeps all that is not of this roster, such as other months."""
    found: Any = Calendar()
    if earlier:
        found = Calendar.from_ical(earlier)
    else:
        found.add("prodid", "-//focusgen//roster//EN")
        found.add("version", "2.0")
    known = {str(event.get("UID")): event for event in found.walk("VEVENT")}
    events = {str(event["UID"]): event for event in _events(facts, person, known)}
    kept = [part for part in found.subcomponents if str(part.get("UID")) not in events]
    found.subcomponents = [*kept, *events.values()]
    return bytes(found.to_ical())
