"""Where an entry of the register stands: who asked, under which rule, and what is due."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from analyzer.case.agreement import CoordinationRule
from analyzer.case.coordination import Coordination
from analyzer.web.models import Case, RegisterEntry
from analyzer.web.storage.agreements import agreement_of

Direction, Status = RegisterEntry.Direction, RegisterEntry.Status


def cases_and_rule(
    entry: RegisterEntry, summaries: Iterable[tuple[Case, dict[str, Any]]]
) -> tuple[list[Case], CoordinationRule]:
    listed = [pair for pair in summaries if [entry.party, entry.station] in pair[1]["stations"]]
    rule = CoordinationRule(**listed[0][1]["coordination_rule"] if listed else {})
    if request := entry.letter or entry.incoming.first():
        rule = agreement_of(request.case).coordination
    return [case for case, _ in listed], rule


def clock(record: Coordination, rule: CoordinationRule, today: date) -> list[str]:
    """Where a record stands today, in words."""
    start, due, end = record.in_effect_from(rule), record.reply_due(rule), record.valid_until
    if start is None:
        return ["The usual limit applies."]
    if end and end < today:
        return [f"Ended on {end}."]
    until = f", until {end}" if end else ""
    if record.status != "requested" or due is None:
        return [f"{'Since' if start <= today else 'Takes effect on'} {start}{until}."]
    if start <= today:
        return [f"Coordinated by silence since {start}{until}."]
    reply = f"Reply due by {due}." if today <= due else f"Reply overdue since {due}."
    if today > due and not record.reminder_sent:
        reply += " No reminder is recorded."
    if end and end < start:
        return [reply, f"It ends on {end}, before silence would count."]
    days = (start - today).days
    silence = f"With no reply, coordinated from {start}, in {days} day{'s' * (days > 1)}."
    return [reply, silence, *["The reminder does not put that off."] * (due >= start)]


def direction(entry: RegisterEntry) -> str:
    """Where none is recorded, a station's own country is the one that asks."""
    if entry.direction or entry.status == Status.ARRANGEMENT:
        return entry.direction
    homes = set(Case.objects.values_list("settings__complainant", flat=True))
    if len(homes) != 1:
        return ""
    return str(Direction.SENT if entry.party in homes else Direction.RECEIVED)
