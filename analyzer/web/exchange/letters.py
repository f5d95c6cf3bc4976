"""Writing and keeping letters. Each rests on the case as it was when it was asked for."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.utils import timezone

from analyzer.closing import close_case, closing_files
from analyzer.errors import InputError
from analyzer.progress import Progress
from analyzer.request import prepare_request, request_files
from analyzer.web.exchange.register import request_for
from analyzer.web.models import Case, Job, Letter, User
from analyzer.web.storage import audit
from analyzer.web.storage.agreements import agreement_of
from analyzer.web.storage.files import keep
from analyzer.web.storage.snapshot import Snapshot, opened, take_snapshot
from analyzer.web.wording import for_the_page
from analyzer.web.work import jobs

_ADDRESSED = ("reference", "sender", "recipient")


@transaction.atomic
def order_letter(kind: str, case: Case, user: User, subject: int = 0, **order: Any) -> None:
    """`order` has the reference and the addresses, and what else that kind of job needs."""
    if jobs.is_owed(case.id, kind, subject):
        raise InputError("Such a letter is being written already. Wait for it, and look at it.")
    if kind != Job.Kind.REPLY:
        order["snapshot"] = asdict(take_snapshot(case.id, None if kind == Job.Kind.CLOSE else ()))
    written = timezone.now().isoformat()
    jobs.enqueue(kind, case.id, subject=subject, format=1, user=user.id, written=written, **order)


def parties_of(case: Case) -> dict[str, Any]:
    """What an e-mail with no letter says of who writes to whom."""
    agreement, home = agreement_of(case), case.settings["complainant"]
    return {
        "from_administration": agreement.parties[home],
        "to_administration": agreement.parties[agreement.other(home)],
        "agreement": agreement.name,
        "made_up": case.settings.get("made_up", False),
    }


def date_of(job: Job) -> datetime.date:
    return datetime.datetime.fromisoformat(job.order["written"]).date()


def write_request(job: Job, progress: Progress) -> None:
    order, day = job.order, date_of(job)
    snapshot = Snapshot(**order["snapshot"])
    snapshot.table["report"] = {"contact": order["sender"]} | snapshot.table.get("report", {})
    with opened(snapshot) as case:
        request = prepare_request(case, only=order["only"], day=day, progress=progress)
        files = request_files(request, date=day, **{key: order[key] for key in _ADDRESSED})
    stations = [
        request_for(x.station.id, x.station.country, (limit.max_dbuv_m for limit in x.limits))
        for x in request.checks
    ]
    more = {"stations": stations, "warnings": [for_the_page(x) for x in request.warnings]}
    keep_letter(job, Letter.Kind.REQUEST, files, request.sentences, **more)


def write_closing(job: Job, progress: Progress) -> None:
    with opened(Snapshot(**job.order["snapshot"])) as case:
        closing = close_case(case, progress=progress)
        addressed = {key: job.order[key] for key in _ADDRESSED}
        files = closing_files(closing, date=date_of(job), **addressed)
    keep_letter(
        job,
        Letter.Kind.CLOSING,
        files,
        closing.finding,
        case_version=job.order["snapshot"]["version"],
    )


def keep_letter(
    job: Job, kind: Any, files: Mapping[str, bytes], headline: Iterable[str], **more: Any
) -> None:
    letter = Letter(
        case=job.case,
        kind=kind,
        written_by_id=job.order["user"],
        written=datetime.datetime.fromisoformat(job.order["written"]),
        headline=list(headline),
        **{key: job.order[key] for key in _ADDRESSED},
        **more,
    )
    kept = {name: keep([content]).sha256 for name, content in files.items()}
    with transaction.atomic():
        save_letter(letter, kept)
        jobs.settle(job)


def save_letter(letter: Letter, files: dict[str, str]) -> None:
    letter.files = files
    letter.save()
    hashes = ", ".join(f"{name} SHA-256 {sha256}" for name, sha256 in files.items())
    audit.record(letter.written_by.username, "wrote a letter", f"{letter}: {hashes}", letter.case)
