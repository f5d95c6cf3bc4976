"""The list of cases, and a case's set-up."""

from django.contrib import messages
from django.db import transaction
from django.db.models import Count
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404

from analyzer.errors import InputError
from analyzer.web import audit, cases, jobs
from analyzer.web.disk import is_disk_full
from analyzer.web.files import keep, safe_name
from analyzer.web.forms.cases import CaseForm
from analyzer.web.models import Case, Equipment, Job, KeptFile
from analyzer.web.results import latest_results
from analyzer.web.snapshot import SEVERAL, folder_files, opened, take_snapshot
from analyzer.web.views.common import (
    CaseState,
    done,
    download_folder,
    mention_others,
    page_of,
    posted,
    sent_files,
    show,
    work_on,
)
from analyzer.web.views.site import problem
from analyzer.web.wording import for_the_page


def listing(request: HttpRequest) -> HttpResponse:
    found = Case.objects.annotate(drive_count=Count("drives")).order_by("closed", "-id")
    page = page_of(
        request, found if request.user.is_administrator else found.filter(closed=False), 50
    )
    for case in page:
        case.results = latest_results(case.id)
    return show(request, "cases", page=page, has_equipment=Equipment.objects.exists())


def status(request: HttpRequest, case_id: int) -> HttpResponse:
    return JsonResponse(work_on(get_object_or_404(Case, pk=case_id)))


def setup(request: HttpRequest, case_id: int | None = None) -> HttpResponse:
    state = None if case_id is None else CaseState(case_id)
    form = CaseForm(posted(request), sent_files(request), state.case if state else Case())
    if form.is_valid():
        kept = {file: keep(file.chunks()) for _, _, file in form.new_files()}
        try:
            with transaction.atomic():  # keeping the files took time, in which it may have changed
                case = Case() if case_id is None else Case.objects.get(pk=case_id)
                form = CaseForm(posted(request), sent_files(request), case)
                if form.is_valid():
                    files = [(role, name, kept[file]) for role, name, file in form.new_files()]
                    _save(request, form, case, files)
                    mention_others(request, form)
                    return done(request, "The case is saved.", "findings", case.id)
        except InputError as error:
            if is_disk_full(error):
                raise
            form.add_error(None, for_the_page(error).splitlines())
    return (
        state.show(request, "setup", form=form) if state else show(request, "new_case", form=form)
    )


def _save(
    request: HttpRequest,
    form: CaseForm,
    case: Case,
    files: list[tuple[str, str, KeptFile]],
) -> None:
    action = "changed a case" if case.pk else "created a case"
    before, inputs = {"title": case.title, "closed": case.closed}, case.settings
    case.title, case.closed = form.cleaned_data["title"], form.cleaned_data.get("closed", False)
    case.settings = form.settings(case.settings)
    case.save()
    removed = case.attachments.filter(pk__in=form.cleaned_data.get("remove", []))
    changes = [audit.differences(inputs, case.settings), *(f"removed {x.name}" for x in removed)]
    removed.delete()
    for role, name, file in files:
        replaced = cases.attach(case, role, name, file)
        if replaced and role in SEVERAL:
            messages.warning(request, f"{name} has replaced another file of that name.")
        changes.append(f"added {name} (SHA-256 {file.sha256})")
    if any(changes):
        cases.check_loads(case)
        jobs.case_changed(case.id)
    changes.append(audit.differences(before, {"title": case.title, "closed": case.closed}))
    audit.record(request, action, "; ".join(filter(None, changes)), case)


def analyse_again(request: HttpRequest, case_id: int) -> HttpResponse:
    jobs.enqueue(Job.Kind.ANALYSE, get_object_or_404(Case, pk=case_id).id)
    return done(request, "", "findings", case_id)


def folder(request: HttpRequest, case_id: int) -> HttpResponse:
    case = get_object_or_404(Case, pk=case_id)
    name = safe_name(case.title)
    try:
        with opened(take_snapshot(case.id)) as loaded:
            response = download_folder(folder_files(loaded.folder.root), name, f"{name}.zip")
    except InputError as error:
        return problem(request, 409, "The case cannot be written", for_the_page(error))
    audit.record(request, "downloaded a case", "", case)
    return response
