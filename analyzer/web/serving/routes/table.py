"""How a table of routes is written."""

from django.urls import URLPattern, path
from django.views.decorators.http import require_http_methods

from analyzer.web.serving.access import Open, View

SHOW, FORM, DO = ("GET", "HEAD"), ("GET", "HEAD", "POST"), ("POST",)


def routes(audience: Open, *rows: tuple[str, str, View, tuple[str, ...]]) -> list[URLPattern]:
    patterns = []
    for route, name, view, methods in rows:
        guarded = require_http_methods(methods)(view)
        guarded.audience = audience
        patterns.append(path(route, guarded, name=name))
    return patterns


CASE, DRIVE, FILING = (
    "cases/<int:case_id>/",
    "drives/<int:drive_id>/",
    "filings/<int:filing_id>/",
)
INCOMING, LETTER = "incoming/<int:incoming_id>/", "letters/<int:letter_id>/"
