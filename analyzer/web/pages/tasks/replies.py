"""Replies that are owed, by us and to us. The clocks are the register's."""

import datetime
from collections.abc import Iterator

from django.urls import reverse

from analyzer.case.agreement import CoordinationRule
from analyzer.case.coordination import Coordination
from analyzer.lists import first_few
from analyzer.web.exchange import standing
from analyzer.web.exchange.calendar import WARNING_DAYS
from analyzer.web.exchange.register import unentered
from analyzer.web.models import Incoming, RegisterEntry
from analyzer.web.pages.tasks.digest import Digests
from analyzer.web.pages.tasks.task import Task, Urgency
from analyzer.web.storage import agreements
from analyzer.web.storage.snapshot import as_json, as_record

Direction = RegisterEntry.Direction


def to_requests(cases: Digests, today: datetime.date) -> Iterator[Task]:
    """Closing a case stops no clock: silence coordinates the station in every case."""
    summaries = [(case, digest) for case, digest in cases.items() if digest]
    for entries in _requests(today):
        first = entries[0]
        listing, rule = standing.cases_and_rule(first, summaries)
        record = as_record(as_json(first))
        if record.reply_due(rule) is None or record.in_effect(today, rule):
            continue
        paper = first.letter or first.incoming.first()
        real = [one for one in listing if not one.settings.get("made_up")]
        case = paper.case if paper else next(iter(real), None)
        stations = f"{first_few([x.station for x in entries], 3)} ({first.party})"
        day, detail = _last_day(record, rule), " ".join(standing.clock(record, rule, today))
        if standing.direction(first) != Direction.SENT:
            urgency, title = _by(day, today), f"Reply to the request for {stations}"
        elif day < today and not record.reminder_sent:
            urgency, title = Urgency.OVERDUE, f"Send a reminder of our request for {stations}"
        else:
            urgency, title = Urgency.AWAITED, f"Record their reply to our request for {stations}"
        route = "letter" if first.letter else "incoming"
        url = reverse(route, args=[paper.id]) if paper else reverse("register")
        yield Task(urgency, title, url, detail, case, day, first.practice)

    for incoming in unentered():
        record = Coordination("requested", request_received=incoming.received)
        agreement = agreements.find(agreements.key_of(incoming.case))
        rule = agreement.coordination if agreement else CoordinationRule()
        if not (incoming.case.closed or record.in_effect(today, rule)):
            title = f"Get their request “{incoming.name}” into the register"
            detail = " ".join(["It has not been read.", *standing.clock(record, rule, today)])
            url, day = reverse("incoming", args=[incoming.id]), _last_day(record, rule)
            yield Task(_by(day, today), title, url, detail, incoming.case, day)


def _requests(today: datetime.date) -> list[list[RegisterEntry]]:
    """The unanswered entries. Those that share a request and its clock are together."""
    entries = RegisterEntry.with_practice.filter(status=RegisterEntry.Status.REQUESTED)
    entries = entries.exclude(valid_until__lt=today).order_by("id")
    groups: dict[tuple[object, ...], list[RegisterEntry]] = {}
    for x in entries.prefetch_related("letter__case", "incoming__case"):
        papers = x.letter_id, *(incoming.id for incoming in x.incoming.all())
        key = x.party, x.direction, x.request_received, x.reminder_sent, x.practice, papers
        groups.setdefault(key, []).append(x)
    return list(groups.values())


def _last_day(record: Coordination, rule: CoordinationRule) -> datetime.date:
    """For a reply. A late reminder does not put off the day on which silence counts."""
    due, silence = record.reply_due(rule), record.in_effect_from(rule)
    assert due is not None
    assert silence is not None
    return min(due, silence - datetime.timedelta(1))


def _by(day: datetime.date, today: datetime.date) -> Urgency:
    if day < today:
        return Urgency.OVERDUE
    return Urgency.DUE_SOON if (day - today).days <= WARNING_DAYS else Urgency.TO_ANSWER


def to_complaints() -> Iterator[Task]:
    """An agreement sets no day for this. Once a reply is written, the task is to send it."""
    complaints = Incoming.objects.filter(kind=Incoming.Kind.COMPLAINT, case__closed=False)
    for one in complaints.filter(letters=None).select_related("case").defer("basis"):
        title, url = "Reply to their complaint", reverse("incoming", args=[one.id])
        detail = f"Received {one.received}: {one.name}."
        yield Task(Urgency.TO_ANSWER, title, url, detail, one.case, one.received)
