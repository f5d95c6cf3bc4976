"""What every response tells the browser not to do."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from analyzer.web.serving.access import View

_CONTENT_POLICY = (
    "default-src 'self'; img-src {images}; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)


def protective_headers(get_response: View) -> View:
    def respond(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if response.get("Content-Type") != "application/pdf":  # the policy blocks PDF viewers
            images = " ".join(filter(None, ["'self' data:", settings.HOSTING.tile_origin]))
            response["Content-Security-Policy"] = _CONTENT_POLICY.format(images=images)
        response["X-Frame-Options"] = "DENY"
        response.setdefault("Cache-Control", "private, no-store")
        return response

    return respond
