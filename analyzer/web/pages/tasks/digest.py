"""The little of a case's results that the home page needs. A whole summary is slow to read."""

import functools
from pathlib import Path
from typing import Any

from django.conf import settings

from analyzer.web.models import Case
from analyzer.web.storage.results import latest_results, results_stamp

Digests = dict[Case, dict[str, Any]]

_LASTING = ("stations", "coordination_rule")
"""For the register, which goes by the latest results even while they are out of date."""
_CURRENT = ("error", "headline", "complaint_supported", "complaint_firm", "worth_a_drive")


def digest(case: Case) -> dict[str, Any]:
    """Those keys of its summary, and `closing` in brief. Empty where there are no results."""
    return _read(settings.DATA.cache, case.id, case.version, tuple(results_stamp(case.id)))


@functools.lru_cache(maxsize=2000)
def _read(cache: Path, case_id: int, version: int, stamp: tuple[int, ...]) -> dict[str, Any]:
    """`cache` and `stamp` only tell one set of results from another."""
    results = latest_results(case_id)
    if results is None:
        return {}
    summary, is_current = results.summary, results.version == version
    kept = {key: summary[key] for key in _LASTING + _CURRENT * is_current if key in summary}
    if is_current and "closing" in summary:
        kept["closing"] = {key: summary["closing"][key] for key in ("outcome", "sentences")}
    return kept
