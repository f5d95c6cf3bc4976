"""Keeping the register in step with the requests that are sent and received."""

import datetime
import math
from collections.abc import Iterable, Mapping
from typing import Any

from django.db.models import Q
from django.http import HttpRequest

from analyzer.web.models import Case, Incoming, Letter, RegisterEntry
from analyzer.web.storage import audit
from analyzer.web.storage.results import latest_results
from analyzer.web.storage.snapshot import as_json
from analyzer.web.work import jobs

Direction, Status = RegisterEntry.Direction, RegisterEntry.Status
Facts = dict[str, Any]

_LONGEST_ID = RegisterEntry._meta.get_field("station").max_length
_HIGHEST_DBUV_M = 200  # that a station list may state


def facts(entry: RegisterEntry) -> Facts:
    practice = {"practice": True} if entry.practice else {}
    return as_json(entry) | {"direction": entry.direction, "note": entry.note} | practice


def changed(by: HttpRequest | str, changes: Iterable[tuple[Facts, Facts]]) -> None:
    """Each entry's `facts` before and after. A case that may list one is analysed again."""
    named = []
    for before, after in changes:
        station = (after or before)["station"]
        audit.record(by, "changed the register", f"{station}: {audit.differences(before, after)}")
        idle = {"note": "", "direction": ""}  # no finding rests on these
        if before | idle != after | idle and "practice" not in before | after:
            named += [[one["party"], one["station"]] for one in (before, after) if one]
    for case in Case.objects.filter(attachments__role="stations"):
        results = latest_results(case.id)
        is_current = results and results.version == case.version
        listed = results.summary["stations"] if results and is_current else named
        if any(station in listed for station in named):
            jobs.case_changed(case.id)


def unentered() -> list[Incoming]:
    """Their requests that could not be read, or not yet, and have not been sent again since."""
    requests = Incoming.objects.filter(kind=Incoming.Kind.REQUEST)
    return [
        one
        for one in requests.filter(registered=False, entries=None)
        if not requests.filter(registered=True, name=one.name, received=one.received, id__gt=one.id)
    ]


def enter_received(
    incoming: Incoming, stations: Iterable[Mapping[str, Any]], made_up: bool
) -> None:
    """The clock runs whether or not anyone looks. Silence grants the field that was asked for.

    `made_up` is true where either the request or the case that took it in says so.
    """
    home, asked = incoming.case.settings["complainant"], []
    known = set(incoming.entries.values_list("station", flat=True))
    for station in stations:
        lines, name = station["lines"], station["id"][:_LONGEST_ID]
        if lines and station["country"] != home and name not in known:
            levels = [
                x["predicted_dbuv_m"] if x["stated_dbuv_m"] is None else x["stated_dbuv_m"]
                for x in lines
            ]
            levels += [line["limit_dbuv_m"] for line in lines]
            asked.append(request_for(name, station["country"], levels))
    by = incoming.taken_by.username
    incoming.entries.add(*_entries(by, asked, Direction.RECEIVED, incoming.received, made_up))


def request_for(station: str, party: str, levels_dbuv_m: Iterable[float]) -> Facts:
    """An entry has one level for all lines: the highest, rounded up."""
    level_dbuv_m = min(math.ceil(round(max(levels_dbuv_m) * 10, 6)) / 10, _HIGHEST_DBUV_M)
    return {"station": station, "party": party, "asked_dbuv_m": level_dbuv_m}


def _entries(
    by: HttpRequest | str,
    asked: Iterable[Facts],
    direction: Any,
    day: datetime.date,
    practice: bool,
    **more: Any,
) -> list[RegisterEntry]:
    """The same request has one entry and one clock, until a reply has ended that."""
    entries, new = [], []
    for one in asked:
        same = {**one, "direction": direction, "practice": practice}
        entry = RegisterEntry.with_practice.filter(
            Q(status=Status.REQUESTED, valid_until=None) | Q(replied__gte=day), **same
        ).first()
        if entry is None:
            own = {"request_received": day, "status": Status.REQUESTED}
            new.append(entry := RegisterEntry.with_practice.create(**same, **own, **more))
        entries.append(entry)
    changed(by, [({}, facts(entry)) for entry in new])
    return entries


def enter_sent(by: HttpRequest, letter: Letter, was: datetime.date | None) -> None:
    """A request starts its clock, and our reply to theirs stops that one.

    `was` is the day that it had, where that is only corrected.
    """
    if letter.kind == Letter.Kind.REQUEST and was:
        update(by, letter.entries.filter(request_received=was), request_received=letter.sent)
    elif letter.kind == Letter.Kind.REQUEST:
        practice = letter.case.settings.get("made_up", False)
        _entries(by, letter.stations, Direction.SENT, letter.sent, practice, letter=letter)
    elif letter.kind == Letter.Kind.DECISION:
        names, one = [x["station"] for x in letter.stations], letter.stations[0]
        entries = letter.incoming.entries.filter(station__in=names)
        if not was:
            record_reply(
                by,
                entries.filter(valid_until=None),
                letter.sent,
                one["status"],
                one["agreed_dbuv_m"],
            )
            return
        for key, days in (("replied", 0), ("valid_from", 0), ("valid_until", -1)):
            old, new = (day + datetime.timedelta(days) for day in (was, letter.sent))
            update(by, entries.filter(**{key: old}), **{key: new})


def record_reply(
    by: HttpRequest,
    entries: Iterable[RegisterEntry],
    day: datetime.date,
    status: str,
    agreed_dbuv_m: float | None,
) -> None:
    """A reply holds from its day. It changes nothing of what was agreed for the days before."""
    is_agreed, changes = status == Status.COORDINATED, []
    terms = {
        "status": status,
        "agreed_dbuv_m": agreed_dbuv_m if is_agreed else None,
        "valid_from": day if is_agreed else None,
    }
    for entry in entries:
        before = facts(entry)
        if entry.valid_from and entry.valid_from < day:
            changes += _succeed(entry, day, terms)
            continue
        _save(entry, terms | {"replied": min(entry.replied or day, day)})
        changes.append((before, facts(entry)))
    changed(by, changes)


def _succeed(entry: RegisterEntry, day: datetime.date, terms: Facts) -> list[tuple[Facts, Facts]]:
    """End an agreement on the day before, and enter what takes its place."""
    before, requests = facts(entry), list(entry.incoming.all())
    successor = RegisterEntry.with_practice.get(pk=entry.pk)
    _save(successor, terms | {"pk": None})
    successor.incoming.add(*requests)
    _save(entry, {"valid_until": day - datetime.timedelta(1)})
    return [(before, facts(entry)), ({}, facts(successor))]


def _save(entry: RegisterEntry, values: Facts) -> None:
    for key, value in values.items():
        setattr(entry, key, value)
    entry.save()


def update(by: HttpRequest, entries: Iterable[RegisterEntry], **values: Any) -> None:
    changes = []
    for entry in entries:
        before = facts(entry)
        _save(entry, values)
        changes.append((before, facts(entry)))
    changed(by, changes)
