"""Keeping the register in step with the requests that are sent and received."""

import datetime
import math
from collections.abc import Iterable, Mapping
from typing import Any

from django.http import HttpRequest

from analyzer.web import audit, jobs
from analyzer.web.models import Case, Incoming, Letter, RegisterEntry
from analyzer.web.results import latest_results
from analyzer.web.snapshot import as_json

Direction, Status = RegisterEntry.Direction, RegisterEntry.Status
Facts = dict[str, Any]

_LONGEST_ID = RegisterEntry._meta.get_field("station").max_length
_HIGHEST_DBUV_M = 200  # that a station list may state


def facts(entry: RegisterEntry) -> Facts:
    return as_json(entry) | {"direction": entry.direction, "note": entry.note}


def changed(by: HttpRequest | str, changes: Iterable[tuple[Facts, Facts]]) -> None:
    """Each entry's `facts` before and after. A case that may list one is analysed again."""
    named = []
    for before, after in changes:
        station = (after or before)["station"]
        audit.record(by, "changed the register", f"{station}: {audit.differences(before, after)}")
        idle = {"note": "", "direction": ""}  # no finding rests on these
        if before | idle != after | idle:
            named += [[one["party"], one["station"]] for one in (before, after) if one]
    for case in Case.objects.filter(attachments__role="stations"):
        results = latest_results(case.id)
        is_current = results and results.version == case.version
        listed = results.summary["stations"] if results and is_current else named
        if any(station in listed for station in named):
            jobs.case_changed(case.id)


def enter_received(incoming: Incoming, stations: Iterable[Mapping[str, Any]]) -> None:
    """The clock runs whether or not anyone looks. Silence grants the field that was asked for."""
    home, entries = incoming.case.settings["complainant"], []
    for station in stations:
        levels = [
            line["predicted_dbuv_m"] if line["stated_dbuv_m"] is None else line["stated_dbuv_m"]
            for line in station["lines"]
        ]
        if station["country"] == home or not levels:
            continue
        level_dbuv_m = max(*levels, *(line["limit_dbuv_m"] for line in station["lines"]))
        entry, is_new = RegisterEntry.objects.get_or_create(
            station=station["id"][:_LONGEST_ID],
            party=station["country"],
            request_received=incoming.received,
            agreed_dbuv_m=min(math.ceil(level_dbuv_m * 10) / 10, _HIGHEST_DBUV_M),
            direction=Direction.RECEIVED,
            defaults={"status": Status.REQUESTED, "incoming": incoming},
        )
        entries += [entry] * is_new
    changed(incoming.taken_by.username, [({}, facts(entry)) for entry in entries])


def enter_sent(by: HttpRequest, letter: Letter, is_new: bool) -> None:
    """A request starts its clock, and our reply to theirs stops that one."""
    if letter.kind == Letter.Kind.REQUEST and is_new:
        own = {"direction": Direction.SENT, "request_received": letter.sent, "letter": letter}
        entries = [RegisterEntry.objects.create(**one, **own) for one in letter.stations]
        changed(by, [({}, facts(entry)) for entry in entries])
    elif letter.kind == Letter.Kind.REQUEST:
        update(by, letter.entries.all(), request_received=letter.sent)
    elif letter.kind == Letter.Kind.DECISION:
        names, one = [x["station"] for x in letter.stations], letter.stations[0]
        entries = letter.incoming.entries.filter(station__in=names)
        record_reply(by, entries, one["status"], letter.sent, one["agreed_dbuv_m"])


def record_reply(
    by: HttpRequest,
    entries: Iterable[RegisterEntry],
    status: str,
    day: datetime.date,
    agreed_dbuv_m: float | None,
) -> None:
    """Without a level, the one that was asked for stands."""
    is_agreed = status == Status.COORDINATED
    level = {"agreed_dbuv_m": agreed_dbuv_m} if is_agreed and agreed_dbuv_m is not None else {}
    update(by, entries, status=status, replied=day, valid_from=day if is_agreed else None, **level)


def update(by: HttpRequest, entries: Iterable[RegisterEntry], **values: Any) -> None:
    changes = []
    for entry in entries:
        before = facts(entry)
        for key, value in values.items():
            setattr(entry, key, value)
        entry.save()
        changes.append((before, facts(entry)))
    changed(by, changes)
