"""Previewing and filing a report.

Asking to file takes a snapshot. The report is made from that snapshot alone, its files go to the
store, and one transaction then makes the filing exist: a number is never skipped or used twice.
"""

import re
from collections.abc import Collection
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from analyzer.chain import analyze
from analyzer.errors import InputError
from analyzer.evidence.bundle import write_bundle
from analyzer.findings import Findings
from analyzer.progress import Progress
from analyzer.report.answer import headline
from analyzer.report.as_json import findings_json
from analyzer.report.exports import EXPORTS
from analyzer.report.pdf import is_summarised, render_report
from analyzer.version import __version__
from analyzer.web.models import Case, Drive, Filing, Job, User
from analyzer.web.storage import audit
from analyzer.web.storage.files import keep, keep_file
from analyzer.web.storage.results import latest_results
from analyzer.web.storage.snapshot import Snapshot, damaged, folder_files, opened, take_snapshot
from analyzer.web.wording import for_the_page
from analyzer.web.work import drafts, jobs
from analyzer.web.work.letter import case_facts, write_letter

PREVIEW_REFERENCE = "Draft, not filed"
_PRACTICE_YEAR = 0
_UNSEEN = "The report has empty items or other points to acknowledge. Check it, and file again."
_UNSUPPORTED = "The findings support no complaint, so there is nothing to file."


def obstacle(case: Case) -> str | None:
    """Why the case cannot be filed as it stands."""
    results, last = latest_results(case.id), case.filings.first()
    if jobs.owed(case.id).filter(kind=Job.Kind.FILE).exists():
        return "The case is being filed."
    if last and last.case_version == case.version:
        return f"Nothing has changed since {last.reference} was filed."
    if case.drives.filter(state=Drive.State.READING).exists():
        return "A drive is still being read."
    if lapsed := [one for one in case.drives.all() if not one.is_in_case and one.is_evidence]:
        return f"The drive “{lapsed[0].name}” can no longer be read. Mend it, or exclude it."
    if results is None or results.version != case.version:
        return "The findings are not up to date yet."
    if not results.has_findings:
        return "There are no findings to report."
    # A revision may say that a filed complaint no longer stands.
    return None if results.summary["complaint_supported"] or last else _UNSUPPORTED


@transaction.atomic
def order_filing(
    case: Case,
    user: User,
    *,
    version: int,
    sender: str,
    recipient: str,
    acknowledged: Collection[str],
) -> None:
    """`version` is the one that was shown, and `acknowledged` has the keys of its points."""
    case.refresh_from_db()
    if case.version != version:
        raise InputError("The case changed after you opened this page. Check it, and file again.")
    if reason := obstacle(case):
        raise InputError(reason)
    draft = drafts.read(case)
    if draft is None and drafts.shows_points(case):
        raise InputError(_UNSEEN)
    points = drafts.points(case, draft)
    if left := [point for point in points if point.key not in acknowledged]:
        raise InputError(f"Not acknowledged: {len(left)} of {len(points)}. Tick each, or mend it.")
    jobs.enqueue(
        Job.Kind.FILE,
        case.id,
        format=1,
        snapshot=asdict(take_snapshot(case.id)),
        title=case.title,
        user=user.id,
        filed=timezone.now().isoformat(),
        sender=sender,
        recipient=recipient,
        acknowledged=[point.text for point in points],
    )


def foreseen(case: Case) -> Filing:
    """Unsaved: the filing that the case would get now. Another case may take its number first."""
    return _numbered(case, case.settings, timezone.now())


def make_preview(job: Job, progress: Progress) -> None:
    snapshot = take_snapshot(job.case_id)
    _stamp(snapshot, PREVIEW_REFERENCE, timezone.now())
    with opened(snapshot) as case:
        findings = analyze(case, robustness=True, progress=progress)
        drafts.write(job.case_id, snapshot.version, findings, _render(findings, progress))
    jobs.settle(job)


