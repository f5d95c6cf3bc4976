"""Which jobs of a lane run side by side.

A job is quick if it reads or analyses few logs, and otherwise long. A lane runs one long job at a
time. So its other threads are always there for a small upload, memory holds one large analysis and
one large reading at most, and no two filings can take the same number.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.db.models import Q

from analyzer.progress import Progress
from analyzer.tables.containers import unpacked_bytes
from analyzer.web.models import Drive, Job, Upload
from analyzer.web.work import jobs

THREADS = dict(zip(jobs.LANES, (3, 3, 1), strict=True))
SMALL_BYTES = 25_000_000
"""Of logs, unpacked: about 400,000 readings of a plain log."""


class MadeWay(BaseException):
    """Raised from a job's progress call. It is no fault, so no handler of faults may catch it."""


class _Turn(NamedTuple):
    job_id: int
    about: tuple[int, int | None]
    """The case, and the drive if it reads one. Two jobs about the same take turns."""
    is_long: bool


_running: dict[jobs.Lane, set[_Turn]] = {lane: set() for lane in jobs.LANES}
_choosing = {lane: threading.Lock() for lane in jobs.LANES}


@contextmanager
def take(kinds: tuple[str, ...]) -> Iterator[Job | None]:
    """The first job of these kinds, of one lane, that may start. It runs while the block lasts."""
    lane = jobs.lane_of(kinds[0])
    with _choosing[lane]:
        free = (x for x in _waiting(kinds) if _has_room(x[1], lane, _running[lane]))
        if first := next(free, None):
            _running[lane].add(first[1])
    if first is None:
        yield None
        return
    try:
        yield first[0]
    finally:
        with _choosing[lane]:
            _running[lane].remove(first[1])
        jobs.bells[lane].ring()


def making_way(job: Job, progress: Progress) -> Progress:
    """`progress`, but it raises `MadeWay` once the job is superseded or holds up another."""
    bell, heard = jobs.bells[jobs.lane_of(job.kind)], -1

    def report(stage: str, done: int, total: int) -> None:
        nonlocal heard
        progress(stage, done, total)
        _await_quick_readings(job.case_id)
        if heard != (heard := bell.rings) and (jobs.is_superseded(job) or _is_in_the_way(job)):
            raise MadeWay

    return report


def _await_quick_readings(case_id: int) -> None:
    """A drive that is being read is about to supersede the work, so it gets the processor."""
    lane = jobs.lane_of(Job.Kind.READ)
    while True:
        rings = jobs.bells[lane].rings
        if not any(x.about[0] == case_id and not x.is_long for x in _running[lane].copy()):
            return
        jobs.bells[lane].wait(rings, most_s=10)


def _is_in_the_way(job: Job) -> bool:
    lane = jobs.lane_of(job.kind)
    with _choosing[lane]:
        others = {turn for turn in _running[lane] if turn.job_id != job.id}
        return any(
            _has_room(turn, lane, others) and not _has_room(turn, lane, _running[lane])
            for other, turn in _waiting(lane)
            if other.order != jobs.PUT_ASIDE
        )


def _waiting(kinds: tuple[str, ...]) -> Iterator[tuple[Job, _Turn]]:
    running = {turn.job_id for turn in _running[jobs.lane_of(kinds[0])]}
    for job in jobs.due(kinds):
        if job.id not in running:
            yield job, _Turn(job.id, (job.case_id, job.drive_id), not _is_quick(job))


def _has_room(turn: _Turn, lane: jobs.Lane, running: set[_Turn]) -> bool:
    clashes = (x.about == turn.about or (x.is_long and turn.is_long) for x in running)
    return len(running) < THREADS[lane] and not any(clashes)


def _is_quick(job: Job) -> bool:
    if job.kind == Job.Kind.READ:
        uploads = Upload.objects.filter(drive=job.drive_id)
    elif job.kind == Job.Kind.ANALYSE:
        is_in_case = Q(drive__state=Drive.State.READY) | ~Q(drive__exclude="")
        uploads = Upload.objects.filter(is_in_case, drive__case=job.case_id)
    else:
        return False
    files = list(uploads.values_list("file_id", "file__size_bytes"))
    if sum(size_bytes for _, size_bytes in files) > SMALL_BYTES:
        return False
    sizes = (_unpacked_bytes(settings.DATA.store.path(sha256)) for sha256, _ in files)
    return all(total <= SMALL_BYTES for total in accumulate(sizes))


@lru_cache(maxsize=10_000)
def _unpacked_bytes(kept: Path) -> int:
    with suppress(OSError):  # the job says what is missing
        return unpacked_bytes(kept, SMALL_BYTES)
    return 0
