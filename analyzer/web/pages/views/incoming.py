"""What came from the other side: its check, trying a change, and our answer."""

from typing import Any

import numpy as np
from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.http import urlencode

from analyzer.case.coordination import Coordination
from analyzer.errors import InputError
from analyzer.lists import first_few
from analyzer.reply import sentences
from analyzer.reply.change import Setup, describe
from analyzer.reply.study import Effect, Study
from analyzer.reply.study_file import load_study
from analyzer.request import decision_mail
from analyzer.web.exchange import incoming as intake
from analyzer.web.exchange import letters, register, tasks
from analyzer.web.models import Incoming, Job, Letter, RegisterEntry
from analyzer.web.pages.forms.edits import stamp
from analyzer.web.pages.forms.incoming import ChangeForm, CheckForm, DecisionForm, ReplyForm
from analyzer.web.pages.views.common import CaseState, done, download, has_changed, posted
from analyzer.web.storage import audit
from analyzer.web.storage.agreements import agreement_of
from analyzer.web.storage.files import keep
from analyzer.web.wording import for_the_page
from analyzer.web.work import jobs

_MOST_SEGMENTS = 40


def detail(request: HttpRequest, incoming_id: int) -> HttpResponse:
    """Its form has the file checked again."""
    incoming = get_object_or_404(Incoming, pk=incoming_id)
    result, subject = intake.outcome(incoming), (incoming.case_id, Job.Kind.CHECK, incoming.id)
    form = CheckForm(posted(request), incoming, result)
    if form.is_valid():
        _check_again(
            request, incoming, {k: v for k, v in form.cleaned_data.items() if v is not None}
        )
        return done(request, "", "incoming", incoming.id)
    error = jobs.failure(*subject)
    if result is None and not error and not jobs.is_owed(*subject):
        jobs.enqueue(Job.Kind.CHECK, incoming.case_id, subject=incoming.id)
    state = CaseState(incoming.case_id)
    result = intake.outcome(incoming)  # after the work was looked at, so that none slips past
    if result and incoming.kind == Incoming.Kind.COMPLAINT:
        _add_choices(incoming, result)
    return state.show(
        request,
        incoming.kind,
        incoming=incoming,
        result=result,
        form=form,
        error=error,
        reply_error=jobs.failure(incoming.case_id, Job.Kind.REPLY, incoming.id),
        **_about_a_request(incoming, result, state.summary),
        is_outdated=intake.is_outdated(incoming),
    )


@transaction.atomic
def _check_again(request: HttpRequest, incoming: Incoming, given: dict[str, Any]) -> None:
    incoming.refresh_from_db()
    if (received := given.pop("received", incoming.received)) != incoming.received:
        incoming.received = received
        register.update(request, incoming.entries.all(), request_received=received)
    intake.order_check(incoming, **given)
    audit.record(
        request, "checked again", f"{incoming}: {audit.differences({}, given)}", incoming.case
    )


def _about_a_request(
    incoming: Incoming, result: dict[str, Any] | None, summary: dict[str, Any]
) -> dict[str, Any]:
    if incoming.kind != Incoming.Kind.REQUEST:
        return {}
    entries, listed = list(incoming.entries.all()), summary.get("their_cells", {})
    clock = Coordination("requested", request_received=incoming.received)
    rule, names = agreement_of(incoming.case).coordination, {x.station for x in entries}
    theirs = [x for x in (result or {}).get("stations", ()) if x["id"] in names]
    return {
        "due": clock.reply_due(rule),
        "silence": clock.in_effect_from(rule),
        "other_days": sorted({x.request_received for x in entries} - {incoming.received, None}),
        "unlisted": [x["id"] for x in theirs if listed.get(x["id"]) != intake.identity(x)],
    }


def _add_choices(incoming: Incoming, result: dict[str, Any]) -> None:
    """To each cell, the number of its station and what the reply would announce for that."""
    changes = intake.changes(incoming, result)
    for number, station in enumerate(result["stations"]):
        now = Setup(*station["now"])
        chosen = changes.get(station["id"], now)
        for cell in result["cells"]:
            if cell["station"] == station["shown_id"]:
                cell |= {"number": number, "query": _query(chosen._asdict())}
                cell["chosen"] = describe(now, chosen) if cell["certain"] else ""
                for option in cell["options"]:  # whichever cure is opened, a wrong PCI goes too
                    option["query"] = _query(option | {"pci": Setup(*station["advice"]).pci})


def _query(settings: dict[str, Any]) -> str:
    return urlencode({key: settings[key] for key in Setup._fields if settings[key] is not None})


def original(request: HttpRequest, incoming_id: int, name: str) -> HttpResponse:
    incoming = get_object_or_404(Incoming, pk=incoming_id)
    if name not in incoming.files:
        raise Http404
    return download(settings.DATA.store.path(incoming.files[name]), name)


def _checked(incoming_id: int, kind: Any) -> tuple[Incoming, dict[str, Any]]:
    incoming = get_object_or_404(Incoming, pk=incoming_id, kind=kind)
    if (result := intake.outcome(incoming)) is None:
        raise Http404("It is being checked. Open it under the case's Letters.")
    return incoming, result


