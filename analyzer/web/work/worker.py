"""The threads that do what the queue owes."""

import logging
import threading
import time
from collections.abc import Callable

from django.db import connection, transaction

from analyzer.errors import InputError
from analyzer.memo import remembering
from analyzer.progress import Progress
from analyzer.web.exchange import incoming, letters, papers
from analyzer.web.models import Case, Job
from analyzer.web.storage import audit
from analyzer.web.storage.disk import is_disk_full
from analyzer.web.storage.log_cache import LogCache, drop_unused
from analyzer.web.storage.results import drop_outdated, latest_results
from analyzer.web.wording import for_the_page
from analyzer.web.work import analysis, filing, jobs, reading, turns

_WORK: dict[str, Callable[[Job, Progress], None]] = {
    Job.Kind.READ: reading.read_drive,
    Job.Kind.ANALYSE: analysis.analyse_case,
    Job.Kind.PREVIEW: filing.make_preview,
    Job.Kind.FILE: filing.make_filing,
    Job.Kind.REQUEST: letters.write_request,
    Job.Kind.CLOSE: letters.write_closing,
    Job.Kind.EXAMINE: papers.examine,
    Job.Kind.CHECK: incoming.check,
    Job.Kind.REPLY: incoming.write_reply,
}
_STRANGERS = jobs.lane_of(Job.Kind.CHECK)
_UNEXPECTED = "The desk met a fault of its own. Its log has the details for whoever runs it."
_KEEPS_STOPPING = "The desk stopped each time it tried this. It may be short of memory."
_LOOK_AGAIN_S = 60.0
"""For a job that another process has written into the database, where it can ring no bell."""

_log = logging.getLogger(__name__)


def start() -> None:
    """The threads end with the process. Work cut short is done again at the next start."""
    resume()
    for lane, threads in turns.THREADS.items():
        for _ in range(threads):
            threading.Thread(target=_serve_lane, args=[lane], daemon=True).start()


def resume() -> None:
    """Owe again what was cut short, and the results that a restore or an upgrade left out."""
    drop_outdated()
    drop_unused()
    for job in Job.objects.filter(state=Job.State.RUNNING):
        if job.attempts >= jobs.MAX_ATTEMPTS:
            _fail(job, _KEEPS_STOPPING)
        else:
            Job.objects.filter(pk=job.pk).update(state=Job.State.WAITING)
    for case in Case.objects.exclude(jobs__kind=Job.Kind.ANALYSE):
        results = latest_results(case.id)
        if results is None or results.version != case.version:
            jobs.enqueue(Job.Kind.ANALYSE, case.id)


def run_next(kinds: tuple[str, ...]) -> bool:
    """Do one job of a lane, or of some of its kinds; False if none may start."""
    with turns.take(kinds) as job:
        if job:
            _run(job)
    return job is not None


def _run(job: Job) -> None:
    try:
        if jobs.begin(job) and (failure := _attempt(job)):
            _fail(job, failure)
        jobs.found_room(job)
    except Exception as error:
        if not is_disk_full(error):
            raise
        if not jobs.waits_for_room(job):
            _log.error("The disk is full. The job '%s' of case %d waits", job.kind, job.case_id)
        jobs.put_off(job)


def _attempt(job: Job) -> str | None:
    """Why the job failed, if it did. A full disk is no failure of the job's, and is raised."""

    def report(stage: str, done: int, total: int) -> None:
        jobs.progress[job.id] = (for_the_page(stage), done, total)

    try:
        with remembering(None if job.kind in _STRANGERS else LogCache()):
            _WORK[job.kind](job, report)
    except Exception as error:
        if is_disk_full(error):
            raise
        if isinstance(error, InputError):
            return for_the_page(error)
        _log.exception("The job '%s' of case %d failed", job.kind, job.case_id)
        return _UNEXPECTED
    finally:
        jobs.progress.pop(job.id, None)
    return None


@transaction.atomic
def _fail(job: Job, message: str) -> None:
    if job.kind == Job.Kind.READ:
        reading.conclude(job, {"message": message})
        return
    if job.kind == Job.Kind.EXAMINE:
        papers.conclude(job, False, message)
        return
    Job.objects.filter(pk=job.pk).update(state=Job.State.FAILED, error=message)
    if job.kind == Job.Kind.FILE:
        audit.record("desk", "could not file", message, job.case)


def _serve_lane(lane: jobs.Lane) -> None:
    bell = jobs.bells[lane]
    while True:
        rings, pause_s = bell.rings, jobs.next_try_s(_LOOK_AGAIN_S)
        try:
            if not run_next(lane):
                bell.wait(rings, pause_s)
        except Exception:  # the database itself failed
            _log.exception("The queue cannot be read or written")
            connection.close()
            time.sleep(5)
