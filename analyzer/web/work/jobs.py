"""The queue of background work. It is a table, so it outlasts the server."""

import threading
import time
from typing import Any

from django.db import transaction
from django.db.models import F, Q, QuerySet

from analyzer.web.models import Case, Drive, Job

MAX_ATTEMPTS = 5
"""A job that was running at this many stops of the server may be what stops it."""

Lane = tuple[str, ...]
LANES: tuple[Lane, ...] = (
    (Job.Kind.READ,),
    (Job.Kind.FILE, Job.Kind.ANALYSE, Job.Kind.PREVIEW, Job.Kind.CLOSE, Job.Kind.REQUEST),
    (Job.Kind.EXAMINE, Job.Kind.REPLY, Job.Kind.CHECK),
)
"""Each has threads of its own, so that a field team never waits for a report, and neither for a
stranger's file. The first kind goes first. `turns` says which jobs of a lane run side by side."""

PUT_ASIDE = {"put_aside": True}
"""The order of an analysis that has published its answer, and then made way for another job."""


class Bell:
    """Rung whenever a job may have become free to start."""

    def __init__(self) -> None:
        self.rings = 0
        self._rung = threading.Condition()

    def ring(self) -> None:
        with self._rung:
            self.rings += 1
            self._rung.notify_all()

    def wait(self, rings_heard: int, most_s: float) -> None:
        with self._rung:
            self._rung.wait_for(lambda: self.rings != rings_heard, most_s)


bells = {lane: Bell() for lane in LANES}
progress: dict[int, tuple[str, int, int]] = {}
"""The stage, units done and units in all of each running job."""

_LONGEST_PAUSE_S = 15.0
_put_off: dict[int, tuple[float, float]] = {}
"""Of each job that has met a full disk: when it is tried again, and the pause before that. This is
kept in memory, as the database cannot be written either."""


@transaction.atomic
def enqueue(
    kind: str, case_id: int, drive: Drive | None = None, subject: int = 0, **order: Any
) -> None:
    """Owe this job once, however often it is asked for before it starts."""
    same = Job.objects.filter(kind=kind, case_id=case_id, drive=drive, subject=subject)
    same.filter(Q(state=Job.State.FAILED) | Q(state=Job.State.WAITING, order=PUT_ASIDE)).delete()
    if not same.filter(state=Job.State.WAITING).exists():
        Job.objects.create(kind=kind, case_id=case_id, drive=drive, subject=subject, order=order)
    transaction.on_commit(bells[lane_of(kind)].ring)


def lane_of(kind: str) -> Lane:
    return next(lane for lane in LANES if kind in lane)


@transaction.atomic
def case_changed(case_id: int) -> None:
    """Call this in the transaction of any change that findings or a report could show."""
    Case.objects.filter(pk=case_id).update(version=F("version") + 1)
    enqueue(Job.Kind.ANALYSE, case_id)


@transaction.atomic
def read_again(drive: Drive) -> None:
    """Save a new or changed drive. It stays out of its case until it has been read."""
    if drive.is_in_case:
        case_changed(drive.case_id)
    drive.state, drive.problem = Drive.State.READING, {}
    drive.save()
    enqueue(Job.Kind.READ, drive.case_id, drive)


def due(lane: Lane) -> list[Job]:
    """The lane's jobs in their order, running or not. What was put aside comes last."""
    later = [pk for pk, (at, _) in list(_put_off.items()) if at > time.monotonic()]
    owed = Job.objects.filter(kind__in=lane).exclude(state=Job.State.FAILED).exclude(pk__in=later)
    return sorted(owed, key=lambda job: (job.order == PUT_ASIDE, lane.index(job.kind), job.id))


def next_try_s(otherwise_s: float) -> float:
    """How long it is until a job that was put off is due."""
    pauses_s = (at - time.monotonic() for at, _ in list(_put_off.values()))
    return min((pause_s for pause_s in pauses_s if pause_s > 0), default=otherwise_s)


def begin(job: Job) -> bool:
    """False if it is no longer owed. One that is marked as running was cut short."""
    own = Job.objects.filter(pk=job.pk)
    own.filter(state=Job.State.WAITING).update(state=Job.State.RUNNING, attempts=F("attempts") + 1)
    return own.filter(state=Job.State.RUNNING).exists()


@transaction.atomic
def put_aside(job: Job) -> None:
    """The rest of it is done when nothing else waits, unless it is all owed again."""
    is_wanted = not is_superseded(job)
    settle(job)
    if is_wanted:
        enqueue(job.kind, job.case_id, **PUT_ASIDE)


def put_off(job: Job) -> None:
    """Try it again soon, and then less and less often. Other jobs go ahead meanwhile."""
    pause_s = min(2 * _put_off.get(job.id, (0, 0.5))[1], _LONGEST_PAUSE_S)
    _put_off[job.id] = time.monotonic() + pause_s, pause_s


def found_room(job: Job) -> None:
    _put_off.pop(job.id, None)


def waits_for_room(job: Job) -> bool:
    return job.id in _put_off


def is_superseded(job: Job) -> bool:
    """Whether the same job is owed again, as its inputs have changed since it began."""
    return _same_as(job).filter(state=Job.State.WAITING).exclude(pk=job.pk).exists()


def settle(job: Job) -> None:
    """The job is done, and an earlier failure of the same job no longer matters."""
    _same_as(job).filter(pk__lte=job.pk).delete()


def _same_as(job: Job) -> QuerySet:
    return Job.objects.filter(
        kind=job.kind, case=job.case_id, drive=job.drive_id, subject=job.subject
    )


def owed(case_id: int) -> QuerySet:
    return Job.objects.filter(case_id=case_id).exclude(state=Job.State.FAILED)


def is_owed(case_id: int, kind: str, subject: int = 0) -> bool:
    return owed(case_id).filter(kind=kind, subject=subject).exists()


def failure(case_id: int, kind: str, subject: int = 0) -> str:
    job = Job.objects.filter(case_id=case_id, kind=kind, subject=subject).last()
    return job.error if job else ""
