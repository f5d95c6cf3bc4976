"""The register of coordination requests and operator arrangements."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

from analyzer.case.agreement import CoordinationRule
from analyzer.case.coordination import Coordination
from analyzer.web import audit, jobs
from analyzer.web.forms.cases import built_in
from analyzer.web.forms.edits import stamp
from analyzer.web.forms.register import RegisterForm
from analyzer.web.models import Case, RegisterEntry
from analyzer.web.results import latest_results
from analyzer.web.snapshot import as_json, as_record
from analyzer.web.views.common import done, has_changed, mention_others, page_of, posted, show


def _summaries() -> Iterator[tuple[Case, dict[str, Any]]]:
    for case in Case.objects.all():
        if results := latest_results(case.id):
            yield case, results.summary


def _cases_and_rule(
    entry: RegisterEntry, summaries: Iterable[tuple[Case, dict[str, Any]]]
) -> tuple[list[Case], CoordinationRule]:
    listed = [pair for pair in summaries if [entry.party, entry.station] in pair[1]["stations"]]
    rule = CoordinationRule(**listed[0][1]["coordination_rule"] if listed else {})
    return [case for case, _ in listed], rule


def listing(request: HttpRequest) -> HttpResponse:
    page, today = page_of(request, RegisterEntry.objects.all(), 100), timezone.now().date()
    summaries = list(_summaries())
    for entry in page:
        entry.cases, rule = _cases_and_rule(entry, summaries)
        record = as_record(as_json(entry))
        entry.in_effect = record.in_effect(today, rule)
        entry.clock = clock(record, rule, today)
    return show(request, "register", page=page, rule=CoordinationRule())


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


@transaction.atomic
def edit(request: HttpRequest, entry_id: int | None = None) -> HttpResponse:
    entry = RegisterEntry() if entry_id is None else get_object_or_404(RegisterEntry, pk=entry_id)
    before = as_json(entry) | {"note": entry.note} if entry.pk else {}
    countries = {code: one.country(code) for one in built_in().values() for code in one.parties}
    stations: set[str] = set()
    for _, summary in _summaries():
        countries |= summary["countries"]
        stations |= {station for _, station in summary["stations"]}
    form = RegisterForm(posted(request), entry, countries, stations)
    if not form.is_valid():
        return show(request, "entry", form=form, entry_id=entry_id, shown=stamp(before))
    entry.save()
    mention_others(request, form)
    _changed(request, entry, before, as_json(entry) | {"note": entry.note})
    if before and (since := _silence_undone(as_record(before), entry)):
        messages.warning(
            request,
            f"This request had counted as coordinated by silence since {since}, and now it does "
            "not. If the reply came on or after that day, add the unanswered request again as an "
            "entry of its own, or drives since then are held against the usual limit.",
        )
    return done(request, f"The entry for {entry.station} is saved.", "register")


def _silence_undone(old: Coordination, entry: RegisterEntry) -> date | None:
    """The day from which a request counted as coordinated, if the reply now entered undoes it.

    A reply has no date here, so only the user can tell whether it came in time.
    """
    if old.status != "requested" or entry.status == old.status:
        return None
    _, rule = _cases_and_rule(entry, _summaries())
    start = old.in_effect_from(rule)
    if start is None or start > timezone.now().date() or not old.in_effect(start, rule):
        return None
    return None if as_record(as_json(entry)).in_effect(start, rule) else start


@transaction.atomic
def delete(request: HttpRequest, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(RegisterEntry, pk=entry_id)
    if has_changed(request, as_json(entry) | {"note": entry.note}):
        return done(request, "", "entry", entry_id)
    _changed(request, entry, as_json(entry), {})
    entry.delete()
    return done(request, f"The entry for {entry.station} is deleted.", "register")


def _changed(request: HttpRequest, entry: RegisterEntry, before: dict, after: dict) -> None:
    """Every case that may list the station is analysed again."""
    changes = audit.differences(before, after)
    audit.record(request, "changed the register", f"{entry.station}: {changes}")
    if before | {"note": ""} == after | {"note": ""}:  # no finding rests on the note
        return
    named = [[one["party"], one["station"]] for one in (before, after) if one]
    for case in Case.objects.filter(attachments__role="stations"):
        results = latest_results(case.id)
        listed = (
            results.summary["stations"] if results and results.version == case.version else named
        )
        if any(station in listed for station in named):
            jobs.case_changed(case.id)
