"""The agreements that a desk knows.

Each has a key: a built-in one its name, and any other the SHA-256 of its kept file. So one that is
written before its case needs no row, and a case's own is its attachment.
"""

from collections.abc import Collection, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import tomli_w
from django.conf import settings

from analyzer.case.agreement import Agreement, built_in_agreements
from analyzer.case.built_in_borders import built_in_borders
from analyzer.case.countries import Parties
from analyzer.errors import InputError
from analyzer.schema import read_settings
from analyzer.web.models import Attachment, Case, KeptFile
from analyzer.web.storage.files import keep

OWN = "own"
"""A case's `agreement` setting, where it has an attachment."""
ATTACHED_AS = "agreement/agreement.toml"


def key_of(case: Case) -> str:
    own = case.attachments.filter(role="agreement").first()
    return own.file_id if own else case.settings["agreement"]


def path_of(key: str) -> Path:
    return built_in_agreements().get(key) or settings.DATA.store.path(key)


def agreement_of(case: Case) -> Agreement:
    """Without loading its border or its stations."""
    own = case.attachments.filter(role="agreement").first()
    if own is None:
        return built_in()[case.settings["agreement"]]
    return read_kept(own.file, own.name)


def read_kept(file: KeptFile, name: str) -> Agreement:
    """Its faults call it by `name`."""
    try:
        return _agreement_at(file.path)
    except InputError as error:
        raise InputError(str(error).replace(str(file.path), name)) from error


def find(key: str | None) -> Agreement | None:
    """For a key that a request names."""
    if key and (key in built_in_agreements() or KeptFile.objects.filter(pk=key).exists()):
        try:
            return _agreement_at(path_of(key))
        except InputError:
            return None
    return None


@lru_cache(maxsize=64)
def _agreement_at(path: Path) -> Agreement:
    """A kept file never changes, and neither does a built-in one."""
    return read_settings(path, Agreement)


def built_in() -> dict[str, Agreement]:
    return {name: _agreement_at(path) for name, path in built_in_agreements().items()}


def known(written: Collection[str] = ()) -> list[dict[str, Any]]:
    """Each one's `key`, the `agreement` and `where` it is. `written` may be in no case yet."""
    places = dict.fromkeys(written, "Written by you, and in no case")
    for one in Attachment.objects.filter(role="agreement").select_related("case").order_by("id"):
        places[one.file_id] = f"Of the case “{one.case.title}”"
    places = dict.fromkeys(built_in_agreements(), "Built in") | places
    rows = [{"key": key, "agreement": find(key), "where": where} for key, where in places.items()]
    return [row for row in rows if row["agreement"]]


def border_between(codes: Collection[str], countries: Mapping[str, str]) -> str | None:
    """The name of the built-in border of these parties, if there is one."""
    name = Parties(codes, countries).border_name
    return name if name in built_in_borders() else None


def as_toml(agreement: Agreement) -> bytes:
    return tomli_w.dumps(as_table(agreement)).encode()


def as_table(agreement: Agreement) -> dict[str, Any]:
    """A clock that it does not have is left out: stated, it would be claimed in letters."""
    absent = set() if agreement.has_coordination_rule else {"coordination"}
    return _without_blanks(agreement.model_dump(exclude=absent, exclude_none=True))


def _without_blanks(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_blanks(x) for key, x in value.items() if x not in ("", {})}
    if isinstance(value, list | tuple):
        return [_without_blanks(x) for x in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def keep_agreement(agreement: Agreement, *sources: str | None) -> str:
    """Its key. If it is one of `sources` unchanged, that file stays, with its comments."""
    for key in filter(None, sources):
        if (source := find(key)) and as_table(source) == as_table(agreement):
            return key
    return keep([as_toml(agreement)]).sha256
