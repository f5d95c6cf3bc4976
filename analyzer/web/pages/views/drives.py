"""Uploading drives, answering for them, and excluding them."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import prefetch_related_objects
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from analyzer.logs import is_track
from analyzer.web.models import Case, Drive, Upload
from analyzer.web.pages.forms.drives import (
    AddFilesForm,
    AnswerForm,
    ChangeEquipmentForm,
    ExcludeForm,
    LogForm,
    UploadForm,
)
from analyzer.web.pages.forms.edits import stamp
from analyzer.web.pages.views.common import (
    CaseState,
    done,
    download,
    has_changed,
    mention_others,
    page_of,
    posted,
    sent_files,
    show,
)
from analyzer.web.storage import audit, delivery, drives, transfers, zones
from analyzer.web.storage.delivery import may_change, record
from analyzer.web.work import jobs

_IS_EVIDENCE = "What has entered a case can be excluded, but not removed."


def _changeable(request: HttpRequest, drive_id: int) -> Drive:
    drive = get_object_or_404(Drive, pk=drive_id)
    if not may_change(request, drive):
        raise PermissionDenied(delivery.NOT_YOURS)
    return drive


def _form_page(
    request: HttpRequest, drive: Drive, form: object, title: str, **more: str
) -> HttpResponse:
    return show(request, "form", form=form, title=title, drive=drive, **more)


def listing(request: HttpRequest, case_id: int) -> HttpResponse:
    state = CaseState(case_id)
    own = state.case.drives.filter(uploaded_by=request.user).last()
    form = UploadForm(posted(request), sent_files(request), case=case_id)
    offered = form.fields["equipment"].queryset
    last_used = offered.filter(name=own.equipment_name).first() if own else None
    form.initial["equipment"] = last_used or (offered[0] if len(offered) == 1 else None)
    if _may_arrive(form, state.case):
        return _upload(request, state.case, form)
    page = page_of(request, state.case.drives.select_related("uploaded_by").order_by("-id"), 50)
    for drive in page:
        drive.outcome = state.summary.get("drives", {}).get(str(drive.id))
    unfinished = transfers.unfinished(request.user).filter(case=case_id)
    return state.show(
        request, "drives", form=form, page=page, has_equipment=bool(offered), unfinished=unfinished
    )


def _may_arrive(form: AddFilesForm, case: Case) -> bool:
    if form.is_bound and case.closed:
        form.add_error(None, delivery.CLOSED)
    return form.is_valid()


def _upload(request: HttpRequest, case: Case, form: UploadForm) -> HttpResponse:
    arrivals, data = _arrivals(form), form.cleaned_data
    with transaction.atomic():
        result = delivery.as_new_drive(request, arrivals, case, data["equipment"], data["name"])
    return tell(request, result)


def _arrivals(form: AddFilesForm) -> list[drives.Arrival]:
    return [drives.receive(file.name, file.chunks()) for file in form.cleaned_data["files"]]


def tell(request: HttpRequest, result: delivery.Delivery) -> HttpResponse:
    """Say on the drive's page what became of the files."""
    for notice in result.notices:
        messages.warning(request, notice)
    return done(request, "Received and kept." if result.has_news else "", "drive", result.drive.id)


def detail(request: HttpRequest, drive_id: int) -> HttpResponse:
    state = CaseState(get_object_or_404(Drive, pk=drive_id).case_id)
    with transaction.atomic():
        is_answer = request.method == "POST"
        drive = (
            _changeable(request, drive_id) if is_answer else get_object_or_404(Drive, pk=drive_id)
        )
        asked = {}
        if drive.state == Drive.State.QUESTION:
            asked["question"] = f"{drive.problem['setting']} {drive.problem.get('upload')}"
        if is_answer and request.POST.get("question", "") != asked.get("question"):
            return done(request, "That question was already answered.", "drive", drive.id)
        if asked:
            asked["form"] = form = AnswerForm(posted(request), drive)
            if form.is_valid():
                return _take_answer(request, drive, form)
    _note_zones(drive)
    outcome = state.summary.get("drives", {}).get(str(drive.id)) if drive.is_in_case else None
    allowed = may_change(request, drive)
    return state.show(
        request,
        "drive",
        drive=drive,
        shown=stamp(drive.shown),
        outcome=outcome,
        may_change=allowed,
        **asked,
    )