def try_change(request: HttpRequest, incoming_id: int, number: int) -> HttpResponse:
    """Asked for, it shows the effect of some settings. Sent, it chooses them for the reply."""
    incoming, result = _checked(incoming_id, Incoming.Kind.COMPLAINT)
    if number >= len(result["stations"]):
        raise Http404
    station = result["stations"][number]
    study = load_study(intake.folder_of(incoming) / tasks.study_name(number))
    form = ChangeForm(request.POST if request.method == "POST" else request.GET, study, station)
    if request.method == "POST" and form.is_valid():
        with transaction.atomic():
            incoming.refresh_from_db()
            if not has_changed(request, incoming.checks, incoming.chosen.get(station["id"])):
                incoming.chosen[station["id"]] = form.setup
                incoming.save()
                chosen = f"{station['id']}: {describe(study.now, form.setup)}"
                audit.record(request, "chose a change", chosen, incoming.case)
        return done(request, "", "incoming", incoming.id)
    return CaseState(incoming.case_id).show(
        request,
        "change",
        incoming=incoming,
        station=station,
        form=form,
        unit=result["complaint"]["unit"],
        shown=stamp(incoming.checks, incoming.chosen.get(station["id"])),
        **_about(study, form.setup, study.effect(form.setup)) if form.is_valid() else {},
    )


def _about(study: Study, setup: Setup, effect: Effect) -> dict[str, Any]:
    over_db = effect.after_dbuv_m - study.measured.limit_dbuv_m
    columns = study.measured._asdict() | {"after_dbuv_m": effect.after_dbuv_m, "over_db": over_db}
    columns["start_km"] = study.measured.start_m / 1000
    rows = [
        {name: float(x[row]) if np.isfinite(x[row]) else None for name, x in columns.items()}
        for row in np.sort(np.argsort(-over_db, kind="stable")[:_MOST_SEGMENTS])
    ]
    return {
        "change": describe(study.now, setup),
        "is_sound": effect.is_sound,
        "sentences": sentences.trial(study, effect),
        "rows": rows,
        "segments": len(over_db),
    }


@transaction.atomic
def reply(request: HttpRequest, incoming_id: int) -> HttpResponse:
    incoming, result = _checked(incoming_id, Incoming.Kind.COMPLAINT)
    changes = intake.changes(incoming, result)
    form = ReplyForm(posted(request), incoming.case, result, changes)
    if form.is_valid():
        if has_changed(request, incoming.checks, changes):
            return done(request, "", "incoming", incoming.id)
        day = form.cleaned_data.get("change_date")
        order = form.cleaned_data | {"change_date": day and day.isoformat(), "changes": changes}
        try:
            letters.order_letter(
                Job.Kind.REPLY,
                incoming.case,
                request.user,
                incoming.id,
                basis=incoming.basis,
                **order,
            )
            return done(request, "", "incoming", incoming.id)
        except InputError as error:
            form.add_error(None, str(error))
    announced = []
    for number, station in enumerate(result["stations"]):
        if setup := changes.get(station["id"]):
            study = load_study(intake.folder_of(incoming) / tasks.study_name(number))
            announced.append({"id": station["id"], **_about(study, setup, study.effect(setup))})
    _add_choices(incoming, result)
    return CaseState(incoming.case_id).show(
        request,
        "reply",
        incoming=incoming,
        result=result,
        announced=announced,
        is_outdated=intake.is_outdated(incoming),
        form=form,
        shown=stamp(incoming.checks, changes),
    )


@transaction.atomic
def list_stations(request: HttpRequest, incoming_id: int) -> HttpResponse:
    incoming, result = _checked(incoming_id, Incoming.Kind.REQUEST)
    try:
        added = intake.list_stations(incoming.case, result)
    except InputError as error:
        messages.error(request, for_the_page(error))
        added = []
    if not added:
        return done(request, "", "incoming", incoming.id)
    audit.record(request, "listed a request's stations", ", ".join(added), incoming.case)
    return done(request, f"The case's list now has {first_few(added, 8)}.", "incoming", incoming.id)


@transaction.atomic
def decide(request: HttpRequest, incoming_id: int) -> HttpResponse:
    incoming = get_object_or_404(Incoming, pk=incoming_id, kind=Incoming.Kind.REQUEST)
    form = DecisionForm(posted(request), incoming)
    if not form.is_valid():
        return CaseState(incoming.case_id).show(request, "decide", incoming=incoming, form=form)
    data = form.cleaned_data
    entries = incoming.entries.filter(pk__in=data["stations"]).order_by("id")
    names, is_agreed = [x.station for x in entries], data["status"] != RegisterEntry.Status.REFUSED
    addressed = {key: data[key] for key in ("reference", "sender", "recipient")}
    parties = letters.parties_of(incoming.case)
    parties["made_up"] |= entries[0].practice
    mail = decision_mail(
        stations=names,
        agreed=is_agreed,
        agreed_dbuv_m=data["agreed_dbuv_m"],
        unit=agreement_of(incoming.case).unit,
        grounds=data["grounds"],
        received=entries[0].request_received or incoming.received,
        today=timezone.now().date(),
        **addressed,
        **parties,
    )
    terms = {key: data[key] for key in ("status", "agreed_dbuv_m")}
    letter = Letter(
        case=incoming.case,
        kind=Letter.Kind.DECISION,
        incoming=incoming,
        written_by=request.user,
        written=timezone.now(),
        headline=[f"We {'agree' if is_agreed else 'do not agree'} to: {', '.join(names)}."],
        stations=[{"station": x.station, "party": x.party, **terms} for x in entries],
        **addressed,
    )
    letters.save_letter(letter, {"answer.eml": keep([mail]).sha256})
    return done(request, "", "letter", letter.id)
