"""The report: its details, the preview, and the filings."""

import io

from django.conf import settings
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from analyzer.case.details import VICTIM_ITEMS, ReportDetails, missing_items
from analyzer.web.exchange import papers
from analyzer.web.models import Case, Filing, Job
from analyzer.web.pages.forms.base import stated
from analyzer.web.pages.forms.reports import DetailsForm, StepForm
from analyzer.web.pages.views.common import (
    CaseState,
    done,
    download,
    download_folder,
    mention_others,
    page_of,
    posted,
    show,
    work_on,
)
from analyzer.web.pages.views.filing import check_and_file
from analyzer.web.storage import audit, victims
from analyzer.web.storage.results import preview_path
from analyzer.web.wording import for_the_page
from analyzer.web.work import jobs
from analyzer.web.work.filing import obstacle

_FILED = {
    "report.pdf": ("report", "{}.pdf", "application/pdf"),
    "letter.eml": ("letter", "{}.eml", "message/rfc822"),
    "evidence.zip": ("bundle", "{}-evidence.zip", "application/zip"),
    "findings.csv": ("table", "{}-findings.csv", "text/csv; charset=utf-8"),
    "findings.json": ("findings", "{}-findings.json", "application/json"),
}


def overview(request: HttpRequest, case_id: int) -> HttpResponse:
    if request.method == "POST":  # as release 0.1.0 filed
        return check_and_file(request, case_id)
    state = CaseState(case_id)
    case = state.case
    details = ReportDetails(**case.settings.get("report", {}))
    return state.show(
        request,
        "report",
        last=case.filings.first(),
        missing=list(missing_items(details)),
        item_count=len(VICTIM_ITEMS),
        left_out=state.left_out(),
        has_preview=preview_path(case_id, case.version).exists(),
        is_previewing=jobs.is_owed(case_id, Job.Kind.PREVIEW),
        preview_error=jobs.failure(case_id, Job.Kind.PREVIEW),
        filing_error=jobs.failure(case_id, Job.Kind.FILE),
        obstacle=obstacle(case),
    )


def details(request: HttpRequest, case_id: int) -> HttpResponse:
    stations = victims.choices(get_object_or_404(Case, pk=case_id))  # slow, so before the lock
    with transaction.atomic():
        state = CaseState(case_id)
        case, before = state.case, state.case.settings.get("report", {})
        form = DetailsForm(posted(request), before, stations)
        if not form.is_valid() or form.is_filling_in:
            return state.show(request, "details", form=form)
        if changes := audit.differences(before, form.details):
            case.settings["report"] = form.details
            case.save()
            jobs.case_changed(case.id)
            audit.record(request, "changed the report's details", changes, case)
    mention_others(request, form)
    return done(request, "The details are saved.", _back(request), case.id)


def _back(request: HttpRequest) -> str:
    return "file" if request.GET.get("back") == "file" else "report"


def order_preview(request: HttpRequest, case_id: int) -> HttpResponse:
    jobs.enqueue(Job.Kind.PREVIEW, get_object_or_404(Case, pk=case_id).id)
    return done(request, "", _back(request), case_id)


def preview(request: HttpRequest, case_id: int) -> HttpResponse:
    path = preview_path(case_id, get_object_or_404(Case, pk=case_id).version)
    if not path.exists():
        raise Http404("There is no preview of the case as it now stands. Make one under Report.")
    return download(path, "preview.pdf", media_type="application/pdf")


def filings(request: HttpRequest) -> HttpResponse:
    found = Filing.objects.select_related("case").prefetch_related("steps")
    return show(request, "filings", page=page_of(request, found, 50))


@transaction.atomic
def filing(request: HttpRequest, filing_id: int) -> HttpResponse:
    filed = get_object_or_404(Filing, pk=filing_id)
    form = StepForm(posted(request), filed)
    if not form.is_valid():
        work = work_on(filed.case)  # before the papers are looked at, so that no verdict slips past
        return show(
            request,
            "filing",
            filing=filed,
            warnings=[for_the_page(text) for text in filed.warnings],
            form=form,
            work=work,
            latest=filed.case.filings.first(),
            is_signed=bool(papers.signed_copies(filed.papers.all())),
        )
    step, day, note = (form.cleaned_data[key] for key in ("step", "date", "note"))
    filed.steps.update_or_create(
        step=step, defaults={"date": day} | stated({"note": note}, ["note"])
    )
    audit.record(request, f"marked as {step}", f"{filed.reference} on {day}. {note}", filed.case)
    return done(request, f"Recorded as {step}.", "filing", filed.id)


def filed_file(request: HttpRequest, filing_id: int, name: str) -> HttpResponse:
    filed = get_object_or_404(Filing, pk=filing_id)
    if name == "folder.zip":
        files = {path: settings.DATA.store.path(sha256) for path, sha256 in filed.inputs.items()}
        return download_folder(files, filed.reference, f"{filed.reference}-case.zip")
    if name == "signed.eml" and papers.signed_copies(own := filed.papers.all()):
        mail = io.BytesIO(papers.signed_mail(filed.letter.path, own))
        return download(mail, f"{filed.reference}-signed.eml", media_type="message/rfc822")
    if name not in _FILED:
        raise Http404
    field, title, media_type = _FILED[name]
    return download(
        getattr(filed, field).path, title.format(filed.reference), media_type=media_type
    )
