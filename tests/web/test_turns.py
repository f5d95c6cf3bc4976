"""Which jobs wait for which. A job is held at an event, in a thread of its own."""

import gzip
import threading
from contextlib import contextmanager

import pytest
from django.db import connection

from analyzer.report.exports import EXPORTS
from analyzer.web.models import Drive, Job
from analyzer.web.storage.results import latest_results
from analyzer.web.work import analysis, jobs, turns, worker
from tests import cases
from tests.web.desk import log_file
from tests.web.running import named

pytestmark = pytest.mark.usefixtures("answers_only")

READING, WORKING, _ = jobs.LANES
NEVER_S = 120


@pytest.fixture(autouse=True)
def one_drive_is_small_and_two_are_large(monkeypatch):
    one = len(cases.drive(cases.DAY_1).to_csv(index=False))
    monkeypatch.setattr(turns, "SMALL_BYTES", int(1.5 * one))


@pytest.fixture(autouse=True)
def one_choice_of_method(monkeypatch):
    """For speed."""
    monkeypatch.setattr("analyzer.method.s15_robustness.other_choices", lambda _: {"Same": {}})


@contextmanager
def held(lane, owner, name):
    """Start the lane's next job, and hold it where it first calls that function."""
    reached, released = threading.Event(), threading.Event()
    is_table = isinstance(owner, dict)
    real = owner[name] if is_table else getattr(owner, name)

    def hold(*arguments, **keys):
        if threading.current_thread() is thread:
            reached.set()
            released.wait(NEVER_S)
        return real(*arguments, **keys)

    def run():
        worker.run_next(lane)
        connection.close()

    thread = threading.Thread(target=run)
    with pytest.MonkeyPatch.context() as patch:
        (patch.setitem if is_table else patch.setattr)(owner, name, hold)
        thread.start()
        try:
            assert reached.wait(NEVER_S)
            yield
        finally:
            released.set()
            thread.join()


def work_beside():
    while any(worker.run_next(lane) for lane in jobs.LANES):
        pass


def is_answered(case):
    case.refresh_from_db()
    results = latest_results(case.id)
    return results.version == case.version and len(results.summary["drives"]) == case.drives.count()


def day(number):
    return log_file(f"{number}.csv", cases.drive(f"2026-06-{number:02}T08:00:00Z"))


@pytest.mark.parametrize("kind", ["read", "analyse", "file"])
def test_a_small_upload_does_not_wait_for_another_cases_large_work(desk, monkeypatch, kind):
    monkeypatch.setitem(worker._WORK, "file", lambda job, _: jobs.settle(job))
    large, small = desk.supported_case(), desk.new_case(title="Small")
    if kind == "read":
        desk.send(large, day(1), day(2))
    else:
        jobs.enqueue(kind, large.id)
    with held(jobs.lane_of(kind), worker._WORK, kind):
        desk.send(small, day(3))
        work_beside()
        assert is_answered(small)
        assert jobs.is_owed(large.id, kind)


def test_a_small_upload_does_not_wait_for_another_cases_plan(desk):
    large, small = desk.supported_case(), desk.new_case(title="Small")
    jobs.case_changed(large.id)
    with held(WORKING, analysis, "about_plan"):
        desk.send(small, day(3))
        work_beside()
        assert is_answered(small)


def test_two_large_analyses_take_turns(desk):
    one, other = desk.supported_case(), desk.supported_case(title="Other")
    jobs.case_changed(one.id)
    with held(WORKING, worker._WORK, "analyse"):
        jobs.case_changed(other.id)
        assert not worker.run_next(WORKING)


def test_a_log_is_as_large_as_it_is_unpacked(desk):
    case, packed = desk.new_case(), gzip.compress(day(3).read() * 2)
    assert len(packed) < turns.SMALL_BYTES
    desk.send(case, day(1), day(2))
    with held(READING, worker._WORK, "read"):
        desk.send(case, named("packed.csv.gz", packed))
        desk.send(case, day(4))
        assert worker.run_next(READING)
        assert not worker.run_next(READING)
        assert [x.state for x in Drive.objects.all()] == ["reading", "reading", "ready"]


def test_one_case_is_not_analysed_twice_at_once_however_small(desk):
    case = desk.new_case()
    jobs.case_changed(case.id)
    with held(WORKING, worker._WORK, "analyse"):
        jobs.case_changed(case.id)
        assert not worker.run_next(WORKING)


def test_two_filings_take_turns_however_small_and_so_get_two_numbers(desk, monkeypatch):
    for case in (desk.new_case(), desk.new_case(title="Other")):
        jobs.enqueue(Job.Kind.FILE, case.id)
    monkeypatch.setitem(worker._WORK, "file", lambda job, _: jobs.settle(job))
    with held(WORKING, worker._WORK, "file"):
        assert not worker.run_next(WORKING)
    assert worker.run_next(WORKING)


@pytest.fixture
def exports(monkeypatch):
    monkeypatch.setattr(analysis, "EXPORTS", {x: EXPORTS[x] for x in ("findings.csv", "votes.csv")})
    return lambda case: sorted(x.name for x in latest_results(case.id).folder.glob("exports/*"))


@pytest.mark.parametrize("work", ["robustness_of", "write_export"])
def test_superseded_work_is_given_up_at_its_next_progress_call(desk, exports, work):
    case = desk.supported_case()
    jobs.case_changed(case.id)
    with held(WORKING, analysis, work):
        desk.send(case, day(1))
        assert worker.run_next(READING)
    assert exports(case) == []
    assert ("robustness" in latest_results(case.id).summary) == (work == "write_export")
    assert [(job.state, job.order) for job in Job.objects.all()] == [("waiting", {})]


def test_exports_make_way_for_another_large_case_and_are_finished_after_it(desk, exports):
    one, other = desk.supported_case(), desk.supported_case(title="Other")
    jobs.case_changed(one.id)
    with held(WORKING, analysis, "write_export"):
        desk.send(other, day(1))
        assert worker.run_next(READING)
    answer = latest_results(one.id).folder / "findings.parquet"
    written = answer.stat().st_mtime_ns
    assert worker.run_next(WORKING)
    assert is_answered(other)
    assert exports(one) == []
    desk.work()
    assert exports(one) == ["findings.csv", "votes.csv"]
    assert answer.stat().st_mtime_ns == written


def test_an_analysis_that_is_asked_for_replaces_one_that_was_put_aside(desk):
    case = desk.new_case()
    jobs.enqueue(Job.Kind.ANALYSE, case.id, **jobs.PUT_ASIDE)
    jobs.enqueue(Job.Kind.ANALYSE, case.id)
    assert Job.objects.get().order == {}


def test_a_bell_that_rang_before_the_wait_is_not_missed():
    bell = jobs.Bell()
    heard = bell.rings
    bell.ring()
    waiting = threading.Thread(target=bell.wait, args=[heard, 10 * NEVER_S], daemon=True)
    waiting.start()
    waiting.join(NEVER_S)
    assert not waiting.is_alive()
