"""Work that the desk could not do. A drive that it could not read is a task of `drives`."""

import datetime
from collections.abc import Iterator

from django.urls import reverse

from analyzer.web.exchange.letters import date_of
from analyzer.web.models import Job
from analyzer.web.pages.tasks.digest import Digests
from analyzer.web.pages.tasks.task import Task, Urgency

_FAILED = {
    Job.Kind.ANALYSE: ("The case cannot be analysed", "findings"),
    Job.Kind.PREVIEW: ("The preview was not written", "report"),
    Job.Kind.FILE: ("The report was not filed", "report"),
    Job.Kind.REQUEST: ("No request was written", "letters"),
    Job.Kind.CLOSE: ("The closing report was not written", "close"),
    Job.Kind.CHECK: ("What came in could not be checked", "incoming"),
    Job.Kind.REPLY: ("The reply was not written", "incoming"),
}
_REQUEST_DAYS = 7
"""A request also fails where no station needs one. Nobody tries that again, so it lapses."""


def failed(cases: Digests, today: datetime.date) -> Iterator[Task]:
    jobs = Job.objects.filter(state=Job.State.FAILED, kind__in=_FAILED, case__closed=False)
    errors = {(case, Job.Kind.ANALYSE, 0): x["error"] for case, x in cases.items() if "error" in x}
    for job in jobs.select_related("case"):
        if not _has_lapsed(job, today):
            errors[job.case, job.kind, job.subject] = job.error
    for (case, kind, subject), error in errors.items():
        title, route = _FAILED[kind]
        url = reverse(route, args=[subject if route == "incoming" else case.id])
        yield Task(Urgency.FAILED, title, url, error, case)


def _has_lapsed(job: Job, today: datetime.date) -> bool:
    return job.kind == Job.Kind.REQUEST and (today - date_of(job)).days > _REQUEST_DAYS
