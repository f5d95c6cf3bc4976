"""Tokens that can only upload."""

import secrets
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from analyzer.web.models import UploadToken, User
from analyzer.web.storage import audit
from analyzer.web.storage.accounts import hashed

_PREFIX = "bfu_"
"""So that a token is known for one where it is found, and never starts with a dash."""
_NOTED_EVERY = timedelta(minutes=1)


@transaction.atomic
def new_token(by: HttpRequest | str, user: User, label: str) -> str:
    """The token itself, which cannot be had again."""
    secret = _PREFIX + secrets.token_urlsafe(32)
    token = user.tokens.create(label=label, token_sha256=hashed(secret))
    audit.record(by, "made an upload token", f"{token}, of {user.username}")
    return secret


@transaction.atomic
def revoke(by: HttpRequest, tokens: QuerySet) -> None:
    for token in tokens.filter(revoked=None):
        token.revoked = timezone.now()
        token.save(update_fields=["revoked"])
        audit.record(by, "revoked an upload token", f"{token}, of {token.user.username}")


def offered(authorization: str) -> str | None:
    """What an `Authorization` header gives as a token. Another scheme may be a proxy's."""
    scheme, _, secret = authorization.strip().partition(" ")
    return secret.strip() if scheme.lower() == "bearer" else None


def find_token(secret: str) -> UploadToken | None:
    working = UploadToken.objects.filter(revoked=None, user__is_active=True)
    return working.select_related("user").filter(token_sha256=hashed(secret)).first()


def note_use(token: UploadToken) -> None:
    now = timezone.now()
    if token.last_used is None or now - token.last_used > _NOTED_EVERY:
        UploadToken.objects.filter(pk=token.pk).update(last_used=now)


def token_of(request: HttpRequest) -> UploadToken | None:
    """The one that the request was let in by."""
    return getattr(request, "upload_token", None)
