"""Uploading drives, answering for them, and excluding them."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from analyzer.lists import and_more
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
from analyzer.web.storage import audit, drives
from analyzer.web.work import jobs

_IS_EVIDENCE = "What has entered a case can be excluded, but not removed."


def may_change(request: HttpRequest, drive: Drive) -> bool:
    """Once a drive is evidence, a change could take it out of the case, as excluding does."""
    is_own = drive.uploaded_by_id == request.user.id
    return request.user.is_administrator or (is_own and not drive.is_evidence)


def _changeable(request: HttpRequest, drive_id: int) -> Drive:
    drive = get_object_or_404(Drive, pk=drive_id)
    if not may_change(request, drive):
        raise PermissionDenied("You can change your own drives, until they have entered the case.")
    return drive


def _form_page(
    request: HttpRequest, drive: Drive, form: object, title: str, **more: str
) -> HttpResponse:
    return show(request, "form", form=form, title=title, drive=drive, **more)


def listing(request: HttpRequest, case_id: int) -> HttpResponse:
    state = CaseState(case_id)
    own = state.case.drives.filter(uploaded_by=request.user).last()
    form = UploadForm(posted(request), sent_files(request))
    offered = form.fields["equipment"].queryset
    last_used = offered.filter(name=own.equipment_name).first() if own else None
    form.initial["equipment"] = last_used or (offered[0] if len(offered) == 1 else None)
    if _may_arrive(form, state.case):
        return _upload(request, state.case, form)
    page = page_of(request, state.case.drives.select_related("uploaded_by").order_by("-id"), 50)
    for drive in page:
        drive.outcome = state.summary.get("drives", {}).get(str(drive.id))
    return state.show(request, "drives", form=form, page=page, has_equipment=bool(offered))


def _may_arrive(form: AddFilesForm, case: Case) -> bool:
    if form.is_bound and case.closed:
        form.add_error(None, "This case is closed. Ask an administrator to open it.")
    return form.is_valid()


def _upload(request: HttpRequest, case: Case, form: UploadForm) -> HttpResponse:
    arrivals = [drives.receive(file.name, file.chunks()) for file in form.cleaned_data["files"]]
    with transaction.atomic():
        found = _sort(request, arrivals, case, None)
        logs = [arrival for arrival in found.new if not arrival.is_track]
        if found.twin and not logs:
            return _sent_again(request, found.twin, found.new)
        more = and_more(len(logs) - 1)
        name = form.cleaned_data["name"] or (logs or found.new)[0].name[:180] + more
        drive = Drive(case=case, name=name, uploaded_by=request.user)
        drives.equip(drive, form.cleaned_data["equipment"])
        return _add(request, drive, found.new)


def _sent_again(request: HttpRequest, drive: Drive, tracks: list[drives.Arrival]) -> HttpResponse:
    """Logs that the case has already. A track that was forgotten the first time joins them."""
    tracks = drives.sort_out_repeats(tracks, drive.case_id, drive).new
    if tracks and drive.problem and may_change(request, drive):
        return _add(request, drive, tracks)
    if drive.state == Drive.State.UNREADABLE:  # the fault may have been the desk's, and have passed
        jobs.read_again(drive)
    for track in tracks:
        messages.warning(request, f"{track.name} was not added to that drive.")
    return done(request, "", "drive", drive.id)


def _add(request: HttpRequest, drive: Drive, new: list[drives.Arrival]) -> HttpResponse:
    if new:
        jobs.read_again(drive)
        uploads = drives.add_uploads(drive, new)
        files = ", ".join(f"{one.original_name} (SHA-256 {one.file_id})" for one in uploads)
        _record(request, "uploaded", drive, f"{files}; equipment {drive.equipment_name}")
    return done(request, "Received and kept." if new else "", "drive", drive.id)


def _sort(
    request: HttpRequest, arrivals: list[drives.Arrival], case: Case, drive: Drive | None
) -> drives.Sorted:
    found = drives.sort_out_repeats(arrivals, case.id, drive)
    for notice in found.notices:
        messages.warning(request, notice)
        audit.record(request, "uploaded a file again", notice, case)
    return found


def _record(request: HttpRequest, action: str, drive: Drive, detail: str = "") -> None:
    name = f"drive {drive.id}, {drive.name}"
    audit.record(request, action, f"{name}: {detail}" if detail else name, drive.case)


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
                for log in form.logs:
                    _set_answers(request, drive, log, form.answered(log.settings))
                return done(request, "", "drive", drive.id)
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


def _set_answers(request: HttpRequest, drive: Drive, log: Upload, settings: dict) -> None:
    changes = audit.differences(log.settings, settings)
    log.settings = settings
    log.save(update_fields=["settings"])
    jobs.read_again(drive)
    _record(request, "answered for a log", drive, f"{log.original_name}: {changes}")


@transaction.atomic
def log_settings(request: HttpRequest, upload_id: int) -> HttpResponse:
    log = get_object_or_404(Upload, pk=upload_id, is_track=False)
    drive = _changeable(request, log.drive_id)
    form = LogForm(posted(request), log)
    if form.is_valid():
        if form.cleaned_data.get("is_track"):
            Upload.objects.filter(pk=log.pk).update(is_track=True)
            _record(request, "named a file as a track", drive, log.original_name)
        _set_answers(request, drive, log, form.settings)
        mention_others(request, form)
        return done(request, "", "drive", drive.id)
    lead = "Fill in only what the file does not say itself."
    return _form_page(request, drive, form, f"How to read {log.original_name}", lead=lead)


def add_files(request: HttpRequest, drive_id: int) -> HttpResponse:
    drive = _changeable(request, drive_id)
    form = AddFilesForm(posted(request), sent_files(request))
    if not _may_arrive(form, drive.case):
        return _form_page(request, drive, form, "Add files to the drive", action="Upload")
    arrivals = [drives.receive(file.name, file.chunks()) for file in form.cleaned_data["files"]]
    with transaction.atomic():
        drive = _changeable(request, drive_id)
        return _add(request, drive, _sort(request, arrivals, drive.case, drive).new)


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
        if (answers := drives.without_equipment(log.settings, drive)) != log.settings:
            _set_answers(request, drive, log, answers)
    changes = audit.differences(before, drive.settings | drive.tables)
    _record(request, "changed a drive's equipment", drive, f"{drive.equipment_name}; {changes}")
    return done(request, "", "drive", drive.id)


@transaction.atomic
def withdraw(request: HttpRequest, drive_id: int) -> HttpResponse:
    drive = _changeable(request, drive_id)
    if drive.is_evidence:
        raise PermissionDenied(_IS_EVIDENCE)
    if has_changed(request, drive.shown):
        return done(request, "", "drive", drive.id)
    _record(request, "withdrew an upload", drive)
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
    _record(request, "withdrew a file", drive, upload.original_name)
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
            _record(request, "had a drive read again", drive)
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
        _record(request, "excluded a drive" if reason else "included a drive again", drive, reason)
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
        _record(request, action, log.drive, ": ".join(filter(None, [log.original_name, reason])))
    return done(request, "", "drive", log.drive_id)
