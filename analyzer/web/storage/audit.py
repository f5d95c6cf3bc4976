"""Who did what. Write an entry in the same transaction as the deed."""

import json
from collections.abc import Mapping
from typing import Any

from django.http import HttpRequest

from analyzer.web.models import AuditEntry, Case
from analyzer.words import printable


def address_of(request: HttpRequest) -> str:
    return request.META.get("REMOTE_ADDR", "")[:64]


def record(by: HttpRequest | str, action: str, detail: str = "", case: Case | None = None) -> None:
    """`by` is the request of a signed-in user, or else a name."""
    who, address = (by, "") if isinstance(by, str) else (by.user.username, address_of(by))
    # Spelt out, as a right-to-left mark in a file's name would turn the rest of the entry round.
    detail = printable(detail)
    AuditEntry.objects.create(who=who, address=address, action=action, detail=detail, case=case)


def differences(before: Mapping[str, Any], after: Mapping[str, Any]) -> str:
    """Each value that changed, as `key: old → new`."""

    def shown(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, default=str) if value is not None else "none"

    keys = [key for key in {**before, **after} if before.get(key) != after.get(key)]
    if not before:
        return "; ".join(f"{key}: {shown(after[key])}" for key in keys if after[key] != "")
    return "; ".join(f"{key}: {shown(before.get(key))} → {shown(after.get(key))}" for key in keys)
