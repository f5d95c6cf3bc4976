"""Assets, the glossary, the audit log, and the pages that say what went wrong."""

import sys
from importlib.resources import files
from pathlib import Path

from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.views.decorators.gzip import gzip_page
from django.views.static import serve

from analyzer.web.models import AuditEntry
from analyzer.web.pages.glossary import TERMS
from analyzer.web.pages.views.common import page_of, show
from analyzer.web.serving.startup import MAX_FILES
from analyzer.web.storage import disk

_OWN = Path(__file__).resolve().parents[1] / "static"
_LEAFLET = Path(str(files("js_lib_leaflet")), "static", "js_lib_leaflet")
_ASSETS = {path.name: _OWN for path in _OWN.iterdir()} | {
    "leaflet.js": _LEAFLET,
    "leaflet.css": _LEAFLET,
}


@gzip_page
def asset(request: HttpRequest, name: str) -> HttpResponse:
    if name not in _ASSETS:
        raise Http404
    response = serve(request, name, _ASSETS[name])
    response["Cache-Control"] = "no-cache"
    kind = "javascript" if name.endswith(".js") else "css"  # Windows may guess otherwise
    response["Content-Type"] = f"text/{kind}; charset=utf-8"
    return response


def style(request: HttpRequest) -> HttpResponse:
    return asset(request, "desk.css")


def glossary(request: HttpRequest) -> HttpResponse:
    return show(request, "glossary", terms=TERMS)


def audit_log(request: HttpRequest) -> HttpResponse:
    words = request.GET.get("q", "").strip()[:200]
    entries = AuditEntry.objects.select_related("case")
    for word in words.split():
        places = ("who", "action", "detail", "case__title")
        entries = entries.filter(Q(*((f"{x}__icontains", word) for x in places), _connector=Q.OR))
    return show(request, "audit", page=page_of(request, entries, 100), words=words)


def problem(request: HttpRequest, status: int, title: str, text: str) -> HttpResponse:
    return show(request, "problem", status=status, title=title, text=text)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if disk.is_disk_full(exception):  # Django blames the request for a session it cannot save
        return fault(request)
    text = f"Check the address. One upload may hold {MAX_FILES} files."
    return problem(request, 400, "The desk cannot take that request", text)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return problem(request, 403, "Not for your role", str(exception) or "Ask an administrator.")


def not_found(request: HttpRequest, exception: Http404) -> HttpResponse:
    if not request.user.is_authenticated:
        return redirect("sign-in")
    ours = [text for text in exception.args if isinstance(text, str) and "query" not in text]
    return problem(request, 404, "Nothing here", ours[0] if ours else "Check the address.")


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    text = "Nothing was changed. Go back to the page, and send it again."
    return problem(request, 403, "That form has expired", text)


def fault(request: HttpRequest) -> HttpResponse:
    """Without the request, as the database may be what failed."""
    status, title = 500, "That did not work"
    text = "The fault is the desk's own. Its log has the details for whoever runs it."
    if disk.is_disk_full(sys.exception()):
        status, title, text = 507, "The disk is full", disk.FULL
    page = render_to_string("web/problem.html", {"title": title, "text": text})
    return HttpResponse(page, status=status)
