"""What every request passes: who may open the route, and how much they may send."""

import enum
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from analyzer.web.pages.views.site import problem
from analyzer.web.serving.interface import plain_refusal
from analyzer.web.storage import tokens

View = Callable[..., HttpResponse]

STRANGER_BYTES = 16_000
"""The largest request from someone who is not signed in."""


class Open(enum.Enum):
    """To whom a route is open. One that does not say is for administrators."""

    ANYONE = enum.auto()
    UPLOADERS = enum.auto()
    """The signed-in, and whoever has an upload token. Nowhere else is a token looked at."""
    SIGNED_IN = enum.auto()
    ADMINISTRATORS = enum.auto()


def upload_bytes() -> int:
    """The largest request of a signed-in user: the files, and room for the form around them."""
    return settings.HOSTING.max_upload_mb * 1_000_000 + 250_000


class RoleMiddleware(MiddlewareMixin):
    def process_view(
        self, request: HttpRequest, view: View, *arguments: Any
    ) -> HttpResponse | None:
        audience = getattr(view, "audience", Open.ADMINISTRATORS)
        if audience is Open.UPLOADERS and not _admit_uploader(request):
            return plain_refusal(401)
        user = request.user
        if audience is not Open.ANYONE and not user.is_authenticated:
            return redirect_to_login(request.get_full_path() if request.method == "GET" else "/")
        if audience is Open.ADMINISTRATORS and not user.is_administrator:
            raise PermissionDenied
        length = request.META.get("CONTENT_LENGTH", "")
        limit = upload_bytes() if user.is_authenticated else STRANGER_BYTES
        if length.isdecimal() and int(length) > limit:
            return problem(request, 413, "That is too large", too_large())
        return None


def _admit_uploader(request: HttpRequest) -> bool:
    """Where a token is offered, it alone counts."""
    secret = tokens.offered(request.headers.get("Authorization", ""))
    if secret is None:
        return request.user.is_authenticated
    token = tokens.find_token(secret)
    if token is None:
        return False
    tokens.note_use(token)
    request.user, request.upload_token = token.user, token
    request.csrf_processing_done = True  # no browser sends a token unasked, as it does a cookie
    return True


def too_large() -> str:
    return (
        f"One upload may hold {settings.HOSTING.max_upload_mb:,} MB. "
        "Send the files in several uploads, or compress each as .gz or .zip."
    )
