"""Tasks of the field teams: uploads that do not count yet, and roads to drive."""

from collections.abc import Iterator

from django.urls import reverse

from analyzer.web.models import Case, Drive, FilingStep, User
from analyzer.web.pages.tasks.digest import Digests
from analyzer.web.pages.tasks.letters import latest_filings
from analyzer.web.pages.tasks.task import Task, Urgency
from analyzer.web.storage import transfers

_UNSETTLED = {
    Drive.State.QUESTION: "Answer the question on “{}”",
    Drive.State.UNREADABLE: "Mend or withdraw “{}”, which cannot be used",
}
_WANTED = {"doubts": "Drive again to lift a doubt", "once": "Drive again to confirm an exceedance"}


def unsettled(user: User) -> Iterator[Task]:
    """A field user can settle their own uploads, until those have entered the case."""
    drives = Drive.objects.filter(state__in=_UNSETTLED, exclude="", case__closed=False)
    if not user.is_administrator:
        drives = drives.filter(uploaded_by=user).exclude(uploads__accepted=True)
    for drive in drives.select_related("case"):
        title, url = _UNSETTLED[drive.state].format(drive.name), reverse("drive", args=[drive.id])
        why = drive.problem.get("message", "")
        yield Task(Urgency.NOT_COUNTED, title, url, why, drive.case, drive.uploaded.date())
    for transfer in transfers.unfinished(user).filter(case__closed=False):
        title = f"Finish the upload of “{transfer.name or transfer.files[0]['name']}”"
        why = f"Send the same files again by {transfer.expires.date()}, and it goes on."
        url = reverse("drives", args=[transfer.case_id])
        yield Task(Urgency.NOT_COUNTED, title, url, why, transfer.case, transfer.touched.date())


def wanted(cases: Digests) -> Iterator[Task]:
    """A case that has only letters is for answering them, and needs no drive."""
    unused = set(Case.objects.filter(drives=None, filings=None, incoming=None, letters=None))
    resolved = {case for case, x in latest_filings().items() if FilingStep.Step.RESOLVED in x.days}
    for case, digest in cases.items():
        tasks = []
        if case.id in resolved or "error" in digest:
            continue
        if case in unused:
            tasks = [(Urgency.TO_DRIVE, "Make the first drive", "The plan says where to start.")]
        elif closing := digest.get("closing"):
            if closing["outcome"] == "not_shown":
                why = " ".join(closing["sentences"][:2])
                tasks = [(Urgency.TO_DRIVE, "Drive again, now that they have made a change", why)]
        else:
            tasks = [
                (Urgency.TO_DRIVE if x["decisive"] else Urgency.OPTIONAL, _WANTED[kind], x["text"])
                for kind, x in digest.get("worth_a_drive", {}).items()
            ]
        for urgency, title, detail in tasks:
            yield Task(urgency, title, reverse("plan", args=[case.id]), detail, case)
