"""The report's text: the bundled templates, with an administration's own words laid over them."""

import difflib
import functools
import os
from dataclasses import dataclass
from pathlib import Path
from string import Template

from pydantic import ConfigDict

from analyzer.case.case import Case
from analyzer.errors import InputError
from analyzer.resources import TEMPLATES
from analyzer.schema import Settings, read_settings

WORDING_VARIABLE = "BORDERFIELD_WORDING"

_RETIRED = ("complaint.uncertain",)
"""No longer printed, but an administration's file may have them."""


class _Tables(Settings):
    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, dict[str, str]]


@dataclass(frozen=True)
class Wording:
    """Call it with a key such as "complaint.title", and the values that its text names."""

    texts: dict[str, str]
    common: dict[str, str]
    own_file: Path | None

    def __call__(self, key: str, **values: object) -> str:
        return Template(self.texts[key]).substitute(self.common, **values)


def own_wording() -> Path | None:
    """The administration's own file, where the environment names one."""
    return Path(name) if (name := os.environ.get(WORDING_VARIABLE)) else None


@functools.cache
def bundled_wording() -> Wording:
    """For texts that name nothing of a case."""
    texts: dict[str, str] = {}
    for path in sorted((TEMPLATES / "report").glob("*.toml")):
        texts |= _read(path)
    return Wording(texts, {}, None)


def load_wording(case: Case, own_file: Path | None) -> Wording:
    agreement = case.agreement
    common = {
        "complainant": agreement.parties[case.complainant],
        "neighbour": agreement.parties[case.neighbour],
        "complainant_country": agreement.country(case.complainant),
        "neighbour_country": agreement.country(case.neighbour),
        "agreement": agreement.name,
        "limit_unit": agreement.unit,
        "line": agreement.line,
    }
    texts = dict(bundled_wording().texts)
    if own_file:
        own = {key: text for key, text in _read(own_file).items() if key not in _RETIRED}
        for key, text in own.items():
            _check(key, Template(text), texts, set(common), own_file)
        texts |= own
    return Wording(texts, common, own_file)


def _read(path: Path) -> dict[str, str]:
    tables = read_settings(path, _Tables).model_extra or {}
    return {f"{name}.{key}": text for name, table in tables.items() for key, text in table.items()}


def _check(key: str, own: Template, bundled: dict[str, str], common: set[str], path: Path) -> None:
    if key not in bundled:
        nearest = difflib.get_close_matches(key, bundled, n=1, cutoff=0)[0]
        raise InputError(f"{path}: unknown key {key}. Did you mean {nearest}?")
    if not own.template.strip():
        raise InputError(f"{path}: {key} is empty. Give its text, or remove the key.")
    if not own.is_valid():
        raise InputError(f"{path}: {key} has a $ that starts no name. Write $$ for a dollar sign.")
    known = common | set(Template(bundled[key]).get_identifiers())
    if unknown := sorted(set(own.get_identifiers()) - known):
        raise InputError(
            f"{path}: {key} names ${unknown[0]}, which has no value there. "
            f"Use one of: {', '.join(f'${name}' for name in sorted(known))}."
        )
