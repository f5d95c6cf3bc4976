"""The page that every filing goes through: what will be sent, and what to acknowledge."""

from typing import Any

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from analyzer.case.details import ITEM_KEYS
from analyzer.errors import InputError
from analyzer.report import review
from analyzer.web.models import Case, Job
from analyzer.web.pages.forms.reports import FileForm
from analyzer.web.pages.views.common import CaseState, done, posted
from analyzer.web.storage import audit
from analyzer.web.work import drafts, jobs, letter
from analyzer.web.work.filing import foreseen, letter_facts, obstacle, order_filing

_MOST_FORMS = 10


def check_and_file(request: HttpRequest, case_id: int) -> HttpResponse:
    """What was typed stays in the session, as a changed case has no form until its new draft."""
    case, typed = get_object_or_404(Case, pk=case_id), f"filing {case_id}"
    form = FileForm(posted(request))
    if form.is_valid():
        try:
            with transaction.atomic():
                order_filing(case, request.user, **form.cleaned_data)
                audit.record(request, "asked to file", "", case)
            request.session.pop(typed, None)
            return done(request, "", "report", case_id)
        except InputError as error:
            form.add_error(None, str(error))
    if form.is_bound:
        request.session[typed] = {key: form[key].data for key in form.fields if key != "version"}
    elif typed in request.session:
        form.initial = request.session[typed]
    elif last := case.filings.first():
        form.initial = {"sender": last.sender, "recipient": last.recipient}
    return _show(request, case, form)


def _show(request: HttpRequest, case: Case, form: FileForm) -> HttpResponse:
    preview = case.id, Job.Kind.PREVIEW
    if not (
        obstacle(case) or drafts.read(case) or jobs.is_owed(*preview) or jobs.failure(*preview)
    ):
        jobs.enqueue(Job.Kind.PREVIEW, case.id)
    state = CaseState(case.id)
    reason = obstacle(state.case)
    draft = None if reason else drafts.read(state.case)
    return state.show(
        request,
        "file",
        form=form,
        obstacle=reason,
        preview_error=jobs.failure(*preview),
        draft=draft,
        **_about(state.case, draft, form) if draft else {},
    )


def _about(case: Case, draft: drafts.Draft, form: FileForm) -> dict[str, Any]:
    filing, ticked = foreseen(case), form["acknowledged"].value() or ()
    facts = draft["letter"] | letter_facts(filing, case.title)
    facts["bundle_sha256"] = "[computed on filing]"
    subject, body = letter.subject_and_body(facts, bundle_attached=True)
    lines_without = letter.subject_and_body(facts, bundle_attached=False)[1].splitlines()
    points = drafts.points(case, draft)
    headings = {
        review.NO_COMPLAINT: "No complaint",
        review.DOUBT: draft["doubts_heading"],
        review.DRIVE: "Drives left out",
        review.EMPTY: "Empty items of the form",
    }
    groups = {
        heading: [
            {"point": point, "is_ticked": point.key in ticked, "link": _link(case, point)}
            for point in points
            if point.kind == kind
        ]
        for kind, heading in headings.items()
    }
    return {
        "filing": filing,
        "mail": facts | {"subject": subject, "body": body},
        "without_bundle": [line for line in lines_without if line not in body.splitlines()],
        "most_mb": letter.MAX_EXTRA_BYTES // 1_000_000,
        "groups": [(heading, rows) for heading, rows in groups.items() if rows],
        "point_count": len(points),
        "forms": draft["forms"][:_MOST_FORMS],
        "more_forms": len(draft["forms"][_MOST_FORMS:]),
    }


def _link(case: Case, point: drafts.Point) -> dict[str, str]:
    """Where it is mended."""
    if key := ITEM_KEYS.get(point.item):
        address = reverse("details", args=[case.id]) + f"?back=file#id_{key}"
        return {"address": address, "text": "Fill it in"}
    route = "drives" if point.kind in (review.DRIVE, review.EMPTY) else "findings"
    return {"address": reverse(route, args=[case.id]), "text": f"See the {route}"}
