"""A case's own stations, as its user may choose the one that is interfered with."""

from typing import NamedTuple

from analyzer.errors import InputError
from analyzer.report.pdf.listed import candidates, victim_items
from analyzer.report.wording import load_wording, own_wording
from analyzer.web.models import Case
from analyzer.web.storage.results import latest_results
from analyzer.web.storage.snapshot import opened, take_snapshot


class Choice(NamedTuple):
    label: str
    items: dict[str, str]
    """The text for each key of `[report]` that the list can tell."""


def choices(case: Case) -> dict[str, Choice]:
    """By id, the likeliest first. None if the case cannot be loaded, which its pages say."""
    if not case.attachments.filter(role="stations").exists():
        return {}
    results, supporting = latest_results(case.id), []
    if results and results.has_findings:
        supporting = list(results.table("findings", ("supports_complaint", "=", True)).itertuples())
    try:
        with opened(take_snapshot(case.id, drives=[])) as loaded:
            words = load_wording(loaded, own_wording())
            return {
                one.station.id: Choice(str(one), victim_items(loaded, one.station, words))
                for one in candidates(loaded, supporting)
            }
    except InputError:
        return {}
