"""What several pages share."""

import hashlib
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode

from analyzer.web.models import Case, Drive, Job
from analyzer.web.pages.forms.edits import GuardedEdit, stamp
from analyzer.web.storage import agreements
from analyzer.web.storage.results import Results, latest_results, results_stamp
from analyzer.web.work import jobs

_WAITING = {
    Job.Kind.READ: "Waiting to read the drive",
    Job.Kind.FILE: "Waiting to file",
    Job.Kind.ANALYSE: "Waiting to analyse",
    Job.Kind.PREVIEW: "Waiting to write the preview",
    Job.Kind.REQUEST: "Waiting to write the request",
    Job.Kind.CLOSE: "Waiting to write the closing report",
    Job.Kind.EXAMINE: "Waiting to check a signature",
    Job.Kind.CHECK: "Waiting to check what came in",
    Job.Kind.REPLY: "Waiting to write the reply",
}
_NO_ROOM = (
    "The desk's disk is full: tell whoever runs it. Nothing is lost, and the work goes on by "
    "itself once there is room"
)


def posted(request: HttpRequest) -> Any:
    """What to bind a form to: None unless it was sent."""
    return request.POST if request.method == "POST" else None


def sent_files(request: HttpRequest) -> Any:
    return request.FILES if request.method == "POST" else None


def done(
    request: HttpRequest,
    message: str,
    route: str,
    *arguments: Any,
    query: Mapping[str, str] | None = None,
) -> HttpResponse:
    """After a change: say so on the page that follows."""
    if message:
        messages.success(request, message)
    response = redirect(reverse(route, args=arguments) + (f"?{urlencode(query)}" if query else ""))
    if "X-Upload" in request.headers:  # a script that followed the redirect would eat the message
        return JsonResponse({"next": response.url})
    return response


def mention_others(request: HttpRequest, form: GuardedEdit) -> None:
    if form.kept:
        messages.warning(
            request,
            f"Someone else had changed {', '.join(f'“{x}”' for x in form.kept)} since you opened "
            "the page. That was kept.",
        )


def has_changed(request: HttpRequest, *facts: Any) -> bool:
    """For a button: whether what it acts on is no longer what its page showed. If so, say it."""
    if request.POST.get("shown") in (None, stamp(*facts)):
        return False
    messages.warning(
        request,
        "Nothing was done, as someone else has changed this meanwhile. Look at it again.",
        extra_tags="undone",  # by which unsaved.js keeps what was typed
    )
    return True


def show(request: HttpRequest, template: str, **context: Any) -> HttpResponse:
    """A page. One whose form was refused has status 400, unless `status` says otherwise."""
    refused = "form" in context and context["form"].errors
    status = context.pop("status", 400 if refused else 200)
    return render(request, f"web/{template}.html", context, status=status)


def page_of(request: HttpRequest, rows: Any, size: int, key: str = "page") -> Page:
    return Paginator(rows, size).get_page(request.GET.get(key))


def download(file: Path | IO[bytes], name: str, *, media_type: str | None = None) -> FileResponse:
    """Only our own PDFs open in the browser: whatever a user sent is saved, never shown."""
    try:
        content = file.open("rb") if isinstance(file, Path) else file
    except FileNotFoundError as error:
        raise Http404 from error
    return FileResponse(
        content,
        as_attachment=media_type != "application/pdf",
        filename=name,
        content_type=media_type or "application/octet-stream",
    )


def download_folder(files: Mapping[str, Path], top: str, name: str) -> FileResponse:
    """A zip of `files` under the folder `top`. It is gone from the server once it is sent."""
    target = tempfile.TemporaryFile(dir=settings.DATA.scratch)  # noqa: SIM115
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for inner, path in files.items():
            archive.write(path, f"{top}/{inner}")
    target.seek(0)
    return download(target, name, media_type="application/zip")


def work_on(case: Case) -> dict[str, Any]:
    """What is being done for the case. `mark` changes whenever its pages would."""
    owed = list(jobs.owed(case.id))
    running = [step for job in owed if (step := jobs.progress.get(job.id))]
    stage, units, total = running[0] if running else (_WAITING[owed[0].kind] if owed else "", 0, 0)
    if not running and any(map(jobs.waits_for_room, owed)):
        stage = _NO_ROOM
    state = [job.id for job in owed], results_stamp(case.id)
    mark = hashlib.sha256(repr(state).encode()).hexdigest()[:12]
    return {"busy": bool(owed), "stage": stage, "done": units, "total": total, "mark": mark}


class CaseState:
    """A case as its pages show it. The work is looked at first, so no result can slip past."""

    def __init__(self, case_id: int) -> None:
        if not Case.objects.filter(pk=case_id).exists():
            raise Http404
        if latest_results(case_id) is None and not Job.objects.filter(case=case_id).exists():
            jobs.enqueue(Job.Kind.ANALYSE, case_id)  # someone has cleared the cache
        self.work = work_on(Case(pk=case_id))
        self.case = Case.objects.get(pk=case_id)
        self.results = latest_results(case_id)
        self.summary = self.results.summary if self.results else {}
        self.is_current = self.results is not None and self.results.version == self.case.version
        self.error = jobs.failure(case_id, Job.Kind.ANALYSE) or self.summary.get("error")

    def current_results(self) -> Results:
        if self.results is None or not self.is_current:
            raise Http404("The findings are being brought up to date. Try again in a moment.")
        return self.results

    def left_out(self) -> list[Drive]:
        """Uploads that wait for a person."""
        drives = self.case.drives.exclude(state=Drive.State.READING)
        return [drive for drive in drives if not drive.is_in_case]

    def show(self, request: HttpRequest, template: str, **context: Any) -> HttpResponse:
        agreement = agreements.find(agreements.key_of(self.case))  # None if its file is lost
        context |= {
            "state": self,
            "case": self.case,
            "summary": self.summary,
            "agreement": agreement,
            "line": agreement.line if agreement else "border",
            "has_ended": agreement and agreement.ends and agreement.ends < timezone.now().date(),
        }
        return show(request, template, **context)
