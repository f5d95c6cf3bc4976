"""The register's deadlines as an iCalendar file (RFC 5545)."""

import datetime
import hashlib
from collections.abc import Iterable

from icalendar import Alarm, Calendar, Event

from analyzer.case.agreement import CoordinationRule
from analyzer.lists import first_few
from analyzer.report.mail import stamped
from analyzer.version import __version__
from analyzer.web.models import RegisterEntry
from analyzer.web.storage.snapshot import as_json, as_record

WARNING_DAYS = 7
_DUE = {
    RegisterEntry.Direction.SENT: "Their reply is due, or send a reminder",
    RegisterEntry.Direction.RECEIVED: "Our reply is due",
}


def deadlines(
    entries: Iterable[tuple[RegisterEntry, CoordinationRule]], now: datetime.datetime
) -> bytes:
    """`entries` are the unanswered requests. Stations that share a deadline share its event."""
    events: dict[tuple[str, str, datetime.date], list[RegisterEntry]] = {}
    for entry, rule in entries:
        record = as_record(as_json(entry))
        days = {
            _DUE.get(entry.direction, "A reply is due"): record.reply_due(rule),
            "Coordinated by silence from today": record.in_effect_from(rule),
        }
        for title, day in days.items():
            if day and day <= (entry.valid_until or day):
                events.setdefault((stamped(title, entry.practice), entry.party, day), []).append(
                    entry
                )

    calendar = Calendar()
    calendar.add("prodid", f"-//Borderfield//{__version__}//EN")
    calendar.add("version", "2.0")
    for (title, party, day), own in sorted(events.items(), key=lambda item: item[0][2]):
        names, first = [" ".join(x.station.split()) for x in own], min(own, key=lambda x: x.id)
        # The same when a reminder moves the day, so that a calendar moves its event.
        identity = repr((title, party, first.id, first.station))
        event = Event()
        event.add("uid", f"borderfield-{hashlib.sha256(identity.encode()).hexdigest()[:32]}")
        event.add("dtstamp", now)
        event.add("dtstart", day)
        event.add("dtend", day + datetime.timedelta(1))
        event.add("summary", f"{title}: {first_few(names, 3)} ({party})")
        event.add("description", f"Request for coordination of {', '.join(names)}.")
        alarm = Alarm()
        alarm.add("action", "DISPLAY")
        alarm.add("description", title)
        alarm.add("trigger", datetime.timedelta(-WARNING_DAYS))
        event.add_component(alarm)
        calendar.add_component(event)
    return calendar.to_ical()