def make_filing(job: Job, progress: Progress) -> None:
    order, snapshot = job.order, Snapshot(**job.order["snapshot"])
    filing = _numbered(
        job.case,
        snapshot.table,
        datetime.fromisoformat(order["filed"]),
        case_version=snapshot.version,
        filed_by_id=order["user"],
        sender=order["sender"],
        recipient=order["recipient"],
        acknowledged=order.get("acknowledged", []),
    )
    _stamp(snapshot, filing.reference, filing.filed)

    with opened(snapshot) as case, settings.DATA.workspace() as workspace:
        progress("Freezing the inputs", 0, 0)
        filing.inputs = _freeze(case.folder.root, snapshot)
        findings = analyze(case, robustness=True, progress=progress)
        if not (findings.complaint_supported or filing.revision > 1):
            raise InputError(_UNSUPPORTED)
        # An order of 0.1.0 lacks the key. One made with no preview may have missed a point.
        if "acknowledged" in order and drafts.texts(findings) - set(filing.acknowledged):
            raise InputError(_UNSEEN)
        filing.complaint_supported = findings.complaint_supported
        filing.headline = headline(findings)
        filing.findings = keep([findings_json(findings).encode()])
        filing.table = keep(EXPORTS["findings.csv"].chunks(findings))
        report = _render(findings, progress)
        filing.report = keep([report])
        bundle = workspace / "evidence.zip"
        warnings = write_bundle(findings, bundle, report=report, progress=progress)
        filing.warnings = [for_the_page(text) for text in (*findings.own_warnings, *warnings)]
        filing.bundle = keep_file(bundle)
        facts = case_facts(findings) | letter_facts(filing, order["title"])
        table = filing.table.path if is_summarised(findings) else None
        filing.letter = keep([write_letter(facts, filing.report.path, table, filing.bundle.path)])

    with transaction.atomic():
        filing.save()
        detail = f"{filing.reference}, report SHA-256 {filing.report_id}"
        audit.record(filing.filed_by.username, "filed", detail, job.case)
        if filing.acknowledged:
            detail = f"{filing.reference}: {' | '.join(filing.acknowledged)}"
            audit.record(filing.filed_by.username, "acknowledged before filing", detail, job.case)
        jobs.settle(job)


def _numbered(case: Case, table: dict[str, Any], filed: datetime, **more: Any) -> Filing:
    """Only one filing is made at a time, so the next free number stays free until it is saved.

    A revision takes no number. So one of a practice filing that 0.1.0 numbered keeps that number.
    """
    filing = Filing(
        case=case,
        filed=filed,
        practice=table.get("made_up", False),
        own_reference=_own_reference(table),
        software=__version__,
        **more,
    )
    if last := _last(filing):
        filing.year, filing.number, filing.revision = last.year, last.number, last.revision + 1
    else:
        filing.year, filing.revision = _PRACTICE_YEAR if filing.practice else filed.year, 1
        highest = Filing.objects.filter(year=filing.year).aggregate(number=Max("number"))
        filing.number = (highest["number"] or 0) + 1
    prefix = re.sub(r"[^A-Za-z0-9]", "", table["complainant"])[:20] or "BF"
    revision = f"-R{filing.revision}" if last else ""
    if filing.year == _PRACTICE_YEAR:
        filing.reference = f"PRACTICE-{filing.number}{revision}"
    else:
        filing.reference = f"{prefix}-{filing.year}-{filing.number:04}{revision}"
    return filing


def _last(filing: Filing) -> Filing | None:
    """The one that an unsaved filing replaces."""
    return filing.case.filings.filter(practice=filing.practice).first()


def _own_reference(table: dict[str, Any]) -> str:
    return table.get("report", {}).get("reference", "")


def _stamp(snapshot: Snapshot, reference: str, time: datetime) -> None:
    if own := _own_reference(snapshot.table):
        reference += f" (our ref. {own})"
    stamp = {"reference": reference, "date": time.date()}
    snapshot.table["report"] = snapshot.table.get("report", {}) | stamp


def _render(findings: Findings, progress: Progress) -> bytes:
    progress("Writing the report", 0, 0)
    return render_report(findings)


def _freeze(folder: Path, snapshot: Snapshot) -> dict[str, str]:
    inputs = {name: keep_file(path).sha256 for name, path in folder_files(folder).items()}
    for name, sha256 in snapshot.files.items():
        if inputs[name] != sha256:
            raise damaged(name)
    return inputs


def letter_facts(filing: Filing, title: str) -> dict[str, Any]:
    """Those of the letter's variables that follow from the filing."""
    own = ("sender", "recipient", "reference", "own_reference", "filed")
    last = _last(filing)
    return {key: getattr(filing, key) for key in own} | {
        "title": title,
        "bundle_sha256": filing.bundle_id,
        "replaces": last.reference if last else None,
    }