def _note_zones(drive: Drive) -> None:
    """For the page alone: a zone that was taken unasked stands first among a log's warnings."""
    prefetch_related_objects([drive], "uploads")
    for log in drive.uploads.all():
        if log.understood and (note := zones.zone_note(log)):
            log.understood["warnings"].insert(0, note)


def _take_answer(request: HttpRequest, drive: Drive, form: AnswerForm) -> HttpResponse:
    for log in form.logs:
        _set_answers(request, drive, log, form.answered(log.settings))
    if not form.equipment or form.cleaned_data["only_now"]:
        return done(request, "", "drive", drive.id)
    zone = form.cleaned_data[zones.KEY]
    zones.remember(request, form.equipment, zone, drive)
    said = (
        f"“{form.equipment}” now remembers {zone}, for later logs that have no zone. "
        "An administrator can change that under Equipment."
    )
    return done(request, said, "drive", drive.id)


def _set_answers(request: HttpRequest, drive: Drive, log: Upload, settings: dict) -> None:
    changes = audit.differences(log.settings, settings)
    if settings.get(zones.KEY) != log.settings.get(zones.KEY):
        log.zone_from = ""
    log.settings = settings
    log.save(update_fields=["settings", "zone_from"])
    jobs.read_again(drive)
    record(request, "answered for a log", drive, f"{log.original_name}: {changes}")


@transaction.atomic
def log_settings(request: HttpRequest, upload_id: int) -> HttpResponse:
    log = get_object_or_404(Upload, pk=upload_id, is_track=False)
    drive = _changeable(request, log.drive_id)
    form = LogForm(posted(request), log)
    if form.is_valid():
        if form.cleaned_data.get("is_track"):
            Upload.objects.filter(pk=log.pk).update(is_track=True)
            record(request, "named a file as a track", drive, log.original_name)
        _set_answers(request, drive, log, form.settings)
        mention_others(request, form)
        return done(request, "", "drive", drive.id)
    lead = "Fill in only what the file does not say itself."
    return _form_page(request, drive, form, f"How to read {log.original_name}", lead=lead)


def add_files(request: HttpRequest, drive_id: int) -> HttpResponse:
    drive = _changeable(request, drive_id)
    form = AddFilesForm(posted(request), sent_files(request), drive=drive_id)
    if not _may_arrive(form, drive.case):
        return _form_page(request, drive, form, "Add files to the drive", action="Upload")
    arrivals = _arrivals(form)
    with transaction.atomic():
        result = delivery.into_drive(request, arrivals, _changeable(request, drive_id))
    return tell(request, result)


@transaction.atomic
def change_equipment(request: HttpRequest, drive_id: int) -> HttpResponse:
    drive = _changeable(request, drive_id)
    form = ChangeEquipmentForm(posted(request), drive)
    if not form.is_valid():
        lead = f"The drive has the figures of “{drive.equipment_name}” as they were at its upload."
        return _form_page(request, drive, form, "Change the drive's equipment", lead=lead)
    before = drive.settings | drive.tables
    drives.equip(drive, form.cleaned_data["equipment"])
    jobs.read_again(drive)
    for log in drive.uploads.all():
        if (answers := drives.without_equipment(log, drive)) != log.settings:
            _set_answers(request, drive, log, answers)
    changes = audit.differences(before, drive.settings | drive.tables)
    record(request, "changed a drive's equipment", drive, f"{drive.equipment_name}; {changes}")
    return done(request, "", "drive", drive.id)


@transaction.atomic
def withdraw(request: HttpRequest, drive_id: int) -> HttpResponse:
    drive = _changeable(request, drive_id)
    if drive.is_evidence:
        raise PermissionDenied(_IS_EVIDENCE)
    if has_changed(request, drive.shown):
        return done(request, "", "drive", drive.id)
    record(request, "withdrew an upload", drive)
    drive.delete()
    return done(request, "The upload is withdrawn.", "drives", drive.case_id)


