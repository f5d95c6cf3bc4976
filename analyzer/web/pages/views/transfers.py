"""The upload interface of docs/uploads.md. Its offsets and verbs are those of tus 1.0."""

import re
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.utils.http import http_date

from analyzer.web.models import Transfer
from analyzer.web.pages.forms.transfers import wanted_transfer
from analyzer.web.pages.views.common import done
from analyzer.web.pages.views.drives import tell
from analyzer.web.serving.access import View
from analyzer.web.serving.interface import refusal
from analyzer.web.serving.startup import FORM_BYTES
from analyzer.web.storage import transfers, zones
from analyzer.web.storage.store import chunks
from analyzer.web.storage.tokens import token_of
from analyzer.web.storage.transfers import RefusalError


def _refusing_in_json(view: View) -> View:
    @wraps(view)
    def respond(request: HttpRequest, **arguments: str) -> HttpResponse:
        try:
            return view(request, **arguments)
        except RefusalError as error:
            return refusal(error.status, error.code, str(error), **error.more)

    return respond


@_refusing_in_json
def begin(request: HttpRequest) -> HttpResponse:
    wanted = wanted_transfer(request.read(FORM_BYTES), request.user)
    transfer, is_new = transfers.begin(request, wanted)
    state = _state(transfer)
    return JsonResponse(state, status=201 if is_new else 200, headers={"Location": state["url"]})


@_refusing_in_json
def whole(request: HttpRequest, transfer_id: str) -> HttpResponse:
    with transfers.held(request.user, transfer_id) as transfer:
        if request.method == "DELETE":
            transfers.discard(request, transfer)
            return HttpResponse(status=204)
        if request.method == "POST":
            result = transfers.finish(request, transfer)
            if result and not token_of(request):
                tell(request, result)
        return JsonResponse(_state(transfer))


@_refusing_in_json
def one_file(request: HttpRequest, transfer_id: str, sha256: str) -> HttpResponse:
    with transfers.held(request.user, transfer_id) as transfer:
        if sha256 not in transfer.sizes:
            raise RefusalError(404, "not_found", "This upload has no file with that SHA-256.")
        if request.method == "PATCH":
            offset = request.headers.get("Upload-Offset", "")
            if not re.fullmatch(r"[0-9]{1,18}", offset):
                text = "Give the header Upload-Offset: how many bytes come before this piece."
                raise RefusalError(400, "invalid", text)
            size = int(request.headers.get("Content-Length") or 0)
            transfers.append(transfer, sha256, int(offset), chunks(request), size)
        headers = {
            "Upload-Offset": transfer.offset(sha256),
            "Upload-Length": transfer.sizes[sha256],
            "Upload-Expires": http_date(transfer.expires.timestamp()),
        }
    return HttpResponse(status=204 if request.method == "PATCH" else 200, headers=headers)


def discard(request: HttpRequest, transfer_id: str) -> HttpResponse:
    """From a page's button."""
    try:
        with transfers.held(request.user, transfer_id) as transfer:
            if transfer.finished:
                return done(request, "That upload has been finished meanwhile.", "tokens")
            transfers.discard(request, transfer)
    except RefusalError:
        return done(request, "That upload is gone already.", "tokens")
    return done(request, "The unfinished upload is discarded.", "drives", transfer.case_id)


def _state(transfer: Transfer) -> dict[str, Any]:
    url = reverse("transfer", args=[transfer.id])
    return {
        "id": transfer.id,
        "url": url,
        "expires": transfer.expires,
        "files": [
            file | {"offset": transfer.offset(file["sha256"]), "url": f"{url}/{file['sha256']}"}
            for file in transfer.files
        ],
        "finished": transfer.finished,
        "notices": transfer.notices,
        "drive": _drive(transfer),
    }


def _drive(transfer: Transfer) -> dict[str, Any] | None:
    """Whether it could be read, and nothing of what it shows."""
    drive = transfer.drive
    if drive is None or not transfer.finished:
        return None
    is_own = drive.uploaded_by_id == transfer.user_id
    zoned = drive.uploads.filter(file__in=transfer.sizes).exclude(zone_from="")
    return {
        "id": drive.id,
        "url": reverse("drive", args=[drive.id]),
        "state": drive.state,
        "problem": drive.problem.get("message", "") if is_own else "",
        "assumed": [zones.zone_note(log) for log in zoned],
    }
