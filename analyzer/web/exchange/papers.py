"""Signed copies of what we send, and what comes back. Their signatures are checked apart."""

import json
from collections.abc import Iterable
from pathlib import Path

from django.db import transaction

from analyzer.progress import Progress
from analyzer.report.mail import with_other_files
from analyzer.web.exchange import tasks
from analyzer.web.exchange.isolation import isolated
from analyzer.web.models import Certificate, Filing, Job, Letter, Paper
from analyzer.web.storage import audit
from analyzer.web.storage.cases import neighbour_of
from analyzer.web.work import jobs


def signable(owner: Filing | Letter) -> dict[str, str]:
    """The SHA-256 of each of its files that can be signed, by the ending of its name."""
    if isinstance(owner, Filing):
        return {".pdf": owner.report_id, ".zip": owner.bundle_id}
    return {name[-4:]: sha256 for name, sha256 in owner.files.items() if name.endswith(".pdf")}


@transaction.atomic
def add(paper: Paper) -> None:
    paper.save()
    if paper.original_id or paper.name.lower().endswith(".pdf"):
        jobs.enqueue(Job.Kind.EXAMINE, paper.case_id, subject=paper.id)


def examine_unvouched() -> None:
    """After a certificate is added. What one has vouched for keeps its verdict."""
    for paper in Paper.objects.filter(vouched=False).exclude(sound=None):
        jobs.enqueue(Job.Kind.EXAMINE, paper.case_id, subject=paper.id)


def examine(job: Job, progress: Progress) -> None:
    paper = Paper.objects.get(pk=job.subject)
    files = {"copy": paper.file_id} | ({"original": paper.original_id} if paper.original_id else {})
    is_ours = paper.kind == Paper.Kind.SIGNED
    party = paper.case.settings["complainant"] if is_ours else neighbour_of(paper.case)
    trusted = [one.pem for one in Certificate.objects.filter(party=party)]
    with isolated("signature", files, {"trusted": trusted}, progress) as results:
        conclude(job, **json.loads((results / tasks.RESULT).read_bytes()))


@transaction.atomic
def conclude(job: Job, sound: bool | None, verdict: str, vouched: bool = False) -> None:
    paper = Paper.objects.get(pk=job.subject)
    paper.sound, paper.verdict, paper.vouched = sound, verdict, vouched
    paper.save()
    audit.record("desk", "checked a signature", f"{paper.name}: {verdict}", paper.case)
    jobs.settle(job)


def signed_copies(papers: Iterable[Paper]) -> dict[str, Paper]:
    """The latest that was accepted for each original, by that one's SHA-256."""
    return {paper.original_id: paper for paper in papers if paper.original_id and paper.sound}


def signed_mail(mail: Path, papers: Iterable[Paper]) -> bytes:
    """The e-mail with the signed copies in place of their originals."""
    copies = {old: paper.file.path.read_bytes() for old, paper in signed_copies(papers).items()}
    return with_other_files(mail.read_bytes(), copies)
