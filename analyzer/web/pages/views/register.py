"""The register of coordination requests and operator arrangements."""

import io
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

from analyzer.case.agreement import CoordinationRule
from analyzer.case.coordination import Coordination
from analyzer.request import reminder_mail
from analyzer.web.exchange import letters, register
from analyzer.web.exchange.calendar import deadlines
from analyzer.web.exchange.standing import cases_and_rule, clock, direction
from analyzer.web.models import Case, RegisterEntry
from analyzer.web.pages.forms.edits import stamp
from analyzer.web.pages.forms.register import RegisterForm
from analyzer.web.pages.views.common import (
    done,
    download,
    has_changed,
    mention_others,
    page_of,
    posted,
    show,
)
from analyzer.web.storage.agreements import built_in
from analyzer.web.storage.results import latest_results
from analyzer.web.storage.snapshot import as_json, as_record, as_records

Direction, Status = RegisterEntry.Direction, RegisterEntry.Status


def _summaries() -> Iterator[tuple[Case, dict[str, Any]]]:
    for case in Case.objects.all():
        if results := latest_results(case.id):
            yield case, results.summary


def _entry(entry_id: int) -> RegisterEntry:
    return get_object_or_404(RegisterEntry.with_practice, pk=entry_id)


def _with_requests() -> QuerySet:
    return RegisterEntry.with_practice.prefetch_related("letter__case", "incoming__case")


def listing(request: HttpRequest) -> HttpResponse:
    page, today = page_of(request, _with_requests(), 100), timezone.now().date()
    summaries = list(_summaries())
    for entry in page:
        entry.cases, rule = cases_and_rule(entry, summaries)
        record, *silence = as_records(as_json(entry), rule)
        entry.in_effect = any(one.in_effect(today, rule) for one in (record, *silence))
        entry.clock = clock(record, rule, today)
        if silence:
            entry.clock = ["The reply came too late.", *clock(silence[0], rule, today)]
        entry.request = entry.incoming.first()
        entry.direction, entry.can_remind = direction(entry), _can_remind(entry)
    return show(
        request, "register", page=page, rule=CoordinationRule(), unentered=register.unentered()
    )


@transaction.atomic
def edit(request: HttpRequest, entry_id: int | None = None) -> HttpResponse:
    entry = RegisterEntry() if entry_id is None else _entry(entry_id)
    before = register.facts(entry) if entry.pk else {}
    countries = {code: one.country(code) for one in built_in().values() for code in one.parties}
    stations: set[str] = set()
    for _, summary in _summaries():
        countries |= summary["countries"]
        stations |= {station for _, station in summary["stations"]}
    form = RegisterForm(posted(request), entry, countries, stations)
    if not form.is_valid():
        return show(
            request, "entry", form=form, entry=entry, entry_id=entry_id, shown=stamp(before)
        )
    entry.save()
    mention_others(request, form)
    register.changed(request, [(before, register.facts(entry))])
    if before and (since := _silence_undone(as_record(before), entry)):
        messages.warning(
            request,
            f"This request had counted as coordinated by silence since {since}, and now it does "
            "not. If the reply came on or after that day, give its date, or drives since then "
            "are held against the usual limit.",
        )
    return done(request, f"The entry for {entry.station} is saved.", "register")


def _silence_undone(old: Coordination, entry: RegisterEntry) -> date | None:
    """The day from which a request counted as coordinated, if an undated reply undoes it."""
    if old.status != "requested" or entry.status == old.status or entry.replied:
        return None
    _, rule = cases_and_rule(entry, _summaries())
    start = old.in_effect_from(rule)
    if start is None or start > timezone.now().date() or not old.in_effect(start, rule):
        return None
    return None if as_record(as_json(entry)).in_effect(start, rule) else start


@transaction.atomic
def delete(request: HttpRequest, entry_id: int) -> HttpResponse:
    entry = _entry(entry_id)
    if has_changed(request, register.facts(entry)):
        return done(request, "", "entry", entry_id)
    register.changed(request, [(register.facts(entry), {})])
    entry.delete()
    return done(request, f"The entry for {entry.station} is deleted.", "register")


def reminder(request: HttpRequest, entry_id: int) -> HttpResponse:
    """For all the stations of its request that have had no reply."""
    entry = _entry(entry_id)
    if not _can_remind(entry):
        raise Http404("Only a request of ours that has had no reply takes a reminder.")
    letter, (cases, rule) = entry.letter, cases_and_rule(entry, _summaries())
    keys = ("party", "status", "request_received", "letter", "practice")
    same = RegisterEntry.with_practice.filter(**{key: getattr(entry, key) for key in keys})
    facts: dict[str, Any] = {}
    if case := letter.case if letter else next(iter(cases), None):
        facts = letters.parties_of(case)
    if letter:
        facts |= {key: getattr(letter, key) for key in ("reference", "sender", "recipient")}
    facts["made_up"] = entry.practice
    mail = reminder_mail(
        stations=[one.station for one in same.order_by("id")],
        received=entry.request_received,
        rule=rule,
        today=timezone.now().date(),
        **facts,
    )
    return download(io.BytesIO(mail), "reminder.eml", media_type="message/rfc822")


def _can_remind(entry: RegisterEntry) -> bool:
    return entry.status == Status.REQUESTED and direction(entry) != Direction.RECEIVED


def calendar(request: HttpRequest) -> HttpResponse:
    summaries = list(_summaries())
    entries = list(_with_requests().filter(status=Status.REQUESTED).order_by("id"))
    for entry in entries:
        entry.direction = direction(entry)
    ruled = [(entry, cases_and_rule(entry, summaries)[1]) for entry in entries]
    content = io.BytesIO(deadlines(ruled, timezone.now()))
    return download(content, "deadlines.ics", media_type="text/calendar; charset=utf-8")
