"""Filings and letters: those to write, and those that are written and not sent."""

import datetime
from collections.abc import Iterator

from django.db.models import Max
from django.urls import reverse

from analyzer.web.models import Case, Filing, FilingStep, Job, Letter
from analyzer.web.pages.tasks.digest import Digests
from analyzer.web.pages.tasks.task import Task, Urgency

Step = FilingStep.Step


def unsent() -> Iterator[Task]:
    """A letter is superseded once later ones on the same matter cover all its stations."""
    later: dict[tuple[object, ...], set[str]] = {}
    for letter in Letter.objects.filter(case__closed=False).select_related("case").order_by("-id"):
        matter = letter.case_id, letter.kind, letter.incoming_id
        stations = {one["station"] for one in letter.stations}
        if not letter.sent and not (matter in later and stations <= later[matter]):
            name = f"the {letter.get_kind_display().lower()} {letter.reference}".strip()
            day, url = letter.written.date(), reverse("letter", args=[letter.id])
            yield _to_send(name, url, f"Written {day} to {letter.recipient}.", letter.case, day)
        later.setdefault(matter, set()).update(stations)


def _to_send(name: str, url: str, made: str, case: Case, day: datetime.date) -> Task:
    title, then = f"Send {name}", "Record it there once it is sent."
    if case.settings.get("made_up"):
        title, then = f"Record {name} as sent, for practice", "It is made up: do not send it."
    return Task(Urgency.NOT_SENT, title, url, f"{made} {then}", case, day)


def latest_filings() -> dict[int, Filing]:
    """By case. Each has the days of its steps as `days`."""
    latest = Filing.objects.order_by().values("case").annotate(last=Max("id")).values("last")
    filings = Filing.objects.filter(pk__in=latest).defer("inputs").prefetch_related("steps")
    for filing in filings:
        filing.days = {step.step: step.date for step in filing.steps.all()}
    return {filing.case_id: filing for filing in filings}


def of_complaints(cases: Digests) -> Iterator[Task]:
    """The next step of each case's own complaint. Only its latest revision counts."""
    filings = latest_filings()
    being_filed = set(Job.objects.filter(kind=Job.Kind.FILE).values_list("case", flat=True))
    reported = set(Letter.objects.filter(kind=Letter.Kind.CLOSING).values_list("case", flat=True))
    for case, digest in cases.items():
        filing = filings.get(case.id)
        if filing is None:
            if digest.get("complaint_firm") and case.id not in being_filed:
                url = reverse("report", args=[case.id])
                yield Task(Urgency.TO_WRITE, "File the complaint", url, digest["headline"][0], case)
            continue
        url, closing = reverse("filing", args=[filing.id]), digest.get("closing")
        if not filing.days:
            day = filing.filed.date()
            yield _to_send(filing.reference, url, f"Filed {day} for {filing.recipient}.", case, day)
        elif Step.RESOLVED in filing.days or case.id in reported:
            continue
        elif closing and closing["outcome"] != "not_shown":
            url, detail = reverse("close", args=[case.id]), closing["sentences"][0]
            yield Task(Urgency.TO_WRITE, "Write the closing report", url, detail, case)
        elif filing.complaint_supported and not case.settings.get("reply"):
            title, url = (
                f"Record their reply to {filing.reference}",
                reverse("close", args=[case.id]),
            )
            detail = " ".join(f"{step.capitalize()} {day}." for step, day in filing.days.items())
            yield Task(Urgency.AWAITED, title, url, detail, case, min(filing.days.values()))
