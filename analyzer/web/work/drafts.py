"""What would be filed for one version of a case, and the points to acknowledge first.

A draft is written with the preview, from the same findings, and lies beside it in the cache.
"""

import hashlib
import json
from pathlib import Path
from typing import Any, NamedTuple

from analyzer.case.details import ReportDetails, missing_items
from analyzer.findings import Findings
from analyzer.output import write_whole
from analyzer.report.answer import doubts_heading
from analyzer.report.pdf import is_summarised
from analyzer.report.review import DRIVE, review
from analyzer.web.models import Case, Drive
from analyzer.web.storage.results import latest_results, preview_path, write_json
from analyzer.web.wording import for_the_page
from analyzer.web.work.letter import case_facts

Draft = dict[str, Any]


class Point(NamedTuple):
    """As `analyzer.report.review.Point`, in the desk's words."""

    kind: str
    text: str
    cure: str = ""
    item: str = ""

    @property
    def key(self) -> str:
        """It stands for these very words, so it acknowledges no others."""
        return hashlib.sha256(self.text.encode()).hexdigest()[:16]


def write(case_id: int, version: int, findings: Findings, report: bytes) -> None:
    reviewed, pdf = review(findings), preview_path(case_id, version)
    draft = {
        "forms": reviewed.forms,
        "not_provided": reviewed.not_provided,
        "points": [_for_the_page(point) for point in reviewed.points],
        "letter": case_facts(findings),
        "doubts_heading": doubts_heading(findings),
        "is_summarised": is_summarised(findings),
        "report_bytes": len(report),
        "warnings": [for_the_page(text) for text in findings.own_warnings],
    }
    write_whole(pdf, report)
    write_json(_path(case_id, version), draft)
    for older in pdf.parent.glob("preview-*"):
        if older.stem != pdf.stem:
            older.unlink()


def read(case: Case) -> Draft | None:
    try:
        return json.loads(_path(case.id, case.version).read_bytes())
    except (OSError, ValueError):
        return None


def points(case: Case, draft: Draft | None) -> list[Point]:
    """The draft's, and the drives that wait for a person: they change no version."""
    waiting = [
        Point(
            DRIVE,
            f"The drive “{drive.name}” is not in the report: {drive.get_state_display().lower()}.",
            "Answer for it, exclude it or withdraw it.",
        )
        for drive in case.drives.exclude(state=Drive.State.READING)
        if not drive.is_in_case
    ]
    found = [*(Point(*row) for row in (draft["points"] if draft else ())), *waiting]
    return list({point.key: point for point in found}.values())


def texts(findings: Findings) -> set[str]:
    return {_for_the_page(point).text for point in review(findings).points}


def shows_points(case: Case) -> bool:
    """Whether it is plain without a draft that there is something to acknowledge."""
    results = latest_results(case.id)
    summary = results.summary if results else {}
    return bool(
        not summary.get("complaint_supported")
        or summary["doubts"]
        or missing_items(ReportDetails(**case.settings.get("report", {})))
        or any(not drive.is_in_case or drive.exclude for drive in case.drives.all())
    )


def _for_the_page(point: Any) -> Point:
    return Point(point.kind, for_the_page(point.text), for_the_page(point.cure), point.item)


def _path(case_id: int, version: int) -> Path:
    return preview_path(case_id, version).with_suffix(".json")