@transaction.atomic
def withdraw_upload(request: HttpRequest, upload_id: int) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=upload_id)
    drive = _changeable(request, upload.drive_id)
    if upload.accepted:
        raise PermissionDenied(_IS_EVIDENCE)
    if has_changed(request, drive.shown):
        return done(request, "", "drive", drive.id)
    if drive.uploads.count() == 1:
        return withdraw(request, drive.id)
    record(request, "withdrew a file", drive, upload.original_name)
    upload.delete()
    jobs.read_again(drive)
    return done(request, f"{upload.original_name} is withdrawn.", "drive", drive.id)


def read_again(request: HttpRequest, drive_id: int) -> HttpResponse:
    """For a drive that could not be read. The fault may have been the desk's, and have passed."""
    unread = _changeable(request, drive_id).uploads.filter(accepted=False, is_track=False)
    # An earlier release took some kinds of track for logs.
    tracks = [x.id for x in unread if is_track(x.file.path, x.name)]
    with transaction.atomic():
        drive = _changeable(request, drive_id)
        if drive.problem:
            drive.uploads.filter(pk__in=tracks).update(is_track=True)
            jobs.read_again(drive)
            record(request, "had a drive read again", drive)
    return done(request, "", "drive", drive.id)


def original(request: HttpRequest, upload_id: int) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=upload_id)
    return download(upload.file.path, upload.original_name)


@transaction.atomic
def exclude(request: HttpRequest, drive_id: int) -> HttpResponse:
    drive = get_object_or_404(Drive, pk=drive_id)
    form = ExcludeForm(posted(request), drive.exclude)
    if not form.is_valid():
        lead = (
            "Its readings will not count. The drive stays in the case, and can be included again."
        )
        return _form_page(request, drive, form, "Exclude the drive", lead=lead, action="Exclude")
    return _set_exclusion(request, drive, form.cleaned_data["reason"])


@transaction.atomic
def include(request: HttpRequest, drive_id: int) -> HttpResponse:
    drive = get_object_or_404(Drive, pk=drive_id)
    return _set_exclusion(
        request, drive, drive.exclude if has_changed(request, drive.shown) else ""
    )


def _set_exclusion(request: HttpRequest, drive: Drive, reason: str) -> HttpResponse:
    if reason != drive.exclude:
        drive.exclude = reason
        drive.save()
        jobs.case_changed(drive.case_id)
        record(request, "excluded a drive" if reason else "included a drive again", drive, reason)
    return done(request, "", "drive", drive.id)


@transaction.atomic
def exclude_log(request: HttpRequest, upload_id: int) -> HttpResponse:
    """One upload may hold several days' logs, and a log can enter a case only once."""
    log = get_object_or_404(Upload, pk=upload_id, is_track=False)
    form = ExcludeForm(posted(request), log.settings.get("exclude", ""))
    if not form.is_valid():
        title = f"Exclude {log.original_name}"
        lead = "Its readings will not count. The drive's other logs still do."
        return _form_page(request, log.drive, form, title, lead=lead, action="Exclude")
    return _set_log_exclusion(request, log, form.cleaned_data["reason"])


@transaction.atomic
def include_log(request: HttpRequest, upload_id: int) -> HttpResponse:
    log = get_object_or_404(Upload, pk=upload_id)
    if has_changed(request, log.drive.shown):
        return done(request, "", "drive", log.drive_id)
    return _set_log_exclusion(request, log, "")


def _set_log_exclusion(request: HttpRequest, log: Upload, reason: str) -> HttpResponse:
    if reason != log.settings.pop("exclude", ""):
        log.settings |= {"exclude": reason} if reason else {}
        log.save(update_fields=["settings"])
        jobs.read_again(log.drive)
        action = "excluded a log" if reason else "included a log again"
        record(request, action, log.drive, ": ".join(filter(None, [log.original_name, reason])))
    return done(request, "", "drive", log.drive_id)
